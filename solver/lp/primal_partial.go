package lp

import (
	"slices"

	"github.com/blocklu/blocklu/sparse"
)

// segments is the number of parts into which partial pricing cuts the columns
// and the logicals, as in the runs of Eldersveld and Saunders (1992).
const segments = 10

// partialPricer keeps y up to date instead of d, and prices one segment after
// another until one has a candidate.
type partialPricer struct {
	*engine
	segment int
	skipped []int
}

func (e *partialPricer) reset()         { e.skipped = e.skipped[:0] }
func (e *partialPricer) revise(int)     {}
func (e *partialPricer) abandon()       {}
func (e *partialPricer) postpone(j int) { e.skipped = append(e.skipped, j) }

func (e *partialPricer) choose() int {
	best, largest := -1, e.dualTol
	for k := 0; k < segments && best < 0; k++ {
		e.segment = (e.segment + 1) % segments
		for _, part := range [2]struct{ first, count int }{{0, e.Cols}, {e.Cols, e.Rows}} {
			size := (part.count + segments - 1) / segments
			for j := part.first + e.segment*size; j < part.first+min((e.segment+1)*size, part.count); j++ {
				if !e.rows.priced[j] {
					continue
				}
				e.d[j] = e.cost[j] - e.Column(j).Dot(e.y)
				if v := e.dualViolation(j); v > largest && !slices.Contains(e.skipped, j) {
					best, largest = j, v
				}
			}
		}
		e.effort += len(e.Value) / segments
	}
	return best
}

func (e *partialPricer) prepare(_, q int) float64 { return e.Column(q).Dot(e.rho.Values()) }

func (e *partialPricer) commit(p, q int) {
	e.addToMultipliers(e.d[q]/e.alpha.Values()[p], e.rho)
	e.reset()
}

func (e *partialPricer) shift(dy *sparse.Vector) { e.addToMultipliers(1, dy) }

func (e *partialPricer) addToMultipliers(step float64, v *sparse.Vector) {
	values := v.Values()
	for _, i := range v.Pattern() {
		e.y[i] += step * values[i]
	}
}
