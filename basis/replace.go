package basis

import (
	"fmt"
	"math"

	"github.com/blocklu/blocklu/internal/fault"
	"github.com/blocklu/blocklu/kernels"
	"github.com/blocklu/blocklu/sparse"
)

// lastSolves remembers the last SolveRow and SolveColumn on the present factors.
// Together they give the pivot twice: as entry p of α = B⁻¹·a, and as ρᵀ·a with
// ρ = B⁻ᵀ·eₚ. The difference measures the error of the factors.
type lastSolves struct {
	hasRow, hasColumn bool
	position          int
	column            sparse.Column
	size              float64       // of the column's largest entry
	largest           float64       // of α, if the method asked for it
	first             sparse.Vector // a copy of ρ, or of α if that came with no row
	firstIsRow        bool

	hasPivot        bool
	byColumn, byRow float64

	result sparse.Vector // of the solves that Replace makes itself
}

func (l *lastSolves) forget() { l.hasRow, l.hasColumn, l.hasPivot = false, false, false }

func (l *lastSolves) noteRow(p int, row *sparse.Vector) {
	l.hasRow, l.position, l.hasPivot = true, p, l.hasColumn && !l.firstIsRow
	if l.hasPivot {
		l.byColumn, l.byRow = l.first.AtVec(p), l.column.Dot(row.Values())
		return
	}
	l.keepFirst(row, true)
}

func (l *lastSolves) noteColumn(size float64, solved *sparse.Vector, measure bool) {
	l.hasColumn, l.size, l.hasPivot = true, size, l.hasRow && l.firstIsRow
	if measure {
		_, l.largest = kernels.MaxAbs(solved.Values())
	}
	if l.hasPivot {
		l.byColumn, l.byRow = solved.AtVec(l.position), l.column.Dot(l.first.Values())
		return
	}
	l.keepFirst(solved, false)
}

func (l *lastSolves) keepFirst(x *sparse.Vector, isRow bool) {
	if l.first.Len() != x.Len() {
		l.first.Resize(x.Len())
	}
	if l.firstIsRow = isRow; len(x.Pattern()) > x.Len()/16 {
		l.first.SetDense(x.Values())
	} else {
		l.first.CopyFrom(x)
	}
}

// Relative differences between the two values of a pivot.
var (
	// inaccurateResult makes SolveColumn refactorize and solve again.
	inaccurateResult = 1e-8
	// inaccurateUpdate makes Replace refactorize and not update.
	inaccurateUpdate = 1e-9
)

// smallPivot is the size of a pivot, with both columns scaled to size one, below
// which only a factorization can tell whether the new matrix is singular.
const smallPivot = 1e-10

// pivotsDisagree reports whether a pivot that is not small has been computed
// twice, with a relative difference above limit.
func (b *Basis) pivotsDisagree(limit float64) bool {
	l := &b.last
	size := max(math.Abs(l.byColumn), math.Abs(l.byRow))
	return l.hasPivot && !b.isSmall(size) && !(math.Abs(l.byColumn-l.byRow) <= limit*size)
}

func (b *Basis) isSmall(pivot float64) bool {
	return math.Abs(pivot)*b.columns.size[b.last.position] <= smallPivot*b.last.size
}

// Replace makes a copy of col column p of B. If the new matrix would be
// singular, the error is ErrSingular, and also ErrUnstable if the pivot was not
// exactly zero. After any error B and its factors are what they were.
func (b *Basis) Replace(p int, col sparse.Column) error {
	b.checkPosition(p)
	defer b.meter.leave(b.meter.enter(Updating))
	l := &b.last
	solved, size := l.hasColumn && sameColumn(col, l.column), l.size
	if !solved {
		var err error
		if size, err = b.columns.check(col, b.m, p); err != nil {
			return err
		}
	}
	why := b.policy.due(b.opts, b.base.factors.LayoutWork())
	if why == notDue {
		if err := b.prepare(p, col, size, solved); err != nil {
			return err
		}
		why = b.update(update{p, l.byColumn, size})
	}
	if why != notDue {
		return b.replaceAndFactorize(p, col, size, why, solved || why == Inaccurate || why == Unstable)
	}
	b.columns.set(p, col, size)
	b.cols.SetSize(p, size)
	b.policy.updates++
	b.meter.stats.Updates++
	b.meter.sample(b.method)
	l.forget()
	return nil
}

// prepare makes those solves for a replacement that the caller did not.
func (b *Basis) prepare(p int, col sparse.Column, size float64, solved bool) error {
	l := &b.last
	if l.result.Len() != b.m {
		l.result.Resize(b.m)
	}
	if !solved && l.hasColumn {
		l.hasColumn, l.hasPivot = false, false
		l.hasRow = l.hasRow && l.firstIsRow
	}
	if !l.hasRow || l.position != p {
		if err := b.SolveRow(&l.result, p); err != nil {
			return err
		}
	}
	if l.hasPivot {
		return nil
	}
	if !l.firstIsRow { // the copy of the row gave way to a second column
		return b.SolveRow(&l.result, p)
	}
	return b.solveChecked(&l.result, col, size, nil, nil)
}

// update tries to update the factors, and returns why not if it does not.
func (b *Basis) update(u update) Reason {
	switch {
	case u.pivot == 0 || !fault.Finite(u.pivot) || !b.opts.Unguarded && b.isSmall(u.pivot):
		return Unstable
	case !b.opts.Unguarded && b.pivotsDisagree(inaccurateUpdate):
		return Inaccurate
	}
	return b.method.replace(u)
}

// replaceAndFactorize changes the column and factorizes afresh, or changes it back.
func (b *Basis) replaceAndFactorize(p int, col sparse.Column, size float64, why Reason, solved bool) error {
	old, oldSize := b.columns.at[p], b.columns.size[p]
	l := &b.last
	nonzeroPivot := solved && l.hasPivot && l.position == p && l.byColumn != 0
	b.columns.at[p], b.columns.size[p] = col, size
	b.columns.entries += len(col.Index) - len(old.Index)
	err := b.refactorize(why)
	b.columns.entries -= len(col.Index) - len(old.Index)
	b.columns.at[p], b.columns.size[p] = old, oldSize
	switch {
	case err == nil:
		b.columns.set(p, col, size)
		b.meter.stats.Updates++
		return nil
	case why == spoiled:
		if again := b.refactorize(why); again != nil {
			err = again
		}
	}
	if nonzeroPivot {
		return fmt.Errorf("basis: replacing column %d: %w: pivot %g: %w", p, ErrUnstable, l.byColumn, err)
	}
	return fmt.Errorf("basis: replacing column %d: %w", p, err)
}
