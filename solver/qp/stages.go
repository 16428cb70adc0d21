package qp

import "math"

const (
	firstRegularization = 1
	lastRegularization  = 1e-12
	// stageFactor reduces γ and δ from one stage to the next.
	stageFactor = 0.1
	// exactResidual is the relative residual at which no regularization is left
	// in a point.
	exactResidual = 1e-13
	closedGap     = 1e-8
	maxStages     = 60
)

// penaltyStages is QPBLUR: the subproblem with x̂ = 0 and ŷ = 0, for γ and δ
// reduced in stages. It leaves a working set for the active-set method.
func (r *regularized) penaltyStages(until int64) error {
	r.begin()
	clear(r.xHat)
	clear(r.yHat)
	for size := float64(firstRegularization); size >= lastRegularization/2; size *= stageFactor {
		r.regularize(size, size)
		if err := r.minimize(QPBLUR.String(), until, max(size/100, optimalityTolerance)); err != nil {
			return err
		}
	}
	return nil
}

// lagrangianStages is BCL: x̂ and ŷ follow the solutions, so γ and δ need only
// be small enough for the residuals to fall quickly. Once the working set has
// settled, a stage is a step of iterative refinement for the unregularized KKT
// system. It reports whether that system is solved to rounding error.
func (r *regularized) lagrangianStages(until int64, size float64) (exact bool, err error) {
	r.begin()
	gamma, delta, residual := size, size, math.Inf(1)
	lastPrimal, lastDual, slow := math.Inf(1), math.Inf(1), 0
	for range maxStages {
		copy(r.xHat, r.x)
		copy(r.yHat, r.y)
		r.regularize(gamma, delta)
		tol := max(min(max(lastPrimal, lastDual), size)/100, exactResidual/2)
		if err := r.minimize(BCL.String(), until, tol); err != nil {
			return false, err
		}
		primal, dual := r.residuals()
		if residual = max(primal, dual); residual <= exactResidual {
			break
		}
		wasGamma, wasDelta := gamma, delta
		if primal > exactResidual && primal > lastPrimal/20 || math.IsInf(lastPrimal, 1) && primal > 1e-4 {
			delta = max(delta*stageFactor, lastRegularization)
		}
		if dual > exactResidual && dual > lastDual/20 || math.IsInf(lastDual, 1) && dual > 1e-4 {
			gamma = max(gamma*stageFactor, lastRegularization)
		}
		if gamma == wasGamma && delta == wasDelta && residual > max(lastPrimal, lastDual)/2 {
			if slow++; slow == 3 {
				break
			}
		}
		lastPrimal, lastDual = primal, dual
	}
	return residual <= 100*exactResidual && r.gapIsClosed(), nil
}

// gapIsClosed reports whether the residuals last computed are also negligible in
// the objective. Relative residuals alone do not show that when the multipliers
// are huge.
func (r *regularized) gapIsClosed() bool {
	var gap, size float64
	for j, x := range r.x {
		gap += r.dualViolation(j, r.g[j]-r.Column(j).Dot(r.y)) * math.Abs(x)
		size += math.Abs(x * r.g[j])
	}
	for i, y := range r.y {
		gap += math.Abs(y * r.ax[i])
	}
	return gap <= closedGap*(size+min(1, math.Abs(r.CostScale)))
}
