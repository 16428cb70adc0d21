package lp

import (
	"math"

	"github.com/blocklu/blocklu/model"
)

// outcome is how a run of one method ended.
type outcome uint8

const (
	solved     outcome = iota // optimal for the working costs and bounds
	infeasible                // with a confirmed ray
	unbounded                 // with a confirmed ray
	cutOff                    // with a confirmed bound
	stopped                   // by the monitor
	failed
)

// stage is one round of solving and checking.
type stage struct {
	tolerance float64 // of feasibility, in the scaled problem
	// Values and multipliers up to noise are reported as zero.
	noise float64
	// precise refines them with residuals in doubled precision.
	precise bool
}

// The first stage does nearly all the work. The second is what makes the objective
// accurate, and the others are used only if the checker is not content.
var stages = [...]stage{{1e-7, 1e-12, false}, {1e-9, 1e-13, false}, {1e-11, 1e-20, true}, {finestTolerance, 0, true}}

const finestTolerance = 1e-13

// solve runs the stages, and leaves in r a confirmed result, a limit or a failure.
func (e *engine) solve(r *model.Result, algorithm Algorithm, warm bool) {
	e.out, e.giveUp = r, e.iterations+int(min(20000+200*int64(len(e.x)), math.MaxInt32/2))
	confirmed := false // e.kept is an optimum within the user's tolerance
	for k := range stages {
		e.enterStage(k)
		var out outcome
		if k == 0 {
			out = e.firstStage(algorithm, warm)
		} else {
			out = e.polish()
		}
		e.report(out)
		if r.Status == model.Optimal {
			accurate := k > 0 || e.isAccurate()
			if e.doubtful = leavesDoubt(&e.measures, e.Tolerance, sharpness(e.spread, e.Rows)); accurate && (!e.doubtful || k == len(stages)-1) {
				break
			}
			confirmed = true
			copyResult(&e.kept, r)
			if e.giveUp = e.iterations + 1000 + e.iterations/2; accurate {
				e.giveUp = e.iterations + 50 + e.iterations/50
			}
			continue
		}
		if e.doubtful = confirmed && r.Status != model.Unbounded; e.doubtful {
			copyResult(r, &e.kept)
			e.moveTo(&r.Basis, nil)
			break
		}
		if out != solved {
			e.doubtful = (out == infeasible || out == unbounded) && e.slipped()
			break
		}
		if !e.measures.IsFeasible(e.problem, e.Tolerance) || e.measures.ColumnViolation > 0 {
			e.restoreFarBounds()
		}
	}
	e.out = nil
	e.enterStage(0)
}

func (e *engine) enterStage(k int) {
	e.stage, e.primalTol, e.dualTol, e.quick = stages[k], stages[k].tolerance, stages[k].tolerance, false
}

func (e *engine) firstStage(algorithm Algorithm, warm bool) outcome {
	if !e.tidy {
		e.recompute()
		e.dualError = e.dualViolations().largest
	}
	e.tidy = false
	switch {
	case algorithm != Primal && warm && e.dualError <= e.dualTol:
		return e.dual.goOn()
	case algorithm != Dual && warm && e.primalViolations().largest <= e.primalTol:
		return e.primal.goOn(e.Pricing)
	case algorithm == Primal:
		return e.primal.run(e.Pricing)
	}
	return e.cleanUp(e.dual.run(warm))
}

// polish goes on from a nearly optimal basis at a tighter tolerance.
func (e *engine) polish() outcome {
	e.tidy = false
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
	if e.quick = false; out != solved {
		return out
	}
	if e.computeDual(); e.dualViolations().largest <= e.dualTol {
		return solved
	}
	return e.primal.run(SteepestEdge)
}

// maxDrift is the residual of [A I]·v = 0 or Bᵀy = c_B up to which updated values
// are reported without being computed afresh.
const maxDrift = 1e-10

// isAccurate reports whether a reported optimum would pass the second stage.
func (e *engine) isAccurate() bool {
	tol := stages[1].tolerance
	return e.dualError <= tol && e.primalViolations().largest <= tol && (!e.quick || e.drift <= maxDrift)
}
