package lp

import (
	"math"
	"slices"
)

// run solves the problem with perturbed costs, from freshly computed values.
func (e *dualMethod) run(warm bool) outcome {
	if e.isOptimalWithin(e.primalTol) {
		return solved
	}
	if warm {
		e.perturb(warmPerturbation)
	} else {
		e.implyBounds()
		e.perturb(coldPerturbation)
	}
	e.recompute()
	if e.needsPhase1() {
		if out := e.phase1(); out != solved {
			e.implied = false
			return out
		}
	}
	out := e.phase2()
	if out == solved && e.dropImplied() {
		e.recompute()
		out = e.phase2()
	}
	e.implied = false
	return out
}

// phase2 starts from freshly computed values. Reduced costs that are infeasible
// are shifted, and left for the primal method.
func (e *dualMethod) phase2() outcome {
	e.phase = "dual phase 2"
	e.settle()
	return e.iterate()
}

// needsPhase1 reports whether a variable that cannot be flipped is
// clearly dual infeasible.
func (e *dualMethod) needsPhase1() bool {
	for j, priced := range e.rows.priced {
		if priced && !e.isBoxed(j) && e.dualViolation(j) > 100*e.dualTol {
			return true
		}
	}
	return false
}

// freeBox is the bound of a free variable in phase 1. It is large so that those
// variables enter the basis early.
const freeBox = 1000

// phase1 minimizes the sum of dual infeasibilities, which is the same problem
// with each finite bound made 0 and each infinite one ±1 (Fourer, 1994).
func (e *dualMethod) phase1() outcome {
	savedLower, savedUpper := slices.Clone(e.lower), slices.Clone(e.upper)
	for j := range e.lower {
		lower, upper := 0.0, 0.0
		if math.IsInf(e.lower[j], 0) {
			lower = -1
		}
		if math.IsInf(e.upper[j], 0) {
			upper = 1
		}
		if upper-lower == 2 {
			lower, upper = -freeBox, freeBox
		}
		e.lower[j], e.upper[j] = lower, upper
	}
	e.phase, e.inPhase1 = "dual phase 1", true
	e.placeAll()
	e.refresh()
	out := e.iterate()
	e.inPhase1 = false
	e.lower, e.upper = savedLower, savedUpper
	e.placeAll()
	e.recompute()
	return out
}

// removeDualViolations flips each boxed variable whose reduced cost has the
// wrong sign, and shifts the cost of any other. It reports whether it flipped.
func (e *dualMethod) removeDualViolations() (flipped bool) {
	for j, priced := range e.rows.priced {
		if !priced || e.dualViolation(j) <= e.dualTol {
			continue
		}
		if e.isBoxed(j) {
			e.place(j, e.move[j] > 0)
			flipped = true
			continue
		}
		feasible := e.move[j] * e.dualTol * (1 + e.random.Float64())
		e.cost[j] += feasible - e.d[j]
		e.d[j] = feasible
	}
	return flipped
}
