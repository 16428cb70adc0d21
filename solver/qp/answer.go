package qp

import (
	"fmt"
	"math"
	"slices"

	"github.com/blocklu/blocklu/kernels"
	"github.com/blocklu/blocklu/model"
	"github.com/blocklu/blocklu/solver/lp"
)

const (
	// distant is the scaled size of a point whose rounding errors may hide a slope.
	distant = 1e7
	// maxDualError is the most that a reduced cost may be off, relative to the gradient.
	maxDualError = 1e-6
	// Multipliers whose rounding errors exceed maxBlur make the objective hang on the
	// last bits of the rows, which are then better widened.
	maxBlur = 2e-8
	epsilon = 0x1p-52
)

// view returns the problem that the checker sees at x. Updates make H dense, so
// their part of the objective is replaced by its tangent at x, which has the
// same value, gradient and KKT conditions there.
func (r *run) view(x []float64) *model.Problem {
	st := r.state
	switch {
	case st.hess.updates == 0 && r.wholeH:
		return r.problem
	case st.hess.updates == 0:
		return r.tangent(x)
	}
	p := *r.problem
	p.Cost = slices.Clone(p.Cost)
	hx := make([]float64, st.vars)
	st.hess.mulDense(hx, st.x)
	for j, scale := range st.Scaling.Column {
		extra := (hx[j] - st.hess.base.Column(j).Dot(st.x)) / st.CostScale
		p.Cost[j] += extra / scale
		p.Offset -= extra * st.x[j] / 2
	}
	return &p
}

// result returns the state's point under a status that is yet to be checked.
func (r *run) result(status model.Status, detail string) *model.Result {
	x, y := r.state.unscaled()
	result := r.view(x).Evaluate(x, y)
	result.Status, result.Detail, result.Basis = status, detail, r.state.workingSet()
	return result
}

func worstResidual(r *model.Result) float64 { return max(r.Residuals.Primal, r.Residuals.Dual) }

// offer checks the point at which a method ended. It keeps the best confirmed
// optimum, and returns it if there is no need to look for a better one. The
// method may supply more accurate reduced costs than the checker computes.
func (r *run) offer(end ending, reduced []float64) *model.Result {
	result := r.result(model.Optimal, "")
	if r.full != nil && !r.wholeH && worstResidual(result) > aim && r.needSparse() == nil {
		r.wholeH = true
		result = r.result(model.Optimal, "")
	}
	if r.convexity != convex {
		result.Status = model.LocallyOptimal
	}
	if end == weakMinimizer {
		result.Detail = "weak point: zero multipliers or zero curvature leave it open whether it is a strict local minimizer"
	}
	if !(worstResidual(result) <= r.opts.Tolerance) || !r.problem.IsQuadratic() && r.full == nil && r.view(result.X).Check(result, r.opts.Tolerance) != nil {
		return nil // the checker asks more of a linear program than its residuals
	}
	for j := 0; reduced != nil && j < r.state.Cols; j++ {
		result.ReducedCost[j] = reduced[j] / r.state.Scaling.Column[j] / r.state.CostScale
	}
	if !r.cleanReducedCosts(result) && r.convexity == convex {
		return nil
	}
	if r.widening > 0 {
		result.Notes = []string{fmt.Sprintf("The rows are nearly dependent or barely consistent, so each was widened by a relative %.0e.", r.widening)}
	}
	if r.best == nil || worstResidual(result) < worstResidual(r.best) {
		r.best, r.state.stats.Weak = result, end == weakMinimizer
	}
	if worstResidual(r.best) > max(aim, 2*r.widening) {
		return nil
	}
	return r.best
}

