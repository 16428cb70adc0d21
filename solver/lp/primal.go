package lp

import (
	"math"

	"github.com/blocklu/blocklu/kernels"
	"github.com/blocklu/blocklu/solver/internal/simplex"
	"github.com/blocklu/blocklu/sparse"
)

// primalMethod is the bounded primal simplex method. In phase 1 the costs are
// the gradient of the sum of infeasibilities, and a basic variable's working
// bound on the side that it violates is absent.
type primalMethod struct {
	*engine
	pricer   pricer
	edges    edgePricer
	partial  partialPricer
	expand   simplex.Expand
	violated int // the number of infeasible basic variables; 0 in phase 2
	// moved says that nonbasic variables have left the basis off their bounds.
	moved     bool
	crossings []crossing
	exactFrom int // if positive, the iteration at which Devex gives way to steepest edge
}

// pricer chooses the entering variable.
type pricer interface {
	// reset starts over from freshly computed y and d.
	reset()
	// choose returns a variable whose reduced cost, left in d, is infeasible, or −1.
	choose() int
	// revise follows a change of d[j] or of the side that j is on.
	revise(j int)
	// postpone leaves j out until the next change that concerns it.
	postpone(j int)
	// prepare is given α and ρ before q replaces position p of the factors, and
	// returns the pivot as ρ has it. Either commit or abandon follows.
	prepare(p, q int) float64
	commit(p, q int)
	abandon()
	// shift follows a change of y by dy.
	shift(dy *sparse.Vector)
}

// maxRestarts is how often the method goes on because putting the variables back
// on their bounds has spoiled an optimum.
const maxRestarts = 4

// run solves the problem for the true costs.
func (e *primalMethod) run(rule Pricing) outcome {
	e.choosePricer(rule)
	e.restart()
	return e.iterate()
}

// estimatedSteps is how long a warm start prices by Devex before it turns to steepest
// edge. Exact weights cost a solve and a product in each iteration, which a short run does
// not get back.
const estimatedSteps = 200

// goOn is run from a tidy basis that is feasible, as after adding a column.
func (e *primalMethod) goOn(rule Pricing) outcome {
	if rule == SteepestEdge && e.Algorithm == Auto {
		rule, e.exactFrom = Devex, e.iterations+estimatedSteps
	}
	e.choosePricer(rule)
	if e.quick, e.moved, e.violated, e.phase = true, false, 0, "primal phase 2"; rule == Partial {
		e.refresh() // which needs y
	}
	e.expand.Reset(e.primalTol)
	e.pricer.reset()
	return e.iterate()
}

func (e *primalMethod) choosePricer(rule Pricing) {
	if rule == Partial {
		e.partial.engine, e.partial.segment, e.edges.current = e.engine, 0, false
		e.pricer = &e.partial
	} else {
		e.edges.start(e.engine, rule == SteepestEdge)
		e.pricer = &e.edges
	}
}

func (e *primalMethod) iterate() outcome {
	defer func(tol float64) { e.dualTol, e.exactFrom = tol, 0 }(e.dualTol)
	for restarts := 0; !e.broken; {
		if e.exactFrom > 0 && e.iterations >= e.exactFrom {
			e.exactFrom = 0
			e.choosePricer(SteepestEdge)
			e.pricer.reset()
		}
		if e.expand.Due() {
			e.restart()
		} else if e.recomputeDue() {
			e.refresh()
		}
		q := e.pricer.choose()
		switch {
		case q >= 0:
			if out, stop := e.mustStop(); stop {
				return out
			}
			if e.enter(q) {
				return unbounded
			}
		case !e.quick && e.moved && e.violated == 0 && restarts < maxRestarts:
			restarts++
			e.restart()
		case e.age > 0 && !(e.quick && e.age <= maxQuickAge):
			e.refresh()
		case e.violated == 0:
			if e.moved {
				e.placeAll()
				e.computePrimal()
			}
			return solved
		case e.endPhase1():
			return infeasible
		}
	}
	return failed
}

// restart puts the nonbasic variables on their bounds and begins a cycle of EXPAND.
func (e *primalMethod) restart() {
	e.placeAll()
	e.moved = false
	e.expand.Reset(e.primalTol)
	e.refresh()
}

// refresh recomputes the values, and chooses the phase that they call for.
func (e *primalMethod) refresh() {
	e.computePrimal()
	clear(e.cost)
	e.violated, e.quick = 0, false
	for p := range e.head {
		e.classify(p)
	}
	if e.phase = "primal phase 1"; e.violated == 0 {
		e.phase = "primal phase 2"
		copy(e.cost, e.Cost)
	}
	e.computeDual()
	e.pricer.reset()
}

