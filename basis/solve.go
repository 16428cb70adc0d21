package basis

import (
	"fmt"

	"github.com/blocklu/blocklu/internal/fault"
	"github.com/blocklu/blocklu/internal/sweep"
	"github.com/blocklu/blocklu/internal/work"
	"github.com/blocklu/blocklu/sparse"
)

// The kinds of solve that have a workspace.
const (
	forSolve = iota
	forTrans
	forRow
	forColumn
	forPair
	numWorkspaces
)

func (b *Basis) workspace(kind int) *work.Vector {
	x := b.workspaces[kind]
	if b.base.boxed && x.Count() > 0 { // the black box has panicked in a solve
		x.Wipe()
	}
	if x.Len() != b.places() {
		x.Resize(b.places())
	}
	return x
}

// Solve sets dst to the solution of B·dst = rhs, indexed by position. The two
// may be the same vector. An error leaves dst as it was.
func (b *Basis) Solve(dst, rhs *sparse.Vector) error {
	to, from, x := b.checked(dst), b.checked(rhs), b.workspace(forSolve)
	defer b.meter.leave(b.meter.enter(Solving))
	if err := b.load(&b.rows, x, 0, from); err != nil {
		return err
	}
	spare(x, b.rows.Smallest(from))
	return b.solve(x, false, to, nil)
}

// SolveTrans sets dst to the solution of Bᵀ·dst = rhs, where rhs is indexed by
// position. The two may be the same vector.
func (b *Basis) SolveTrans(dst, rhs *sparse.Vector) error {
	to, from, x := b.checked(dst), b.checked(rhs), b.workspace(forTrans)
	defer b.meter.leave(b.meter.enter(SolvingTrans))
	if err := b.load(&b.cols, x, 0, from); err != nil {
		return err
	}
	spare(x, b.cols.Smallest(from))
	return b.solveTrans(x, false, to)
}

// SolveRow sets dst to row p of B⁻¹, the solution of Bᵀ·dst = eₚ, and prepares
// for replacing column p.
func (b *Basis) SolveRow(dst *sparse.Vector, p int) error {
	b.checkPosition(p)
	b.checked(dst)
	defer b.meter.leave(b.meter.enter(SolvingTrans))
	b.last.hasRow, b.last.hasPivot = false, false
	if err := b.solveRow(dst, p); err != nil {
		return err
	}
	b.noteRow(p, dst)
	return nil
}

func (b *Basis) solveRow(dst *sparse.Vector, p int) error {
	x := b.workspace(forRow)
	x.State().Drop[0] = b.scaling.negligible * b.cols.LoadUnit(x, p)
	return b.solveTrans(x, true, (*work.Vector)(dst))
}

// SolveColumn sets dst to the solution of B·dst = col, and prepares for col to
// enter B. After SolveRow it also measures the error of the pivot, the entry of
// dst at that position, and if that is too large refactorizes and solves again.
func (b *Basis) SolveColumn(dst *sparse.Vector, col sparse.Column) error {
	return b.solveColumn(dst, col, nil, nil)
}

// SolveColumnAnd is SolveColumn together with Solve(dst2, rhs2), in one pass
// through the factors, for little more than the cost of the denser one. dst2 may
// be rhs2, but not dst. Since rhs2 is usually the result of SolveRow, its entries
// below 1e-15 of the largest may be taken for rounding error, unlike in Solve.
func (b *Basis) SolveColumnAnd(dst *sparse.Vector, col sparse.Column, dst2, rhs2 *sparse.Vector) error {
	if dst == dst2 {
		panic("basis: two results in one vector")
	}
	return b.solveColumn(dst, col, b.checked(dst2), b.checked(rhs2))
}

