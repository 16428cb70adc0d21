package lp

import (
	"fmt"
	"math"

	"github.com/blocklu/blocklu/internal/work"
	"github.com/blocklu/blocklu/internal/work/certify"
	"github.com/blocklu/blocklu/model"
	"github.com/blocklu/blocklu/solver/internal/simplex"
)

// report describes the current point in e.out, under the status that the checker
// allows. It leaves the engine tidy if it can.
func (e *engine) report(out outcome) {
	r, feasible := e.out, out == solved || out == unbounded
	switch {
	case e.quick && out == cutOff: // the proof has evaluated it
	case e.quick:
		e.solveMultipliers()
		e.evaluate(feasible)
	case feasible:
		e.evaluate(true)
	default:
		copy(e.cost, e.Cost)
		e.restoreBounds()
		e.recompute()
		e.evaluate(false)
	}
	e.adopt()
	e.tidy = !e.altered && !e.broken && !e.stage.precise && out != unbounded
	r.Status, r.Detail, r.Ray, r.Bound = model.NumericalFailure, "", r.Ray[:0], 0
	switch out {
	case solved:
		e.claim(model.Optimal, e.measures.IsOptimal(e.problem, e.Tolerance))
	case infeasible:
		r.Status, r.Ray = model.Infeasible, append(r.Ray, e.ray...)
	case unbounded:
		if e.claim(model.Unbounded, e.measures.IsFeasible(e.problem, e.Tolerance)) {
			r.Ray = append(r.Ray, e.ray...)
		}
	case cutOff:
		bound, beyond := e.provenBound()
		if e.claim(model.CutOff, beyond) {
			r.Bound = bound
		}
	case stopped:
		r.Status, r.Detail = model.Limit, e.monitor.Reason()
	case failed:
		r.Detail = "the iterations made no progress, or the basis stayed singular"
	}
}

// claim gives the result a status if the checker has confirmed it.
func (e *engine) claim(status model.Status, confirmed bool) bool {
	if m := &e.measures; confirmed {
		e.out.Status = status
	} else {
		e.out.Detail = fmt.Sprintf("the last point has primal residual %.2g, dual residual %.2g and a row off by %.2g, with tolerance %.2g",
			m.Primal, m.Dual, m.RowViolation, e.Tolerance)
	}
	return confirmed
}

// reportCrossed describes a problem with crossed bounds, which needs no ray.
func (e *engine) reportCrossed(r *model.Result, crossed error) {
	e.out, e.quick, e.ray = r, false, e.ray[:0]
	e.report(infeasible)
	e.out, e.tidy, r.Detail = nil, false, crossed.Error()
}

// evaluate unscales the current values and multipliers into e.out, and measures
// them. With clip, the basic variables are first moved within their bounds.
func (e *engine) evaluate(clip bool) {
	r, n, noise := e.out, e.Cols, e.stage.noise
	sizeResult(r, e.Rows, n)
	scales := e.Scaling.Column[:n]
	for j, v := range e.x[:n] {
		r.X[j] = v*scales[j] + 0 // adding zero turns −0 into 0
	}
	inverse := 1 / e.CostScale
	for i, y := range e.y {
		if r.Dual[i] = 0; math.Abs(y) > noise && e.position[n+i] < 0 {
			r.Dual[i] = y * e.Scaling.Row[i] * inverse
		}
	}
	for p, j := range e.head {
		if int(j) >= n {
			continue
		}
		v := e.xB[p]
		if math.Abs(v) <= noise {
			v = 0
		}
		if clip && v < e.Lower[j] {
			v = e.Lower[j]
		} else if clip && v > e.Upper[j] {
			v = e.Upper[j]
		}
		r.X[j] = v*scales[j] + 0
	}
	e.measures = measure(&e.checker, e.problem, r)
}

// adopt takes the reduced costs that the checker has computed for its own, which
// saves the next solve a pass. It writes the basis, and finds dualError and drift.
func (e *engine) adopt() {
	r, n := e.out, e.Cols
	e.dualError, e.drift = 0, 0
	d, move, scales, statuses := e.d[:n], e.move[:n], e.Scaling.Column[:n], r.Basis.Columns[:n]
	for j, z := range r.ReducedCost[:n] {
		if d[j] = z * scales[j] * e.CostScale; move[j] > 0 && d[j] >= 0 {
			statuses[j] = model.AtLower
		} else {
			statuses[j] = e.adoptVariable(j)
		}
	}
	for i, scale := range e.Scaling.Row {
		j := n + i
		e.d[j] = 0
		v := e.x[j]
		if p := e.position[j]; p >= 0 {
			v = e.xB[p]
		} else {
			e.d[j] = -e.y[i]
		}
		if residual := math.Abs(r.Activity[i]*scale + v); residual > e.drift {
			e.drift = residual
		}
		r.Basis.Rows[i] = simplex.Mirror(e.adoptVariable(j))
	}
}