// enter moves variable q off its bound. It reports whether that has proved the
// problem unbounded.
func (e *primalMethod) enter(q int) (proved bool) {
	e.note(e.factors.SolveColumn(e.alpha, e.Column(q)))
	direction := -math.Copysign(1, e.d[q])
	if e.d[q] = e.reducedCost(q); direction*e.d[q] > -e.dualTol {
		e.pricer.postpone(q) // the updated reduced cost was wrong
		return false
	}
	block := e.ratioTest(q, direction)
	switch {
	case block.Index >= 0:
		e.pivot(q, direction, block)
	case !math.IsInf(block.Step, 0):
		e.advance(direction * block.Step)
		e.place(q, direction > 0)
		e.pricer.revise(q)
		e.finish()
	case e.violated == 0 && e.restoreFarBounds():
		e.restart()
	case e.violated == 0 && e.age == 0 && e.proveUnbounded(q, direction):
		return true
	default:
		e.reject(q)
	}
	return false
}

// reducedCost returns c_q − c_Bᵀα, which is more accurate than the updated d[q].
func (e *primalMethod) reducedCost(q int) float64 {
	sum, alpha, cost, head := e.cost[q], e.alpha.Values(), e.cost, e.head
	for _, p := range e.alpha.Pattern() {
		sum -= cost[head[p]] * alpha[p]
	}
	return sum
}

func (e *primalMethod) ratioTest(q int, direction float64) simplex.Block {
	limit := e.upper[q] - e.x[q]
	if direction < 0 {
		limit = e.x[q] - e.lower[q]
	}
	d := simplex.Direction{
		Pattern: e.alpha.Pattern(), Rate: e.alpha.Values(), Sign: -direction,
		X: e.xB, Lower: e.lowerB, Upper: e.upperB, Negligible: zeroPivot,
	}
	block := e.expand.Ratio(&d, max(limit, 0))
	if e.violated > 0 {
		block = e.stopAtCrossing(&d, math.Abs(e.d[q]), block)
	}
	if math.IsInf(block.Step, 0) && e.updates == 0 {
		d.Negligible = lastPivot
		block = e.expand.Ratio(&d, limit)
	}
	return block
}

// pivot exchanges q for the variable that blocks it.
func (e *primalMethod) pivot(q int, direction float64, block simplex.Block) {
	p := block.Index
	pivot := e.alpha.Values()[p]
	e.note(e.factors.SolveRow(e.rho, p))
	if !e.trusted(pivot, e.pricer.prepare(p, q)) || !e.replace(p, q, pivot) {
		e.pricer.abandon()
		e.reject(q)
		return
	}
	e.effort += e.rows.work + raw(e.rho).Count()
	dualStep := e.d[q] / pivot
	e.pricer.commit(p, q)
	if j := e.head[p]; e.lower[j] == e.upper[j] {
		// A fixed variable never comes back, so it cannot be part of a cycle, and
		// nothing would ever remove a violation that it left with.
		block.Step = direction * (e.xB[p] - e.lower[j]) / pivot
	}
	e.advance(direction * block.Step)
	value := e.xB[p]
	leaving := e.exchange(p, q, e.x[q]+direction*block.Step, block.AtUpper)
	if e.d[leaving] = -dualStep; math.Abs(value-e.x[leaving]) > negligible*(1+math.Abs(value)) {
		e.x[leaving], e.moved = value, true
	}
	if e.violated > 0 && e.cost[leaving] != 0 {
		e.d[leaving] -= e.cost[leaving]
		e.cost[leaving] = 0
		if e.violated--; e.violated == 0 {
			e.count(0)
			e.refresh()
			return
		}
	}
	e.pricer.revise(leaving)
	e.finish()
}

// advance moves the basic variables as the entering one changes by step.
func (e *primalMethod) advance(step float64) {
	alpha := e.alpha.Values()
	if e.isDense(e.alpha) {
		kernels.Axpy(-step, alpha, e.xB)
		return
	}
	for _, p := range e.alpha.Pattern() {
		e.xB[p] -= step * alpha[p]
	}
}

// finish ends an iteration.
func (e *primalMethod) finish() {
	e.count(2*raw(e.alpha).Count() + 20)
	if e.violated > 0 {
		e.reclassify()
	}
}

// reject gives up on q for now: with new factors if there is room for doubt.
func (e *primalMethod) reject(q int) {
	if e.updates == 0 && e.age == 0 {
		e.pricer.postpone(q)
		return
	}
	e.refactorize()
	e.refresh()
}
