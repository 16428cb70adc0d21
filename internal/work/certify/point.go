package certify

import (
	"math"

	"github.com/blocklu/blocklu/internal/fault"
	"github.com/blocklu/blocklu/internal/work"
)

// Point holds the values X and the row multipliers Y, with room for what follows
// from them: the activities AX and the reduced costs c + HX − AᵀY.
type Point struct{ X, Y, Activity, Reduced []float64 }

// Measures say how good a point is. model.Residuals and model.Violations define
// the first five.
type Measures struct {
	Primal, Dual                                 float64
	ColumnViolation, RowViolation, DualViolation float64
	Objective, Gap                               float64
	// Excess is the largest violation of a row that is more than the rounding
	// error of its terms could be, and Sloppy the largest that is more than their
	// last few bits. Both are absolute.
	Excess, Sloppy float64
	// Blur is the largest violation relative to the terms of its own sum alone, so it
	// does not depend on units. The residuals can be tiny while it is not.
	Blur float64
}

const (
	// rounding is the fraction of its terms that a computed sum may be off by.
	rounding = 1e-11
	lastBits = 2e-15
	// bigRow is the size of a row's terms beyond which a linear program gets no
	// more tolerance for them: a big-M row may not be off by whole units.
	bigRow = 1e3
)

// IsFeasible reports whether the point is feasible for p to the tolerance.
func (m *Measures) IsFeasible(p *Problem, tol float64) bool {
	return m.Primal <= tol && (m.Excess <= bigRow*tol || !p.isLinear())
}

// IsOptimal reports whether the point meets the KKT conditions to the tolerance.
func (m *Measures) IsOptimal(p *Problem, tol float64) bool {
	return m.IsFeasible(p, tol) && m.Dual <= tol
}

// Checker is the workspace of the checks. The zero value is ready.
type Checker struct {
	// Slip is the largest fraction of its terms by which a sum of the last ray missed
	// zero, and was let pass.
	Slip float64

	// The magnitudes of the terms of each activity and reduced cost.
	rowSize, columnSize []float64
	rates               []float64 // by row: the activities of a ray
	// share[i]·|yᵢ| is the most that dropping yᵢ would disturb a reduced cost,
	// relative to 1 + its size; ownShare, relative to its size alone.
	share, ownShare []float64
	hasShares       bool
}

// Measure fills in the activities and reduced costs of a point, and measures it.
// If a number is not finite, so are the residuals.
func (c *Checker) Measure(p *Problem, at Point) (m Measures) {
	c.multiply(p, at.X, at.Activity)
	c.price(p, at, &m)
	primal, dual := c.measureColumns(p, at, &m)
	rowPrimal, rowDual := c.measureRows(p, at, &m)
	if m.Gap = math.Abs(m.Gap); !fault.Finite(primal + rowPrimal) {
		m.Primal = math.NaN()
	}
	if !fault.Finite(dual + rowDual) {
		m.Dual = math.NaN()
	}
	return m
}

// multiply sets dst to Ax, and rowSize to the magnitudes of its terms.
func (c *Checker) multiply(p *Problem, x, dst []float64) {
	clear(dst)
	c.rowSize = work.Zeroed(c.rowSize, len(dst))
	size := c.rowSize[:len(dst)]
	for j, xj := range x {
		if xj == 0 {
			continue
		}
		column := p.A.Column(j)
		for k, i := range column.Index {
			term := column.Value[k] * xj
			dst[i] += term
			size[i] += math.Abs(term)
		}
	}
}

// price finds the reduced costs and the objective.
func (c *Checker) price(p *Problem, at Point, m *Measures) {
	c.columnSize, c.hasShares = work.Sized(c.columnSize, len(at.X)), false
	n := len(at.X)
	x, reduced, sizes, start := at.X, at.Reduced[:n], c.columnSize[:n], p.A.Start[1:n+1]
	index, value, y := p.A.Index, p.A.Value[:len(p.A.Index)], at.Y
	objective, k := p.Offset, 0
	for j, cost := range p.Cost[:n] {
		sum, size := 0.0, math.Abs(cost)
		for end := int(start[j]); k < end; k++ {
			term := value[k] * y[index[k]]
			sum += term
			size += math.Abs(term)
		}
		reduced[j], sizes[j] = cost-sum, size
		objective += cost * x[j]
	}
	if p.H != nil {
		for j := range x {
			hx, size := dot(p.H.Column(j), x)
			reduced[j] += hx
			sizes[j] += size
			objective += 0.5 * hx * x[j]
		}
	}
	m.Objective = objective
}

