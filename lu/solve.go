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
	if !f.solveDirect(raw(x), false) {
		f.solveUpper(raw(x), f.solveLower(raw(x)))
	}
}

// SolveTrans overwrites x with A⁻ᵀ·x, as Solve does with A⁻¹·x. If A has
// dependent rows, the result is one of many.
func (f *Factor) SolveTrans(x *sparse.Vector) {
	checkLength(x.Len(), f.a.cols)
	if !f.solveDirect(raw(x), true) {
		f.solveLowerTrans(raw(x), f.solveUpperTrans(raw(x)))
	}
}

// SolveL overwrites x with L⁻¹·x.
func (f *Factor) SolveL(x *sparse.Vector) {
	checkLength(x.Len(), f.a.rows)
	f.toPositions(raw(x), f.solveLower(raw(x)))
}

// SolveLTrans overwrites x with L⁻ᵀ·x.
func (f *Factor) SolveLTrans(x *sparse.Vector) {
	checkLength(x.Len(), f.a.rows)
	f.solveLowerTrans(raw(x), f.fromPositions(raw(x)))
}

// SolveU overwrites x with U⁻¹·x, whose length is the number of columns. The
// entries of x from Rank on are ignored, and dependent columns get zero.
func (f *Factor) SolveU(x *sparse.Vector) {
	checkLength(x.Len(), f.a.rows)
	f.solveUpper(raw(x), f.fromPositions(raw(x)))
}

// SolveUTrans overwrites x with U⁻ᵀ·x, whose length is the number of rows. The
// entries of x in dependent columns are ignored, and those from Rank on get zero.
func (f *Factor) SolveUTrans(x *sparse.Vector) {
	checkLength(x.Len(), f.a.cols)
	f.toPositions(raw(x), f.solveUpperTrans(raw(x)))
}

// The halves of an operation meet in x's spare vector, indexed by slot. A first
// half returns that vector; a second half takes it and overwrites x.

// vectorized reports whether U is still U0, and fit for its frozen layout.
func (f *Factor) vectorized() bool { return f.updates == 0 && f.base.regular }

func (f *Factor) solveLower(x *work.Vector) *work.Vector {
	t := f.fromRows(x)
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
	f.toRows(x, t)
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
}

func (f *Factor) solveUpperTrans(x *work.Vector) *work.Vector {
	t := x.Spare(len(f.rowOf))
	if f.vectorized() {
		l := f.base.laidOut()
		l.cols.Load((*sparse.Vector)(t), (*sparse.Vector)(x))
		l.factors.U.SolveLeading((*sparse.Vector)(t), true)
	} else {
		t.State().Work += f.updatable().SolveUTrans(t, x)
	}
	return t
}

func (f *Factor) fromRows(x *work.Vector) *work.Vector {
	t := x.Spare(len(f.rowOf))
	move(t, x, f.slotOf)
	return t
}

func (f *Factor) toRows(x, t *work.Vector) {
	if f.vectorized() {
		f.base.laidOut().rows.Unload((*sparse.Vector)(x), (*sparse.Vector)(t))
		return
	}
	x.Resize(f.a.rows)
	move(x, t, f.rowOf)
}

func (f *Factor) fromPositions(x *work.Vector) *work.Vector {
	t := x.Spare(len(f.rowOf))
	if f.updates > 0 {
		move(t, x, f.form.SlotAt())
	} else {
		(*sparse.Vector)(t).CopyFrom((*sparse.Vector)(x))
	}
	return t
}

func (f *Factor) toPositions(x, t *work.Vector) {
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
