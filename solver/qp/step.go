package qp

import (
	"errors"
	"math"

	"github.com/blocklu/blocklu/internal/fault"
	"github.com/blocklu/blocklu/solver/internal/simplex"
)

const (
	// negligibleRate and smallPivot are relative to the largest entry of p. A
	// rate below the first cannot block; one below the second is a last resort.
	negligibleRate = 1e-12
	smallPivot     = 1e-8
	// pivotAgreement is how far Systems 1 and 2 may differ on the pivot.
	pivotAgreement = 1e-4
	// dependence is the size of p in System 2, relative to w, that counts as zero.
	dependence = 1e-13
	// levelRay is the share of its terms up to which the slope of a ray is zero.
	levelRay = 1e-11
)

// ratio finds the bound that first blocks sign·dir before limit.
func (a *activeSet) ratio(sign, limit, negligible float64) simplex.Block {
	a.ownWork += 8 * int64(len(a.dir.moved)+len(a.dir.rows))
	return a.expand.Ratio(&simplex.Direction{
		Pattern: a.dir.moved, Rate: a.dir.p(), X: a.x, Lower: a.lower, Upper: a.upper,
		Sign: sign, Negligible: negligible,
	}, limit)
}

// move computes x += step·p and y −= step·w.
func (a *activeSet) move(d *direction, step float64) {
	p, w := d.p(), d.w()
	for _, j := range d.moved {
		a.x[j] += step * p[j]
	}
	for _, i := range d.rows {
		a.y[i] -= step * w[i]
	}
}

// advance moves along dir and updates g from hp = H·p.
func (a *activeSet) advance(step float64) {
	a.move(a.dir, step)
	hp := a.hp.Values()
	for _, j := range a.hp.Pattern() {
		a.g[j] += step * hp[j]
	}
}

// countStep records an iteration.
func (a *activeSet) countStep() {
	a.iterations++
	a.steps++
	a.settled = 0
	a.forgive()
	a.modes.observe()
}

// bind puts the blocking variable in the working set. If it was infeasible it
// no longer is.
func (a *activeSet) bind(b simplex.Block) {
	j, upper := b.Index, b.AtUpper
	if a.side[j] != 0 {
		upper = a.side[j] > 0
		a.g[j] -= a.weight * float64(a.side[j])
		a.lower[j], a.upper[j], a.side[j] = a.Lower[j], a.Upper[j], 0
		if a.violated--; a.violated == 0 {
			a.steps = refreshInterval // y has rounding errors of the order of ω
		}
	}
	a.status[j] = atLower
	if upper {
		a.status[j] = atUpper
	}
}

// newtonStep solves System 0 for the subspace minimizer, and steps towards it.
func (a *activeSet) newtonStep() error {
	a.dir.Reset()
	for _, j := range a.residual.Pattern() {
		if a.status[j] == moving {
			a.dir.Set(int(j), -a.remaining*a.residual.AtVec(int(j)))
		}
	}
	if err := a.modes.system0(a.dir, a.refine); err != nil {
		return err
	}
	a.refine = false
	if a.modes.freedom == 0 {
		a.dir.dropP()
	}
	return a.followNewton()
}

// followNewton steps along dir, which reaches the subspace minimizer at 1.
func (a *activeSet) followNewton() error {
	size := largest(a.dir.p(), a.dir.moved)
	negligible := max(negligibleRate*size, a.primalTol/20, noise/10*largest(a.dir.w(), a.dir.rows))
	block := a.ratio(1, 1, negligible)
	for block.Index != none {
		err := a.modes.change(none, block.Index)
		if err == nil {
			break
		}
		if !errors.Is(err, fault.ErrSingular) {
			return err
		}
		// The variable depends on the working set, so its rate was rounding error.
		a.dir.Set(block.Index, 0)
		a.dir.index()
		block = a.ratio(1, 1, negligible)
	}
	a.hess.mul(a.hp, a.dir.p(), a.dir.moved)
	a.advance(block.Step)
	a.remaining *= 1 - block.Step
	if block.Index == none {
		if a.settled == 0 && size > a.primalTol*max(1, largest(a.x, a.dir.moved)) {
			a.countStep()
		}
		return nil
	}
	a.countStep()
	a.bind(block)
	return nil
}

