package qp

import (
	"math"
	"slices"
)

// minPricingWork is the least number of entries that pricing reads before it
// settles for the best candidate so far.
const minPricingWork = 4000

// pricing chooses the constraint to delete from the working set.
type pricing struct {
	weights   []float64 // by variable: 1/(1 + ‖aⱼ‖²)
	cursor    int
	dualFloor float64 // the rounding error in a reduced gradient
	// rejected variables are passed over until the next step. While desperate,
	// a small pivot is no reason to reject one.
	rejected  []int
	desperate bool
}

func newPricing(s *state) pricing {
	p := pricing{weights: make([]float64, s.vars)}
	for j := range p.weights {
		sum := 1.0
		for _, v := range s.Column(j).Value {
			sum += v * v
		}
		p.weights[j] = 1 / sum
	}
	return p
}

func (p *pricing) forgive() { p.rejected, p.desperate = p.rejected[:0], false }

// reconsider gives the rejected variables one more chance, if there are any.
func (p *pricing) reconsider() bool {
	if p.desperate || len(p.rejected) == 0 {
		return false
	}
	p.rejected, p.desperate = p.rejected[:0], true
	return true
}

// zeroMultiplier returns the size up to which the multiplier of j counts as zero.
func (a *activeSet) zeroMultiplier(j int) float64 {
	return a.dualTol*(a.dualUnit(j)+math.Abs(a.g[j])+a.termSize(j)) + a.dualFloor
}

// price returns a variable whose multiplier z has the wrong sign, or none. It
// goes on from where it last stopped, and spends about as much work as the rest
// of an iteration.
func (a *activeSet) price() (s int, z float64) {
	quota := max(minPricingWork, int64(a.modes.iterationWork/2))
	s = none
	var best float64
	var spent int64
	j := a.cursor
	for range a.vars {
		if j++; j >= a.vars {
			j = 0
		}
		if a.status[j] == moving || a.lower[j] == a.upper[j] {
			continue
		}
		zj := a.reducedGradient(j)
		if wrong := a.dualViolation(j, zj); wrong*wrong*a.weights[j] > best && wrong > a.zeroMultiplier(j) && !slices.Contains(a.rejected, j) {
			s, z, best = j, zj, wrong*wrong*a.weights[j]
		}
		if spent += int64(a.Start[j+1]-a.Start[j]) + 4; spent > quota && s != none {
			break
		}
	}
	a.cursor = j
	a.ownWork += spent
	a.modes.exclude(spent)
	return s, z
}
