package qp

import (
	"errors"
	"math"

	"github.com/blocklu/blocklu/internal/fault"
	"github.com/blocklu/blocklu/solver/internal/simplex"
	"github.com/blocklu/blocklu/sparse"
)

// Tolerances in the scaled problem.
const (
	feasibilityTolerance = 1e-9
	// maxFeasibilityTolerance bounds the relaxation that rounding may force.
	maxFeasibilityTolerance = 1e-6
	optimalityTolerance     = 2e-10
	// noise is the rounding error expected of a vector, relative to its norm.
	noise = 1e-14
)

const (
	refreshInterval = 200 // steps between recomputations of the residuals
	settleRounds    = 3   // of refinement before a point counts as final
	maxTroubles     = 60  // failed changes and lost feasibilities in a run
	weightGrowth    = 100
	maxWeightRaises = 3
)

// An ending says where the active-set method stopped.
type ending uint8

const (
	unfinished ending = iota
	minimizer
	weakMinimizer
	rayFound    // at a feasible point; the ray is raySign·dir
	notFeasible // the composite objective does not lead to a feasible point
)

// activeSet is the inertia-controlling method of Gill, Murray, Saunders and
// Wright (1991), over either mode. It keeps Ax = 0 and minimizes the composite
// objective cᵀx + ½xᵀHx + ω·(sum of the violations of bounds).
type activeSet struct {
	*state
	modes  *modeSwitch
	loaded bool // the mode's factors are those of the working set
	convex bool

	// A violated bound is turned round in lower and upper, so that it blocks
	// the variable when it becomes feasible; side is then ∓1, the slope of the
	// violation.
	lower, upper []float64
	side         []int8
	violated     int
	weight       float64 // ω
	raises       int

	g []float64 // the composite gradient
	// curvedSize is |H|·|x| as of the last refresh: the terms that may cancel in g.
	curvedSize []float64
	// The reduced gradient of the moving variables is remaining·residual. It is
	// zero at a subspace minimizer.
	residual  *sparse.Vector
	remaining float64
	refine    bool // residual is fresh from a refresh
	// pending is a variable that left its bound along negative curvature and is
	// still held, and pendingSign its direction.
	pending     int
	pendingSign float64
	rayVariable int // the variable that the ray releases
	raySign     float64

	dir, aux    *direction
	hp          *sparse.Vector
	ax, rowSize []float64
	expand      simplex.Expand
	pricing

	primalTol, dualTol float64
	steps              int // since the last refresh
	settled            int // refreshes since the last step
	troubles           int
}

// allocate makes the workspace, which a solve by the interior method never needs.
func (a *activeSet) allocate() {
	vars, rows := a.vars, a.Rows
	a.lower, a.upper, a.side = make([]float64, vars), make([]float64, vars), make([]int8, vars)
	a.g, a.curvedSize, a.ax, a.rowSize = make([]float64, vars), make([]float64, vars), make([]float64, rows), make([]float64, rows)
	a.residual, a.hp = sparse.NewVector(vars), sparse.NewVector(vars)
	a.dir, a.aux, a.pricing = newDirection(vars, rows), newDirection(vars, rows), newPricing(a.state)
}

// run iterates from the state's point and working set until it ends or the
// counted work exceeds until. The tolerances are multiplied by tightness,
// that of optimality only to tighten it.
func (a *activeSet) run(until int64, tightness float64) (ending, error) {
	if a.dir == nil {
		a.allocate()
	}
	a.primalTol, a.dualTol = tightness*feasibilityTolerance, min(tightness, 1)*optimalityTolerance
	a.weight, a.raises, a.troubles, a.settled = 0, 0, 0, 0
	a.forgive()
	defer func() {
		if a.violated > 0 {
			clear(a.y) // it is of the order of ω, and would inflate the next one
		}
	}()
	patience := a.iterations + 200*a.vars + 10000
	end, err := unfinished, a.restart()
	for end == unfinished {
		if isNumerical(err) {
			if a.troubles++; a.tooTroubled() {
				return unfinished, errStalled
			}
			a.loaded = false
			err = a.restart()
			continue
		}
		if err == nil {
			err = a.proceed(a.modes.name(), until)
		}
		switch {
		case err != nil:
			return unfinished, err
		case a.iterations > patience:
			return unfinished, errStalled
		}
		end, err = a.iterate()
	}
	return end, err
}

// tooTroubled allows a long run more troubles than a short one.
func (a *activeSet) tooTroubled() bool { return a.troubles > maxTroubles+a.iterations/refreshInterval }

// isNumerical reports whether new factors may cure err.
func isNumerical(err error) bool {
	return err != nil && (errors.Is(err, fault.ErrSingular) || errors.Is(err, fault.ErrUnstable) || errors.Is(err, fault.ErrNotFinite))
}