// release moves variable s of the working set in the direction of sign, by at
// most limit, along the solution of System 1. Every point on the way minimizes
// the objective with s held there.
func (a *activeSet) release(s int, sign, limit float64) (ending, error) {
	a.pending = none
	if err := a.modes.system1(a.dir, s); err != nil {
		return unfinished, err
	}
	p := a.dir.p()
	curvature := a.hess.curvature(a.hp, p, a.dir.moved)
	if a.convex {
		curvature = max(curvature, 0)
	}
	if curvature > 0 {
		limit = max(-sign*a.reducedGradient(s), 0) / curvature
	}
	size := largest(p, a.dir.moved)
	block := a.ratio(sign, limit, negligibleRate*size)
	r := block.Index
	switch {
	case math.IsInf(block.Step, 0):
		return a.followRay(s, sign)
	case r != none && r != s && math.Abs(p[r]) < smallPivot*size && !a.desperate:
		a.rejected = append(a.rejected, s)
		return unfinished, nil
	case r != none && r != s:
		return unfinished, a.meetBound(s, sign, curvature, block)
	}
	a.advance(sign * block.Step)
	a.countStep()
	switch {
	case r == s:
		a.bind(block)
	case curvature > 0:
		a.status[s] = moving
		return unfinished, a.modes.change(s, none)
	default:
		a.status[s] = held
	}
	return unfinished, nil
}

// followRay deals with a direction that nothing blocks.
func (a *activeSet) followRay(s int, sign float64) (ending, error) {
	p := a.dir.p()
	var slope, size, linear, linearSize float64
	for _, j := range a.dir.moved {
		slope, size = slope+sign*a.g[j]*p[j], size+math.Abs(a.g[j]*p[j])
		linear, linearSize = linear+sign*a.Cost[j]*p[j], linearSize+math.Abs(a.Cost[j]*p[j])
	}
	// A convex objective without curvature along p has Hp = 0, so its slope is cᵀp
	// at every point, and that is free of the rounding errors of Hx.
	level := slope >= -a.dualTol*size || a.convex && a.violated == 0 && linear >= -levelRay*linearSize
	switch {
	case a.settled == 0:
		a.settled++ // look again with fresh residuals
		return unfinished, a.restart()
	case level && (a.convex || a.hess.curvature(a.hp, p, a.dir.moved) >= 0):
		a.rejected = append(a.rejected, s) // its multiplier was rounding error
		return unfinished, nil
	case a.violated > 0:
		return a.raiseWeight()
	}
	a.rayVariable, a.raySign = s, sign
	return rayFound, nil
}

// meetBound ends a release of s at the bound of another variable r. The
// solution u of System 2 says how r depends on the working set: exchanging the
// two leaves the reduced Hessian positive definite if curvature·u_r + p_r² > 0.
func (a *activeSet) meetBound(s int, sign, curvature float64, block simplex.Block) error {
	r, u := block.Index, a.aux
	pivot := a.dir.p()[r]
	if err := a.modes.system2(u, r); err != nil {
		return err
	}
	if a.modes.freedom == 0 || largest(u.p(), u.moved) <= dependence*largest(u.w(), u.rows) {
		u.dropP()
	}
	// By symmetry, u changes the multiplier of s by −p_r.
	again := -a.Column(s).Dot(u.w())
	a.hess.mul(a.residual, u.p(), u.moved)
	again -= a.residual.AtVec(s)
	ur := sparseDot(u.p(), a.residual.Values(), u.moved) // u_r = uᵀHu, without cancellation
	if math.Abs(again-pivot) > pivotAgreement*math.Abs(pivot) && !a.desperate {
		a.rejected = append(a.rejected, s)
		if a.modes.changes > 0 {
			return fault.ErrUnstable
		}
		return nil
	}

	a.advance(sign * block.Step)
	a.countStep()
	a.bind(block)
	if curvature*ur < -smallPivot*pivot*pivot {
		a.status[s], a.pending, a.pendingSign = held, s, sign
		return a.modes.change(none, r)
	}
	a.status[s] = moving
	if err := a.modes.change(s, r); err != nil {
		return err
	}
	// The combination of p and u that leaves r alone and cancels z_s is the
	// Newton step of the new working set. If u = 0 it only changes y.
	z := a.reducedGradient(s)
	a.residual.Reset()
	a.residual.Set(s, z)
	a.remaining = 1
	ur = max(ur, 0)
	scale := z / (curvature*ur + pivot*pivot)
	if len(u.moved) == 0 {
		a.move(u, scale*pivot)
		a.remaining = 0
		return nil
	}
	a.dir.combine(-scale*ur, scale*pivot, u)
	a.dir.Set(r, 0)
	a.dir.index()
	return a.followNewton()
}
