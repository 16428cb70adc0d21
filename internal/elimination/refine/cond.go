package refine

import (
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/lapack/gonum"

	"github.com/blocklu/blocklu/internal/work"
)

const (
	// dwarfing is the ratio of |A|·|x| to b from which the condition is worth its
	// few solves. The ratio is a lower bound on the condition number.
	dwarfing = 1e9
	// singularCondition is where rounding the entries of A can change x by half.
	singularCondition = 0.5 / epsilon
)

// dwarfsInNorm reports whether |A|·|x| dwarfs b as a whole, with each equation
// divided by the size of its row.
func (s *Solver) dwarfsInNorm(b []float64) bool {
	var terms, given float64
	for i, sum := range s.rowSums(nil) {
		if sum > 0 {
			terms, given = max(terms, s.terms[i]/sum), max(given, math.Abs(b[i])/sum)
		}
	}
	return terms > dwarfing*given
}

// skeel estimates ‖|A⁻¹|·terms‖ / ‖x‖ in the infinity norm (Skeel, 1979). The
// numerator is the 1-norm of diag(terms)·A⁻ᵀ. It overwrites terms.
func (s *Solver) skeel() float64 {
	size := normInf(s.x)
	for i := range s.terms {
		s.terms[i] /= size
	}
	return s.estimator.norm(s.a, !s.trans, s.terms)
}

// Cond estimates ‖A‖₁·‖A⁻¹‖₁ from a few solves, for a matrix that is not empty. The
// estimate is a lower bound, or +Inf if a solve overflows.
func (s *Solver) Cond(a System) float64 {
	s.start(a, true)
	if cond := normInf(s.rowSums(nil)) * s.estimator.norm(a, false, nil); !math.IsNaN(cond) {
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

// norm estimates the 1-norm of diag(weight)·A⁻¹, or with A⁻ᵀ if trans is set,
// padded with zeros to be square. Nil weights are ones.
func (e *estimator) norm(a System, trans bool, weight []float64) (norm float64) {
	in, out := a.Dims()
	if trans {
		in, out = out, in
	}
	n := max(in, out)
	e.v, e.x, e.y, e.signs = work.Sized(e.v, n), work.Sized(e.x, n), work.Sized(e.y, n), work.Sized(e.signs, n)
	const finished, product = 0, 1 // what Dlacn2 asks for; otherwise the transposed product
	for request := finished; ; {
		if norm, request = (gonum.Implementation{}).Dlacn2(n, e.v, e.x, e.signs, norm, request, &e.state); request == finished {
			return norm
		}
		result := e.y[:in]
		if request == product {
			result = e.y[:out]
			a.Solve(result, trans, e.x[:in])
			weigh(result, weight)
		} else {
			weigh(e.x[:out], weight)
			a.Solve(result, !trans, e.x[:out])
		}
		clear(e.x[copy(e.x, result):])
	}
}

func weigh(x, weight []float64) {
	if weight != nil {
		floats.Mul(x, weight)
	}
}
