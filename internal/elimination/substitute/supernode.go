package substitute

import (
	"github.com/blocklu/blocklu/internal/elimination/denselu"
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
			*(*[Lanes]float64)(x[int(i)*Lanes:]) = [Lanes]float64(product[r*Lanes:])
		}
		return
	}
	if _, size := kernels.MaxAbs(own); size == 0 {
		return
	}
	denselu.Solve(own, s.Pivots, t)
	clear(product)
	kernels.SubMulVec(product, s.Below, own)
	for r, i := range s.Rows {
		x[i] += product[r]
	}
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
	for r, i := range s.Rows {
		later[r] = x[i]
	}
	sums := scratch[len(later):][:len(own)]
	kernels.MulTransVec(sums, s.Below, later)
	for j, sum := range sums {
		own[j] -= sum
	}
	denselu.Solve(own, s.Pivots, t)
}

func (s *Supernode) gather(dst, x []float64) {
	for r, i := range s.Rows {
		*(*[Lanes]float64)(dst[r*Lanes:]) = [Lanes]float64(x[int(i)*Lanes:])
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
