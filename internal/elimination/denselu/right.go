package denselu

import (
	"github.com/blocklu/blocklu/asm"
	"github.com/blocklu/blocklu/internal/cpu"
	"github.com/blocklu/blocklu/kernels"
)

// Triangle names a triangle of a square matrix that holds both L and U.
type Triangle struct{ Upper, Trans bool }

// One call into assembly solves with a triangle of at most this order, for at most
// this many rows.
const rightOrder, rightRows = 24, 2048

// SolveRows solves with a triangle T of lu for each row of X, which it overwrites
// with X·T⁻ᵀ. The lower triangle has a unit diagonal.
func SolveRows(x, lu kernels.Matrix, t Triangle) {
	k := lu.Cols
	if x.Rows == 0 || k == 0 {
		return
	}
	if k <= rightOrder {
		solveFewRows(&x, &lu, t)
		return
	}
	h := (k/2 + 3) &^ 3
	first, second := x.View(0, 0, x.Rows, h), x.View(0, h, x.Rows, k-h)
	ofFirst, ofSecond := lu.View(0, 0, h, h), lu.View(h, h, k-h, k-h)
	if t.Upper != t.Trans { // a backward substitution
		first, second, ofFirst, ofSecond = second, first, ofSecond, ofFirst
	}
	between := lu.View(h, 0, k-h, h)
	if t.Upper {
		between = lu.View(0, h, h, k-h)
	}
	if SolveRows(first, ofFirst, t); t.Trans {
		kernels.SubMul(second, first, between)
	} else {
		kernels.SubMulTrans(second, first, between)
	}
	SolveRows(second, ofSecond, t)
}

// solveFewRows describes each of the four substitutions as a forward one, by the
// place where it starts and the signed steps that it takes.
func solveFewRows(x, lu *kernels.Matrix, t Triangle) {
	k := lu.Cols
	column, step := 0, x.Stride
	corner, down, across := 0, lu.Stride, 1
	if t.Trans {
		down, across = across, down
	}
	if t.Upper != t.Trans {
		column, step = (k-1)*step, -step
		corner, down, across = (k-1)*(down+across), -down, -across
	}
	values, factors := x.Data[:(k-1)*x.Stride+x.Rows], lu.Data[:(k-1)*lu.Stride+k]
	if cpu.Active() != cpu.Generic {
		for i := 0; i < x.Rows; i += rightRows {
			asm.SolveRightAVX2(&values[column+i], step, min(rightRows, x.Rows-i), &factors[corner], down, across, k, !t.Upper)
		}
		return
	}
	for j := range k {
		target := values[column+j*step:][:x.Rows]
		for p := range j {
			kernels.Axpy(-factors[corner+p*down+j*across], values[column+p*step:][:x.Rows], target)
		}
		if t.Upper {
			kernels.Scale(1/factors[corner+j*(down+across)], target)
		}
	}
}

// Solve overwrites x, one right-hand side, with T⁻¹·x for a triangle T of lu.
func Solve(x []float64, lu kernels.Matrix, t Triangle) {
	switch t {
	case Triangle{false, false}:
		kernels.SolveLower(lu, x, kernels.Unit)
	case Triangle{false, true}:
		kernels.SolveLowerTrans(lu, x, kernels.Unit)
	case Triangle{true, false}:
		kernels.SolveUpper(lu, x, kernels.NonUnit)
	default:
		kernels.SolveUpperTrans(lu, x, kernels.NonUnit)
	}
}
