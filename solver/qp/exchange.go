package qp

import (
	"math"
	"slices"

	"github.com/blocklu/blocklu/internal/fault"
	"github.com/blocklu/blocklu/kernels"
)

// maxGrowth bounds the entries of a new column of Z. Beyond it B is a poor
// choice among (B S), and the column goes into B instead.
const maxGrowth = 1e3

func (g *reducedGradient) change(free, fix int) error {
	defer g.count()
	if fix == none && g.growth > maxGrowth {
		return g.freeIntoBasis(free)
	}
	return g.exchange(free, fix)
}

// freeIntoBasis frees s by way of B, and makes the variable that it displaces
// superbasic.
func (g *reducedGradient) freeIntoBasis(s int) error {
	displaced := int(g.basic[g.growthAt])
	if err := g.exchange(s, displaced); err != nil {
		return err
	}
	if err := g.system1(g.scratch, displaced); err != nil {
		return err
	}
	return g.exchange(displaced, none)
}

// exchange appends a column to S, and then takes one out of S or B.
func (g *reducedGradient) exchange(free, fix int) error {
	defer func() { g.pivotRowOf = none }()
	g.exchanges++
	if fix != none && g.position[fix] != none {
		return g.leaveBasis(free, fix)
	}
	if free != none {
		g.push(free)
	}
	if fix != none {
		g.remove(slices.Index(g.super, int32(fix)), nil)
	}
	return g.checkPivots()
}

// leaveBasis gives the position of fix to the superbasic q with the largest
// entry w_q in that row of B⁻¹S. Each other column z_j of Z becomes
// z_j − (w_j/w_q)·z_q.
func (g *reducedGradient) leaveBasis(free, fix int) error {
	k := int(g.position[fix])
	if g.pivotRowOf != k {
		if err := g.solvePivotRow(k); err != nil {
			return err
		}
	}
	if free != none {
		g.push(free)
		g.pivotRow = append(g.pivotRow, g.Column(free).Dot(g.row.Values()))
	}
	q, size := kernels.MaxAbs(g.pivotRow)
	if !(size > 0) {
		return fault.ErrSingular
	}
	entering := g.super[q]
	if err := g.basis.Replace(k, g.Column(int(entering))); err != nil {
		return err
	}
	g.basic[k], g.position[entering], g.position[fix] = entering, int32(k), none
	kernels.Scale(-1/g.pivotRow[q], g.pivotRow)
	g.pivotRow[q] = 0
	if _, size := kernels.MaxAbs(g.pivotRow); size > 0 {
		g.remove(q, g.pivotRow)
	} else {
		g.remove(q, nil)
	}
	return g.checkPivots()
}

func (g *reducedGradient) push(j int) {
	g.super = append(g.super, int32(j))
	g.r.Push(g.column, math.Sqrt(max(g.pivot, 0)))
}

func (g *reducedGradient) remove(q int, v []float64) {
	g.super = slices.Delete(g.super, q, q+1)
	g.r.Remove(q, v)
}

// checkPivots confirms that R is nonsingular. Only its last pivot can vanish.
func (g *reducedGradient) checkPivots() error {
	if g.r.Size() > 0 && g.r.LastPivot() == 0 {
		return fault.ErrSingular
	}
	return nil
}
