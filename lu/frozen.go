package lu

import (
	"context"
	"errors"
	"math"
	"sync"
	"sync/atomic"

	"github.com/blocklu/blocklu/internal/elimination/factor"
	"github.com/blocklu/blocklu/internal/elimination/markowitz"
	"github.com/blocklu/blocklu/internal/elimination/planned"
	"github.com/blocklu/blocklu/internal/work"
	"github.com/blocklu/blocklu/sparse"
	"github.com/blocklu/blocklu/trisolve"
)

// frozen is one factorization, P·R·A·C·Q = L0·U0, in pivot order. What only some
// operations need is built when one of them first runs.
type frozen struct {
	rank    int
	regular bool // U0 is square, and its pivots have finite reciprocals
	reused  bool
	once    bool // no workspace is to be kept
	// The diagonals R and C, by the caller's indices, or empty for none.
	rowScale, colScale []float64

	// A planned factorization has its own form, and its own solves.
	isPlanned bool
	planned   planned.Factor
	pattern   work.Compressed // the one that it was planned for, with no values
	padded    []float64       // values for that pattern, from a matrix that lacks some
	// owed is the matrix whose factors a failed Refactorize has overwritten, if any.
	owed    atomic.Pointer[sparse.Matrix]
	mending sync.Mutex

	search search

	// result holds L0 and U0 as lists of entries. A search leaves them so, and planned
	// factors are expanded on demand.
	result    *markowitz.Result
	l, u      int // its nonzeros
	expander  planned.Expander
	expanding sync.Mutex
	expanded  atomic.Bool
	declined  atomic.Bool // to expand for the sake of solves

	// factors.L is set with result. The rest of factors, and the orders, are the layout.
	factors              factor.Factors
	rows, cols           trisolve.Order
	rowFactor, colFactor []float64 // their scales, by place
	layingOut            sync.Once
	solves               atomic.Int32 // made without the layout

	assembling sync.Once
	l0, l0T    *sparse.Matrix // for products

	transposing sync.Once
	byRows      *sparse.Matrix // Aᵀ, to check many answers at once
}

func (b *frozen) factorize(ctx context.Context, a *matrix, opts Options) error {
	if opts.plans(a.rows, a.cols) && ctx.Err() == nil {
		b.pattern = a.compressed()
		how := opts.planned()
		how.Once = b.once
		err := b.planned.Factorize(ctx, &b.pattern, how)
		if b.pattern.Value = nil; !recoverable(err) {
			return b.adoptPlanned(err, false)
		}
		if b.planned.HasFronts() {
			b.planned = planned.Factor{} // the search needs the memory
		}
	}
	r, err := b.search.run(ctx, a, opts, false)
	if err != nil {
		return err
	}
	b.forget()
	b.isPlanned, b.reused, b.rank, b.rowScale, b.colScale = false, false, r.Rank, nil, nil
	if b.search.scaled {
		b.rowScale, b.colScale = b.search.scales.Row, b.search.scales.Col
	}
	b.regular = r.Rank == a.rows && r.Rank == a.cols
	for _, d := range r.Diagonal {
		b.regular = b.regular && math.Abs(d) >= 0x1p-1022
	}
	b.setResult(r)
	return nil
}

// recoverable reports whether a planned factorization failed where another may succeed.
func recoverable(err error) bool {
	return errors.Is(err, planned.ErrSingular) || errors.Is(err, planned.ErrUnsuitable)
}

// adoptPlanned completes a planned factorization that ended with err.
func (b *frozen) adoptPlanned(err error, reused bool) error {
	if err != nil {
		return stopped(err)
	}
	b.forget()
	p := &b.planned
	b.isPlanned, b.reused, b.regular, b.rank, b.rowScale, b.colScale = true, reused, true, len(p.Rows), p.RowScale, p.ColumnScale
	return nil
}

// forget drops what was built on the factors before.
func (b *frozen) forget() {
	b.layingOut, b.assembling, b.transposing = sync.Once{}, sync.Once{}, sync.Once{}
	b.l0, b.l0T, b.byRows = nil, nil, nil
	b.solves.Store(0)
	b.owed.Store(nil)
	b.expanded.Store(false)
	b.declined.Store(false)
}

func (b *frozen) setResult(r *markowitz.Result) {
	b.result = r
	b.factors.L.Adopt(trisolve.Unit{Size: len(r.Rows), Entries: r.L, Corner: r.Corner})
	b.l, b.u = len(r.L), len(r.U)+r.Rank
	for j := range r.Corner.Cols {
		col := r.Corner.Col(j)
		b.u += countNonzeros(col[:j])
		b.l += countNonzeros(col[j+1:])
	}
	b.expanded.Store(true)
}

func countNonzeros(x []float64) (n int) {
	for _, v := range x {
		n += work.Bit(v != 0)
	}
	return n
}

// explicit returns the factors as lists of entries.
func (b *frozen) explicit() *markowitz.Result {
	if !b.expanded.Load() {
		b.expand(math.MaxInt)
	}
	return b.result
}

// expand sets the result of planned factors, unless U0 would exceed limit entries.
func (b *frozen) expand(limit int) bool {
	b.expanding.Lock()
	defer b.expanding.Unlock()
	if !b.expanded.Load() && b.expander.Expand(b.plan(), limit) {
		b.setResult(&b.expander.Result)
	}
	return b.expanded.Load()
}

// pivots returns the pivot order and the diagonal of U0.
func (b *frozen) pivots() (rows, cols []int32, diagonal []float64) {
	if b.isPlanned {
		p := b.plan()
		return p.Rows, p.Columns, p.Diagonal
	}
	return b.result.Rows, b.result.Cols, b.result.Diagonal
}

// laidOut returns b, whose factors are regular, ready for vectorized solves.
func (b *frozen) laidOut() *frozen {
	b.layingOut.Do(func() {
		r := b.explicit()
		b.factors.CopyUpper(r)
		b.colFactor = append(b.colFactor[:0], b.factors.Reciprocal...)
		if len(b.rowScale) == 0 {
			b.rowFactor = nil
		} else {
			b.rowFactor = work.Sized(b.rowFactor, r.Rank)
			for k := range r.Rank {
				b.rowFactor[k] = b.rowScale[r.Rows[k]]
				b.colFactor[k] *= b.colScale[r.Cols[k]]
			}
		}
		b.rows.Reset(r.Rows, r.Rank, b.rowFactor, nil)
		b.cols.Reset(r.Cols, r.Rank, b.colFactor, nil)
	})
	return b
}

// assembled returns L0 or its transpose, with the unit diagonal.
func (b *frozen) assembled(trans bool) *sparse.Matrix {
	b.assembling.Do(func() {
		b.l0 = b.assemble(false, false)
		b.l0T = b.l0.Transpose()
	})
	if trans {
		return b.l0T
	}
	return b.l0
}
