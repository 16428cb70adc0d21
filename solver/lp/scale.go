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

// balancedScaling scales A geometrically. That leaves the common size of the
// variables and that of the costs open; both are set from typical values, since
// the tolerances are absolute.
func balancedScaling(p *model.Problem) scaling {
	s := p.GeometricScaling()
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
