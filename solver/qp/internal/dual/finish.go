package dual

import (
	"math"

	"github.com/blocklu/blocklu/internal/work"
	"github.com/blocklu/blocklu/kernels"
	"github.com/blocklu/blocklu/model"
)

const (
	maxRefinements = 4
	// settled is the error in the equations of the working set, relative to the
	// size of the point in the norm of H, that needs no refinement. It does not
	// depend on the units of the problem.
	settled = 1e-11
	// accurate is the aim for the absolute violations and the gap, and the most
	// that the relative residuals of an answer may be.
	accurate = 2e-10
)

// finish refines the point, measures it against the problem's own data, and
// reports whether it is an optimum.
func (s *Solver) finish(dst *model.Result) bool {
	for round := 0; ; round++ {
		converged := s.computeResiduals() <= settled*s.size
		s.Report(dst)
		v := dst.Violations
		if converged && max(v.Column, v.Row, v.Dual, dst.Gap) <= accurate {
			return true
		}
		if round == maxRefinements || converged && round > 1 {
			return converged && max(dst.Residuals.Primal, dst.Residuals.Dual) <= accurate
		}
		s.refine()
	}
}

// Point returns x and the working set as they stand.
func (s *Solver) Point() (x []float64, b model.Basis) {
	return s.value[:s.n], model.Basis{Columns: s.status[:s.n], Rows: s.status[s.n:]}
}

// Measure prepares a Report of a point at which Solve stopped.
func (s *Solver) Measure() {
	s.movePoint()
	s.computeResiduals()
}

// computeResiduals puts x exactly on the bounds of the working set, and computes
// the gradient c + Hx and the reduced costs. It returns the largest error in the
// equations of the working set, in the norm of H.
func (s *Solver) computeResiduals() (worst float64) {
	x, snapped := s.value[:s.n], false
	for _, m := range s.members {
		if m.k < s.n && x[m.k] != m.bound {
			x[m.k], snapped = m.bound, true
		}
	}
	if snapped {
		s.normals.extend(s.value)
	}
	s.h.mul(s.gradient, x)
	for j, c := range s.p.Cost {
		s.gradient[j] = c + s.sense*s.gradient[j]
	}
	copy(s.reduced, s.gradient)
	clear(s.dual)
	anyRow := false
	for q, m := range s.members {
		if m.k >= s.n {
			s.dual[m.k-s.n], anyRow = s.sense*(s.lambda[q]-s.added(m.k)), true
			worst = raise(worst, math.Abs(m.bound-s.value[m.k])*s.reach[m.k])
		}
	}
	if anyRow {
		s.normals.subtractRows(s.reduced, s.dual)
	}
	for j, z := range s.reduced {
		if s.status[j] == inactive && !(math.Abs(z) <= worst*s.root[j]) {
			worst = max(worst, math.Abs(z)/s.root[j])
		}
	}
	return worst
}

// raise is max, with a branch that is seldom taken. A NaN stays.
func raise(worst, v float64) float64 {
	if v <= worst {
		return worst
	}
	return max(worst, v)
}

// refine corrects x and λ for the residuals last computed.
func (s *Solver) refine() {
	for q, m := range s.members {
		if m.k < s.n {
			s.lambda[q], s.reduced[m.k] = s.sense*s.reduced[m.k]+s.added(m.k), 0
		}
	}
	s.inverse.mul(s.step, s.reduced)
	kernels.Scale(-s.sense, s.step)
	change := s.target[:len(s.members)]
	for q, m := range s.members {
		change[q] = m.bound - s.value[m.k] - s.normals.dot(m.k, s.step)
	}
	s.r.SolveTrans(change)
	s.r.Solve(change)
	s.addImages(s.step, change)
	kernels.Axpy(1, change, s.lambda)
	kernels.Axpy(1, s.step, s.value[:s.n])
	s.normals.extend(s.value)
}

