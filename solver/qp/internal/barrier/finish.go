package barrier

import (
	"math"

	"github.com/blocklu/blocklu/internal/work"
	"github.com/blocklu/blocklu/kernels"
	"github.com/blocklu/blocklu/model"
	"github.com/blocklu/blocklu/solver/qp/internal/quasi"
)

// finishSizes are the regularizations of the equations of a working set. A smaller
// one is taken when corrections converge too slowly, and the last needs pivoting.
var finishSizes = [...]float64{1e-9, 1e-12, 1e-16}

const (
	maxRounds      = 6
	maxCorrections = 12
	// solvedError is the error, relative to their terms, at which those equations
	// count as solved. A bound or a sign counts as violated beyond wrongError.
	solvedError = 1e-12
	wrongError  = 1e-11
	// Corrections go on while they gain, down to this absolute error.
	// Only beyond slowMargin times that is a smaller regularization worth a factorization.
	absoluteAim = 1e-10
	slowMargin  = 5
	epsilon     = 0x1p-52
)

// finisher holds the point that is being put on a working set.
type finisher struct {
	level          int // in finishSizes
	lastIsBest     bool
	trial          Point
	reduced, rows  []float64 // c + Hx − Aᵀy, and Ax
	zSize, rowSize []float64 // the magnitudes of their terms
	carry          []float64 // the rounding errors of rows
	xFloor, zFloor float64   // rounding errors that reach every entry
}

// finish tries to turn the guess in dst into an exact optimum. It solves for the
// minimizer on the working set, exchanges whatever is then violated, and repeats
// while that converges. It changes dst only if it succeeds.
func (m *Method) finish(dst Point) (done bool, err error) {
	t := &m.trial
	if t.X == nil {
		m.reduced, m.zSize = make([]float64, len(m.x)), make([]float64, len(m.x))
		m.rows, m.rowSize, m.carry = make([]float64, m.Rows), make([]float64, m.Rows), make([]float64, m.Rows)
	}
	t.X, t.Y, t.Status = append(t.X[:0], dst.X...), append(t.Y[:0], dst.Y...), append(t.Status[:0], dst.Status...)
	before := math.MaxInt
	for range maxRounds {
		if err := m.proceed(); err != nil {
			return done, err
		}
		m.Rounds++
		residual, slow, err := m.minimize()
		if err != nil {
			return done, err
		}
		changes := m.exchange()
		if slow && changes == 0 && m.level+1 < len(finishSizes) {
			if m.level++; m.level+1 == len(finishSizes) {
				m.newton.UsePivoting()
			}
			if residual <= solvedError {
				done = true
				dst.set(t)
			}
			continue
		}
		if changes == 0 && residual <= solvedError {
			dst.set(t)
			m.lastIsBest = true
			return true, nil
		}
		if changes == 0 || changes > before || !(residual < 1e-6) {
			break
		}
		before = changes
	}
	return done, nil
}

func (p Point) set(from *Point) {
	copy(p.X, from.X)
	copy(p.Y, from.Y)
	copy(p.Status, from.Status)
}

// minimize moves the trial point to a minimizer on its working set, and returns
// the relative error that is left. The matrix is regularized but the residuals are
// not, so where the solution is not unique it stays near the interior point,
// whose gaps and multipliers are safely positive (Mehrotra and Ye, 1993).
func (m *Method) minimize() (residual float64, slow bool, err error) {
	t := &m.trial
	unit := math.Sqrt((1 + normInf(t.Y) + normInf(m.Cost)) / (1 + normInf(t.X)))
	gamma, delta := min(finishSizes[m.level]*min(unit, 1), m.neededGamma), min(finishSizes[m.level]/max(unit, 1), m.neededDelta)
	for j, status := range t.Status {
		switch m.theta[j] = quasi.Absent; {
		case status == model.AtLower:
			t.X[j] = m.Lower[j]
		case status == model.AtUpper:
			t.X[j] = m.Upper[j]
		case j < m.Cols:
			m.theta[j] = gamma
		default:
			m.theta[j], t.Y[j-m.Cols] = 1/quasi.Absent, 0
		}
	}
	if err := m.newton.factorize(m.ctx, m.theta, delta); err != nil {
		return 0, false, err
	}
	previous := math.Inf(1)
	for step := 0; ; step++ {
		relative, absolute := m.exactResiduals()
		if relative <= solvedError/100 && absolute <= absoluteAim || relative <= epsilon || !(relative < previous/2) || step == maxCorrections {
			return relative, relative > solvedError || absolute > absoluteAim*slowMargin && relative > 8*epsilon, nil
		}
		if step > 0 {
			previous = relative
		}
		m.newton.solve(m.p, m.w, nil)
		kernels.Axpy(1, m.p[:m.Cols], t.X[:m.Cols])
		for i, w := range m.w {
			if t.Status[m.Cols+i] != model.Basic {
				t.Y[i] -= w
			}
		}
	}
}

