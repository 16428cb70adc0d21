package replay

import (
	"context"
	"math"
	"slices"

	"github.com/blocklu/blocklu/basis"
	"github.com/blocklu/blocklu/bench/internal/script"
	"github.com/blocklu/blocklu/sparse"
)

// Tolerance is the largest pivot error, and residual, of a replay that is right.
const Tolerance = 1e-6

// Check replays a script untimed. At every stride-th pivot it multiplies ρ, α
// and τ back by a copy of the basis that the factors know nothing of.
func Check(ctx context.Context, s *script.Script, opts basis.Options, stride int) (Result, error) {
	p, err := NewPlayer(s, opts)
	if err != nil {
		return Result{}, err
	}
	c := checker{script: s, basic: slices.Clone(s.Basis), residual: make([]float64, s.Rows), size: make([]float64, s.Rows)}
	rhs, worst := sparse.NewVector(s.Rows), 0.0
	err = p.play(ctx, func(k int) {
		position, enter := s.Positions[k], s.Pivots[k].Enter
		if (k+1)%stride == 0 {
			rhs.SetUnit(position)
			worst = max(worst, c.backwardError(true, p.rho, rhs), c.backwardError(false, p.tau, p.rho))
			rhs.SetColumn(s.Column(enter))
			worst = max(worst, c.backwardError(false, p.alpha, rhs))
		}
		c.basic[position] = enter
	})
	r := p.result()
	r.MaxResidual = worst
	return r, err
}

type checker struct {
	script         *script.Script
	basic          []int // the variable at each position
	residual, size []float64
}

// backwardError returns ‖B·x − b‖∞ / ‖|B|·|x| + |b|‖∞, or the same for Bᵀ. It is
// +Inf if the pattern of x is not exactly its nonzeros.
func (c *checker) backwardError(trans bool, x, b *sparse.Vector) float64 {
	values := x.Values()
	if !patternIsExact(values, x.Pattern()) {
		return math.Inf(1)
	}
	for i, v := range b.Values() {
		c.residual[i], c.size[i] = -v, math.Abs(v)
	}
	for position, j := range c.basic {
		column := c.script.Column(j)
		for k, row := range column.Index {
			to, from := int(row), position
			if trans {
				to, from = from, to
			}
			term := column.Value[k] * values[from]
			c.residual[to] += term
			c.size[to] += math.Abs(term)
		}
	}
	residual, size := 0.0, math.SmallestNonzeroFloat64
	for i := range c.residual {
		residual, size = max(residual, math.Abs(c.residual[i])), max(size, c.size[i])
	}
	return residual / size
}

func patternIsExact(values []float64, pattern []int32) bool {
	var nonzeros []int32
	for i, v := range values {
		if v != 0 {
			nonzeros = append(nonzeros, int32(i))
		}
	}
	return slices.Equal(nonzeros, slices.Sorted(slices.Values(pattern)))
}
