package lp

import (
	"math"
)

// run solves the problem with perturbed costs, from freshly computed values.
func (e *dualMethod) run(warm bool) outcome {
	if e.watch.next = 0; e.dualError <= e.dualTol && e.primalViolations().largest <= e.primalTol {
		return solved
	}
	if warm {
		e.perturb(warmPerturbation)
	} else {
		e.implyBounds()
		e.perturb(coldPerturbation)
	}
	if e.implied || e.age > 0 {
		e.recompute()
	}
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

// goOn solves the problem from a tidy basis that is dual feasible, as after a change
// of bounds. Most such runs take a few iterations, so it perturbs the costs only if
// this one does not.
func (e *dualMethod) goOn() outcome {
	e.quick, e.phase, e.perturbation, e.watch.next = true, "dual phase 2", perturbation{}, 0
	e.rankAll()
	out := e.iterate()
	if e.perturbation.size > 0 || !e.quick {
		return e.cleanUp(out)
	}
	copy(e.cost, e.Cost)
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
	e.savedLower, e.savedUpper = append(e.savedLower[:0], e.lower...), append(e.savedUpper[:0], e.upper...)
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
	copy(e.lower, e.savedLower)
	copy(e.upper, e.savedUpper)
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
		feasible := e.move[j] * e.dualTol * (1 + e.random())
		e.cost[j] += feasible - e.d[j]
		e.d[j] = feasible
	}
	return flipped
}
