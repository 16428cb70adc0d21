package lp

import "math"

// farBound is the distance from zero, in the scaled problem, beyond which a bound
// is taken for a stand-in for infinity.
const farBound = 1e8

// dropFarBounds leaves the far bounds of variable j out of the form until they are
// shown to matter. A variable that rests on one without need swamps the others with
// its rounding error.
func (e *engine) dropFarBounds(j int) {
	lower, upper := e.Lower[j], e.Upper[j]
	if upper <= math.MaxFloat64 && upper > farBound && lower < upper/2 {
		e.Upper[j], e.relaxed = math.Inf(1), true
	}
	if lower < -farBound && lower >= -math.MaxFloat64 && upper > lower/2 {
		e.Lower[j], e.relaxed = math.Inf(-1), true
	}
}

// restoreFarBounds undoes dropFarBounds, and reports whether there were any. The
// caller must then recompute xB and d.
func (e *engine) restoreFarBounds() bool {
	if !e.relaxed {
		return false
	}
	e.relaxed, e.altered = false, true
	e.LoadView(e.problem)
	e.restoreBounds()
	return true
}

// forgive widens the working bounds of the variable at position p to take in
// its value. It is for a violation that can be neither removed nor proved
// inevitable; the checker has the last word on it.
func (e *engine) forgive(p int) {
	j := e.head[p]
	e.altered, e.quick = true, false
	e.lower[j], e.upper[j] = min(e.lower[j], e.xB[p]), max(e.upper[j], e.xB[p])
	e.lowerB[p], e.upperB[p] = e.lower[j], e.upper[j]
}

// allowRounding widens the rows by a few units in the last place. Rows that must
// balance may fail to by the rounding error of the largest, and this lets that
// row bear it.
func (e *engine) allowRounding() {
	e.altered = true
	for j := e.Cols; j < len(e.x); j++ {
		e.Lower[j] -= 1e-14 * math.Abs(e.Lower[j])
		e.Upper[j] += 1e-14 * math.Abs(e.Upper[j])
	}
	e.restoreBounds()
}