func (a *activeSet) iterate() (ending, error) {
	switch {
	case a.remaining != 0:
		return unfinished, a.newtonStep()
	case a.pending != none:
		return a.release(a.pending, a.pendingSign, math.Inf(1))
	case a.modes.switchDue():
		a.loaded = false
		return unfinished, a.restart()
	case a.expand.Due():
		return unfinished, a.restart()
	case a.steps >= refreshInterval:
		return unfinished, a.refresh()
	}
	if s, z := a.price(); s != none {
		return a.release(s, -math.Copysign(1, z), math.Inf(1))
	}
	return a.conclude()
}

// conclude deals with a point at which no multiplier has the wrong sign.
func (a *activeSet) conclude() (ending, error) {
	switch {
	case a.settled < settleRounds:
		a.settled++
		return unfinished, a.restart()
	case a.reconsider():
		return unfinished, nil
	case a.violated > 0:
		return a.raiseWeight()
	case a.convex:
		return minimizer, nil
	}
	return a.examineCurvature()
}

func (a *activeSet) raiseWeight() (ending, error) {
	if a.raises++; a.raises > maxWeightRaises {
		return notFeasible, nil
	}
	a.weight *= weightGrowth
	a.forgive()
	return unfinished, a.refresh()
}

// restart begins an EXPAND cycle, with the working set on its bounds.
func (a *activeSet) restart() error {
	if !a.loaded {
		if err := a.load(); err != nil {
			return err
		}
	}
	a.snap()
	a.expand.Reset(a.primalTol / 2)
	a.pending = none
	return a.refresh()
}

// load factorizes, with temporary constraints and slacks where the working set
// is not second-order consistent.
func (a *activeSet) load() error {
	set, count := a.movingSet()
	fixed, freed, err := a.modes.load(set, count)
	if err != nil {
		return err
	}
	for _, j := range fixed {
		a.hold(j, a.primalTol)
	}
	for _, j := range freed {
		a.status[j] = moving
	}
	a.stats.Repairs += len(fixed) + len(freed)
	a.loaded = true
	return nil
}

// refresh recomputes all that the steps only update.
func (a *activeSet) refresh() error {
	exact, err := a.restoreRows()
	if err != nil {
		return err
	}
	a.gradient(a.g)
	a.hess.termSizes(a.curvedSize, a.x)
	if a.weight == 0 {
		a.weight = 10 * max(1, normInf(a.g), normInf(a.y))
	}
	if err := a.classify(); err != nil {
		return err
	}
	a.residual.Reset()
	a.dualFloor = noise * normInf(a.y)
	for j, status := range a.status {
		if status != moving {
			continue
		}
		if z := a.reducedGradient(j); z != 0 {
			a.residual.Set(j, z)
			exact = exact && math.Abs(z) <= noise*(a.dualUnit(j)+math.Abs(a.g[j])+a.termSize(j)+a.curvedSize[j]/10)
		}
	}
	a.ownWork += 2 * a.passWork()
	a.steps, a.remaining, a.refine = 0, 1, true
	if exact && a.settled > 0 {
		a.settled, a.remaining = settleRounds, 0
	}
	return nil
}

// restoreRows moves the moving variables until Ax = 0, whatever their bounds.
// It reports whether they were already right.
func (a *activeSet) restoreRows() (exact bool, err error) {
	before := math.Inf(1)
	for round := range settleRounds {
		// A correction of mere rounding errors would be one too, and on the way
		// to the answer larger errors do no harm.
		size := a.rowResiduals(a.ax, a.rowSize)
		if size <= noise/10 || a.settled == 0 && size <= a.primalTol/1000 || size > before/10 {
			return round == 0, nil
		}
		before = size
		a.dir.Reset()
		for i, r := range a.ax {
			if r != 0 {
				a.dir.Set(a.vars+i, -r)
			}
		}
		if err := a.modes.system0(a.dir, true); err != nil {
			return false, err
		}
		a.move(a.dir, 1)
	}
	return false, nil
}

// classify finds the violated bounds and adds their slopes to g. If rounding
// keeps bringing violations back, it relaxes the tolerance.
func (a *activeSet) classify() error {
	tol := max(a.primalTol, noise*normInf(a.x)/10)
	wasFeasible := a.violated == 0 && a.settled > 0
	a.violated = 0
	for j, x := range a.x {
		a.lower[j], a.upper[j], a.side[j] = a.Lower[j], a.Upper[j], 0
		switch {
		case !(math.Abs(x) < maxScale):
			return errStalled
		case a.status[j] != moving:
			continue
		case x < a.Lower[j]-tol:
			a.lower[j], a.upper[j], a.side[j] = math.Inf(-1), a.Lower[j], -1
		case x > a.Upper[j]+tol:
			a.lower[j], a.upper[j], a.side[j] = a.Upper[j], math.Inf(1), 1
		default:
			continue
		}
		a.violated++
		a.g[j] += a.weight * float64(a.side[j])
	}
	if wasFeasible && a.violated > 0 {
		if a.troubles++; a.tooTroubled() {
			return errStalled
		}
		if a.troubles%5 == 0 {
			a.primalTol = min(10*a.primalTol, maxFeasibilityTolerance)
		}
	}
	return nil
}

func (a *activeSet) reducedGradient(j int) float64 { return a.g[j] - a.Column(j).Dot(a.y) }
