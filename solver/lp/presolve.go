package lp

import (
	"github.com/blocklu/blocklu/model"
	"github.com/blocklu/blocklu/solver/lp/internal/presolve"
)

const (
	// A problem with fewer entries is solved in less time than presolve takes.
	minPresolveEntries = 500
	// A reduction by less than this share is not worth taking back.
	leastReduction = 0.03
)

func (s *Solver) wantsPresolve() bool {
	return !s.hasBasis && !s.job.NoPresolve && s.job.Trace == nil && len(s.view.A.Index) >= minPresolveEntries
}

// solvePresolved solves the problem as the rules reduce it, and reports whether that
// has left in r a limit, or an answer that is beyond doubt on the whole problem.
// Otherwise it leaves, if it can, a basis to go on from.
func (s *Solver) solvePresolved(r *model.Result, rules presolve.Rules, least float64) (done bool) {
	reduction := presolve.Reduce(&s.view, rules, least, func() bool { return s.job.monitor.Expired() })
	e, inner := &s.engine, new(model.Result)
	if s.running = false; reduction == nil || e.start(&reduction.Problem, &s.job, balanced, nil, s.job.Algorithm) != nil {
		return false
	}
	e.reduced = true
	if e.solve(inner, s.job.Algorithm, false); inner.Status == model.NumericalFailure {
		return false
	}
	m, n := s.view.Dims()
	sizeResult(r, m, n)
	r.Status, r.Detail, r.Ray, r.Bound = inner.Status, inner.Detail, r.Ray[:0], 0
	reduction.Restore(r, inner)
	s.snapToBounds(r)
	got, sharp := measure(&s.checker, &s.view, r), sharpness(s.spread(), m)
	pressEqualBounds(r.Basis.Columns, s.view.Lower, s.view.Upper, r.ReducedCost, s.view.Sign)
	pressEqualBounds(r.Basis.Rows, s.view.RowLower, s.view.RowUpper, r.Dual, s.view.Sign)
	switch tol := s.job.Tolerance; r.Status {
	case model.Limit:
		return true
	case model.Optimal:
		done = got.IsOptimal(&s.view, min(tol, stages[1].tolerance)) && !leavesDoubt(&got, tol, sharp)
	default:
		done = confirms(&s.checker, &s.view, r, &got, tol) && s.checker.Slip <= sharp
	}
	if !done {
		copyBasis(&s.last, &r.Basis)
		s.hasBasis = true
	}
	return done
}

// snapToBounds puts the nonbasic columns of r exactly on their bounds and, if r claims
// a feasible point, the basic ones within theirs.
func (s *Solver) snapToBounds(r *model.Result) {
	feasible := r.Status == model.Optimal || r.Status == model.Unbounded
	for j, status := range r.Basis.Columns {
		lower, upper := s.view.Bounds(j)
		switch x := r.X[j]; {
		case status == model.AtLower && lower > -model.Infinity, feasible && x < lower:
			r.X[j] = lower
		case status == model.AtUpper && upper < model.Infinity, feasible && x > upper:
			r.X[j] = upper
		}
		r.X[j] += 0 // which turns −0 into 0
	}
}

// pressEqualBounds puts each nonbasic variable with equal bounds at the one that its
// multiplier calls for, as the simplex method does.
func pressEqualBounds(statuses []model.BasisStatus, lower, upper, multipliers []float64, sign float64) {
	for k, status := range statuses {
		if status != model.Basic && lower[k] == upper[k] {
			if statuses[k] = model.AtLower; sign*multipliers[k] < 0 {
				statuses[k] = model.AtUpper
			}
		}
	}
}
