package lp

import (
	"math"
	"slices"

	"github.com/blocklu/blocklu/model"
)

// scaling is everything that takes a problem to its working form.
type scaling struct {
	model.Scaling
	cost float64
}

func unitScaling(p *model.Problem) scaling {
	m, n := p.Dims()
	return scaling{model.Scaling{Row: slices.Repeat([]float64{1}, m), Column: slices.Repeat([]float64{1}, n)}, 1}
}

// Right-hand sides are left alone while their typical exponent is in this range.
const minBoundExponent, maxBoundExponent = 0, 12

// maxSpread is the ratio of two entries of A up to which the problem's own units
// are a better start than geometric scaling: they lead to fewer iterations.
const maxSpread = 1e7

// balancedScaling scales A. That leaves the common size of the
// variables and that of the costs open; both are set from typical values, since
// the tolerances are absolute.
func balancedScaling(p *model.Problem) scaling {
	s := unitScaling(p).Scaling
	if spread(p) > maxSpread {
		s = p.GeometricScaling()
	}
	equilibrate(p, s)
	var sizes exponents
	for i, scale := range s.Row {
		lower, upper := p.RowBounds(i)
		sizes.add(lower * scale)
		sizes.add(upper * scale)
	}
	if sizes.count == 0 {
		for j, scale := range s.Column {
			lower, upper := p.Bounds(j)
			sizes.add(lower / scale)
			sizes.add(upper / scale)
		}
	}
	typical := sizes.median()
	unit := math.Ldexp(1, typical-min(max(typical, minBoundExponent), maxBoundExponent))
	for i := range s.Row {
		s.Row[i] /= unit
	}
	var costs exponents
	for j := range s.Column {
		s.Column[j] *= unit
		costs.add(p.Cost[j] * s.Column[j])
	}
	return scaling{s, math.Ldexp(1, -costs.median())}
}

// spread returns the ratio of the largest entry of A to the smallest.
func spread(p *model.Problem) float64 {
	smallest, largest := 1.0, 1.0
	for j := range p.Cost {
		for _, v := range p.Column(j).Value {
			if v = math.Abs(v); v < smallest {
				smallest = v
			} else if v > largest {
				largest = v
			}
		}
	}
	return largest / smallest
}

// equilibrate changes s so that the rows of A, and then its columns, have about
// unit length, as steepest edge assumes of them.
func equilibrate(p *model.Problem, s model.Scaling) {
	squares := make([]float64, len(s.Row))
	for j, scale := range s.Column {
		c := p.Column(j)
		for k, i := range c.Index {
			v := c.Value[k] * scale * s.Row[i]
			squares[i] += v * v
		}
	}
	for i, sum := range squares {
		s.Row[i] *= normalizer(sum)
	}
	for j, scale := range s.Column {
		c, sum := p.Column(j), 0.0
		for k, i := range c.Index {
			v := c.Value[k] * scale * s.Row[i]
			sum += v * v
		}
		s.Column[j] *= normalizer(sum)
	}
}

// normalizer returns a power of two near 1/√squares, or 1 if there is none.
func normalizer(squares float64) float64 {
	_, exponent := math.Frexp(squares)
	return math.Ldexp(1, -min(max(exponent>>1, -maxExponent), maxExponent))
}

// stillScaled takes the edited costs and bounds into the form, and reports
// whether the costs are still near the size that it was scaled for.
func (e *engine) stillScaled() bool {
	e.Load(e.problem)
	var costs exponents
	for _, c := range e.Cost {
		costs.add(c)
	}
	return max(costs.median(), -costs.median()) <= 6
}

const maxExponent = 200

// exponents is a histogram of the binary exponents of finite nonzero numbers.
type exponents struct {
	bins  [2*maxExponent + 1]int
	count int
}

func (h *exponents) add(v float64) {
	if v != 0 && !math.IsInf(v, 0) {
		_, e := math.Frexp(v)
		h.bins[min(max(e-1, -maxExponent), maxExponent)+maxExponent]++
		h.count++
	}
}

// median returns the median exponent, or 0 if there is none.
func (h *exponents) median() int {
	seen := 0
	for k, n := range h.bins {
		if seen += n; n > 0 && 2*seen >= h.count {
			return k - maxExponent
		}
	}
	return 0
}
