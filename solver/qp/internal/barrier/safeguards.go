package barrier

const (
	// γ and δ are gapShare of the relative gap, within these limits.
	gapShare       = 1e-4
	minReg, maxReg = 1e-13, 1e-8
	// One that accounts for the share holdsUp of a residual above negligible is
	// divided by cutBy, down to leastReg.
	holdsUp        = 0.5
	negligible     = 1e-11
	cutBy          = 100
	leastReg       = 1e-18
	maxStiffenings = 2
)

// regularization keeps the Newton matrix quasi-definite.
type regularization struct {
	gamma, delta float64 // primal and dual
	// The residuals γp and δw that the last step left, or 0 if they were small
	// beside those that it started from.
	gammaError, deltaError float64
	// The values to which those residuals have forced γ and δ, or 1.
	neededGamma, neededDelta float64
	floor                    float64 // under the size of both, since stiffen
	stiffened                int
}

const (
	// A jam is jamSteps steps in a row that are under shortStep and raise the
	// multipliers by jamGrowth.
	jamSteps  = 3
	shortStep = 0.3
	jamGrowth = 1.2
	// A restart adds restartMargin times the largest multiplier to the multipliers,
	// and restartGap times the residual of the rows to the gaps.
	restartMargin = 1e3
	restartGap    = 10
	maxRestarts   = 3
)

// jam is what isJammed remembers.
type jam struct {
	shortSteps, restarts int
	lastDualSize         float64
}

// regularize lowers γ and δ with the relative gap. γ has the units of y over those
// of x, which unit is the root of, and δ the reverse. A step leaves the residuals
// γp and δw, so each is also lowered if that is what holds its residual up.
func (m *Method) regularize(gap, unit, dual, primal float64) {
	size := min(max(gap*gapShare, minReg, m.floor), maxReg)
	m.gamma, m.delta = min(m.gamma, size*min(unit, 1)), min(m.delta, size/max(unit, 1))
	matters := max(min(gap, 1)*gapShare, negligible)
	if dual > matters && m.gammaError > holdsUp*normInf(m.z) {
		m.gamma = max(m.gamma/cutBy, leastReg)
		m.neededGamma = m.gamma
	}
	if primal > matters && m.deltaError > holdsUp*normInf(m.ax) {
		m.delta = max(m.delta/cutBy, leastReg)
		m.neededDelta = m.delta
	}
}

// stiffen raises γ and δ, which makes the fixed pivot order more stable. It
// reports false once that has been tried enough.
func (m *Method) stiffen() bool {
	if m.stiffened++; m.stiffened > maxStiffenings {
		return false
	}
	m.gamma, m.delta = min(m.gamma*cutBy, maxReg), min(m.delta*cutBy, maxReg)
	m.floor = max(m.gamma, m.delta)
	return true
}

// isJammed reports whether several short steps in a row have only made the
// multipliers grow. They started far too small, and the gaps have closed before
// the rows were satisfied.
func (m *Method) isJammed() bool {
	size := normInf(m.y)
	if m.shortSteps++; m.lastStep > shortStep || size < jamGrowth*m.lastDualSize {
		m.shortSteps = 0
	}
	m.lastDualSize = size
	return m.shortSteps >= jamSteps && m.restarts < maxRestarts
}

// recentre moves the gaps and multipliers well away from zero.
func (m *Method) recentre() {
	dualShift, gapShift := restartMargin*m.lastDualSize, restartGap*normInf(m.ax)
	for k := range m.bounds {
		b := &m.bounds[k]
		b.gap += gapShift
		b.dual += dualShift * gapShift / b.gap
	}
	m.shortSteps, m.restarts = 0, m.restarts+1
}
