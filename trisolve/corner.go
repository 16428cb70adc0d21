package trisolve

import (
	"github.com/blocklu/blocklu/internal/work"
	"github.com/blocklu/blocklu/kernels"
)

// solveCorner solves with the dense trailing block.
func (t *Triangle) solveCorner(x *work.Vector, trans bool) {
	d := t.corner.Rows
	first := t.n - d
	if x.Form() != work.Dense && !anyMarked(x, first, t.n) {
		return
	}
	values := x.Values()
	if x.Width() == 1 {
		t.solveDense(values[first:t.n], trans)
	} else {
		pairs, scratch := values[2*first:2*t.n], x.Scratch(2*d)
		a, b := scratch[:d], scratch[d:][:d]
		both := work.Unchecked(pairs)
		for i := range a {
			a[i], b[i] = *both.At(2 * i), *both.At(2*i + 1)
		}
		t.solveDense(a, trans)
		t.solveDense(b, trans)
		for i := range a {
			*both.At(2 * i), *both.At(2*i + 1) = a[i], b[i]
		}
	}
	if x.Form() != work.Dense {
		markRange(x, first, t.n)
	}
	x.State().AddFixed(int64(x.Width() * d * (cornerRowWork + d/cornerEntriesPerWork)))
}

func (t *Triangle) solveDense(x []float64, trans bool) {
	switch {
	case t.upper && trans:
		kernels.SolveUpperTrans(t.corner, x, kernels.Unit)
	case t.upper:
		kernels.SolveUpper(t.corner, x, kernels.Unit)
	case trans:
		kernels.SolveLowerTrans(t.corner, x, kernels.Unit)
	default:
		kernels.SolveLower(t.corner, x, kernels.Unit)
	}
}

// deleteFromCorner zeroes row and column i of the corner's own triangle.
func (t *Triangle) deleteFromCorner(i int) {
	c := t.corner
	if i -= t.n - c.Rows; i < 0 {
		return
	}
	for k := range c.Rows {
		row, col := max(i, k), min(i, k)
		if t.upper {
			row, col = col, row
		}
		c.Data[col*c.Stride+row] = 0
	}
}

func anyMarked(x *work.Vector, lo, hi int) bool {
	marks, _ := x.Marks()
	for w := lo >> 6; w<<6 < hi; w++ {
		if marks[w]&work.RangeMask(w, lo, hi) != 0 {
			return true
		}
	}
	return false
}

func markRange(x *work.Vector, lo, hi int) {
	for w := lo >> 6; w<<6 < hi; w++ {
		x.MarkWord(w, work.RangeMask(w, lo, hi))
	}
}
