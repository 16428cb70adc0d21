package lu

import (
	"math"

	"gonum.org/v1/gonum/lapack/gonum"
)

// Cond estimates the condition number ‖A‖₁·‖A⁻¹‖₁ from a few solves. The estimate
// is a lower bound, and seldom off by more than a factor of 3. For a matrix that
// is not square, A⁻¹ is what Solve applies. Cond is +Inf if the rank is less than
// both dimensions.
func (f *Factor) Cond() float64 {
	m, n := f.Dims()
	switch {
	case f.Rank() < min(m, n):
		return math.Inf(1)
	case f.Rank() == 0:
		return 1
	}
	forward, backward := f.newSystem(false), f.newSystem(true)
	if cond := backward.norm * inverseNorm(forward, backward); !math.IsNaN(cond) {
		return cond
	}
	return math.Inf(1)
}

// inverseNorm estimates the 1-norm of A⁻¹, padded with zeros to be square, by
// the method of Higham (1988).
func inverseNorm(forward, backward *system) (norm float64) {
	n := max(len(forward.r), len(backward.r))
	v, x, signs := make([]float64, n), make([]float64, n), make([]int, n)
	var request int
	var state [3]int
	for {
		if norm, request = (gonum.Implementation{}).Dlacn2(n, v, x, signs, norm, request, &state); request == 0 {
			return norm
		}
		s := forward
		if request != 1 {
			s = backward
		}
		clear(x[copy(x, s.solve(x[:len(s.r)])):])
	}
}