// measureColumns returns two sums that are finite if the values are, and if the
// reduced costs are.
func (c *Checker) measureColumns(p *Problem, at Point, m *Measures) (primal, dual float64) {
	n := len(at.X)
	lowers, uppers, reduced, sizes := p.Lower[:n], p.Upper[:n], at.Reduced[:n], c.columnSize[:n]
	for j, x := range at.X {
		z, size := p.Sign*reduced[j], sizes[j]
		primal, dual = primal+x, dual+size
		if x == lowers[j] && z >= 0 && x <= uppers[j] && x > -Infinity {
			continue // by far the commonest case
		}
		lower, upper := p.Bounds(j)
		if x < lower || x > upper {
			outside := max(lower-x, x-upper)
			m.ColumnViolation, m.Primal = max(m.ColumnViolation, outside), max(m.Primal, outside/(1+math.Abs(x)))
		}
		distance := slack(z, x, lower, upper)
		if z = math.Abs(z); z == 0 || distance == 0 {
			continue
		}
		if z > m.Dual*(1+size) {
			m.Dual = max(m.Dual, min(z/(1+size), distance/(1+math.Abs(x))))
		}
		if z > noise*size {
			m.addMultiplier(z, distance)
		}
		if z > m.Blur*size && distance > m.Blur*math.Abs(x) {
			m.Blur = min(z/size, distance/math.Abs(x))
		}
	}
	return primal, dual
}

// measureRows is measureColumns for the rows.
func (c *Checker) measureRows(p *Problem, at Point, m *Measures) (primal, dual float64) {
	for i, v := range at.Activity {
		lower, upper := p.RowBounds(i)
		y, size := p.Sign*at.Y[i], c.rowSize[i]
		primal, dual = primal+size, dual+y
		if v < lower {
			m.addRow(lower-v, size)
		} else if v > upper {
			m.addRow(v-upper, size)
		}
		if y == 0 {
			continue
		}
		distance := slack(y, v, lower, upper)
		if distance == 0 {
			continue
		}
		y = math.Abs(y)
		m.addMultiplier(y, distance)
		if relative := distance / (1 + size); distance > cancelledLinear*size {
			c.findShares(p)
			m.Dual = max(m.Dual, min(y*c.share[i], relative))
			m.Blur = max(m.Blur, min(y*c.ownShare[i], distance/size))
		} else if relative > 0 { // rounding error, and not worth a pass for the share
			m.Dual, m.Blur = max(m.Dual, relative), max(m.Blur, distance/size)
		}
	}
	return primal, dual
}

// addRow takes in a row that is outside its bounds.
func (m *Measures) addRow(outside, size float64) {
	if outside > m.RowViolation {
		m.RowViolation = outside
	}
	if outside > m.Primal*(1+size) {
		m.Primal = outside / (1 + size)
	}
	if outside > lastBits*size {
		m.Sloppy = max(m.Sloppy, outside)
	}
	if outside > rounding*size {
		m.Excess = max(m.Excess, outside)
	}
	if outside > m.Blur*size {
		m.Blur = min(outside/size, 1)
	}
}

// addMultiplier takes in a multiplier of this magnitude, whose variable is at
// this distance from the bound that its sign calls for.
func (m *Measures) addMultiplier(magnitude, distance float64) {
	if magnitude > m.DualViolation && distance > m.DualViolation {
		m.DualViolation = min(magnitude, distance)
	}
	if distance <= math.MaxFloat64 {
		m.Gap += magnitude * distance
	}
}

func (c *Checker) findShares(p *Problem) {
	if c.hasShares {
		return
	}
	c.hasShares = true
	c.share, c.ownShare = work.Zeroed(c.share, len(p.RowLower)), work.Zeroed(c.ownShare, len(p.RowLower))
	for j, size := range c.columnSize {
		column, weight, ownWeight := p.A.Column(j), 1/(1+size), 1/size
		for k, i := range column.Index {
			a := math.Abs(column.Value[k])
			if a*weight > c.share[i] {
				c.share[i] = a * weight
			}
			if a*ownWeight > c.ownShare[i] {
				c.ownShare[i] = a * ownWeight
			}
		}
	}
}

// slack returns the distance of v from the bound that a multiplier of a
// minimization calls for.
func slack(multiplier, v, lower, upper float64) float64 {
	if multiplier > 0 {
		return v - lower
	}
	return upper - v
}

// Bound returns the objective of the dual at the point that was last measured: no
// feasible point of the linear program p is better. A reduced cost that is within
// tol of zero, relative to its terms, is taken for zero if it calls for a bound
// that is absent or far. If any other calls for an absent bound, the result is
// infinitely good.
func (c *Checker) Bound(p *Problem, at Point, tol float64) float64 {
	bound := p.Sign * p.Offset
	for i, y := range at.Y {
		lower, upper := p.RowBounds(i)
		bound += leastProduct(p.Sign*y, lower, upper)
	}
	for j, z := range at.Reduced {
		lower, upper := p.Bounds(j)
		term := leastProduct(p.Sign*z, lower, upper)
		if math.Abs(z) <= tol*c.columnSize[j] && (math.IsInf(term, 0) || math.Abs(z) <= noise*c.columnSize[j]) {
			term = p.Sign * z * min(max(0, lower), upper)
		}
		bound += term
	}
	return p.Sign * bound
}