func (e *engine) adoptVariable(j int) model.BasisStatus {
	d, status, violation := e.d[j], model.AtLower, 0.0
	switch move := e.move[j]; {
	case move > 0:
		violation = -d
	case move < 0:
		status, violation = model.AtUpper, d
	case e.position[j] >= 0:
		if e.d[j] = 0; math.Abs(d) > e.drift {
			e.drift = math.Abs(d)
		}
		return model.Basic
	case e.lower[j] != e.upper[j]:
		status, violation = model.Free, math.Abs(d)
	case d < 0:
		return model.AtUpper // fixed, and pressing on that side
	}
	if violation > e.dualError {
		e.dualError = violation
	}
	return status
}

// sizeResult gives the slices of r their lengths. New ones share one allocation.
func sizeResult(r *model.Result, m, n int) {
	if r.X == nil && r.Dual == nil {
		all, statuses := make([]float64, 2*(m+n)), make([]model.BasisStatus, m+n)
		r.X, r.ReducedCost, r.Dual, r.Activity = all[:n:n], all[n:2*n:2*n], all[2*n:2*n+m:2*n+m], all[2*n+m:]
		r.Basis = model.Basis{Columns: statuses[:n:n], Rows: statuses[n:]}
		return
	}
	r.X, r.ReducedCost, r.Basis.Columns = work.Sized(r.X, n), work.Sized(r.ReducedCost, n), work.Sized(r.Basis.Columns, n)
	r.Dual, r.Activity, r.Basis.Rows = work.Sized(r.Dual, m), work.Sized(r.Activity, m), work.Sized(r.Basis.Rows, m)
}

// copyResult copies src into the storage of dst.
func copyResult(dst, src *model.Result) {
	old := *dst
	*dst = *src
	dst.X, dst.ReducedCost = append(old.X[:0], src.X...), append(old.ReducedCost[:0], src.ReducedCost...)
	dst.Dual, dst.Activity = append(old.Dual[:0], src.Dual...), append(old.Activity[:0], src.Activity...)
	dst.Ray, dst.Notes, dst.Basis = append(old.Ray[:0], src.Ray...), old.Notes[:0], old.Basis
	copyBasis(&dst.Basis, &src.Basis)
}

// measure fills in all of r that follows from r.X and r.Dual.
func measure(c *certify.Checker, p *certify.Problem, r *model.Result) certify.Measures {
	r.Activity, r.ReducedCost = work.Sized(r.Activity, len(r.Dual)), work.Sized(r.ReducedCost, len(r.X))
	m := c.Measure(p, pointOf(r))
	r.Objective, r.Gap, r.Residuals = m.Objective, m.Gap, model.Residuals{Primal: m.Primal, Dual: m.Dual}
	r.Violations = model.Violations{Column: m.ColumnViolation, Row: m.RowViolation, Dual: m.DualViolation}
	return m
}

func pointOf(r *model.Result) certify.Point {
	return certify.Point{X: r.X, Y: r.Dual, Activity: r.Activity, Reduced: r.ReducedCost}
}

// confirms reports whether r, with its measures, is optimal, infeasible or
// unbounded as it says.
func confirms(c *certify.Checker, p *certify.Problem, r *model.Result, m *certify.Measures, tol float64) bool {
	switch r.Status {
	case model.Optimal:
		return m.IsOptimal(p, tol)
	case model.Infeasible:
		return c.Infeasible(p, r.Ray).Defect == certify.None
	case model.Unbounded:
		return m.IsFeasible(p, tol) && c.Unbounded(p, r.X, r.Ray).Defect == certify.None
	}
	return false
}

// leavesDoubt reports whether an optimum within the tolerance may owe that to the
// units of the problem: a row is off by more than the tolerance in absolute terms,
// or a violation is small only because all the terms of its sum are.
func leavesDoubt(m *certify.Measures, tol, sharpness float64) bool {
	return m.Sloppy > tol || m.Blur > sharpness
}

// sharpness is the fraction of its own terms by which a sum may be off without
// leaving doubt. Where the entries of A range widely, true sums cancel deeply too, but
// only a problem with few rows can be solved that sharply.
func sharpness(spread float64, rows int) float64 {
	if spread > maxSpread && rows <= maxDenseOrder {
		return 1e-15
	}
	return defaultTolerance
}
