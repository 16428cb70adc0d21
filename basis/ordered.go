package basis

import (
	"fmt"
	"math"

	"github.com/blocklu/blocklu/internal/elimination/markowitz"
	"github.com/blocklu/blocklu/internal/fault"
	"github.com/blocklu/blocklu/internal/work"
	"github.com/blocklu/blocklu/sparse"
)

// ordered makes factors of a method, by carrying the vectors of each solve into
// pivot order and back.
type ordered struct {
	b       *Basis
	method  method
	largest float64 // in the last result
	// Each kind of solve has its own workspace, and with it its own history of
	// densities. All are zero between calls.
	workspaces [numWorkspaces]work.Vector
}

// The kinds of solve that have a workspace.
const (
	forSolve = iota
	forTrans
	forRow
	forColumn
	forPair
	numWorkspaces
)

func (o *ordered) workspace(kind int) *work.Vector {
	x := &o.workspaces[kind]
	if o.b.base.boxed && x.Count() > 0 { // the black box has panicked in a solve
		x.Wipe()
	}
	if n := o.method.length(); x.Len() != n || x.Buffer() == nil {
		x.SetWidth(1 + work.Bit(kind == forPair))
		x.ResizeWithin(n, o.b.places())
	}
	return x
}

func (o *ordered) restart(r *markowitz.Result) { o.method.restart(r) }
func (o *ordered) describe(s *Stats)           { o.method.describe(s) }

func (o *ordered) replace(u update) reason {
	why := o.method.replace(u)
	if why == notDue {
		o.b.cols.SetSize(u.position, o.b.last.measures.size)
	}
	return why
}

func (o *ordered) solve(dst, rhs *work.Vector) error {
	x, rows := o.workspace(forSolve), &o.b.rows
	if err := o.limit(x, 0, rows.Load(public(x), public(rhs)), rhs); err != nil {
		return err
	}
	x.State().Drop[0] = sparing(x.State().Drop[0], rows.Smallest(public(rhs)))
	return o.run(x, false, false, dst, nil)
}

func (o *ordered) solveTrans(dst, rhs *work.Vector) error {
	x, cols := o.workspace(forTrans), &o.b.cols
	if err := o.limit(x, 0, cols.Load(public(x), public(rhs)), rhs); err != nil {
		return err
	}
	x.State().Drop[0] = sparing(x.State().Drop[0], cols.Smallest(public(rhs)))
	return o.run(x, true, false, dst, nil)
}

func (o *ordered) solveRow(dst *work.Vector, p int) (largest float64, err error) {
	x, scales := o.workspace(forRow), o.b.scaling.rows
	x.State().Drop[0] = o.b.scaling.negligible * o.b.cols.LoadUnit(public(x), p)
	if err := o.run(x, true, true, dst, nil); err != nil || len(scales) == 0 {
		return o.largest, err
	}
	for _, i := range dst.List() {
		if size := math.Abs(dst.Values()[i]); size > largest*scales[i] {
			largest = size / scales[i]
		}
	}
	return largest, nil
}

func (o *ordered) solveColumn(dst, dst2, rhs2 *work.Vector) error {
	b, kind := o.b, forColumn
	if rhs2 != nil {
		kind = forPair
	}
	x := o.workspace(kind)
	if rhs2 == nil {
		b.rows.LoadColumn(public(x), b.last.column)
	} else if err := o.limit(x, 1, b.rows.LoadPair((*sparse.Pair)(x), b.last.column, public(rhs2))[1], rhs2); err != nil {
		return err
	}
	x.State().Drop[0] = b.columnDrop()
	return o.run(x, false, true, dst, dst2)
}

// limit sets the drop tolerance of a side of x that has been loaded with rhs, of
// the given size, or refuses that.
func (o *ordered) limit(x *work.Vector, side int, size float64, rhs *work.Vector) error {
	if !fault.Finite(size) {
		x.Clear()
		return notFinite(rhs)
	}
	x.State().Drop[side] = o.b.scaling.negligible * size
	return nil
}

// run makes the method's solve, delivers the result and books the work.
func (o *ordered) run(x *work.Vector, trans, keep bool, dst, dst2 *work.Vector) (err error) {
	b, state, order := o.b, x.State(), &o.b.cols
	// With a black box, whose half-way results are in units of its own, the drop
	// tolerances apply only to the final result.
	drop := state.Drop
	if b.base.boxed {
		state.Drop = [2]float64{}
	}
	if trans {
		err, order = o.method.solveTrans(x, keep), &b.rows
	} else {
		err = o.method.solve(x, keep)
	}
	if state.Drop = drop; err == nil {
		if dst2 == nil {
			o.largest = order.Unload(public(dst), public(x))
		} else {
			o.largest = order.UnloadPair(public(dst), public(dst2), (*sparse.Pair)(x))
			b.policy.layout.sampleOrdered(dst2.Count())
		}
		if b.policy.layout.sampleOrdered(dst.Count()); !fault.Finite(o.largest) {
			x.Wipe()
			err = overflowed(dst, dst2)
		}
	} else {
		x.Wipe()
		err = fmt.Errorf("basis: %w", err)
	}
	b.count(state.Work, state.Work-state.Fixed)
	state.Work, state.Fixed = 0, 0
	return err
}
