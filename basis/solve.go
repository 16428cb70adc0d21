package basis

import (
	"fmt"
	"math"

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

// Negligible is the size, relative to the right-hand side, at or below which an
// entry of a result is taken for rounding error and dropped. Keeping such
// entries would soon make every sparse result dense.
var Negligible = 1e-15

// Solve sets dst to the solution of B·dst = rhs, indexed by position. The two
// may be the same vector. An error leaves dst as it was.
func (b *Basis) Solve(dst, rhs *sparse.Vector) error {
	to, from, x := b.checked(dst), b.checked(rhs), b.workspaces[forSolve]
	defer b.meter.leave(b.meter.enter(Solving))
	if err := load(&b.rows, x, 0, from); err != nil {
		return err
	}
	return b.solve(x, false, to, nil)
}

// SolveTrans sets dst to the solution of Bᵀ·dst = rhs, where rhs is indexed by
// position. The two may be the same vector.
func (b *Basis) SolveTrans(dst, rhs *sparse.Vector) error {
	to, from, x := b.checked(dst), b.checked(rhs), b.workspaces[forTrans]
	defer b.meter.leave(b.meter.enter(SolvingTrans))
	if err := load(&b.cols, x, 0, from); err != nil {
		return err
	}
	return b.solveTrans(x, false, to)
}

// SolveRow sets dst to row p of B⁻¹, the solution of Bᵀ·dst = eₚ, and prepares
// for replacing column p.
func (b *Basis) SolveRow(dst *sparse.Vector, p int) error {
	b.checkPosition(p)
	to, x := b.checked(dst), b.workspaces[forRow]
	defer b.meter.leave(b.meter.enter(SolvingTrans))
	x.State().Drop[0] = Negligible * b.cols.LoadColumn(x, 0, []int32{int32(p)}, []float64{1})
	b.last.hasRow = false
	if err := b.solveTrans(x, true, to); err != nil {
		return err
	}
	b.last.noteRow(p, dst)
	return nil
}

// SolveColumn sets dst to the solution of B·dst = col, and prepares for col to
// enter B. After SolveRow it also checks the pivot, the entry of dst at that
// position, against the row; if they disagree it refactorizes and solves again.
func (b *Basis) SolveColumn(dst *sparse.Vector, col sparse.Column) error {
	return b.solveColumn(dst, col, nil, nil)
}

// SolveColumnAnd is SolveColumn together with Solve(dst2, rhs2), in one pass
// through the factors, for little more than the cost of the denser one. dst2 may
// be rhs2, but not dst.
func (b *Basis) SolveColumnAnd(dst *sparse.Vector, col sparse.Column, dst2, rhs2 *sparse.Vector) error {
	if dst == dst2 {
		panic("basis: two results in one vector")
	}
	return b.solveColumn(dst, col, b.checked(dst2), b.checked(rhs2))
}

func (b *Basis) solveColumn(dst *sparse.Vector, col sparse.Column, dst2, rhs2 *work.Vector) error {
	b.checked(dst)
	defer b.meter.leave(b.meter.enter(Solving))
	size, err := b.columns.check(col, b.m, -1)
	if err != nil {
		return err
	}
	if err := b.solveChecked(dst, col, size, dst2, rhs2); err != nil {
		return err
	}
	if b.policy.updates == 0 || b.opts.Unguarded || !b.pivotsDisagree(inaccurateResult) {
		return nil
	}
	if b.refactorize(Inaccurate) != nil {
		return nil // the result at hand is the best there is
	}
	return b.solveChecked(dst, col, size, nil, nil)
}

// solveChecked solves for a valid column whose largest magnitude is size.
func (b *Basis) solveChecked(dst *sparse.Vector, col sparse.Column, size float64, dst2, rhs2 *work.Vector) error {
	x := b.workspaces[forColumn]
	if rhs2 != nil {
		x = b.workspaces[forPair]
		if err := load(&b.rows, x, 1, rhs2); err != nil {
			return err
		}
	}
	x.State().Drop[0] = Negligible * b.rows.LoadColumn(x, 0, col.Index, col.Value)
	b.last.hasColumn = false
	copyColumn(&b.last.column, col) // dst may be where col is stored
	if err := b.solve(x, true, (*work.Vector)(dst), dst2); err != nil {
		return err
	}
	b.last.noteColumn(size, dst, b.policy.method == ProductForm)
	return nil
}

// load puts a right-hand side into one side of a zero workspace.
func load(order *sweep.Order, x *work.Vector, side int, rhs *work.Vector) error {
	size := order.Load(x, side, rhs)
	if fault.Finite(size) {
		x.State().Drop[side] = Negligible * size
		return nil
	}
	x.Clear()
	for i, v := range rhs.Values() {
		if !fault.Finite(v) {
			return fmt.Errorf("basis: right-hand side: entry %d is %g: %w", i, v, ErrNotFinite)
		}
	}
	return fmt.Errorf("basis: right-hand side overflows: %w", ErrNotFinite)
}

func (b *Basis) solve(x *work.Vector, keep bool, dst, dst2 *work.Vector) error {
	before := x.State().Work
	return b.finish(x, before, b.method.solve(x, keep), &b.cols, dst, dst2)
}

func (b *Basis) solveTrans(x *work.Vector, keep bool, dst *work.Vector) error {
	before := x.State().Work
	return b.finish(x, before, b.method.solveTrans(x, keep), &b.rows, dst, nil)
}

// finish delivers the result of a method's solve and books the work. Of that, x
// had counted before when the method began.
func (b *Basis) finish(x *work.Vector, before int64, err error, order *sweep.Order, dst, dst2 *work.Vector) error {
	state := x.State()
	carrying := state.Work - before - b.base.work
	if err == nil {
		order.Unload(x, dst, dst2)
	} else {
		x.Forget()
		x.Clear()
		x.ClearMargins()
		err = fmt.Errorf("basis: %w", err)
	}
	b.policy.count(state.Work, carrying)
	b.meter.count(state.Work, carrying)
	state.Work, b.base.work = 0, 0
	return err
}

// largest returns the largest magnitude in x.
func largest(x *sparse.Vector) float64 {
	values, size := x.Values(), uint64(0)
	for _, i := range x.Pattern() {
		size = max(size, math.Float64bits(math.Abs(values[i])))
	}
	return math.Float64frombits(size)
}
