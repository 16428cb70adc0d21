package qp

import (
	"math"
)

// regularized solves the strictly convex subproblems of Maes (2010),
//
//	minimize    cᵀx + ½xᵀHx + ½γ‖x − x̂‖² + ½δ‖y‖²
//	subject to  Ax + δ(y − ŷ) = 0,  Lower ≤ x ≤ Upper,
//
// in which every x within its bounds is feasible and every working set gives a
// nonsingular KKT matrix. So an iteration may change the working set in as many
// places as it likes. Slacks get no γ: δ keeps them unique.
type regularized struct {
	*state
	gamma, delta float64
	xHat, yHat   []float64
	factorized   bool // with this γ and δ

	p, w        []float64 // the Newton step, by variable and by row
	g           []float64
	ax, rowSize []float64
	search      projectedSearch
}

func newRegularized(s *state) *regularized {
	return &regularized{
		state: s, xHat: make([]float64, s.vars), yHat: make([]float64, s.Rows),
		p: make([]float64, s.vars), w: make([]float64, s.Rows), g: make([]float64, s.vars),
		ax: make([]float64, s.Rows), rowSize: make([]float64, s.Rows), search: newProjectedSearch(s),
	}
}

// begin makes the point feasible for the bounds, and lifts temporary constraints.
func (r *regularized) begin() {
	r.snap()
	for j, status := range r.status {
		if status == held {
			r.status[j] = moving
		}
		r.x[j] = min(max(r.x[j], r.Lower[j]), r.Upper[j])
		if r.Lower[j] == r.Upper[j] {
			r.status[j] = atLower
		}
	}
	r.factorized = false
}

func (r *regularized) regularize(gamma, delta float64) {
	r.factorized = r.factorized && gamma == r.gamma && delta == r.delta
	r.gamma, r.delta = gamma, delta
}

func (r *regularized) gammaOf(j int) float64 {
	if j < r.Cols {
		return r.gamma
	}
	return 0
}

// factorize brings the factors up to date with γ, δ and the working set.
func (r *regularized) factorize() error {
	if r.factorized {
		var free, fix []int
		for j, status := range r.status {
			if is := r.kkt.IsFree(j); is && status != moving {
				fix = append(fix, j)
			} else if !is && status == moving {
				free = append(free, j)
			}
		}
		if len(free)+len(fix) == 0 {
			return nil
		}
		return r.kkt.Change(r.ctx, free, fix)
	}
	if err := r.needKKT(); err != nil {
		return err
	}
	diagonal := make([]float64, r.vars)
	for j := range diagonal {
		diagonal[j] = r.gammaOf(j)
	}
	r.kkt.Reset()
	r.kkt.PreferSpeed(true)
	if err := r.kkt.SetRegularization(r.ctx, diagonal, r.delta); err != nil {
		return err
	}
	set, _ := r.movingSet()
	err := r.kkt.Factorize(r.ctx, set)
	r.factorized = err == nil
	return err
}

// reducedGradient is that of the subproblem, given g = c + Hx.
func (r *regularized) reducedGradient(j int) float64 {
	return r.g[j] + r.gammaOf(j)*(r.x[j]-r.xHat[j]) - r.Column(j).Dot(r.y)
}

// newton computes the step p to the subspace minimizer, and moves y there.
func (r *regularized) newton() error {
	if err := r.factorize(); err != nil {
		return err
	}
	r.gradient(r.g)
	for j, status := range r.status {
		if r.p[j] = 0; status == moving {
			r.p[j] = -r.reducedGradient(j)
		}
	}
	r.mulA(r.w, r.x)
	for i, ax := range r.w {
		r.w[i] = -ax - r.delta*(r.y[i]-r.yHat[i])
	}
	r.ownWork += r.passWork()
	if _, err := r.kkt.SolveRefined(r.ctx, r.p, r.w); err != nil {
		return err
	}
	for i, w := range r.w {
		r.y[i] -= w
	}
	r.iterations++
	r.stats.RegularizedIterations++
	return nil
}

// minimize solves the subproblem until no multiplier is wrong by more than tol.
// At each subspace minimizer it frees every variable with a wrong multiplier;
// on the way to the next, a search along the projected step fixes all that it
// passes.
func (r *regularized) minimize(phase string, until int64, tol float64) error {
	// The objective falls from one minimizer to the next, so only rounding
	// errors can bring a working set back.
	seen := map[uint64]bool{}
	for range 100 + 10*r.vars {
		for blocked := true; blocked; {
			if err := r.proceed(phase, until); err != nil {
				return err
			}
			if err := r.newton(); err != nil {
				return err
			}
			blocked = r.search.run(r) > 0
		}
		key := r.fingerprint()
		if seen[key] {
			r.gradient(r.g)
			return nil
		}
		if seen[key] = true; r.releaseAll(tol) == 0 {
			return nil
		}
	}
	return errStalled
}

// fingerprint hashes the working set, by FNV-1a.
func (r *regularized) fingerprint() uint64 {
	sum := uint64(14695981039346656037)
	for _, status := range r.status {
		sum = (sum ^ uint64(status)) * 1099511628211
	}
	return sum
}

// releaseAll frees the variables whose multipliers are wrong, and counts them.
func (r *regularized) releaseAll(tol float64) (count int) {
	r.gradient(r.g)
	floor := noise * normInf(r.y)
	for j, status := range r.status {
		if status == moving || r.Lower[j] == r.Upper[j] {
			continue
		}
		wrong := r.dualViolation(j, r.reducedGradient(j))
		if wrong > floor && wrong > floor+tol*(r.dualUnit(j)+math.Abs(r.g[j])+r.termSize(j)) {
			r.status[j] = moving
			count++
		}
	}
	r.ownWork += r.passWork()
	return count
}

// residuals returns the relative residuals of the problem without any
// regularization, given g = c + Hx.
func (r *regularized) residuals() (primal, dual float64) {
	floor := noise * normInf(r.y)
	for j := range r.x {
		if wrong := r.dualViolation(j, r.g[j]-r.Column(j).Dot(r.y)) - floor; wrong > 0 {
			dual = max(dual, wrong/(r.dualUnit(j)+math.Abs(r.g[j])+r.termSize(j)))
		}
	}
	r.ownWork += r.passWork()
	return r.rowResiduals(r.ax, r.rowSize), dual
}
