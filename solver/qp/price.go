package qp

import (
	"math"
	"slices"
)

// minPricingWork is the least number of entries that pricing reads before it
// settles for the best candidate so far.
const minPricingWork = 4000

// pricingChunk is the number of variables priced between two looks at the work.
const pricingChunk = 256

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
	unit := a.dualUnit(j)
	if cost := math.Abs(a.Cost[j]); cost > 0 {
		unit = min(unit, cost) // a small cost counts, whatever the others are
	}
	return a.dualTol*(unit+math.Abs(a.g[j])+a.termSize(j)) + a.dualFloor + noise*a.curvedSize[j]
}

// price returns a variable whose multiplier z has the wrong sign, or none. It
// goes on from where it last stopped, and spends about as much work as the rest
// of an iteration.
func (a *activeSet) price() (variable int, z float64) {
	quota := max(minPricingWork, int64(a.modes.iterationWork/2))
	best := candidate{variable: none}
	var spent int64
	for seen := 0; seen < a.vars && (spent < quota || best.variable == none); {
		from, to := a.cursor, min(a.cursor+pricingChunk, a.vars)
		spent += a.priceRange(&best, from, to)
		a.cursor, seen = to%a.vars, seen+to-from
	}
	a.ownWork += spent
	a.modes.exclude(spent)
	return best.variable, best.z
}

// candidate is a variable with its multiplier z, and z² times its weight.
type candidate struct {
	variable int
	z, score float64
}

// priceRange improves best from a range of variables, and returns its work.
func (a *activeSet) priceRange(best *candidate, from, to int) (work int64) {
	start, y := a.Start[from:to+1], a.y
	for k, status := range a.status[from:to] {
		j := from + k
		if status == moving || a.lower[j] == a.upper[j] {
			continue
		}
		index := a.Index[start[k]:start[k+1]]
		value := a.Value[start[k]:][:len(index)]
		z := a.g[j]
		for e, i := range index {
			z -= value[e] * y[i]
		}
		work += int64(len(index) + 4)
		if status == atLower && z >= 0 || status == atUpper && z <= 0 {
			continue
		}
		if score := z * z * a.weights[j]; score > best.score && math.Abs(z) > a.zeroMultiplier(j) && !slices.Contains(a.rejected, j) {
			*best = candidate{j, z, score}
		}
	}
	return work
}
