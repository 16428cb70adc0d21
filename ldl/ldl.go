package ldl

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/blocklu/blocklu/internal/elimination/determinant"
	"github.com/blocklu/blocklu/internal/elimination/refine"
	"github.com/blocklu/blocklu/internal/fault"
	"github.com/blocklu/blocklu/internal/work/memory"
	"github.com/blocklu/blocklu/sparse"
)

// ErrNotSymmetric reports a matrix that is neither symmetric nor one triangle
// of a square matrix.
var ErrNotSymmetric = errors.New("matrix is not symmetric")

// ErrOptions reports an option that is out of range.
var ErrOptions = fault.ErrOptions

// ErrFrontTooLarge reports factors that would exhaust memory: a dense front of
// order above 45,000 (10,000 on 32-bit systems), or one that delayed pivots have
// grown beyond both 12,000 and twice the largest planned.
var ErrFrontTooLarge = errors.New("a dense front is too large")

// ErrMemoryLimit reports a factorization that needs more than Options.MemoryLimit.
var ErrMemoryLimit = memory.ErrLimit

// ErrSingular reports a matrix that is singular to the tolerance.
var ErrSingular = fault.ErrSingular

// SingularError is the answer to a singular matrix under Options.FullRank, and to a
// right-hand side that is not in its range.
type SingularError struct {
	// Rows are as Factor.DependentRows.
	Rows []int
}

// Error counts the zero pivots and names the first few.
func (e *SingularError) Error() string {
	return fmt.Sprintf("ldl: %v: rank deficiency %d, first in rows %v", ErrSingular, len(e.Rows), e.Rows[:min(len(e.Rows), 5)])
}

// Unwrap returns ErrSingular.
func (e *SingularError) Unwrap() error { return ErrSingular }

// Inertia counts the eigenvalues of a symmetric matrix by sign.
type Inertia struct {
	Positive, Negative, Zero int
}

// Stats describes a factorization.
type Stats struct {
	// Nonzeros counts the stored entries of L below its diagonal.
	Nonzeros int
	// TwoByTwo counts the 2×2 blocks of D.
	TwoByTwo int
	// Delays counts the times that a pivot was passed on to a later front.
	Delays int
	// LargestFront is the order of the largest dense frontal matrix.
	LargestFront int
	// Matched is true if the scaling is that of the strategy Matched, so that
	// solutions may need refinement.
	Matched bool
	// Reordered is false if the previous factorization's order was kept.
	Reordered bool
	// Work is the counted cost of the factorization, and SolveWork that of one
	// dense solve, in units of about one sparse multiply-add.
	Work, SolveWork int64
	// Bytes is about the memory that the factors and their workspace hold, apart from A
	// and from the layouts that solves have added.
	Bytes int64
}

// Factor holds the factors of a symmetric matrix. The zero value holds those
// of the 0×0 matrix. Any number of goroutines may solve at once, each with its
// own vector, as long as none is factorizing.
type Factor struct {
	current, next *frozen
	analysis      analysis
	numeric       numeric
	snapshots     refine.Snapshots
	once          bool // no workspace is to be kept, so each part goes as soon as it has served
	planned       bool // analysis and numeric hold the matrix of the current factors
}

// New returns the factors of a, which is either symmetric or one triangle of
// a symmetric matrix. Triangles that differ by rounding, up to 6e-14 of the largest
// entries of the row and the column, are replaced by their mean. A singular matrix is by
// default no error: see Rank.
func New(ctx context.Context, a *sparse.Matrix, opts Options) (*Factor, error) {
	f := &Factor{once: true}
	if err := f.Factorize(ctx, a, opts); err != nil {
		return nil, err
	}
	f.once = false
	f.Trim()
	return f, nil
}

// Trim releases the workspace that a factorization keeps for the next. New has done so
// already. The ordering stays, for ReplaceValues and ReplaceDiagonal.
func (f *Factor) Trim() {
	f.next, f.snapshots = nil, refine.Snapshots{}
	f.analysis.trim()
	m := &f.numeric
	*m = numeric{plan: m.plan, opts: m.opts, lower: m.lower, diagonal: m.diagonal}
}

func (f *Factor) bytes() int64 {
	m := &f.numeric
	return f.factors().bytes() + cmp.Or(f.next, &noFactors).bytes() + rowBytes*int64(len(m.diagonal)) +
		memory.Of(m.lower.value, m.blockValue, m.front.a.Data, m.front.w.Data) + memory.Of(m.lower.index)
}

