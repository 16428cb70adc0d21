package model

import (
	"math"

	"github.com/blocklu/blocklu/internal/fault"
)

const (
	// cancelled is the fraction of its terms below which a sum that ought to be
	// zero is taken as zero.
	cancelled = 1e-9
	// noise is the rounding error allowed in the entries of a ray, relative to
	// the largest, and in the sum that decides a certificate.
	noise = 1e-14
)

func maxAbs(x []float64) float64 {
	largest := 0.0
	for _, v := range x {
		largest = max(largest, math.Abs(v))
	}
	return largest
}

// checkInfeasible confirms Farkas's certificate: min yᵀr − max (Aᵀy)ᵀx > 0.
func (p *Problem) checkInfeasible(y []float64) error {
	if p.HasCrossedBounds() {
		return nil
	}
	m, n := p.Dims()
	norm := maxAbs(y)
	if len(y) != m || !fault.Finite(norm) {
		return unconfirmed("infeasibility needs a finite ray with %d entries", m)
	}
	var gap, size float64
	for i, yi := range y {
		lower, upper := p.RowBounds(i)
		term := leastProduct(yi, lower, upper)
		if math.IsInf(term, 0) {
			return unconfirmed("the ray has %.2g for row %q, which has no bound on that side", yi, p.RowName(i))
		}
		gap, size = gap+term, size+math.Abs(term)
	}
	for j := range n {
		lower, upper := p.Bounds(j)
		z, zSize := dot(p.Column(j), y)
		term := leastProduct(-z, lower, upper)
		if !math.IsInf(term, 0) {
			gap += term
			if z != 0 {
				size += zSize * math.Abs(term/z)
			}
		} else if math.Abs(z) > cancelled*zSize+noise*norm*maxAbs(p.Column(j).Value) {
			return unconfirmed("the ray leaves %.2g on column %q, which has no bound on that side", z, p.ColumnName(j))
		}
	}
	if !(gap > noise*size) {
		return unconfirmed("the ray separates the bounds by %.2g, with terms of size %.2g", gap, size)
	}
	return nil
}

// leastProduct returns the minimum of a·v over lower ≤ v ≤ upper.
func leastProduct(a, lower, upper float64) float64 {
	switch {
	case a > 0:
		return a * lower
	case a < 0:
		return a * upper
	}
	return 0
}

// checkUnbounded confirms that no bound stops d, and that the objective falls
// without end along it from x.
func (p *Problem) checkUnbounded(x, d []float64) error {
	norm := maxAbs(d)
	if len(d) != len(x) || !fault.Finite(norm) {
		return unconfirmed("unboundedness needs a finite ray with %d entries", len(x))
	}
	rowNorm := make([]float64, len(p.RowLower))
	for j, dj := range d {
		if lower, upper := p.Bounds(j); stops(dj, lower, upper) {
			return unconfirmed("the ray runs into a bound of column %q", p.ColumnName(j))
		}
		c := p.Column(j)
		for k, i := range c.Index {
			rowNorm[i] = max(rowNorm[i], math.Abs(c.Value[k]))
		}
	}
	ad := p.activities(d)
	for i, v := range ad.sum {
		lower, upper := p.RowBounds(i)
		if stops(v, lower, upper) && math.Abs(v) > cancelled*ad.size[i]+noise*norm*rowNorm[i] {
			return unconfirmed("the ray runs into a bound of row %q at rate %.2g", p.RowName(i), v)
		}
	}
	return p.checkDescent(x, d, norm)
}

// stops reports whether a bound lies ahead of a value that changes at this rate.
func stops(rate, lower, upper float64) bool {
	return rate < 0 && fault.Finite(lower) || rate > 0 && fault.Finite(upper)
}

// checkDescent confirms negative curvature along d, or none and a negative slope.
func (p *Problem) checkDescent(x, d []float64, norm float64) error {
	var slope, slopeSize, curvature, flat float64
	sign := p.Sense.Sign()
	for j, dj := range d {
		g, gSize := p.gradient(j, x)
		slope, slopeSize = slope+sign*g*dj, slopeSize+gSize*math.Abs(dj)
		if p.H != nil {
			h := p.H.Column(j)
			hd, hdSize := dot(h, d)
			curvature += sign * hd * dj
			flat += 100*noise*hdSize*math.Abs(dj) + noise*norm*maxAbs(h.Value)*min(math.Abs(dj), cancelled*norm)
		}
	}
	if curvature < -flat || curvature <= flat && slope < -100*noise*slopeSize {
		return nil
	}
	return unconfirmed("the objective has slope %.2g and curvature %.2g along the ray", slope, curvature)
}
