package basis

import (
	"fmt"

	"github.com/blocklu/blocklu/internal/fault"
	"github.com/blocklu/blocklu/internal/work"
	"github.com/blocklu/blocklu/sparse"
)

// Solve sets dst to the solution of B·dst = rhs, indexed by position. The two
// may be the same vector. An error leaves dst as it was, except that a result which
// overflows leaves it zero. The error is sparse.ErrNotFinite then.
func (b *Basis) Solve(dst, rhs *sparse.Vector) error {
	to, from := b.checked(dst), b.checked(rhs)
	defer b.meter.leave(b.meter.enter(Solving))
	b.reviewLayout()
	return b.factors.solve(to, from)
}

// SolveTrans sets dst to the solution of Bᵀ·dst = rhs, where rhs is indexed by
// position. The two may be the same vector.
func (b *Basis) SolveTrans(dst, rhs *sparse.Vector) error {
	to, from := b.checked(dst), b.checked(rhs)
	defer b.meter.leave(b.meter.enter(SolvingTrans))
	b.reviewLayout()
	return b.factors.solveTrans(to, from)
}

// reviewLayout spares a caller who makes many dense solves and no replacement
// from staying on factors that are laid out for hypersparse ones.
func (b *Basis) reviewLayout() {
	if p := &b.policy; p.layout.loss() > 2*p.factorWork && b.opts.Interval == 0 && b.refactorize(costly) != nil {
		p.layout.gain = 0
	}
}

// SolveRow sets dst to row p of B⁻¹, the solution of Bᵀ·dst = eₚ, and prepares
// for replacing column p.
func (b *Basis) SolveRow(dst *sparse.Vector, p int) error {
	b.checkPosition(p)
	to := b.checked(dst)
	defer b.meter.leave(b.meter.enter(SolvingTrans))
	b.last.hasRow, b.last.hasPivot = false, false
	largest, err := b.factors.solveRow(to, p)
	if err == nil {
		b.noteRow(p, dst, largest)
	}
	return err
}

// SolveColumn sets dst to the solution of B·dst = col, and prepares for col to
// enter B. After SolveRow it also measures the error of the pivot, the entry of
// dst at that position, and if that is too large refactorizes and solves again.
func (b *Basis) SolveColumn(dst *sparse.Vector, col sparse.Column) error {
	return b.solveColumn(dst, col, nil, nil)
}

// SolveColumnAnd is SolveColumn together with Solve(dst2, rhs2). Dense results
// share one pass through the factors, for little more than the cost of one. dst2
// may be rhs2, but not dst. Since rhs2 is usually the result of SolveRow, its
// entries below 1e-15 of the largest may be taken for rounding error, unlike in
// Solve.
func (b *Basis) SolveColumnAnd(dst *sparse.Vector, col sparse.Column, dst2, rhs2 *sparse.Vector) error {
	if dst == dst2 {
		panic("basis: two results in one vector")
	}
	return b.solveColumn(dst, col, b.checked(dst2), b.checked(rhs2))
}

func (b *Basis) solveColumn(dst *sparse.Vector, col sparse.Column, dst2, rhs2 *work.Vector) error {
	b.checked(dst)
	defer b.meter.leave(b.meter.enter(Solving))
	if err := b.takeColumn(col, -1); err != nil {
		return err
	}
	if err := b.solveKept(dst, dst2, rhs2); err != nil {
		return err
	}
	if !b.last.hasPivot || !b.last.inaccurate || b.policy.updates == 0 && b.policy.tight > 0 {
		return nil
	}
	if b.refactorizeForColumn(inaccurate) != nil {
		return nil // the result at hand is the best there is
	}
	if rhs2 == dst2 || rhs2 == (*work.Vector)(dst) { // it has been overwritten
		dst2, rhs2 = nil, nil
	}
	return b.solveKept(dst, dst2, rhs2)
}

// takeColumn checks a column for position p, or −1, and makes it b.last.column.
func (b *Basis) takeColumn(col sparse.Column, p int) error {
	l := &b.last
	checkLengths(col)
	if !ascends(col.Index, b.m) {
		if err := b.columns.check(col, b.m, p); err != nil {
			return err
		}
	}
	m := measure(col, b.scaling.rows)
	if !fault.Finite(m.size) { // from an entry, or only from its scale
		if err := b.columns.check(col, b.m, p); err != nil {
			return err
		}
	}
	l.hasColumn, l.hasPivot, l.measures = false, false, m
	copyColumn(&l.column, col) // col may be one of B's, which can move
	return nil
}

// solveKept solves for b.last.column, and for rhs2 unless that is nil.
func (b *Basis) solveKept(dst *sparse.Vector, dst2, rhs2 *work.Vector) error {
	l := &b.last
	l.hasColumn, l.hasPivot = false, false
	if !fault.Finite(l.measures.size) {
		return fmt.Errorf("basis: column overflows when its rows are scaled: %w", sparse.ErrNotFinite)
	}
	b.scaling.observe(l.measures.spread)
	err := b.factors.solveColumn((*work.Vector)(dst), dst2, rhs2)
	if err == nil {
		b.noteColumn(dst)
	}
	return err
}

var errOverflow = fmt.Errorf("basis: the solution overflows: %w", sparse.ErrNotFinite)

// notFinite returns the error for a right-hand side whose size is not finite.
func notFinite(rhs *work.Vector) error {
	for i, v := range rhs.Values() {
		if !fault.Finite(v) {
			return fmt.Errorf("basis: right-hand side: entry %d is %g: %w", i, v, sparse.ErrNotFinite)
		}
	}
	return fmt.Errorf("basis: right-hand side overflows: %w", sparse.ErrNotFinite)
}

// sparing lowers a drop tolerance to well below the smallest entry of the
// right-hand side, which is data however large the others are.
func sparing(drop, smallest float64) float64 {
	if limit := smallest / (1 << 16); limit < drop {
		return limit
	}
	return drop
}

// columnDrop returns the drop tolerance for b.last.column.
func (b *Basis) columnDrop() float64 {
	return sparing(b.scaling.negligible*b.last.measures.size, b.last.measures.least)
}

// count books the work of a solve, and the part of it spent on the updates.
func (b *Basis) count(total, carrying int64) {
	b.policy.count(total, carrying)
	b.meter.count(total, carrying)
}

// overflowed clears results that are not finite, and returns the error for them.
func overflowed(dst, dst2 *work.Vector) error {
	if dst.Wipe(); dst2 != nil {
		dst2.Wipe()
	}
	return errOverflow
}
