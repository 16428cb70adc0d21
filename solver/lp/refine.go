package lp

import (
	"math"

	"github.com/blocklu/blocklu/internal/work"
)

// refinements is the number of corrections with residuals in doubled precision.
// They make even the small entries of a solution right to nearly all their digits.
const refinements = 2

// addProduct adds a·b to the unevaluated sum hi + lo, with the rounding errors of
// the product and of the sum kept in lo (Ogita, Rump and Oishi, 2005).
func addProduct(hi, lo, a, b float64) (float64, float64) {
	product := float64(a * b) // the conversion forbids fusing it with the sum
	sum := hi + product
	part := sum - hi
	return sum, lo + (hi - (sum - part)) + (product - part) + math.FMA(a, b, -product)
}

// refineValues corrects basic, by position, so that it solves [A I]·v = 0 with the
// values nonbasic, by variable.
func (e *engine) refineValues(nonbasic, basic []float64) {
	for range refinements {
		hi, lo := e.residual, work.Zeroed(e.lowParts, e.Rows)
		e.lowParts = lo
		clear(hi)
		for j, v := range nonbasic {
			if p := e.position[j]; p >= 0 {
				v = basic[p]
			}
			if c := e.Column(j); v != 0 {
				for k, i := range c.Index {
					hi[i], lo[i] = addProduct(hi[i], lo[i], c.Value[k], -v)
				}
			}
		}
		for i := range hi {
			hi[i] += lo[i]
		}
		e.correct(basic, hi, false)
	}
}

// refineMultipliers corrects y so that it solves Bᵀy = target.
func (e *engine) refineMultipliers(y []float64, target func(p int) float64) {
	for range refinements {
		for p, j := range e.head {
			c, hi, lo := e.Column(int(j)), target(p), 0.0
			for k, i := range c.Index {
				hi, lo = addProduct(hi, lo, c.Value[k], -y[i])
			}
			e.residual[p] = hi + lo
		}
		e.correct(y, e.residual, true)
	}
}

// basicCost returns the working cost at position p.
func (e *engine) basicCost(p int) float64 { return e.cost[e.head[p]] }
