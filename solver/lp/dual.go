package lp

import (
	"math"

	"github.com/blocklu/blocklu/internal/work"

	"github.com/blocklu/blocklu/kernels"
	"github.com/blocklu/blocklu/solver/lp/internal/pricing"
	"github.com/blocklu/blocklu/sparse"
)

// dualMethod is the dual simplex method. It keeps the reduced costs feasible,
// shifting costs where it must, and removes primal infeasibilities.
type dualMethod struct {
	*engine
	ranking                ranking // of the positions, by violation²/weight
	ratio                  dualRatio
	perturbation           perturbation
	shortlist              shortlist
	watch                  cutoffWatch
	inPhase1               bool
	savedLower, savedUpper []float64 // the working bounds, during phase 1
	implied                bool      // the working bounds include implied ones
}

const (
	// A row whose pivot is below smallPivot is postponed: it gets the lowest
	// merit, and the pivot is used only if no other row is left.
	smallPivot = 1e-6
	postponed  = 1e-300
	// Entries of the pivot row up to zeroPivot do not take part in the ratio
	// test; for a postponed row, up to lastPivot.
	zeroPivot = 1e-9
	lastPivot = 1e-12
	// A quick run ends without recomputing values of up to this age, and trusts a
	// ray whose row is violated by clearViolation.
	maxQuickAge    = 100
	clearViolation = 1e-5
)

// iterate runs until the basis is primal feasible for the working bounds.
func (e *dualMethod) iterate() outcome {
	for e.startShortlist(); !e.broken; {
		if e.recomputeDue() {
			e.refresh()
		}
		if e.reviewDue() {
			e.reviewShortlist()
		}
		if e.passedCutoff() {
			return cutOff
		}
		e.reviewPerturbation()
		p := e.chooseRow()
		if p < 0 {
			if e.rows.hasShelved() && e.shortlist.steps > 0 {
				e.reviewShortlist()
				continue
			}
			if e.age == 0 || e.quick && e.age <= maxQuickAge {
				e.unshelve()
				return solved
			}
			e.refresh()
			continue
		}
		if out, stop := e.mustStop(); stop {
			return out
		}
		if e.pivot(p) {
			return infeasible
		}
	}
	return failed
}

// refresh recomputes the values and makes the reduced costs feasible again.
func (e *dualMethod) refresh() {
	e.recompute()
	e.settle()
}

// settle makes freshly computed reduced costs feasible, and ranks the rows.
func (e *dualMethod) settle() {
	for e.removeDualViolations() {
		repairs := e.repairs
		if e.computePrimal(); e.repairs == repairs || e.broken {
			break
		}
		e.computeDual()
	}
	e.rankAll()
}

// rankAll ranks the rows, and starts to watch the objective.
func (e *dualMethod) rankAll() {
	e.ranking.resize(e.Rows)
	merit := e.ranking.merit
	x, lower, upper, weight := e.xB[:len(merit)], e.lowerB[:len(merit)], e.upperB[:len(merit)], e.weight[:len(merit)]
	for p := range merit {
		merit[p] = pricing.Merit(x[p], lower[p], upper[p], weight[p], e.primalTol)
	}
	e.watchCutoff()
}

func (e *dualMethod) rank(p int) {
	e.ranking.set(p, pricing.Merit(e.xB[p], e.lowerB[p], e.upperB[p], e.weight[p], e.primalTol))
}

// chooseRow returns the position of the leaving variable, with ρ = B⁻ᵀeₚ, or −1.
// The weight of each candidate is made exact, and one that owed its rank to a
// weight that was far too small goes back.
func (e *dualMethod) chooseRow() int {
	for {
		p := e.ranking.best()
		if p < 0 {
			return -1
		}
		e.note(e.factors.SolveRow(e.rho, p))
		estimate := e.weight[p]
		e.weight[p] = squaredNorm(e.rho)
		if !(estimate < 0.25*e.weight[p]) || e.ranking.merit[p] == postponed {
			return p
		}
		e.rank(p)
	}
}

func squaredNorm(v *sparse.Vector) float64 {
	pattern, values := v.Pattern(), v.Values()
	if len(pattern) > len(values)/8 {
		return kernels.Dot(values, values)
	}
	sum := 0.0
	for _, i := range pattern {
		sum += values[i] * values[i]
	}
	return sum
}

// pivot tries to take the variable at position p out of the basis. It reports
// whether the row has instead proved the problem infeasible.
func (e *dualMethod) pivot(p int) (proved bool) {
	// The variable is above its upper bound if sign > 0, else below its lower.
	sign, bound := 1.0, e.upperB[p]
	if e.xB[p] < e.lowerB[p] {
		sign, bound = -1, e.lowerB[p]
	}
	lastResort, zero := e.ranking.merit[p] == postponed, zeroPivot
	if lastResort {
		zero = lastPivot
	}
	if e.shortlist.whole {
		e.rows.multiplyWhole(e.rho)
	} else {
		e.rows.multiply(e.rho)
	}
	q := e.ratio.choose(e.engine, sign, sign*(e.xB[p]-bound)-0.5*e.primalTol, zero)
	if e.outrunsShortlist(q) {
		e.rows.discard()
		if e.shortlist.steps > 0 {
			e.reviewShortlist()
		}
		e.shortlist.whole = true
		return false
	}
	if q < 0 || !lastResort && math.Abs(e.rows.product[q]) < smallPivot {
		e.rows.discard()
		return e.noPivot(p, sign, q < 0)
	}
	e.solveFlips()
	e.note(e.factors.SolveColumnAnd(e.alpha, e.Column(q), e.tau, e.rho))
	pivot := e.alpha.Values()[p]
	if !e.trusted(pivot, e.rows.product[q]) || !e.replace(p, q, pivot) {
		e.rows.discard()
		if e.updates == 0 {
			return e.noPivot(p, sign, true)
		}
		e.refactorize()
		e.refresh()
		return false
	}
	e.update(p, q, bound, sign > 0)
	if e.shortlist.whole {
		e.relist()
	}
	return false
}

// noPivot deals with a row that has no pivot, or with none a small one. It
// reports whether the row proves the problem infeasible.
func (e *dualMethod) noPivot(p int, sign float64, none bool) (proved bool) {
	lastResort, holds := e.ranking.merit[p] == postponed, false
	if (none || lastResort) && !e.inPhase1 {
		for i, v := range e.rho.Values() {
			e.rhs[i] = sign * v
		}
		holds = e.proveInfeasible(e.rhs, func(k int) float64 { return sign * float64(work.Bit(k == p)) })
		if holds && (e.age == 0 || e.quick && max(e.lowerB[p]-e.xB[p], e.xB[p]-e.upperB[p]) > clearViolation) {
			return true
		}
	}
	switch {
	case none && !e.inPhase1 && e.implied && !holds:
		e.dropImplied() // the proof leans on them
		e.refresh()
	case !none, !lastResort && e.updates == 0 && e.age == 0:
		e.ranking.set(p, postponed)
	case e.updates > 0 || e.age > 0:
		e.refactorize()
		e.refresh()
	default:
		e.forgive(p)
		e.rank(p)
	}
	return false
}
