package qp

import (
	"math"

	"github.com/blocklu/blocklu/model"
)

const (
	equilibrationPasses = 4
	maxScale            = 0x1p100
)

// equilibrate returns scales for the rows, the columns and the objective. It
// starts from the geometric scaling of A, brings the typical coefficient of the
// objective to 1, and then equilibrates [H Aᵀ; A 0] as in Ruiz (2001), so that
// no entry of H is much above 1. All scales are powers of two.
func equilibrate(p *model.Problem) (s model.Scaling, costScale float64) {
	s = p.GeometricScaling()
	costScale = typicalCostScale(p, s.Column)
	if !p.IsQuadratic() {
		return s, costScale
	}
	rowMax, colMax := make([]float64, len(s.Row)), make([]float64, len(s.Column))
	for range equilibrationPasses {
		clear(rowMax)
		for j, scale := range s.Column {
			a, h := p.Column(j), p.H.Column(j)
			colMax[j] = 0
			for k, i := range a.Index {
				v := math.Abs(a.Value[k]) * s.Row[i] * scale
				rowMax[i], colMax[j] = max(rowMax[i], v), max(colMax[j], v)
			}
			for k, i := range h.Index {
				colMax[j] = max(colMax[j], math.Abs(h.Value[k])*s.Column[i]*scale*costScale)
			}
		}
		divideByRoots(s.Row, rowMax)
		divideByRoots(s.Column, colMax)
	}
	return s, costScale
}

func divideByRoots(scales, sizes []float64) {
	for k, size := range sizes {
		if size > 0 {
			scales[k] = powerOfTwo(scales[k] / math.Sqrt(size))
		}
	}
}

// typicalCostScale returns the reciprocal of the geometric mean, over the
// columns in the objective, of the larger of |cⱼ| and |hⱼⱼ|.
func typicalCostScale(p *model.Problem, scale []float64) float64 {
	var sum, count float64
	for j, c := range p.Cost {
		size := math.Abs(c) * scale[j]
		if p.H != nil {
			h := p.H.Column(j)
			for k, i := range h.Index {
				size = max(size, math.Abs(h.Value[k])*scale[i]*scale[j])
			}
		}
		if size > 0 {
			sum, count = sum+math.Log2(size), count+1
		}
	}
	return powerOfTwo(math.Exp2(-sum / max(count, 1)))
}

func powerOfTwo(v float64) float64 {
	return math.Exp2(math.Round(math.Log2(min(max(v, 1/maxScale), maxScale))))
}
