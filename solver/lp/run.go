package lp

import (
	"math"
	"slices"

	"github.com/blocklu/blocklu/model"
)

// outcome is how a run of one method ended.
type outcome uint8

const (
	solved     outcome = iota // optimal for the working costs and bounds
	infeasible                // with a confirmed ray
	unbounded                 // with a confirmed ray
	stopped                   // by the monitor
	failed
)

// tolerances are the feasibility tolerances of the scaled problem, stage by
// stage. The first does nearly all the work. The second is what makes the
// objective accurate, and the others are used only if the checker is not content.
var tolerances = [...]float64{1e-7, 1e-9, 1e-11, 1e-13}

// solve runs the stages and returns a confirmed result, a limit or a failure.
func (e *engine) solve(algorithm Algorithm, warm bool) *model.Result {
	if crossed := e.problem.CrossedBounds(); crossed != nil {
		e.recompute()
		e.ray = nil
		r := e.result(infeasible)
		r.Detail = crossed.Error()
		return r
	}
	e.giveUp = e.iterations + int(min(20000+200*int64(len(e.x)), math.MaxInt32/2))
	e.dropFarBounds()
	var r, confirmed *model.Result
	for stage, tol := range tolerances {
		e.primalTol, e.dualTol = tol, tol
		var out outcome
		if stage == 0 {
			out = e.firstStage(algorithm, warm)
		} else {
			out = e.polish()
		}
		r = e.result(out)
		accurate := stage > 0 || e.isOptimalWithin(tolerances[1])
		switch {
		case r.Status == model.Optimal && !accurate:
			confirmed = r
			e.giveUp = e.iterations + 1000 + e.iterations/2
		case confirmed != nil && r.Status != model.Optimal && r.Status != model.Unbounded:
			return confirmed // it is within the user's tolerance
		case out != solved || r.Status == model.Optimal:
			return r
		default:
			e.restoreFarBounds()
		}
	}
	return r
}

func (e *engine) firstStage(algorithm Algorithm, warm bool) outcome {
	e.recompute()
	if algorithm == Primal || algorithm == Auto && warm && e.primalViolations().largest <= e.primalTol {
		return e.primal.run(e.Pricing)
	}
	return e.cleanUp(e.dual.run(warm))
}

// polish goes on from a nearly optimal basis at a tighter tolerance.
func (e *engine) polish() outcome {
	e.restoreBounds()
	e.recompute()
	if e.primalViolations().largest <= e.primalTol {
		return e.cleanUp(solved)
	}
	e.dual.perturbation = perturbation{size: e.dualTol}
	return e.cleanUp(e.dual.phase2())
}

// cleanUp takes away the perturbations and shifts of the costs, and lets the
// primal method remove the dual infeasibilities that this uncovers.
func (e *engine) cleanUp(out outcome) outcome {
	copy(e.cost, e.Cost)
	if out != solved {
		return out
	}
	if e.computeDual(); e.dualViolations().largest <= e.dualTol {
		return solved
	}
	return e.primal.run(SteepestEdge)
}

func (e *engine) isOptimalWithin(tol float64) bool {
	return e.primalViolations().largest <= tol && e.dualViolations().largest <= tol
}

// result describes the current point, under the status that the checker allows.
func (e *engine) result(out outcome) *model.Result {
	if out != solved && out != unbounded {
		copy(e.cost, e.Cost)
		e.restoreBounds()
		e.recompute()
	}
	r := e.point(out == solved || out == unbounded)
	r.Basis = e.Basis(e.statuses())
	switch out {
	case solved:
		r.Status = model.Optimal
	case infeasible:
		r.Status, r.Ray = model.Infeasible, e.ray
	case unbounded:
		r.Status, r.Ray = model.Unbounded, e.ray
	case stopped:
		r.Status, r.Detail = model.Limit, e.monitor.Reason()
	case failed:
		r.Detail = "the iterations made no progress, or the basis stayed singular"
	}
	if err := e.problem.Check(r, e.Tolerance); err != nil {
		r.Status, r.Ray, r.Detail = model.NumericalFailure, nil, err.Error()
	}
	return r
}

// point evaluates the current values and multipliers on the unscaled problem.
// With clip, the basic variables are first moved within their bounds.
func (e *engine) point(clip bool) *model.Result {
	values := slices.Clone(e.x)
	for p, j := range e.head {
		values[j] = e.xB[p]
		if int(j) >= e.Cols {
			e.y[int(j)-e.Cols] = 0
		}
	}
	if clip {
		for j, v := range values[:e.Cols] {
			if v < e.Lower[j] || v > e.Upper[j] {
				values[j] = min(max(v, e.Lower[j]), e.Upper[j])
			}
		}
	}
	return e.Evaluate(e.problem, values, e.y)
}

func (e *engine) statuses() []model.BasisStatus {
	status := make([]model.BasisStatus, len(e.x))
	for j, move := range e.move {
		switch {
		case e.position[j] >= 0:
			status[j] = model.Basic
		case move < 0:
			status[j] = model.AtUpper
		case move > 0:
			status[j] = model.AtLower
		case e.lower[j] != e.upper[j]:
			status[j] = model.Free
		case e.cost[j] < e.Column(j).Dot(e.y):
			status[j] = model.AtUpper // fixed, and pressing on that side
		}
	}
	return status
}
