package qp

import (
	"math"
	"slices"

	"github.com/blocklu/blocklu/internal/work/ruiz"
	"github.com/blocklu/blocklu/model"
	"github.com/blocklu/blocklu/sparse"
)

const (
	equilibrationPasses = 6
	maxScaleExponent    = 100
	maxScale            = 1 << maxScaleExponent
	// Entries of A below tinyEntry are all equally far from 1.
	tinyEntry  = 1e-6
	wellScaled = 16
)

// equilibrate returns scales for the rows, the columns and the objective, all
// powers of two. The geometric scaling of A undoes any choice of units, but tiny
// entries can mislead it, so it competes with the units as given: the start that
// leaves the data less spread out wins.
func equilibrate(p *model.Problem) (model.Scaling, float64) {
	m, n := p.Dims()
	given := model.Scaling{Row: slices.Repeat([]float64{1}, m), Column: slices.Repeat([]float64{1}, n)}
	givenCost := balance(p, given)
	if isWellScaled(p) {
		return given, givenCost
	}
	geometric := p.GeometricScaling()
	geometricCost := balance(p, geometric)
	if spread(p, given) < spread(p, geometric) {
		return given, givenCost
	}
	return geometric, geometricCost
}

// isWellScaled reports whether all entries of A are so near 1 that geometric
// scaling has nothing to undo.
func isWellScaled(p *model.Problem) bool {
	for j := range p.Cost {
		for _, v := range p.Column(j).Value {
			if v = math.Abs(v); v > wellScaled || v < 1.0/wellScaled {
				return false
			}
		}
	}
	return true
}

// balance brings the typical coefficient of the objective to 1, by the scale
// that it returns, and equilibrates [H Aᵀ; A 0] as in Ruiz (2001), so that no
// entry is much above 1.
func balance(p *model.Problem, s model.Scaling) (costScale float64) {
	costScale = typicalCostScale(p, s.Column)
	k := ruiz.Matrix{Weight: costScale,
		A: func(j int) ([]int32, []float64) { c := p.Column(j); return c.Index, c.Value },
		H: func(j int) ([]int32, []float64) { c := hessianColumn(p, j); return c.Index, c.Value },
	}
	scaler := ruiz.Scaler{MaxExponent: maxScaleExponent}
	scaler.Equilibrate(k, s.Row, s.Column, equilibrationPasses)
	return costScale
}

// typicalCostScale returns the reciprocal of the geometric mean, over the
// columns in the objective, of the larger of |cⱼ| and |hⱼⱼ|.
func typicalCostScale(p *model.Problem, scale []float64) float64 {
	var sizes logMoments
	for j, c := range p.Cost {
		size, h := math.Abs(c), hessianColumn(p, j)
		for k, i := range h.Index {
			size = max(size, math.Abs(h.Value[k])*scale[i])
		}
		sizes.add(size * scale[j])
	}
	return powerOfTwo(math.Exp2(-sizes.mean()))
}

// spread sums the variances of the exponents in each kind of scaled data.
func spread(p *model.Problem, s model.Scaling) float64 {
	var entries, costs, curvatures, bounds logMoments
	for j, scale := range s.Column {
		a := p.Column(j)
		for k, i := range a.Index {
			entries.add(max(math.Abs(a.Value[k])*s.Row[i]*scale, tinyEntry))
		}
		costs.add(p.Cost[j] * scale)
		if p.H != nil {
			curvatures.add(p.H.At(j, j) * scale * scale)
		}
		lower, upper := p.Bounds(j)
		bounds.add(lower / scale)
		bounds.add(upper / scale)
	}
	for i, scale := range s.Row {
		lower, upper := p.RowBounds(i)
		bounds.add(lower * scale)
		bounds.add(upper * scale)
	}
	return entries.variance() + costs.variance() + curvatures.variance()/4 + bounds.variance()
}

// logMoments gathers the binary exponents of finite, nonzero values.
type logMoments struct{ count, sum, squares float64 }

func (m *logMoments) add(v float64) {
	if v != 0 && !math.IsInf(v, 0) {
		_, exponent := math.Frexp(v * math.Sqrt2)
		e := float64(exponent - 1)
		m.count, m.sum, m.squares = m.count+1, m.sum+e, m.squares+e*e
	}
}

func (m *logMoments) mean() float64     { return m.sum / max(m.count, 1) }
func (m *logMoments) variance() float64 { return m.squares/max(m.count, 1) - m.mean()*m.mean() }

func hessianColumn(p *model.Problem, j int) sparse.Column {
	if p.H == nil {
		return sparse.Column{}
	}
	return p.H.Column(j)
}

func powerOfTwo(v float64) float64 {
	return math.Exp2(math.Round(math.Log2(min(max(v, 1.0/maxScale), maxScale))))
}
