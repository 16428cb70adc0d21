package lp

import (
	"github.com/blocklu/blocklu/model"
	"github.com/blocklu/blocklu/solver/lp/internal/exact"
)

// rescue follows a numerical failure, or an answer that leaves doubt.
func (s *Solver) rescue(r *model.Result) {
	if r.Status == model.NumericalFailure && s.retry(r) && !s.engine.doubtful {
		return
	}
	if r.Status == model.NumericalFailure || s.engine.isWide() {
		s.solveExactly(r)
	}
}

// retry starts from the same basis on the unscaled problem, where the checker
// measures, and then afresh with the other method. Both times the right-hand sides
// are allowed their rounding errors. It reports whether it has replaced r.
func (s *Solver) retry(r *model.Result) bool {
	other := Primal
	if s.job.Algorithm == Primal {
		other = Dual
	}
	s.running = false
	for _, attempt := range []struct {
		style     scalingStyle
		start     *model.Basis
		algorithm Algorithm
	}{{unscaled, &r.Basis, Auto}, {balanced, nil, other}} {
		e, next := &s.engine, new(model.Result)
		if e.start(&s.view, &s.job, attempt.style, attempt.start, attempt.algorithm) != nil {
			break
		}
		e.allowRounding()
		if e.solve(next, attempt.algorithm, attempt.start != nil); next.Status != model.NumericalFailure {
			*r = *next
			return true
		}
	}
	return false
}

// solveExactly goes on from the basis of r in rational arithmetic, if the problem
// is small enough, and replaces r if the checker confirms what comes out. A point
// that is feasible within the tolerance is never given up for a proof that no
// point is feasible exactly.
func (s *Solver) solveExactly(r *model.Result) {
	next := exact.Solve(&s.view, r.Basis, func() bool { return s.job.monitor.Stop(s.job.iterations) })
	if next == nil || next.Status == model.Infeasible && (r.Status == model.Optimal || r.Status == model.Unbounded) {
		return
	}
	if got := measure(&s.checker, &s.view, next); confirms(&s.checker, &s.view, next, &got, s.job.Tolerance) {
		s.job.iterations += next.Iterations
		*r, s.running = *next, false
	}
}
