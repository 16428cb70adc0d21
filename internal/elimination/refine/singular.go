package refine

import (
	"math"

	"github.com/blocklu/blocklu/internal/work"
	"github.com/blocklu/blocklu/kernels"
)

// A system has no solution if some combination y of its equations has yᵀ·A = 0 and
// yᵀ·b ≠ 0. The tests here find such a y, and weigh the equations by it, which makes them
// independent of the scale of rows and columns.

const (
	// dwarfing is the ratio of |A|·|x| to b from which b may have been lost in rounding.
	dwarfing = 1e9
	// plainlyVisible is the same ratio in norm, up to which no test is needed unless A is badly scaled.
	plainlyVisible = 1e5
	// singularCondition is where rounding the entries of A can change x by half.
	singularCondition = 0.5 / epsilon
	// wrongShare is the relative error from which an answer is none.
	wrongShare = 1.0 / 32
)

// illConditioned returns an error if A is singular to working precision and x so large
// that b is lost. Two steps of inverse iteration give y, and with it the spectral radius of
// |A⁻¹|·|A|, which is the least condition number of any scaling of A (Bauer, 1963).
func (s *Solver) illConditioned(q quality, b []float64) error {
	if q.cancellation <= dwarfing || q.terms <= plainlyVisible*normInf(b) && !s.scales.Bad(s.a) {
		return nil
	}
	y, size := s.reciprocalTerms(0), 0.0
	for range 2 {
		weights := s.combine(y, true)
		for j, v := range s.x {
			weights[j] = math.Copysign(weights[j], v)
		}
		size = kernels.Dot(weights, s.x)
		s.a.Solve(y, !s.trans, weights)
	}
	// Factors with more than rounding errors hide some of the condition. The error of x
	// along the null vector shows it all the same.
	terms, wrong := absDot(y, s.terms), math.Abs(kernels.Dot(y, s.r))/size
	if condition := terms / size; (condition >= singularCondition || wrong >= wrongShare) && terms > dwarfing*absDot(y, b) {
		return &IllConditionedError{condition}
	}
	return nil
}

// contradiction returns the backward error of the equations that the factors have left
// out as dependent, among those whose own error is above limit. It is 0 if there are none.
func (s *Solver) contradiction(limit float64) float64 {
	y := s.reciprocalTerms(limit)
	s.low = work.Sized(s.low, len(y))
	others := s.low // the independent equations that make up the same combination
	s.a.Solve(others, !s.trans, s.combine(y, false))
	for i, v := range others {
		if v != 0 {
			y[i] = 0
		}
	}
	if normInf(y) == 0 {
		return 0
	}
	s.a.Solve(others, !s.trans, s.combine(y, false))
	kernels.Axpy(-1, others, y)
	return math.Abs(kernels.Dot(y, s.r)) / absDot(y, s.terms)
}

// reciprocalTerms returns weights that make the terms of an equation 1 and its residual
// positive, and that are zero where the residual is less than least times the terms.
func (s *Solver) reciprocalTerms(least float64) []float64 {
	const leastTerms = 0x1p-900 // leaves the solves room below overflow
	s.combination = work.Zeroed(s.combination, len(s.r))
	for i, terms := range s.terms {
		if terms > leastTerms && math.Abs(s.r[i]) >= least*terms {
			s.combination[i] = math.Copysign(1/terms, s.r[i])
		}
	}
	return s.combination
}

// combine returns yᵀ·A, or |y|ᵀ·|A| if absolute is set. It overwrites correction.
func (s *Solver) combine(y []float64, absolute bool) []float64 {
	s.correction = work.Zeroed(s.correction, len(s.x))
	_, cols := s.a.Dims()
	for j := range cols {
		c := s.a.Column(j)
		for k, i := range c.Index {
			equation, unknown := s.place(i, j)
			product := c.Value[k] * y[equation]
			if absolute {
				product = math.Abs(product)
			}
			s.correction[unknown] += product
		}
	}
	return s.correction
}

func absDot(x, y []float64) (sum float64) {
	for i, v := range x {
		sum += math.Abs(v * y[i])
	}
	return sum
}
