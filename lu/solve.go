package lu

import (
	"github.com/blocklu/blocklu/internal/work"
	"github.com/blocklu/blocklu/sparse"
)

// Solve overwrites x with A⁻¹·x. If A is not square, the length of x changes
// from its number of rows to its number of columns.
//
// If A has dependent columns, their unknowns are zero. If it has dependent rows,
// x must be in its range, and nothing says if it is not: SolveTo checks.
func (f *Factor) Solve(x *sparse.Vector) {
	checkLength(x.Len(), f.a.rows)
	f.solve(raw(x), false)
}

// SolveTrans overwrites x with A⁻ᵀ·x, as Solve does with A⁻¹·x. If A has
// dependent rows, the result is one of many.
func (f *Factor) SolveTrans(x *sparse.Vector) {
	checkLength(x.Len(), f.a.cols)
	f.solve(raw(x), true)
}

func (f *Factor) solve(x *work.Vector, trans bool) {
	f.checkMade()
	if f.goesDirect(x.Count()) {
		values := x.Forget()
		f.base.solveDirect(values, 1, trans, values, 1, x.Scratch(f.base.scratch()))
	} else {
		f.solveLaidOut(x, trans)
	}
}

func (f *Factor) solveLaidOut(x *work.Vector, trans bool) {
	if trans {
		f.solveLowerTrans(x, f.solveUpperTrans(x))
	} else {
		f.solveUpper(x, f.solveLower(x))
	}
}

// SolveL overwrites x with L⁻¹·x.
func (f *Factor) SolveL(x *sparse.Vector) {
	checkLength(x.Len(), f.a.rows)
	f.toPositions(raw(x), f.solveLower(raw(x)), divide)
}

// SolveLTrans overwrites x with L⁻ᵀ·x.
func (f *Factor) SolveLTrans(x *sparse.Vector) {
	checkLength(x.Len(), f.a.rows)
	f.solveLowerTrans(raw(x), f.fromPositions(raw(x), divide))
}

// SolveU overwrites x with U⁻¹·x, whose length is the number of columns. The
// entries of x from Rank on are ignored, and dependent columns get zero.
func (f *Factor) SolveU(x *sparse.Vector) {
	checkLength(x.Len(), f.a.rows)
	f.solveUpper(raw(x), f.fromPositions(raw(x), multiply))
}

// SolveUTrans overwrites x with U⁻ᵀ·x, whose length is the number of rows. The
// entries of x in dependent columns are ignored, and those from Rank on get zero.
func (f *Factor) SolveUTrans(x *sparse.Vector) {
	checkLength(x.Len(), f.a.cols)
	f.toPositions(raw(x), f.solveUpperTrans(raw(x)), multiply)
}

// The halves of an operation meet in x's spare vector, indexed by slot. A first
// half returns that vector; a second half takes it and overwrites x. That vector
// belongs to the factors of the scaled matrix: see scales.

// vectorized reports whether U is still U0, and fit for its frozen layout.
func (f *Factor) vectorized() bool { return f.updates == 0 && f.base.regular }

func (f *Factor) solveLower(x *work.Vector) *work.Vector {
	t := f.fromRows(x, multiply)
	f.base.factors.L.SolveLeading((*sparse.Vector)(t), false)
	if f.updates > 0 {
		f.form.SolveM(t)
	}
	return t
}

func (f *Factor) solveLowerTrans(x, t *work.Vector) {
	if f.updates > 0 {
		f.form.SolveMTrans(t)
	}
	f.base.factors.L.SolveLeading((*sparse.Vector)(t), true)
	f.toRows(x, t, multiply)
}

func (f *Factor) solveUpper(x, t *work.Vector) {
	if f.vectorized() {
		l := f.base.laidOut()
		l.factors.U.SolveLeading((*sparse.Vector)(t), false)
		l.cols.Unload((*sparse.Vector)(x), (*sparse.Vector)(t))
		return
	}
	x.Resize(f.a.cols)
	t.State().Work += f.updatable().SolveU(x, t)
	rescale(x, f.scales.col, multiply)
}

func (f *Factor) solveUpperTrans(x *work.Vector) *work.Vector {
	t := x.Spare(f.slots())
	if f.vectorized() {
		l := f.base.laidOut()
		l.cols.Load((*sparse.Vector)(t), (*sparse.Vector)(x))
		l.factors.U.SolveLeading((*sparse.Vector)(t), true)
	} else {
		rescale(x, f.scales.col, multiply)
		t.State().Work += f.updatable().SolveUTrans(t, x)
	}
	return t
}

func (f *Factor) fromRows(x *work.Vector, how scaling) *work.Vector {
	t := x.Spare(f.slots())
	if f.vectorized() && how == multiply && len(f.scales.slot) > 0 {
		f.base.laidOut().rows.Load((*sparse.Vector)(t), (*sparse.Vector)(x))
		return t
	}
	move(t, x, f.slotOf)
	rescale(t, f.scales.slot, how)
	return t
}

func (f *Factor) toRows(x, t *work.Vector, how scaling) {
	if f.vectorized() && how == multiply {
		f.base.laidOut().rows.Unload((*sparse.Vector)(x), (*sparse.Vector)(t))
		return
	}
	x.Resize(f.a.rows)
	rescale(t, f.scales.slot, how)
	move(x, t, f.rowOf)
}

func (f *Factor) fromPositions(x *work.Vector, how scaling) *work.Vector {
	t := x.Spare(f.slots())
	if f.updates > 0 {
		move(t, x, f.form.SlotAt())
	} else {
		(*sparse.Vector)(t).CopyFrom((*sparse.Vector)(x))
	}
	rescale(t, f.scales.slot, how)
	return t
}

func (f *Factor) toPositions(x, t *work.Vector, how scaling) {
	rescale(t, f.scales.slot, how)
	x.Resize(f.a.rows)
	if f.updates > 0 {
		move(x, t, f.form.PositionOf())
	} else {
		(*sparse.Vector)(x).CopyFrom((*sparse.Vector)(t))
	}
}

// move sets dst[to[i]] = src[i] in the zero vector dst, except where to[i] is none.
func move(dst, src *work.Vector, to []int32) {
	from := src.Values()[:len(to)]
	if src.Form() == work.Dense {
		values := dst.Forget()
		for i, k := range to {
			if k != none {
				values[k] = from[i]
			}
		}
		return
	}
	values, list := dst.Values(), dst.ListSpace()[:0]
	for _, i := range src.List() {
		if k := to[i]; k != none {
			values[k], list = from[i], append(list, k)
		}
	}
	dst.SetList(list)
}