// exactResiduals computes the residuals of the trial point in doubled precision,
// sets the moving slacks from their rows, and leaves the right-hand side of a
// correction in p and w. It returns the largest error relative to its terms, and
// the largest in the problem's own units, the duality gap included.
func (m *Method) exactResiduals() (relative, absolute float64) {
	t, costScale := &m.trial, math.Abs(m.CostScale)
	m.accumulate()
	m.xFloor, m.zFloor = normInf(t.X)*floorShare, normInf(m.zSize)*floorShare
	gap := 0.0
	for j, z := range m.reduced[:m.Cols] {
		if m.p[j] = 0; t.Status[j] == model.Basic && z != 0 {
			m.p[j], gap = -z, gap+z*t.X[j]
			relative, absolute = raise(relative, math.Abs(z)/(m.zSize[j]+m.zFloor)), raise(absolute, math.Abs(z)/(costScale*m.Scaling.Column[j]))
		}
	}
	for i, sum := range m.rows {
		j := m.Cols + i
		m.p[j], m.w[i], m.reduced[j], m.zSize[j] = 0, 0, -t.Y[i], math.Abs(t.Y[i])
		if t.Status[j] == model.Basic {
			t.X[j] = -sum - m.carry[i]
		} else if r := sum + t.X[j] + m.carry[i]; r != 0 {
			m.w[i], gap = -r, gap+r*t.Y[i]
			relative, absolute = raise(relative, math.Abs(r)/(m.rowSize[i]+math.Abs(t.X[j])+m.xFloor)), raise(absolute, math.Abs(r)/m.Scaling.Row[i])
		}
	}
	if math.IsNaN(gap + m.xFloor + m.zFloor) {
		return math.Inf(1), math.Inf(1)
	}
	return relative, max(absolute, math.Abs(gap)/costScale)
}

// floorShare is the least part of the largest entry of a vector against which an
// error in another is measured.
const floorShare = 1e-6

// accumulate computes the reduced costs of the columns and the sums of the rows.
func (m *Method) accumulate() {
	t := &m.trial
	clear(m.rows)
	clear(m.carry)
	clear(m.rowSize)
	for j, x := range t.X[:m.Cols] {
		sum, carry, size := m.Cost[j], 0.0, math.Abs(m.Cost[j])
		h, a := m.h.Column(j), m.Column(j)
		for k, i := range h.Index {
			sum, carry = work.AddProduct(sum, carry, h.Value[k], t.X[i])
			size += math.Abs(h.Value[k] * t.X[i])
		}
		for k, i := range a.Index {
			sum, carry = work.AddProduct(sum, carry, -a.Value[k], t.Y[i])
			size += math.Abs(a.Value[k] * t.Y[i])
		}
		m.reduced[j], m.zSize[j] = sum+carry, size
		for k := 0; k < len(a.Index) && x != 0; k++ {
			i := a.Index[k]
			m.rows[i], m.carry[i] = work.AddProduct(m.rows[i], m.carry[i], a.Value[k], x)
			m.rowSize[i] += math.Abs(a.Value[k] * x)
		}
	}
	m.ownWork += int64(6*len(m.Value) + 3*m.h.Nonzeros() + 8*len(t.X))
}

// exchange puts the violated bounds in the working set, takes out those whose
// multipliers have the wrong sign, and counts both.
func (m *Method) exchange() (changes int) {
	t := &m.trial
	for j, status := range t.Status {
		x, z, lower, upper := t.X[j], m.reduced[j], m.Lower[j], m.Upper[j]
		switch {
		case status == model.Basic && (x < lower || x > upper):
			size, unit := math.Abs(x), 0.0
			if j < m.Cols {
				unit = 1 / m.Scaling.Column[j]
			} else {
				size, unit = m.rowSize[j-m.Cols], m.Scaling.Row[j-m.Cols]
			}
			if t.X[j] = min(max(x, lower), upper); math.Abs(x-t.X[j]) <= tolerance(size+m.xFloor, unit) {
				continue
			}
			if t.Status[j] = model.AtLower; x > upper {
				t.Status[j] = model.AtUpper
			}
		case lower < upper && (status == model.AtLower && z < 0 || status == model.AtUpper && z > 0):
			unit := math.Abs(m.CostScale)
			if j < m.Cols {
				unit *= m.Scaling.Column[j]
			} else {
				unit /= m.Scaling.Row[j-m.Cols]
			}
			if math.Abs(z) <= tolerance(m.zSize[j]+m.zFloor, unit) {
				continue
			}
			t.Status[j] = model.Basic
		default:
			continue
		}
		changes++
	}
	return changes
}

// tolerance returns the violation that is allowed of a quantity with terms of
// the given size, if unit is 1 in the problem's own units.
func tolerance(size, unit float64) float64 {
	return max(min(wrongError*size, absoluteAim*unit), 4*epsilon*size)
}
