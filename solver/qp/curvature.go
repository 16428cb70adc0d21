package qp

import "math"

// minEscape is the shortest step, in the scaled problem, that counts as leaving
// a bound whose multiplier is zero.
const minEscape = 1e-5

// examineCurvature deals with a KKT point of a nonconvex problem. The reduced
// Hessian is positive definite on the moving variables, but may hide negative
// curvature behind temporary constraints or bounds with zero multipliers. It
// takes a step if it finds any. Otherwise the reduced Hessian is positive
// semidefinite without the temporary constraints.
func (a *activeSet) examineCurvature() (ending, error) {
	end, freed := minimizer, false
	for j, status := range a.status {
		if status == moving || a.Lower[j] == a.Upper[j] || status != held && math.Abs(a.reducedGradient(j)) > a.zeroMultiplier(j) {
			continue
		}
		if a.monitor.Stop(a.iterations) {
			return unfinished, errLimit
		}
		if err := a.modes.system1(a.dir, j); err != nil {
			return unfinished, err
		}
		curvature := a.hess.curvature(a.hp, a.dir.p(), a.dir.moved)
		sign, room := a.roomiestSide(j)
		switch {
		case status == held && curvature > 0:
			a.status[j], freed = moving, true
			if err := a.modes.change(j, none); err != nil {
				return unfinished, err
			}
		case curvature < 0 && (status == held || room > minEscape):
			return a.escape(j, sign, math.Inf(1))
		case status == held && a.couples(j):
			// The step is flat, but gives another held variable a slope.
			return a.escape(j, sign, 1)
		default:
			end = weakMinimizer
		}
	}
	if freed && end == weakMinimizer {
		return unfinished, nil // the curvatures of the others have changed
	}
	return end, nil
}

// escape releases j although its multiplier is zero.
func (a *activeSet) escape(j int, sign, limit float64) (ending, error) {
	a.desperate = true
	before := a.iterations
	end, err := a.release(j, sign, limit)
	if end == unfinished && err == nil && a.iterations == before && a.remaining == 0 {
		return unfinished, errStalled
	}
	return end, err
}

// roomiestSide returns the direction in which working-set variable j can follow
// dir furthest, and how far.
func (a *activeSet) roomiestSide(j int) (sign, room float64) {
	up, down := math.Inf(1), math.Inf(1)
	p := a.dir.p()
	negligible := negligibleRate * largest(p, a.dir.moved)
	for _, k := range a.dir.moved {
		above, below := (a.upper[k]-a.x[k])/math.Abs(p[k]), (a.x[k]-a.lower[k])/math.Abs(p[k])
		if p[k] > negligible {
			up, down = min(up, above), min(down, below)
		} else if p[k] < -negligible {
			up, down = min(up, below), min(down, above)
		}
	}
	if a.status[j] == atLower || a.status[j] == held && up >= down {
		return 1, up
	}
	return -1, down
}

// couples reports whether dir, which moves j, changes the multiplier of another
// held variable. Two such variables without curvature of their own span a saddle.
func (a *activeSet) couples(j int) bool {
	w, hp := a.dir.w(), a.hp.Values()
	threshold := 100 * a.dualTol * max(largest(a.dir.p(), a.dir.moved), largest(w, a.dir.rows))
	for k, status := range a.status {
		if status == held && k != j && math.Abs(hp[k]+a.Column(k).Dot(w)) > max(threshold, 100*a.zeroMultiplier(k)) {
			return true
		}
	}
	return false
}
