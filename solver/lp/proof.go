package lp

import (
	"math"

	"github.com/blocklu/blocklu/internal/work"
	"github.com/blocklu/blocklu/internal/work/certify"
	"github.com/blocklu/blocklu/model"
	"github.com/blocklu/blocklu/solver/internal/simplex"
)

// The sizes, relative to the largest entry, below which the entries of a ray are
// tried as zeros: as it was computed, and once it has been refined.
var (
	roughCutoffs   = []float64{1e-13}
	refinedCutoffs = []float64{1e-24, 0, 1e-18, 1e-15, 1e-12, 1e-10, 1e-8}
)

// proveInfeasible reports whether y, the solution of Bᵀy = target, is a certificate,
// and then leaves that in e.ray. The sign of y is that of the multipliers in a
// minimization of the sum of infeasibilities. It may refine y.
func (e *engine) proveInfeasible(y []float64, target func(p int) float64) bool {
	holds := func() bool { return e.checker.Infeasible(e.problem, e.ray).Defect == certify.None }
	if simplex.FindRay(e.problem, model.Infeasible, &e.ray, y, e.Scaling.Row, roughCutoffs, holds) && !e.slipped() {
		return true
	}
	e.refineMultipliers(y, target)
	return simplex.FindRay(e.problem, model.Infeasible, &e.ray, y, e.Scaling.Row, refinedCutoffs, holds)
}

// proveUnbounded reports whether the edge along which q moves, whose column has
// been solved for in alpha, is a certificate, and then leaves that in e.ray.
func (e *engine) proveUnbounded(q int, direction float64) bool {
	if e.evaluate(true); !e.measures.IsFeasible(e.problem, e.Tolerance) {
		return false
	}
	edge, rates := work.Zeroed(e.edge, len(e.x)), e.rhs
	e.edge, edge[q] = edge, direction
	for p, v := range e.alpha.Values() {
		rates[p] = -direction * v
	}
	e.refineValues(edge, rates)
	for p, v := range rates {
		edge[e.head[p]] = v
	}
	return simplex.FindRay(e.problem, model.Unbounded, &e.ray, edge[:e.Cols], e.Scaling.Column, refinedCutoffs, func() bool {
		return e.checker.Unbounded(e.problem, e.out.X, e.ray).Defect == certify.None
	})
}

// slipped reports whether the ray that was last confirmed may owe that to the
// checker's allowance for rounding.
func (e *engine) slipped() bool { return e.checker.Slip > sharpness(e.spread, e.Rows) }

// provenBound returns the bound on the objective that the multipliers in e.out
// prove, and whether it is beyond the cutoff.
func (e *engine) provenBound() (bound float64, beyond bool) {
	bound = e.checker.Bound(e.problem, pointOf(e.out), min(e.Tolerance, stages[1].tolerance))
	return bound, e.problem.Sign*(bound-*e.Cutoff) > 0 && !math.IsNaN(e.measures.Dual)
}

// cutoffWatch follows the dual objective, to know when a proof is worth trying.
type cutoffWatch struct {
	objective, limit float64 // scaled; the limit is +Inf while there is none
	next             int     // the first iteration at which to try
}

// watchCutoff starts the watch from the current point.
func (e *dualMethod) watchCutoff() {
	if e.watch.limit = math.Inf(1); e.Cutoff != nil && !e.inPhase1 && !e.reduced {
		e.watch.objective, e.watch.limit = e.objective(e.Cost), (*e.Cutoff-e.problem.Offset)*e.CostScale
	}
}

// passedCutoff reports whether the multipliers of the true costs prove that no
// point is as good as the cutoff.
func (e *dualMethod) passedCutoff() bool {
	if !(e.watch.objective > e.watch.limit) || e.iterations < e.watch.next {
		return false
	}
	e.watch.next = e.iterations + 5 + e.iterations/4
	working := e.cost
	e.cost = e.Cost
	e.solveMultipliers()
	e.cost = working
	e.evaluate(false)
	_, beyond := e.provenBound()
	return beyond
}
