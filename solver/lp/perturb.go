package lp

import "math"

// Relative sizes of the perturbation of the costs. A large one saves dual
// iterations on a degenerate problem, and costs primal ones afterwards.
const (
	warmPerturbation   = 5e-7
	coldPerturbation   = 1e-4
	maxPerturbation    = 0.05
	perturbationGrowth = 30
)

// unperturbedSteps is how long a warm start goes without any perturbation.
const unperturbedSteps = 30

// perturbation watches whether the costs are perturbed enough.
type perturbation struct {
	size float64
	// Of the steps since the last review, degenerate is the number that would
	// have been about zero without the perturbation.
	steps, degenerate int
}

// observe notes a step that took the reduced cost d to zero.
func (p *perturbation) observe(d float64) {
	if p.steps++; math.Abs(d) < 30*p.size {
		p.degenerate++
	}
}

// perturb moves each nonbasic cost by a random amount, in the direction that
// makes its reduced cost more feasible, so that ties in the ratio test are rare.
func (e *dualMethod) perturb(size float64) {
	e.perturbation = perturbation{size: size}
	for j, move := range e.move {
		if move == 0 {
			continue
		}
		if e.isBoxed(j) && move*e.d[j] < 0 {
			move = -move // it is about to be flipped
		}
		change := move * size * (1 + math.Abs(e.Cost[j])) * (1 + e.random())
		e.cost[j] += change
		e.d[j] += change
	}
}

// reviewPerturbation perturbs the costs more if a long stretch of steps has been
// largely degenerate.
func (e *dualMethod) reviewPerturbation() {
	p := &e.perturbation
	if p.size == 0 && p.steps >= unperturbedSteps {
		e.perturb(warmPerturbation)
	}
	if p.steps < e.Rows/2+1000 {
		return
	}
	if 10*p.degenerate < 3*p.steps || p.size >= maxPerturbation {
		p.steps, p.degenerate = 0, 0
		return
	}
	e.perturb(min(perturbationGrowth*p.size, maxPerturbation))
	e.refresh()
}
