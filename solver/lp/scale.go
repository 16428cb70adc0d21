package lp

import (
	"math"

	"github.com/blocklu/blocklu/internal/work"
	"github.com/blocklu/blocklu/model"
)

// scalingStyle says how the engine scales a problem.
type scalingStyle uint8

const (
	balanced scalingStyle = iota
	unscaled
)

// Right-hand sides are left alone while their typical exponent is in this range.
const minBoundExponent, maxBoundExponent = 0, 12

// maxSpread is the ratio of two entries of A up to which the problem's own units
// are a better start than geometric scaling: they lead to fewer iterations.
const maxSpread = 1e7

// chooseScaling sets e.Scaling, and returns the scale of the costs. Scaling A leaves
// the common size of the variables and that of the costs open; both are set from
// typical values, since the tolerances are absolute.
func (e *engine) chooseScaling(style scalingStyle) (costScale float64) {
	p, s := e.problem, &e.Scaling
	m, n := p.Dims()
	s.Row, s.Column = work.Filled(s.Row, m, 1), work.Filled(s.Column, n, 1)
	smallest, largest := p.A.Range()
	e.spread, e.unit, e.scaledLines, e.unscaledLines = largest/smallest, 1, m+n, 0
	if style == unscaled {
		return 1
	}
	if e.spread > maxSpread {
		*s = (&model.Problem{Cost: p.Cost, RowLower: p.RowLower, A: p.A.Sparse(m)}).GeometricScaling()
	}
	e.normalizeRows(0, 1)
	e.normalizeColumns(0, m)
	sizes := &e.exponents
	for i, scale := range s.Row {
		lower, upper := p.RowBounds(i)
		sizes.add(lower * scale)
		sizes.add(upper * scale)
	}
	if sizes.count == 0 {
		for j, scale := range s.Column {
			lower, upper := p.Bounds(j)
			sizes.add(lower / scale)
			sizes.add(upper / scale)
		}
	}
	typical := sizes.takeMedian()
	e.unit = math.Ldexp(1, typical-min(max(typical, minBoundExponent), maxBoundExponent))
	for i := range s.Row {
		s.Row[i] /= e.unit
	}
	for j := range s.Column {
		s.Column[j] *= e.unit
		sizes.add(p.Cost[j] * s.Column[j])
	}
	return math.Ldexp(1, -sizes.takeMedian())
}

// isWide reports whether the entries of A differ so much in size that a violation
// at the level of rounding error can decide the answer.
func (e *engine) isWide() bool { return e.spread >= 1e4 }

// normalizeRows gives the rows from first on about unit length, as steepest edge
// assumes of them. An empty row gets the scale fallback.
func (e *engine) normalizeRows(first int, fallback float64) {
	a, s := &e.problem.A, &e.Scaling
	e.lowParts = work.Zeroed(e.lowParts, len(s.Row))
	squares := e.lowParts
	for j, scale := range s.Column {
		for k := a.Start[j+1] - 1; k >= a.Start[j] && int(a.Index[k]) >= first; k-- {
			i := a.Index[k]
			v := a.Value[k] * scale * s.Row[i]
			squares[i] += v * v
		}
	}
	for i := first; i < len(squares); i++ {
		if s.Row[i] *= normalizer(squares[i]); squares[i] == 0 {
			s.Row[i] = fallback
		}
	}
}

// normalizeColumns does the same for the columns from first on, within the first
// so many rows.
func (e *engine) normalizeColumns(first, rows int) {
	a, s := &e.problem.A, &e.Scaling
	for j := first; j < len(s.Column); j++ {
		c, sum := a.Column(j), 0.0
		for k, i := range c.Index {
			if int(i) < rows {
				v := c.Value[k] * s.Column[j] * s.Row[i]
				sum += v * v
			}
		}
		s.Column[j] *= normalizer(sum)
	}
}

// extendScaling scales the rows and columns that follow the old ones. It reports
// false if the entries have come to need geometric scaling, which they did not
// before.
func (e *engine) extendScaling(oldRows, oldCols int, c *edits) bool {
	m, n := e.problem.Dims()
	s := &e.Scaling
	for len(s.Column) < n {
		s.Column = append(s.Column, e.unit)
	}
	e.normalizeColumns(oldCols, oldRows)
	if oldRows < m {
		for len(s.Row) < m {
			s.Row = append(s.Row, 1)
		}
		e.normalizeRows(oldRows, 1/e.unit)
	}
	before := e.spread
	e.spread = max(before, c.spread)
	return !(e.spread > maxSpread && (before <= maxSpread || len(c.touched) > 0))
}

// normalizer returns a power of two near 1/√squares, or 1 if there is none.
func normalizer(squares float64) float64 {
	if squares == 0 || !(squares <= math.MaxFloat64) {
		return 1
	}
	e := -min(max((exponent(squares)+1)>>1, -maxExponent), maxExponent)
	return math.Float64frombits(uint64(e+exponentBias) << mantissaBits)
}

// costsAreScaled reports whether the costs of the form are still near the size that
// it was scaled for.
func (e *engine) costsAreScaled() bool {
	const samples, slack = 64, 6
	costs, sizes := e.Cost[:e.Cols], &e.exponents
	for j := 0; j < len(costs); j += 1 + len(costs)/samples {
		sizes.add(costs[j])
	}
	if few, median := sizes.count < samples/4, sizes.takeMedian(); !few && max(median, -median) <= slack/2 {
		return true
	}
	for _, c := range costs {
		sizes.add(c)
	}
	median := sizes.takeMedian()
	return max(median, -median) <= slack
}

const maxExponent, exponentBias, mantissaBits = 200, 1023, 52

// exponent returns ⌊log₂|v|⌋ for a normal number. math.Frexp takes several times as
// long, which shows in the solve of a small problem.
func exponent(v float64) int { return int(math.Float64bits(v)<<1>>(mantissaBits+1)) - exponentBias }

// exponents is a histogram of the binary exponents of finite nonzero numbers.
type exponents struct {
	bins      [2*maxExponent + 1]int32
	count     int
	low, high int // the bins in use
}

func (h *exponents) add(v float64) {
	if v != 0 && math.Abs(v) <= math.MaxFloat64 {
		k := min(max(exponent(v), -maxExponent), maxExponent) + maxExponent
		if h.count == 0 {
			h.low, h.high = k, k
		}
		h.bins[k]++
		h.count, h.low, h.high = h.count+1, min(h.low, k), max(h.high, k)
	}
}

// takeMedian returns the median exponent, or 0 if there is none, and empties h.
func (h *exponents) takeMedian() int {
	if h.count == 0 {
		return 0
	}
	k := h.low
	for seen := int(h.bins[k]); 2*seen < h.count; seen += int(h.bins[k]) {
		k++
	}
	clear(h.bins[h.low : h.high+1])
	h.count = 0
	return k - maxExponent
}
