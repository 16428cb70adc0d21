package lp

import (
	"github.com/blocklu/blocklu/internal/work"
	"github.com/blocklu/blocklu/kernels"
	"github.com/blocklu/blocklu/sparse"
)

const (
	// A solve with B is refined if its residual is above refineAbove.
	refineAbove = 1e-13
	// Updated factors are replaced if it is above refactorizeAbove, relative to
	// the solution.
	refactorizeAbove = 1e-9
)

// recomputeDue reports whether enough work has gone by to pay for computing xB
// and d from scratch, which sheds the rounding errors of their updates.
func (e *engine) recomputeDue() bool {
	return e.age >= 100 && e.effort > 80*(len(e.Value)+4*len(e.x))
}

// recompute finds xB, y and d from the working costs and bounds.
func (e *engine) recompute() {
	e.computePrimal()
	e.computeDual()
}

// computePrimal solves B·xB = −N·x. It is the place where factors that have
// lost accuracy are noticed, so the basis may be repaired on the way.
func (e *engine) computePrimal() {
	clear(e.rhs)
	for j, xj := range e.x {
		if xj != 0 {
			e.Column(j).AddTo(e.rhs, -xj)
		}
	}
	clear(e.xB)
	e.correct(e.xB, e.rhs, false)
	copy(e.residual, e.rhs)
	for p, j := range e.head {
		e.Column(int(j)).AddTo(e.residual, -e.xB[p])
	}
	switch size := maxAbs(e.residual); {
	case size > refineAbove && e.updates > 0 && !(size <= refactorizeAbove*(1+maxAbs(e.xB))):
		e.refactorize()
		e.computePrimal()
	case e.stage.precise:
		e.refineValues(e.x, e.xB)
	case size > refineAbove:
		e.correct(e.xB, e.residual, false)
	}
	e.age, e.effort = 0, 0
}

// computeDual solves Bᵀy = c_B and prices the nonbasic variables.
func (e *engine) computeDual() {
	e.computeMultipliers()
	n, k := e.Cols, 0
	d, cost, ends, index, value, y := e.d[:n], e.cost[:n], e.Form.Start[1:n+1], e.Index, e.Value[:len(e.Index)], e.y
	for j := range d {
		sum := cost[j]
		for end := int(ends[j]); k < end; k++ {
			sum -= value[k] * y[index[k]]
		}
		d[j] = sum
	}
	for i, yi := range y {
		e.d[n+i] = e.cost[n+i] - yi
	}
	for _, j := range e.head {
		e.d[j] = 0
	}
}

// solveMultipliers solves Bᵀy = c_B, and leaves c_B in rhs.
func (e *engine) solveMultipliers() {
	for p, j := range e.head {
		e.rhs[p] = e.cost[j]
	}
	clear(e.y)
	e.correct(e.y, e.rhs, true)
}

// computeMultipliers is solveMultipliers with refinement.
func (e *engine) computeMultipliers() {
	if e.solveMultipliers(); e.stage.precise {
		e.refineMultipliers(e.y, e.basicCost)
		return
	}
	for p, j := range e.head {
		e.residual[p] = e.rhs[p] - e.Column(int(j)).Dot(e.y)
	}
	if maxAbs(e.residual) > refineAbove {
		e.correct(e.y, e.residual, true)
	}
}

// correct adds B⁻¹r, or B⁻ᵀr, to v.
func (e *engine) correct(v, r []float64, trans bool) {
	e.scratch.SetDense(r)
	if trans {
		e.note(e.factors.SolveTrans(e.scratch, e.scratch))
	} else {
		e.note(e.factors.Solve(e.scratch, e.scratch))
	}
	kernels.Axpy(1, e.scratch.Values(), v)
}

func maxAbs(x []float64) float64 {
	_, size := kernels.MaxAbs(x)
	return size
}

func raw(v *sparse.Vector) *work.Vector { return (*work.Vector)(v) }
