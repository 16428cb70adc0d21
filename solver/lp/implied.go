package lp

import (
	"math"

	"github.com/blocklu/blocklu/sparse"
)

const (
	impliedPasses = 3
	// maxImplied keeps out bounds so far away that a flip would cost accuracy.
	maxImplied    = 1e7
	impliedMargin = 0.01
)

// implyBounds gives columns the bounds that they lack but a row implies, in
// the working bounds only. A boxed variable is never dual infeasible and lets
// the ratio test take long steps. Each new bound is a little too wide, so no
// feasible point reaches it and the optimal bases stay the same.
func (e *dualMethod) implyBounds() {
	for range impliedPasses {
		found := false
		for i := range e.Rows {
			row := e.rows.whole(i)
			found = e.implyFrom(row, 1) || found
			found = e.implyFrom(row, -1) || found
		}
		if !found {
			break
		}
		e.implied = true
	}
	if e.implied {
		e.placeAll()
	}
}

// implyFrom draws bounds from sign·rowᵀv ≤ 0, and reports whether it found any.
func (e *dualMethod) implyFrom(row sparse.Column, sign float64) (found bool) {
	least, open := 0.0, -1 // the least value of the sum, without the one open term
	for k, j := range row.Index {
		a := sign * row.Value[k]
		term := a * e.lower[j]
		if a < 0 {
			term = a * e.upper[j]
		}
		if term >= -math.MaxFloat64 {
			least += term
		} else if open >= 0 {
			return false
		} else {
			open = k
		}
	}
	if open >= 0 {
		return e.imply(row.Index[open], sign*row.Value[open], -least, false)
	}
	for k, j := range row.Index {
		if !e.isBoxed(int(j)) {
			found = e.imply(j, sign*row.Value[k], max(-least, 0), true) || found
		}
	}
	return found
}

// imply records that a·vⱼ is at most room, or at most room above its least value
// if relative is set, unless that side of variable j has a bound already.
func (e *dualMethod) imply(j int32, a, room float64, relative bool) bool {
	near, far := &e.lower[j], &e.upper[j]
	if a < 0 {
		near, far = far, near
	}
	bound := room / a
	if relative {
		bound += *near
	}
	if int(j) >= e.Cols || !math.IsInf(*far, 0) || !(math.Abs(bound) < maxImplied) {
		return false
	}
	*far = bound + math.Copysign(impliedMargin*(0.01+math.Abs(bound)), a)
	return true
}

// dropImplied returns to the true bounds. It reports whether that has moved a
// nonbasic variable, as it can only while the basis is infeasible.
func (e *dualMethod) dropImplied() (moved bool) {
	if !e.implied {
		return false
	}
	e.implied = false
	for j, move := range e.move {
		moved = moved || move != 0 && e.x[j] != e.Lower[j] && e.x[j] != e.Upper[j]
	}
	e.restoreBounds()
	return moved
}
