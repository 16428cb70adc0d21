package substitute

import (
	"github.com/blocklu/blocklu/asm"
	"github.com/blocklu/blocklu/internal/cpu"
	"github.com/blocklu/blocklu/internal/elimination/denselu"
	"github.com/blocklu/blocklu/internal/work"
	"github.com/blocklu/blocklu/kernels"
)

// Supernode is a run of columns of a lower triangle, or of rows of an upper one, that
// share one pattern and so are stored dense.
type Supernode struct {
	// First is the first column.
	First int
	// Pivots is the square block on the diagonal, and is not empty.
	Pivots kernels.Matrix
	// Below holds the entries under it, which stand in the given Rows.
	Below kernels.Matrix
	Rows  []int32
}

// Forward is the supernode's step of a forward substitution: a solve with a triangle
// of Pivots, and an update of the later rows. x has the given width, and scratch has
// that many values for each row of Pivots and Below.
func (s *Supernode) Forward(x []float64, width int, t denselu.Triangle, scratch []float64) {
	own, product := x[s.First*width:][:s.Pivots.Cols*width], scratch[:len(s.Rows)*width]
	if width == Lanes {
		denselu.SolveRows(Block(own), s.Pivots, t)
		s.gather(product, x)
		kernels.SubMulTrans(Block(product), Block(own), s.Below)
		for r, i := range s.Rows {
			rowOf(x, int(i)).set(rowOf(product, r))
		}
		return
	}
	if own[0] == 0 {
		if _, size := kernels.MaxAbs(own); size == 0 {
			return
		}
	}
	values, sums := work.Unchecked(x), product[:len(s.Rows)]
	if clear(sums); s.isSmall() {
		s.solveSmall(own, t)
		asm.SubMulVecAVX2(&sums[0], len(sums), &s.Below.Data[0], s.Below.Stride, &own[0], len(own))
	} else {
		denselu.Solve(own, s.Pivots, t)
		kernels.SubMulVec(sums, s.Below, own)
	}
	for r, i := range s.Rows {
		*values.At(int(i)) += sums[r]
	}
}

// A supernode up to this shape goes straight to the assembly. Most are far smaller, and
// the checks of package kernels would take as long as their arithmetic.
const smallPivots, smallBorder = 64, 256

func (s *Supernode) isSmall() bool {
	return s.Pivots.Cols <= smallPivots && len(s.Rows) > 0 && len(s.Rows) <= smallBorder && cpu.Active() != cpu.Generic
}

func (s *Supernode) solveSmall(own []float64, t denselu.Triangle) {
	switch a, stride := &s.Pivots.Data[0], s.Pivots.Stride; {
	case t.Upper && t.Trans:
		asm.SolveUpperTransAVX2(a, stride, &own[0], len(own), false)
	case t.Upper:
		asm.SolveUpperAVX2(a, stride, &own[0], len(own), false)
	case t.Trans:
		asm.SolveLowerTransAVX2(a, stride, &own[0], len(own), true)
	default:
		asm.SolveLowerAVX2(a, stride, &own[0], len(own), true)
	}
}

// Touch brings the values of the next supernode of a backward substitution into the cache.
// Those lie before the present ones and are read upwards, a zigzag that the processor does not
// foresee. One falling pass makes a solve on a grid a tenth faster. The result only keeps the
// loads alive, and must be stored.
func Touch(values []float64) (sum float64) {
	const line, longStream = 8, 4096
	if len(values) < longStream {
		for k := len(values) - 1; k >= 0; k -= line {
			sum += values[k]
		}
	}
	return sum
}

// Backward is the step of a backward substitution with the transpose.
func (s *Supernode) Backward(x []float64, width int, t denselu.Triangle, scratch []float64) {
	own, later := x[s.First*width:][:s.Pivots.Cols*width], scratch[:len(s.Rows)*width]
	if width == Lanes {
		s.gather(later, x)
		kernels.SubMul(Block(own), Block(later), s.Below)
		denselu.SolveRows(Block(own), s.Pivots, t)
		return
	}
	values, later := work.Unchecked(x), later[:len(s.Rows)]
	for r, i := range s.Rows {
		later[r] = *values.At(int(i))
	}
	sums, small := scratch[len(later):][:len(own)], s.isSmall()
	if small {
		asm.MulTransVecAVX2(&sums[0], len(sums), &s.Below.Data[0], s.Below.Stride, &later[0], len(later))
	} else {
		kernels.MulTransVec(sums, s.Below, later)
	}
	for j, sum := range sums {
		own[j] -= sum
	}
	if small {
		s.solveSmall(own, t)
	} else {
		denselu.Solve(own, s.Pivots, t)
	}
}

func (s *Supernode) gather(dst, x []float64) {
	for r, i := range s.Rows {
		rowOf(dst, r).set(rowOf(x, int(i)))
	}
}

// Dense solves with a triangle of a dense matrix, for x of the given width.
func Dense(x []float64, width int, a kernels.Matrix, t denselu.Triangle) {
	if width == Lanes {
		denselu.SolveRows(Block(x), a, t)
	} else {
		denselu.Solve(x, a, t)
	}
}
