package refine

import (
	"math"

	"gonum.org/v1/gonum/lapack/gonum"

	"github.com/blocklu/blocklu/internal/work"
)

// Cond estimates ‖A‖₁·‖A⁻¹‖₁ from a few solves, for a matrix that is not empty. The
// estimate is a lower bound, or +Inf if a solve overflows.
func (s *Solver) Cond(a System) float64 {
	s.start(a, true)
	if cond := normInf(s.rowSums(nil)) * s.estimator.norm(a); !math.IsNaN(cond) {
		return cond
	}
	return math.Inf(1)
}

// estimator is the workspace for the method of Higham (1988).
type estimator struct {
	v, x, y []float64
	signs   []int
	state   [3]int
}

// norm estimates the 1-norm of A⁻¹, padded with zeros to be square.
func (e *estimator) norm(a System) (norm float64) {
	in, out := a.Dims()
	n := max(in, out)
	e.v, e.x, e.y, e.signs = work.Sized(e.v, n), work.Sized(e.x, n), work.Sized(e.y, n), work.Sized(e.signs, n)
	const finished, product = 0, 1 // what Dlacn2 asks for; otherwise the transposed product
	for request := finished; ; {
		if norm, request = (gonum.Implementation{}).Dlacn2(n, e.v, e.x, e.signs, norm, request, &e.state); request == finished {
			return norm
		}
		given, result := e.x[:out], e.y[:in]
		if request == product {
			given, result = e.x[:in], e.y[:out]
		}
		a.Solve(result, request != product, given)
		clear(e.x[copy(e.x, result):])
	}
}
