package barrier

import (
	"math"

	"github.com/blocklu/blocklu/internal/fault"
	"github.com/blocklu/blocklu/kernels"
	"github.com/blocklu/blocklu/solver/qp/internal/quasi"
)

const (
	stepFraction = 0.999
	// A corrector is refined until its error is allowShare of what the step may
	// add. At pivotAt times that, the factors are made more stable.
	allowShare = 1e-2
	pivotAt    = 100
	// A step that keeps less than keptShare of a residual was not held up.
	keptShare = 0.3
)

// measure computes the residuals, and returns the largest relative error.
func (m *Method) measure() float64 {
	objective, gradientSize := m.residuals(m.x, m.y, m.z, m.ax)
	gradientSize++
	var gap, primal float64
	pointSize := 1 + normInf(m.x)
	for k := range m.bounds {
		b := &m.bounds[k]
		m.z[b.variable] -= b.sign * b.dual
		b.residual = b.sign*(m.x[b.variable]-b.at) - b.gap
		gap += b.gap * b.dual
		if math.Abs(b.residual) > primal*(pointSize+b.gap) {
			primal = math.Abs(b.residual) / (pointSize + b.gap)
		}
	}
	for j, lower := range m.Lower {
		if lower == m.Upper[j] {
			m.z[j] = 0
		}
	}
	rows, dual, dualSize := normInf(m.ax), normInf(m.z), gradientSize+normInf(m.y)
	gap /= min(1, math.Abs(m.CostScale)) + math.Abs(objective)
	m.allowance = [2]float64{max(dual, min(gap, 1)/10*gradientSize), max(rows, min(gap, 1)/10*pointSize)}
	m.ownWork += 20 * int64(len(m.bounds))

	m.regularize(gap, math.Sqrt(dualSize/pointSize), dual/dualSize, rows/pointSize)
	return max(primal, rows/pointSize, dual/dualSize, gap)
}

func (m *Method) factorize() error {
	for j, lower := range m.Lower {
		if m.theta[j] = m.gamma; lower == m.Upper[j] {
			m.theta[j] = quasi.Absent
		}
	}
	for k := range m.bounds {
		b := &m.bounds[k]
		b.inverse = 1 / b.gap
		m.theta[b.variable] += b.dual * b.inverse
	}
	return m.newton.factorize(m.ctx, m.theta, m.delta)
}

// step takes a predictor and a corrector from one factorization.
func (m *Method) step() error {
	if err := m.factorize(); err != nil {
		return err
	}
	if len(m.bounds) > 0 {
		m.predict()
	}
	allowance := [2]float64{allowShare * m.allowance[0], allowShare * m.allowance[1]}
	primalStep, dualStep, excess := m.direction(&allowance)
	if !(excess <= pivotAt) && (m.stiffen() || m.newton.UsePivoting()) {
		return m.step()
	}
	if !fault.Finite(normInf(m.p) + normInf(m.w)) {
		return fault.ErrNotFinite
	}
	// Unequal steps go further, but add their difference times Hp to z.
	if m.lastStep = min(primalStep, dualStep); primalStep != dualStep {
		m.h.MulVecTo(m.hp, true, m.p)
		if math.Abs(primalStep-dualStep)*normInf(m.hp) > m.allowance[0] {
			primalStep, dualStep = m.lastStep, m.lastStep
		}
	}
	m.gammaError, m.deltaError = 0, 0
	if m.gamma*normInf(m.p) > keptShare*normInf(m.z) {
		m.gammaError = m.gamma * normInf(m.p)
	}
	if m.delta*normInf(m.w) > keptShare*normInf(m.ax) {
		m.deltaError = m.delta * normInf(m.w)
	}
	kernels.Axpy(primalStep, m.p, m.x)
	kernels.Axpy(-dualStep, m.w, m.y)
	for k := range m.bounds {
		b := &m.bounds[k]
		b.gap, b.dual = b.gap+primalStep*b.dGap, b.dual+dualStep*b.dDual
	}
	m.Steps++
	return nil
}

// predict finds the step that would close every gap·dual, and from how far it
// gets sets the targets of the corrector.
func (m *Method) predict() {
	var before, after float64
	for k := range m.bounds {
		b := &m.bounds[k]
		b.target = -b.gap * b.dual
		before -= b.target
	}
	primalStep, dualStep, _ := m.direction(nil)
	for k := range m.bounds {
		b := &m.bounds[k]
		after += (b.gap + primalStep*b.dGap) * (b.dual + dualStep*b.dDual)
	}
	m.flips = 0
	ratio := min(after/before, 1)
	centre, trust := ratio*ratio*ratio*before/float64(len(m.bounds)), min(1, 10*min(primalStep, dualStep))
	for k := range m.bounds {
		b := &m.bounds[k]
		if active := b.dGap*b.dual < b.dDual*b.gap; active != b.active {
			b.active = active
			m.flips++
		}
		b.target += centre - b.dGap*b.dDual*trust
	}
}

// direction solves the Newton equations for the targets, and returns the
// longest steps that keep the gaps and the multipliers positive.
func (m *Method) direction(allowance *[2]float64) (primalStep, dualStep, excess float64) {
	copy(m.p, m.z)
	copy(m.w, m.ax)
	kernels.Scale(-1, m.p)
	kernels.Scale(-1, m.w)
	for k := range m.bounds {
		b := &m.bounds[k]
		m.p[b.variable] += b.sign * (b.target - b.dual*b.residual) * b.inverse
	}
	excess = m.newton.solve(m.p, m.w, allowance)
	primalStep, dualStep = 1/stepFraction, 1/stepFraction
	for k := range m.bounds {
		b := &m.bounds[k]
		b.dGap = b.sign*m.p[b.variable] + b.residual
		b.dDual = (b.target - b.dual*b.dGap) * b.inverse
		if b.gap+primalStep*b.dGap < 0 {
			primalStep = -b.gap / b.dGap
		}
		if b.dual+dualStep*b.dDual < 0 {
			dualStep = -b.dual / b.dDual
		}
	}
	return stepFraction * primalStep, stepFraction * dualStep, excess
}
