package refine

import (
	"math"

	"github.com/blocklu/blocklu/internal/fault"
	"github.com/blocklu/blocklu/internal/work"
	"github.com/blocklu/blocklu/kernels"
)

// quality sums up a residual. A NaN in it spreads to the fields.
type quality struct {
	inEach          float64 // the largest ratio of a residual to its terms
	residual, terms float64 // the largest of each
	cancellation    float64 // the largest ratio of the terms to a nonzero entry of b
}

func (q quality) finite() bool { return fault.Finite(q.residual) && fault.Finite(q.terms) }

func (q quality) good() bool {
	return q.finite() && q.inEach <= goodInEach && q.residual <= goodInNorm*q.terms
}

// noWorse accepts progress by either measure: an unknown that should be zero and
// is rounding error keeps inEach at 1, and rows of a small scale hide from the norm.
func (q quality) noWorse(old quality) bool {
	return q.finite() && (q.inEach < old.inEach || q.residual <= max(old.residual, epsilon*q.terms))
}

func (s *Solver) judge(b []float64) quality {
	q := quality{residual: normInf(s.r), terms: normInf(s.terms)}
	for i, terms := range s.terms {
		if r := math.Abs(s.r[i]); r > q.inEach*terms {
			q.inEach = r / terms
		}
		if size := math.Abs(b[i]); terms > q.cancellation*size && size != 0 {
			q.cancellation = terms / size
		}
	}
	return q
}

// roughResidual sets r and terms in working precision, which is enough to pass an answer.
func (s *Solver) roughResidual(b []float64) {
	r, terms, x := s.r, s.terms[:len(s.r)], s.x
	for i, v := range b[:len(r)] {
		r[i], terms[i] = v, math.Abs(v)
	}
	_, cols := s.a.Dims()
	for j := range cols {
		c := s.a.Column(j)
		value := c.Value[:len(c.Index)]
		if s.trans {
			sum, size := r[j], terms[j]
			for k, i := range c.Index {
				p := value[k] * x[i]
				sum, size = sum-p, size+math.Abs(p)
			}
			r[j], terms[j] = sum, size
			continue
		}
		xj := x[j]
		for k, i := range c.Index {
			p := value[k] * xj
			r[i] -= p
			terms[i] += math.Abs(p)
		}
	}
}

// exactResidual is roughResidual with r summed in twice the working precision.
func (s *Solver) exactResidual(b []float64) {
	s.low = work.Zeroed(s.low, len(b))
	for i, v := range b {
		s.r[i], s.terms[i] = v, math.Abs(v)
	}
	_, cols := s.a.Dims()
	for j := range cols {
		c := s.a.Column(j)
		for k, i := range c.Index {
			equation, unknown := s.place(i, j)
			s.r[equation], s.low[equation] = work.AddProduct(s.r[equation], s.low[equation], -c.Value[k], s.x[unknown])
			s.terms[equation] += math.Abs(c.Value[k] * s.x[unknown])
		}
	}
	kernels.Axpy(1, s.low, s.r)
}

// place says where entry (i, j) of A stands in the system.
func (s *Solver) place(i int32, j int) (equation, unknown int) {
	if s.trans {
		return j, int(i)
	}
	return int(i), j
}

// rowSums returns Σ |a|·weight over each equation, with ones for nil weights. It
// overwrites low.
func (s *Solver) rowSums(weight []float64) []float64 {
	s.low = work.Zeroed(s.low, len(s.r))
	_, cols := s.a.Dims()
	for j := range cols {
		c := s.a.Column(j)
		for k, i := range c.Index {
			equation, unknown := s.place(i, j)
			size := math.Abs(c.Value[k])
			if weight != nil {
				size *= weight[unknown]
			}
			s.low[equation] += size
		}
	}
	return s.low
}

// balancedError is the backward error if zeros of b may change too (Arioli,
// Demmel and Duff, 1989). An equation whose terms should all be zero cannot do
// better. Each residual is compared with its row times the largest unknown, in
// units of the unknowns that balance the matrix.
func (s *Solver) balancedError() (worst float64) {
	var unit []float64
	largest := normInf(s.x)
	if s.scales.Bad(s.a) {
		s.scales.Find(s.a, false)
		if unit, largest = s.scales.Col, 0; s.trans {
			unit = s.scales.Row
		}
		for j, v := range s.x {
			largest = max(largest, math.Abs(v)/unit[j])
		}
	}
	for i, sum := range s.rowSums(unit) {
		if s.r[i] != 0 {
			worst = max(worst, math.Abs(s.r[i])/min(s.terms[i]+sum*largest, math.MaxFloat64))
		}
	}
	return worst
}
