package lu

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/blocklu/blocklu/kernels"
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

// inverseNorm estimates ‖A⁻¹‖₁ by the gradient search of Hager (1984) over the
// corners of the unit ball, with the safeguard of Higham (1988).
func inverseNorm(forward, backward *system) float64 {
	b, signs := forward.r, forward.x
	for i := range b {
		b[i] = 1 / float64(len(b))
	}
	estimate := 0.0
	for range 5 {
		x := forward.solve(b)
		size := floats.Norm(x, 1)
		if size <= estimate {
			break
		}
		estimate = size
		for j, v := range x {
			signs[j] = math.Copysign(1, v)
		}
		i, _ := kernels.MaxAbs(backward.solve(signs))
		clear(b)
		b[i] = 1
	}
	for i := range b {
		b[i] = float64(1-2*(i&1)) * (1 + float64(i)/float64(len(b)))
	}
	return max(estimate, floats.Norm(forward.solve(b), 1)/floats.Norm(b, 1))
}