func (b *Basis) solveColumn(dst *sparse.Vector, col sparse.Column, dst2, rhs2 *work.Vector) error {
	b.checked(dst)
	defer b.meter.leave(b.meter.enter(Solving))
	if err := b.columns.check(col, b.m, -1); err != nil {
		return err
	}
	copyColumn(&b.last.column, col)
	if err := b.solveKept(dst, dst2, rhs2); err != nil {
		return err
	}
	if !b.last.hasPivot || !b.last.inaccurate || b.policy.updates == 0 && b.policy.tight > 0 {
		return nil
	}
	if b.refactorize(inaccurate) != nil {
		return nil // the result at hand is the best there is
	}
	if rhs2 == dst2 || rhs2 == (*work.Vector)(dst) { // it has been overwritten
		dst2, rhs2 = nil, nil
	}
	return b.solveKept(dst, dst2, rhs2)
}

// solveKept solves for b.last.column, and for rhs2 unless that is nil.
func (b *Basis) solveKept(dst *sparse.Vector, dst2, rhs2 *work.Vector) error {
	col := b.last.column
	measures := measure(col, b.scaling.rows)
	b.scaling.observe(measures.spread)
	b.last.hasColumn, b.last.hasPivot = false, false
	kind := forColumn
	if rhs2 != nil {
		kind = forPair
	}
	x := b.workspace(kind)
	if rhs2 != nil {
		if err := b.load(&b.rows, x, 1, rhs2); err != nil {
			return err
		}
	}
	size := b.rows.LoadColumn(x, 0, col.Index, col.Value)
	if !fault.Finite(size) {
		x.Wipe()
		return fmt.Errorf("basis: column overflows when its rows are scaled: %w", sparse.ErrNotFinite)
	}
	x.State().Drop[0] = b.scaling.negligible * size
	spare(x, measures.least)
	if err := b.solve(x, true, (*work.Vector)(dst), dst2); err != nil {
		return err
	}
	b.noteColumn(measures, dst)
	return nil
}

// load puts a right-hand side into one side of a zero workspace.
func (b *Basis) load(order *sweep.Order, x *work.Vector, side int, rhs *work.Vector) error {
	size := order.Load(x, side, rhs)
	if fault.Finite(size) {
		x.State().Drop[side] = b.scaling.negligible * size
		return nil
	}
	x.Clear()
	for i, v := range rhs.Values() {
		if !fault.Finite(v) {
			return fmt.Errorf("basis: right-hand side: entry %d is %g: %w", i, v, sparse.ErrNotFinite)
		}
	}
	return fmt.Errorf("basis: right-hand side overflows: %w", sparse.ErrNotFinite)
}

// spare lowers the drop tolerance of side 0 to well below the smallest entry of
// its right-hand side, which is data however large the others are.
func spare(x *work.Vector, smallest float64) {
	if drop, limit := &x.State().Drop[0], smallest/(1<<16); limit < *drop {
		*drop = limit
	}
}

func (b *Basis) solve(x *work.Vector, keep bool, dst, dst2 *work.Vector) error {
	drop := b.suspendDrop(x)
	return b.finish(x, b.method.solve(x, keep), drop, &b.cols, dst, dst2)
}

func (b *Basis) solveTrans(x *work.Vector, keep bool, dst *work.Vector) error {
	drop := b.suspendDrop(x)
	return b.finish(x, b.method.solveTrans(x, keep), drop, &b.rows, dst, nil)
}

// suspendDrop returns the drop tolerances of x. With a black box, whose half-way
// results are in units of its own, they apply only to the final result.
func (b *Basis) suspendDrop(x *work.Vector) (drop [2]float64) {
	if drop = x.State().Drop; b.base.boxed {
		x.State().Drop = [2]float64{}
	}
	return drop
}

// finish delivers the result of a method's solve and books the work.
func (b *Basis) finish(x *work.Vector, err error, drop [2]float64, order *sweep.Order, dst, dst2 *work.Vector) error {
	x.State().Drop = drop
	if err == nil {
		order.UnloadFirst(b.m+b.policy.updates, x, dst, dst2)
	} else {
		x.Wipe()
		err = fmt.Errorf("basis: %w", err)
	}
	state := x.State()
	b.policy.count(state.Work, state.Work-state.Fixed)
	b.meter.count(state.Work, state.Work-state.Fixed)
	state.Work, state.Fixed = 0, 0
	return err
}
