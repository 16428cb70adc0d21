package lu

import (
	"math"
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
	s := f.system()
	defer s.release()
	return s.checker.Cond(s)
}
