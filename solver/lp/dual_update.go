package lp

import (
	"github.com/blocklu/blocklu/kernels"
	"github.com/blocklu/blocklu/solver/lp/internal/pricing"
	"github.com/blocklu/blocklu/sparse"
)

// solveFlips leaves in scratch what the bound flips will take from xB.
func (e *dualMethod) solveFlips() {
	if len(e.ratio.flips) == 0 {
		return
	}
	e.scratch.Reset()
	entries := 0
	for _, j := range e.ratio.flips {
		entries += len(e.Column(int(j)).Index)
	}
	for _, j := range e.ratio.flips {
		if change := e.move[j] * (e.upper[j] - e.lower[j]); entries > e.Rows/2 { // too many to be worth listing
			e.Column(int(j)).AddTo(raw(e.scratch).Forget(), change)
		} else {
			e.scratch.AddColumn(change, e.Column(int(j)))
		}
	}
	e.note(e.factors.Solve(e.scratch, e.scratch))
}

// update completes the iteration in which q enters at position p and the
// variable there leaves to the given bound.
func (e *dualMethod) update(p, q int, bound float64, toUpper bool) {
	pivot := e.alpha.Values()[p]
	e.primal.edges.current = false
	effort := e.rows.work + raw(e.alpha).Count() + raw(e.rho).Count()

	// A reduced cost of the wrong sign would take the step backwards: the cost
	// is shifted to make it zero.
	if e.d[q]*e.rows.product[q] < 0 == toUpper {
		e.cost[q] -= e.d[q]
		e.d[q] = 0
	}
	e.perturbation.observe(e.d[q])
	dualStep := e.d[q] / e.rows.product[q]
	entering := e.d[q]
	for _, j := range e.ratio.flips {
		e.watch.objective += e.d[j] * e.move[j] * (e.upper[j] - e.lower[j])
	}
	e.rows.drain(e.d, dualStep)

	dense := e.isDense(e.alpha) || len(e.ratio.flips) > 0 && e.isDense(e.scratch)
	e.applyFlips(dense)
	step := (e.xB[p] - bound) / pivot
	e.watch.objective += entering * step
	weight := e.weight[p] / (pivot * pivot)
	e.stepRows(pricing.Step{Primal: step, Square: weight, Cross: -2 / pivot, Tolerance: e.primalTol}, dense)
	leaving := e.exchange(p, q, e.x[q]+step, toUpper)
	e.d[leaving], e.weight[p] = -dualStep, max(weight, pricing.MinWeight)
	e.rank(p)
	e.count(effort + 20)
	e.shortlist.observe(e.rows.work, effort-e.rows.work)
}

// isDense reports whether a vector pass over all of v beats following its pattern.
func (e *engine) isDense(v *sparse.Vector) bool { return raw(v).Count()*8 > e.Rows }

// applyFlips moves the flipped variables to their other bounds. With
// rankLater, the caller ranks all the rows afterwards.
func (e *dualMethod) applyFlips(rankLater bool) {
	if len(e.ratio.flips) == 0 {
		return
	}
	for _, j := range e.ratio.flips {
		e.place(int(j), e.move[j] > 0)
	}
	change := e.scratch.Values()
	if rankLater && e.isDense(e.scratch) {
		kernels.Axpy(-1, change, e.xB)
		return
	}
	for _, p := range e.scratch.Pattern() {
		e.xB[p] -= change[p]
		e.rank(int(p))
	}
}

// stepRows updates the values, weights and merits at the nonzeros of α.
func (e *dualMethod) stepRows(s pricing.Step, dense bool) {
	alpha, tau := e.alpha.Values(), e.tau.Values()
	if dense {
		s.All(&pricing.Rows{X: e.xB, Lower: e.lowerB, Upper: e.upperB, Weight: e.weight, Merit: e.ranking.merit}, alpha, tau)
		e.ranking.invalidate()
		return
	}
	m := len(alpha)
	x, lower, upper, weight := e.xB[:m], e.lowerB[:m], e.upperB[:m], e.weight[:m]
	for _, p := range e.alpha.Pattern() {
		x[p] -= s.Primal * alpha[p]
		weight[p] = s.Weight(weight[p], alpha[p], tau[p])
		e.ranking.set(int(p), pricing.Merit(x[p], lower[p], upper[p], weight[p], s.Tolerance))
	}
}
