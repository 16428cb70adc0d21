package certify

import (
	"math"

	"github.com/blocklu/blocklu/internal/fault"
	"github.com/blocklu/blocklu/internal/work"
)

const (
	// A sum that ought to be zero is taken as zero below this fraction of its own
	// terms, so the test does not depend on the units of rows and columns. The
	// rays of a quadratic program come from less accurate solves.
	cancelledLinear    = 1e-12
	cancelledQuadratic = 1e-9
	// noise is the rounding error allowed in the sum that decides a certificate.
	noise = 1e-14
)

func (p *Problem) cancelled() float64 {
	if p.isLinear() {
		return cancelledLinear
	}
	return cancelledQuadratic
}

// Defect is a reason why a ray proves nothing.
type Defect uint8

// The defects. Flaw.Index and Flaw.Value mean what each comment says.
const (
	None          Defect = iota
	Malformed            // the ray has a wrong length, or is not finite
	OpenRow              // a row, with its multiplier, lacks the bound that this needs
	OpenColumn           // a column, with its entry of Aᵀy, lacks the bound that this needs
	NoSeparation         // the gap, and Size that of its terms
	BlockedColumn        // a column has a bound ahead
	BlockedRow           // a row, with its rate, has a bound ahead
	NoDescent            // the slope, and Size the curvature
)

// Flaw says what is wrong with a ray. The zero value says that nothing is.
type Flaw struct {
	Defect      Defect
	Index       int
	Value, Size float64
}

// Infeasible confirms Farkas's certificate: min yᵀr − max (Aᵀy)ᵀx > 0.
func (c *Checker) Infeasible(p *Problem, y []float64) Flaw {
	if len(y) != len(p.RowLower) {
		return Flaw{Defect: Malformed}
	}
	var gap, size float64
	for i, yi := range y {
		if yi == 0 {
			continue
		}
		if !fault.Finite(yi) {
			return Flaw{Defect: Malformed}
		}
		lower, upper := p.RowBounds(i)
		term := leastProduct(yi, lower, upper)
		if math.IsInf(term, 0) {
			return Flaw{Defect: OpenRow, Index: i, Value: yi}
		}
		gap, size = gap+term, size+math.Abs(term)
	}
	cancelled := p.cancelled()
	c.Slip = 0
	for j := range p.Cost {
		z, zSize := dot(p.A.Column(j), y)
		if zSize == 0 {
			continue
		}
		lower, upper := p.Bounds(j)
		at := lower
		if z > 0 {
			at = upper
		}
		if math.Abs(z) <= cancelled*zSize { // so that a far bound cannot magnify the noise
			if at = min(max(0, lower), upper); math.Abs(z) > c.Slip*zSize && leastProduct(-z, lower, upper) < -z*at {
				c.Slip = math.Abs(z) / zSize
			}
		}
		if math.IsInf(at, 0) {
			return Flaw{Defect: OpenColumn, Index: j, Value: z}
		}
		gap, size = gap-z*at, size+zSize*math.Abs(at)
	}
	if !(gap > noise*size) {
		return Flaw{Defect: NoSeparation, Value: gap, Size: size}
	}
	return Flaw{}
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

// Unbounded confirms that no bound stops d, and that the objective improves
// without end along it from x.
func (c *Checker) Unbounded(p *Problem, x, d []float64) Flaw {
	norm := maxAbs(d)
	if len(d) != len(x) || !fault.Finite(norm) {
		return Flaw{Defect: Malformed}
	}
	for j, dj := range d {
		if lower, upper := p.Bounds(j); stops(dj, lower, upper) {
			return Flaw{Defect: BlockedColumn, Index: j}
		}
	}
	c.rates = work.Sized(c.rates, len(p.RowLower))
	c.multiply(p, d, c.rates)
	c.Slip = 0
	for i, v := range c.rates {
		if !fault.Finite(c.rowSize[i]) {
			return Flaw{Defect: Malformed}
		}
		if lower, upper := p.RowBounds(i); stops(v, lower, upper) {
			if c.Slip = max(c.Slip, math.Abs(v)/c.rowSize[i]); c.Slip > p.cancelled() {
				return Flaw{Defect: BlockedRow, Index: i, Value: v}
			}
		}
	}
	return p.descends(x, d, norm)
}

// stops reports whether a bound lies ahead of a value that changes at this rate.
func stops(rate, lower, upper float64) bool {
	return rate < 0 && fault.Finite(lower) || rate > 0 && fault.Finite(upper)
}

// descends confirms negative curvature along d, or none and a negative slope.
func (p *Problem) descends(x, d []float64, norm float64) Flaw {
	var slope, slopeSize, curvature, flat float64
	for j, dj := range d {
		g, gSize := p.gradient(j, x)
		slope, slopeSize = slope+p.Sign*g*dj, slopeSize+gSize*math.Abs(dj)
		if p.H != nil {
			h := p.H.Column(j)
			hd, hdSize := dot(h, d)
			curvature += p.Sign * hd * dj
			flat += 100*noise*hdSize*math.Abs(dj) + noise*norm*maxAbs(h.Value)*min(math.Abs(dj), cancelledQuadratic*norm)
		}
	}
	if curvature < -flat || curvature <= flat && slope < -100*noise*slopeSize {
		return Flaw{}
	}
	return Flaw{Defect: NoDescent, Value: slope, Size: curvature}
}

// Combination returns entry j of Aᵀy, or zero if Infeasible takes it for that.
func (p *Problem) Combination(j int, y []float64) float64 {
	if z, size := dot(p.A.Column(j), y); math.Abs(z) > p.cancelled()*size {
		return z
	}
	return 0
}
