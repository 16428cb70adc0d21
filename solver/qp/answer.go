package qp

import (
	"slices"

	"github.com/blocklu/blocklu/kernels"
	"github.com/blocklu/blocklu/model"
	"github.com/blocklu/blocklu/solver/lp"
)

// distant is the scaled size of a point whose rounding errors may hide a slope.
const distant = 1e7

// view returns the problem that the checker sees. Updates make H dense, so
// their part of the objective is replaced by its tangent at x, which has the
// same value, gradient and KKT conditions there.
func (r *run) view() *model.Problem {
	st := r.state
	if st.hess.updates == 0 {
		return r.problem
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
	st := r.state
	y := slices.Clone(st.y)
	for i := range y {
		if st.status[st.Cols+i] == moving {
			y[i] = 0
		}
	}
	result := st.Evaluate(r.view(), st.x, y)
	result.Status, result.Detail, result.Basis = status, detail, st.workingSet()
	return result
}

func worstResidual(r *model.Result) float64 { return max(r.Residuals.Primal, r.Residuals.Dual) }

// offer checks the point at which a method ended. It keeps the best confirmed
// optimum, and returns it if there is no need to look for a better one.
func (r *run) offer(end ending) *model.Result {
	result := r.result(model.Optimal, "")
	if r.convexity != convex {
		result.Status = model.LocallyOptimal
	}
	if end == weakMinimizer {
		result.Detail = "weak point: zero multipliers or zero curvature leave it open whether it is a strict local minimizer"
	}
	if r.view().Check(result, r.opts.Tolerance) != nil {
		return nil
	}
	if r.best == nil || worstResidual(result) < worstResidual(r.best) {
		r.best, r.state.stats.Weak = result, end == weakMinimizer
	}
	if worstResidual(r.best) > aim {
		return nil
	}
	return r.best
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
	p := r.problem
	if st.hess.updates > 0 {
		// The checker cannot see the curvature, which is not positive. It gets
		// the slope, from a point far enough along the ray to have one.
		if !a.convex {
			a.advance(a.raySign)
			a.status[a.rayVariable] = held
		}
		linear := *r.view()
		linear.Cost, linear.H = linear.Evaluate(r.result(model.Unbounded, "").X, make([]float64, st.Rows)).ReducedCost, nil
		p = &linear
	}
	result := r.result(model.Unbounded, "")
	if result.Ray = st.UnboundedRay(p, result.X, ray, r.opts.Tolerance); result.Ray == nil {
		return nil, nil
	}
	return result, nil
}

// findFeasible asks the simplex method for a proof of infeasibility, which it
// returns, or a feasible vertex, which it leaves in the state.
func (r *run) findFeasible(tolerance float64) (*model.Result, error) {
	st := r.state
	p := *r.problem
	p.H, p.Cost = nil, make([]float64, st.Cols)
	opts := lp.Options{Method: r.opts.Method, Tolerance: tolerance}
	if r.opts.MaxIterations > 0 {
		opts.MaxIterations = max(r.opts.MaxIterations-st.iterations, 1)
	}
	found, err := lp.Solve(st.ctx, &p, opts)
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
