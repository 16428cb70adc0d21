// Package barrier finds the working set of a convex quadratic program all at
// once. Predictor-corrector steps (Mehrotra, 1992) approach the solution from
// inside the bounds. As soon as they show which bounds are active, the variables
// are put on those and the others solved for, so that the answer is exact.
package barrier

import (
	"context"
	"errors"
	"math"

	"github.com/blocklu/blocklu/internal/fault"
	"github.com/blocklu/blocklu/kernels"
	"github.com/blocklu/blocklu/model"
	"github.com/blocklu/blocklu/solver/internal/simplex"
	"github.com/blocklu/blocklu/sparse"
)

const (
	maxSteps = 150
	// patience is the number of steps allowed without a better point.
	patience = 12
	// finalError is the relative error at which the steps end.
	finalError = 1e-14
	// diverged is the size of a point that shows an infeasible or unbounded problem.
	diverged = 1e18
	// The first attempt to finish comes at the relative error firstAttempt, or at
	// stableError if a step has not changed the guess. Each later one comes when the
	// error has fallen by attemptStep, and a last one if it is below lastAttempt.
	firstAttempt = 1e-6
	stableError  = 3e-3
	attemptStep  = 1e-2
	lastAttempt  = 1e-4
	// The start is regularized by startSize. Its multipliers are at least leastDual,
	// but less for a bound whose gap is over distantGap times the usual one.
	startSize  = 1e-6
	leastDual  = 5
	distantGap = 100
)

// Point is a point of a simplex.Form with its working set.
type Point struct {
	X, Y   []float64 // by variable and by row
	Status []model.BasisStatus
}

// Method is one run on one problem.
type Method struct {
	// Steps counts the interior steps, and Rounds the working sets that were tried.
	Steps, Rounds int

	*simplex.Form
	h       *sparse.Matrix // by variable
	ctx     context.Context
	proceed func() error
	newton  *newton
	ownWork int64

	x, y      []float64
	bounds    []bound
	allowance [2]float64 // the errors that a step may add to z and to Ax
	lastStep  float64    // the shorter of the primal and the dual one
	flips     int        // the bounds about which the last step changed the guess
	regularization
	jam

	z, ax []float64 // the residuals c + Hx − Aᵀy − Σ sign·dual, and Ax
	theta []float64
	p, w  []float64
	hp    []float64
	finisher
}

// A bound is finite: sign·(x − at) = gap ≥ 0, with the multiplier dual.
type bound struct {
	variable    int32
	active      bool // the gap was last seen to fall faster than the multiplier
	sign, at    float64
	gap, dual   float64
	inverse     float64 // 1/gap
	residual    float64 // sign·(x − at) − gap
	dGap, dDual float64
	target      float64 // for the change of gap·dual
}

// New returns the method for a form and its scaled Hessian, which has a row and
// column for every variable. It calls proceed before each iteration, and ends at
// any error from that.
func New(ctx context.Context, f *simplex.Form, h *sparse.Matrix, proceed func() error) *Method {
	vars := f.Cols + f.Rows
	m := &Method{
		Form: f, h: h, ctx: ctx, proceed: proceed, x: make([]float64, vars), y: make([]float64, f.Rows),
		z: make([]float64, vars), theta: make([]float64, vars), p: make([]float64, vars), hp: make([]float64, vars),
		ax: make([]float64, f.Rows), w: make([]float64, f.Rows),
	}
	count := 0
	for j, lower := range f.Lower {
		if lower < f.Upper[j] && lower >= -math.MaxFloat64 {
			count++
		}
		if lower < f.Upper[j] && f.Upper[j] <= math.MaxFloat64 {
			count++
		}
	}
	m.bounds = make([]bound, 0, count)
	for j, lower := range f.Lower {
		upper := f.Upper[j]
		m.x[j] = min(max(0, lower), upper)
		if lower < upper && !math.IsInf(lower, 0) {
			m.bounds = append(m.bounds, bound{variable: int32(j), sign: 1, at: lower})
		}
		if lower < upper && !math.IsInf(upper, 0) {
			m.bounds = append(m.bounds, bound{variable: int32(j), sign: -1, at: upper})
		}
	}
	return m
}

// Reduced returns the reduced costs of an optimum, by variable, correctly rounded.
// It is nil if the optimum is not the last point that was tried.
func (m *Method) Reduced() []float64 {
	if !m.lastIsBest {
		return nil
	}
	return m.reduced
}

// Work returns the counted work so far.
func (m *Method) Work() int64 {
	if m.newton == nil {
		return 0
	}
	return m.ownWork + m.newton.Work
}

