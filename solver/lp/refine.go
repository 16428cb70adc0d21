package lp

import "github.com/blocklu/blocklu/internal/work"

// refinements is the number of corrections with residuals in doubled precision.
// They make even the small entries of a solution right to nearly all their digits.
const refinements = 2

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
					hi[i], lo[i] = work.AddProduct(hi[i], lo[i], c.Value[k], -v)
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
				hi, lo = work.AddProduct(hi, lo, c.Value[k], -y[i])
			}
			e.residual[p] = hi + lo
		}
		e.correct(y, e.residual, true)
	}
}

// basicCost returns the working cost at position p.
func (e *engine) basicCost(p int) float64 { return e.cost[e.head[p]] }