// LogDet returns the logarithm of the magnitude of the determinant of A, and its sign: 1 or
// −1, or 0 with a logarithm of −Inf if A is singular.
func (f *Factor) LogDet() (log, sign float64) {
	z := f.factors()
	if z.inertia.Zero > 0 {
		return math.Inf(-1), 0
	}
	var det determinant.Product
	for k, p := range z.pivots {
		det.Div(z.scale[k])
		det.Div(z.scale[k])
		if p.off == 0 {
			det.Div(p.diagonal)
			continue
		}
		if det.Div(p.off); int(p.mate) > k { // the inverse block has the determinant off² times this
			det.Div((p.diagonal/p.off)*(z.pivots[p.mate].diagonal/p.off) - 1)
		}
	}
	return det.Log()
}

// Factorize replaces the factors by those of a, of any size, reusing storage.
// If a has the pattern of the previous matrix and the strategy is QuasiDefinite
// again, the ordering is reused too. After an error the old factors remain.
func (f *Factor) Factorize(ctx context.Context, a *sparse.Matrix, opts Options) error {
	return f.factorize(ctx, a, opts, opts.Strategy == QuasiDefinite)
}

// ReplaceValues is Factorize for new values in an old pattern. It keeps the
// ordering and only corrects the scaling, which is quicker unless the values
// have changed so much that many pivots are delayed. Pivots are tested as
// always. Any entry may be a stored zero, as in a sparse.Pattern, and those off the
// diagonal may be missing. Other changes of the pattern, or of the strategy, are analysed afresh.
func (f *Factor) ReplaceValues(ctx context.Context, a *sparse.Matrix, opts Options) error {
	return f.factorize(ctx, a, opts, true)
}

// The analysis and the vectors take about so many bytes for each entry and each row.
const entryBytes, rowBytes = 32, 200

func (f *Factor) factorize(ctx context.Context, a *sparse.Matrix, opts Options, keepOrder bool) error {
	order, _ := a.Dims()
	opts, err := opts.resolved(order)
	if err != nil {
		return err
	}
	if err := ctx.Err(); err != nil {
		return err
	}
	if err := memory.Check(entryBytes*int64(a.Nonzeros())+rowBytes*int64(order), opts.MemoryLimit); err != nil {
		return fmt.Errorf("ldl: %w", err)
	}
	symmetric, err := bothTriangles(a, &f.analysis.stack)
	if err != nil {
		return err
	}
	if symmetric == a {
		symmetric = f.snapshots.Of(a, f.factors().a)
	}
	a = symmetric
	f.planned = false
	f.analysis.initial = append(f.analysis.initial[:0], opts.Scale...)
	keepOrder = keepOrder && f.analysis.fits(a, opts.Strategy)
	if keepOrder {
		f.analysis.rescale(a)
	} else if err := f.analysis.run(ctx, a, opts.Strategy); err != nil {
		return err
	}
	if f.once {
		f.analysis.trim()
	}
	err = f.numeric.run(ctx, f.spare(), &f.analysis, opts)
	if f.analysis.onTrial() && ctx.Err() == nil && (err != nil || len(f.next.dependent) > 0) {
		keepOrder = false
		if err = f.analysis.turnToMatching(ctx, f.next.stats.Work); err == nil {
			err = f.numeric.run(ctx, f.next, &f.analysis, opts)
		}
	}
	if err != nil {
		return err
	}
	return f.commit(!keepOrder, nil)
}

// spare returns the storage for the next factors.
func (f *Factor) spare() *frozen {
	if f.next == nil {
		f.next = new(frozen)
	}
	return f.next
}

// commit makes the next factors current, unless the options forbid their rank. They are
// those of the analysed matrix, with another diagonal if that is not nil.
func (f *Factor) commit(reordered bool, diagonal []float64) error {
	if f.numeric.opts.FullRank && len(f.next.dependent) > 0 {
		return &SingularError{slices.Clone(f.next.dependent)}
	}
	f.next.stats.Reordered, f.next.stats.Matched = reordered, f.analysis.matched
	f.next.setMatrix(f.analysis.a, diagonal, f.numeric.opts.Tolerance)
	f.current, f.next, f.planned = f.next, f.current, true
	return nil
}

func (f *Factor) factors() *frozen {
	if f.current == nil {
		return &noFactors
	}
	return f.current
}

// Size returns the order of the matrix.
func (f *Factor) Size() int { return len(f.factors().rowOf) }

// Inertia returns the inertia of D, which is that of A.
func (f *Factor) Inertia() Inertia { return f.factors().inertia }

// Rank returns the number of nonzero pivots.
func (f *Factor) Rank() int { return f.Size() - f.Inertia().Zero }

// DependentRows returns, in increasing order, the rows whose pivots are zero.
// Without these rows and columns the matrix is nonsingular.
func (f *Factor) DependentRows() []int { return slices.Clone(f.factors().dependent) }

// Stats describes the factorization.
func (f *Factor) Stats() Stats {
	s := f.factors().stats
	s.Bytes = f.bytes()
	return s
}
