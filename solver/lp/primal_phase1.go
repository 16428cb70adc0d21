package lp

import (
	"cmp"
	"math"
	"slices"

	"github.com/blocklu/blocklu/solver/internal/simplex"
)

// classify sets the phase 1 cost and the working bounds at position p from the
// value there, and returns the change of the cost.
func (e *primalMethod) classify(p int) float64 {
	j, cost := e.head[p], 0.0
	lower, upper := e.lower[j], e.upper[j]
	if x := e.xB[p]; x < lower-e.primalTol {
		cost, lower = -1, math.Inf(-1)
	} else if x > upper+e.primalTol {
		cost, upper = 1, math.Inf(1)
	}
	old := e.cost[j]
	e.cost[j], e.lowerB[p], e.upperB[p] = cost, lower, upper
	e.violated += int(cost*cost - old*old)
	return cost - old
}

// reclassify brings the costs up to date with the step just taken.
func (e *primalMethod) reclassify() {
	e.scratch.Reset()
	changed := false
	for _, p := range e.alpha.Pattern() {
		if change := e.classify(int(p)); change != 0 {
			e.scratch.Set(int(p), change)
			changed = true
		}
	}
	if e.violated == 0 {
		e.refresh()
	} else if changed {
		e.note(e.factors.SolveTrans(e.scratch, e.scratch))
		e.pricer.shift(e.scratch)
	}
}

// crossing is the step at which an infeasible variable becomes feasible.
type crossing struct {
	simplex.Block
	rate float64
}

// stopAtCrossing shortens a step to the point where the sum of infeasibilities,
// which at first falls at the given slope, stops falling.
func (e *primalMethod) stopAtCrossing(d *simplex.Direction, slope float64, block simplex.Block) simplex.Block {
	crossings, largest := e.crossings[:0], 0.0
	for _, p := range d.Pattern {
		var room float64
		rate := d.Sign * d.Rate[p]
		switch j := e.head[p]; {
		case e.cost[j]*rate >= -d.Negligible:
			continue
		case rate > 0:
			room = e.lower[j] - e.xB[p]
		default:
			room = e.upper[j] - e.xB[p]
		}
		if step := room / rate; step < block.Step {
			crossings = append(crossings, crossing{simplex.Block{Index: int(p), Step: step, AtUpper: rate < 0}, math.Abs(rate)})
		}
	}
	e.crossings = crossings
	slices.SortFunc(crossings, func(a, b crossing) int { return cmp.Compare(a.Step, b.Step) })
	for k, c := range crossings {
		largest = max(largest, c.rate)
		if slope -= c.rate; slope <= e.dualTol || k == len(crossings)-1 && math.IsInf(block.Step, 0) {
			for crossings[k].rate < 0.01*largest { // back to a pivot of a fair size
				k--
			}
			return crossings[k].Block
		}
	}
	return block
}

// endPhase1 deals with a minimum of the sum of infeasibilities that is not zero.
// It reports whether the multipliers prove the problem infeasible. If not, the
// search goes on with a tighter tolerance, and at last the violations are forgiven.
func (e *primalMethod) endPhase1() (proved bool) {
	if e.proveInfeasible(e.y, e.basicCost) {
		return true
	}
	if e.dualTol > finestTolerance {
		e.dualTol /= 100
	} else {
		for p := range e.head {
			e.forgive(p)
		}
	}
	e.refresh()
	return false
}
