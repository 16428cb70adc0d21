// Package residual judges a solution from the matrix alone, without its factors.
package residual

import (
	"math"
	"math/rand/v2"

	"github.com/blocklu/blocklu/kernels"
	"github.com/blocklu/blocklu/sparse"
)

// Consistent returns A·x for a fixed pseudo-random x with entries in (−1, 1): a
// right-hand side that has a solution whatever the shape and rank of A.
func Consistent(a *sparse.Matrix) []float64 {
	rows, cols := a.Dims()
	rng, x, b := rand.New(rand.NewPCG(1, 1)), make([]float64, cols), make([]float64, rows)
	for j := range x {
		x[j] = 2*rng.Float64() - 1
	}
	a.MulVecTo(b, false, x)
	return b
}

// Of returns b − A·x.
func Of(a *sparse.Matrix, x, b []float64) []float64 {
	r := make([]float64, len(b))
	a.MulVecTo(r, false, x)
	for i := range r {
		r[i] = b[i] - r[i]
	}
	return r
}

// BackwardError returns ‖b − A·x‖ / (‖A‖·‖x‖ + ‖b‖) in the infinity norm, or NaN
// if either part is not finite.
func BackwardError(a *sparse.Matrix, x, b []float64) float64 {
	size := norm(Of(a, x, b))
	if size == 0 {
		return 0
	}
	sums, largest := make([]float64, len(b)), norm(x)
	a.DoNonZero(func(i, _ int, v float64) { sums[i] += math.Abs(v) * largest })
	if scale := norm(sums) + norm(b); !math.IsInf(scale, 0) && !math.IsInf(size, 0) {
		return size / scale
	}
	return math.NaN()
}

func norm(x []float64) float64 {
	_, size := kernels.MaxAbs(x)
	return size
}