// cleanReducedCosts zeroes those that the working set does not allow, which are
// rounding errors. It reports whether they were small beside the gradient. The
// residuals do not show that: they are relative to the terms of each sum, which
// are huge far out on a ray, or if nearly dependent rows have huge multipliers.
func (r *run) cleanReducedCosts(result *model.Result) bool {
	st, wrong := r.state, 0.0
	for j, z := range result.ReducedCost {
		if v := st.dualViolation(j, z*st.Scaling.Column[j]*st.CostScale); v != 0 {
			wrong, result.ReducedCost[j] = max(wrong, v), 0
		}
	}
	blur := epsilon * normInf(st.y) // the error of a reduced cost, even if it comes out as zero
	if r.widening == 0 {
		blur *= maxDualError / maxBlur
	}
	if wrong = max(wrong, blur); wrong <= aim {
		return true
	}
	g := make([]float64, st.vars)
	st.gradient(g)
	return wrong <= maxDualError*max(normInf(g), normInf(st.Cost), 1)
}

// widenedProblem returns the problem with its row bounds moved apart.
func (r *run) widenedProblem(amount float64) *model.Problem {
	p := *r.problem
	p.RowLower, p.RowUpper = slices.Clone(p.RowLower), slices.Clone(p.RowUpper)
	for i, scale := range r.state.Scaling.Row {
		unit := min(1, 1/scale)
		lower, upper := p.RowLower[i], p.RowUpper[i]
		p.RowLower[i], p.RowUpper[i] = lower-amount*(unit+min(math.Abs(lower), model.Infinity)), upper+amount*(unit+min(math.Abs(upper), model.Infinity))
	}
	return &p
}

// unbounded returns the result for the active-set method's ray, or nil if the
// checker does not confirm it.
func (r *run) unbounded() (*model.Result, error) {
	st, a := r.state, r.active
	ray := slices.Clone(a.dir.p())
	kernels.Scale(a.raySign, ray)
	if a.convex && normInf(st.x) > distant {
		// The slope is the same at every point, and shows better at a near one.
		if result, err := r.findFeasible(r.opts.Tolerance); result != nil || err != nil {
			return result, err
		}
	}
	if err := r.needSparse(); err != nil {
		return nil, err
	}
	p := r.problem
	if st.hess.updates > 0 {
		// The checker cannot see the curvature, which is not positive. It gets
		// the slope, from a point far enough along the ray to have one.
		if !a.convex {
			a.advance(a.raySign)
			a.status[a.rayVariable] = held
		}
		x, _ := st.unscaled()
		linear := *r.view(x)
		linear.Cost, linear.H = linear.Evaluate(x, make([]float64, st.Rows)).ReducedCost, nil
		p = &linear
	}
	result := r.result(model.Unbounded, "")
	if result.Ray = st.UnboundedRay(p, result.X, ray, r.opts.Tolerance); result.Ray == nil {
		return nil, nil
	}
	return result, nil
}

// findFeasible asks the simplex method for a proof of infeasibility, which it
// returns, or a feasible vertex, which it leaves in the state. It widens the rows
// a little, since the simplex method would go to great lengths over their last bits.
func (r *run) findFeasible(tolerance float64) (*model.Result, error) {
	st := r.state
	p := r.widenedProblem(max(r.widening, min(aim/2, r.opts.Tolerance/4)))
	p.H, p.Cost = nil, make([]float64, st.Cols)
	opts := lp.Options{KeepTinyEntries: true, Method: r.opts.Method, Tolerance: tolerance}
	if r.opts.MaxIterations > 0 {
		opts.MaxIterations = max(r.opts.MaxIterations-st.iterations, 1)
	}
	found, err := lp.Solve(st.ctx, p, opts)
	if err != nil {
		return nil, err
	}
	st.iterations += found.Iterations
	st.stats.SimplexIterations += found.Iterations
	switch found.Status {
	case model.Infeasible:
		result := r.result(model.Infeasible, "")
		result.Ray = found.Ray
		return result, nil
	case model.Optimal:
		st.warmStart(&Start{X: found.X, Basis: found.Basis})
		r.active.loaded = false
		return nil, nil
	case model.Limit:
		return nil, errLimit
	}
	return nil, errStalled
}