// Run leaves the best point that it finds in dst, and returns its relative error.
// That is 0 if the point is an optimum that lies exactly on its working set.
func (m *Method) Run(dst Point) (float64, error) {
	best, idle, attemptAt := math.Inf(1), 0, firstAttempt
	err := m.start()
	for err == nil {
		if m.isJammed() {
			m.recentre()
			best, idle = math.Inf(1), 0
		}
		current := m.measure()
		if idle++; m.lastStep > 0.1 && current > 1e-3 {
			idle = 0 // the error is relative to an objective that is still changing
		}
		if current < best {
			if current < 0.9*best {
				idle = 0
			}
			best = current
			m.guess(dst)
		}
		last := !(current > finalError) || !(normInf(m.x)+normInf(m.y) < diverged) || m.Steps == maxSteps || idle == patience
		if current <= attemptAt || m.flips == 0 && m.Rounds == 0 && current <= stableError || len(m.bounds) == 0 && m.Steps == 0 || last && best < lastAttempt {
			attemptAt = min(attemptAt, current*attemptStep)
			if done, err := m.finish(dst); done {
				return 0, nil
			} else if err != nil && !isNumerical(err) {
				return best, err
			}
		}
		if last {
			break
		}
		if err = m.proceed(); err == nil {
			err = m.step()
		}
	}
	if isNumerical(err) {
		err = nil
	}
	return best, err
}

func isNumerical(err error) bool {
	return errors.Is(err, fault.ErrNotFinite) || errors.Is(err, fault.ErrSingular)
}

// guess copies the point, with the bounds that look active as its working set.
func (m *Method) guess(dst Point) {
	copy(dst.X, m.x)
	copy(dst.Y, m.y)
	for j, lower := range m.Lower {
		if dst.Status[j] = model.AtLower; lower < m.Upper[j] {
			dst.Status[j] = model.Basic
		}
	}
	for k := range m.bounds {
		if b := &m.bounds[k]; b.active && b.sign > 0 {
			dst.Status[b.variable] = model.AtLower
		} else if b.active {
			dst.Status[b.variable] = model.AtUpper
		}
	}
}

// start takes a least-squares point, and shifts its gaps and multipliers well
// inside the positive orthant.
func (m *Method) start() (err error) {
	if m.newton, err = newNewton(m.ctx, m.Form, m.h); err != nil {
		m.newton = nil
		return err
	}
	m.gamma, m.delta, m.neededGamma, m.neededDelta = startSize, startSize, 1, 1
	if len(m.bounds) == 0 {
		return nil
	}
	for k := range m.bounds {
		m.bounds[k].gap, m.bounds[k].dual = 1, 1
	}
	if err := m.factorize(); err != nil {
		return err
	}
	m.residuals(m.x, m.y, m.p, m.w)
	m.newton.solve(m.p, m.w, nil)
	kernels.Axpy(-1, m.p, m.x)
	copy(m.y, m.w)
	var gapShift, dualShift, exponents float64
	for k := range m.bounds {
		b := &m.bounds[k]
		b.gap, b.dual = b.sign*(m.x[b.variable]-b.at), b.sign*m.p[b.variable]
		if math.Abs(b.at) > 1 {
			exponents += math.Logb(b.at * math.Sqrt2)
		}
		gapShift, dualShift = raise(gapShift, -1.5*b.gap), raise(dualShift, -1.5*b.dual)
	}
	gapShift = max(gapShift, math.Exp2(exponents/float64(len(m.bounds))))
	dualShift = max(dualShift, leastDual)
	for k := range m.bounds {
		b := &m.bounds[k]
		b.gap, b.dual = b.gap+gapShift, b.dual+dualShift
		// A distant bound must not dominate the mean of gap·dual.
		b.dual *= min(1, distantGap*gapShift/b.gap)
	}
	return nil
}

// raise is max for a v that is seldom the larger. It passes over a NaN.
func raise(worst, v float64) float64 {
	if v > worst {
		return v
	}
	return worst
}

func normInf(x []float64) float64 {
	_, size := kernels.MaxAbs(x)
	return size
}

// residuals computes z = c + Hx − Aᵀy and ax = Ax. It returns the objective and
// the largest entry of its gradient.
func (m *Method) residuals(x, y, z, ax []float64) (objective, gradientSize float64) {
	m.h.MulVecTo(z, true, x)
	objective = kernels.Dot(x, m.Cost) + kernels.Dot(x, z)/2
	kernels.Axpy(1, m.Cost, z)
	gradientSize = normInf(z)
	copy(ax, x[m.Cols:])
	kernels.Axpy(-1, y, z[m.Cols:])
	index, value, p := m.Index, m.Value[:len(m.Index)], 0
	for j, end := range m.Start[1 : m.Cols+1] {
		sum, xj := z[j], x[j]
		for ; p < int(end); p++ {
			i := index[p]
			sum -= value[p] * y[i]
			ax[i] += value[p] * xj
		}
		z[j] = sum
	}
	m.ownWork += int64(2*len(index) + m.h.Nonzeros() + 4*len(x))
	return objective, gradientSize
}
