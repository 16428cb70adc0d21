package model

import (
	"math"

	"github.com/blocklu/blocklu/sparse"
)

// Scaling holds the diagonals of R and C in the scaled matrix R·A·C. A solution
// x̂, ŷ of the scaled problem gives x = C·x̂ and y = R·ŷ.
type Scaling struct {
	Row, Column []float64
}

const (
	maxScalingPasses = 8
	// A pass must shrink the ratio of the largest entry to the smallest by this
	// factor to earn another.
	scalingGain = 0.8
	// maxScaleExponent keeps scaled data far from overflow and underflow.
	maxScaleExponent = 60
)

// GeometricScaling returns factors that bring the entries of A close to one.
// Rows and columns are divided in turn by the geometric mean of their largest
// and smallest entries (Fourer, 1982), and at last each column by its largest.
// The factors are powers of two, so scaling causes no rounding error.
func (p *Problem) GeometricScaling() Scaling {
	m, n := p.Dims()
	s := Scaling{make([]float64, m), make([]float64, n)}
	for i := range s.Row {
		s.Row[i] = 1
	}
	for j := range s.Column {
		s.Column[j] = 1
	}
	rows := make([]extent, m)
	for pass, before := 0, math.Inf(1); pass < maxScalingPasses; pass++ {
		s.balanceRows(p, rows)
		spread := s.balanceColumns(p)
		if spread > scalingGain*before || spread < 4 {
			break
		}
		before = spread
	}
	for i, r := range s.Row {
		s.Row[i] = nearestPowerOfTwo(r)
	}
	for j := range s.Column {
		if e := s.columnExtent(p.Column(j)); e.largest > 0 {
			s.Column[j] = nearestPowerOfTwo(1 / e.largest)
		}
	}
	return s
}

// extent is the range of the magnitudes in a row or column; zero if empty.
type extent struct{ smallest, largest float64 }

func (e *extent) add(v float64) {
	if v < e.smallest || e.largest == 0 {
		e.smallest = v
	}
	if v > e.largest {
		e.largest = v
	}
}

// factor returns the reciprocal of the geometric mean. An entry far smaller
// than the largest is probably noise, and has only a bounded say.
func (e extent) factor() float64 {
	if e.largest == 0 {
		return 1
	}
	return 1 / (e.largest * math.Sqrt(max(e.smallest/e.largest, 1e-12)))
}

func (s Scaling) balanceRows(p *Problem, rows []extent) {
	clear(rows)
	for j, scale := range s.Column {
		c := p.Column(j)
		for k, i := range c.Index {
			rows[i].add(math.Abs(c.Value[k]) * scale)
		}
	}
	for i, e := range rows {
		s.Row[i] = e.factor()
	}
}

// balanceColumns returns the largest ratio of two entries in a column.
func (s Scaling) balanceColumns(p *Problem) (spread float64) {
	for j := range s.Column {
		e := s.columnExtent(p.Column(j))
		s.Column[j] = e.factor()
		if e.largest > spread*e.smallest {
			spread = e.largest / e.smallest
		}
	}
	return spread
}

func (s Scaling) columnExtent(c sparse.Column) (e extent) {
	for k, i := range c.Index {
		e.add(math.Abs(c.Value[k]) * s.Row[i])
	}
	return e
}

func nearestPowerOfTwo(v float64) float64 {
	fraction, exponent := math.Frexp(v)
	if fraction < math.Sqrt2/2 {
		exponent--
	}
	return math.Ldexp(1, min(max(exponent, -maxScaleExponent), maxScaleExponent))
}