// Report fills in the point, the basis and the measures of dst, in its own
// storage. The measures are those of model.Problem.Evaluate, except that each
// residual is relative to the magnitude of a sum, where Evaluate takes the
// magnitudes of its terms. So they are never smaller.
func (s *Solver) Report(dst *model.Result) {
	n := s.n
	dst.X, dst.Activity = append(dst.X[:0], s.value[:n]...), append(dst.Activity[:0], s.value[n:]...)
	dst.Dual, dst.ReducedCost = append(dst.Dual[:0], s.dual...), work.Zeroed(dst.ReducedCost, n)
	dst.Basis.Columns, dst.Basis.Rows = append(dst.Basis.Columns[:0], s.status[:n]...), append(dst.Basis.Rows[:0], s.status[n:]...)
	var columns, rows measures
	objective, between := 0.0, model.Basic
	if len(s.members) < n {
		between = model.Superbasic
	}
	for j, x := range dst.X {
		cost, z := s.p.Cost[j], s.reduced[j]
		objective += x * (cost + s.gradient[j])
		if s.status[j] == inactive {
			dst.Basis.Columns[j] = between
		} else if dst.ReducedCost[j] = z; x == s.boundFor(j, z) {
			continue
		}
		columns.addError(math.Abs(z), math.Abs(cost)+math.Abs(s.gradient[j]-cost)+math.Abs(s.gradient[j]-z))
		columns.gap += z * x
	}
	columns.addValues(dst.X, s.lower, s.upper)
	rows.addValues(dst.Activity, s.lower[n:], s.upper[n:])
	for q, member := range s.members {
		if k := member.k; k >= n {
			y := s.dual[k-n]
			rows.gap += y * (s.value[k] - member.bound)
			if member.sign*s.lambda[q] < 0 {
				rows.addError(math.Abs(y)*max(1, s.normals.largest(k)), 0)
			} else if member.sign != 0 {
				rows.addError(math.Abs(s.value[k]-member.bound), math.Abs(s.value[k]))
			}
		}
	}
	dst.Objective, dst.Gap = s.p.Offset+objective/2, math.Abs(columns.gap+rows.gap)
	dst.Residuals = model.Residuals{Primal: max(columns.primal, rows.primal), Dual: max(columns.dual, rows.dual)}
	dst.Violations = model.Violations{Column: columns.outside, Row: rows.outside, Dual: max(columns.wrong, rows.wrong)}
}

// boundFor returns the bound that a multiplier of constraint k calls for.
func (s *Solver) boundFor(k int, multiplier float64) float64 {
	if s.sense*multiplier > 0 {
		return s.lower[k]
	}
	return s.upper[k]
}

// measures gathers the largest errors of the columns or of the rows.
type measures struct {
	outside, primal float64 // of a value: absolute and relative
	wrong, dual     float64 // of a multiplier
	gap             float64
}

func (m *measures) addValues(values, lower, upper []float64) {
	lower, upper = lower[:len(values)], upper[:len(values)]
	for k, v := range values {
		excess := lower[k] - v
		if v > upper[k] {
			excess = v - upper[k]
		}
		if !(excess <= m.primal) {
			m.outside, m.primal = raise(m.outside, excess), raise(m.primal, excess/(1+math.Abs(v)))
		}
	}
}

func (m *measures) addError(size, terms float64) {
	if m.wrong = raise(m.wrong, size); !(size <= m.dual*(1+terms)) {
		m.dual = max(m.dual, size/(1+terms))
	}
}

// Standing returns the objective and the sum of the violations at the last
// minimizer on a working set.
func (s *Solver) Standing() (objective, infeasibility float64) {
	x := s.value[:s.n]
	s.h.mul(s.step, x)
	for k, v := range s.value {
		infeasibility += max(s.lower[k]-v, v-s.upper[k], 0)
	}
	return s.p.Offset + kernels.Dot(x, s.p.Cost) + s.sense*kernels.Dot(x, s.step)/2, infeasibility
}
