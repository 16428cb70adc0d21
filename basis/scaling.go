package basis

import (
	"math"

	"github.com/blocklu/blocklu/internal/elimination/markowitz"
	"github.com/blocklu/blocklu/internal/work"
	"github.com/blocklu/blocklu/sparse"
)

// scaling keeps badly scaled rows from spoiling the choice of pivots and the
// tolerances. Those are all relative to a column, so the scale of the columns
// does not matter. Well-scaled matrices pay only for watching the spread.
type scaling struct {
	// rows multiplies each row by a power of two before it is factorized. It is
	// empty until that has been found to help.
	rows []float64
	// spread is a running mean, over the columns seen, of the binary orders of
	// magnitude between their largest and smallest scaled entry.
	spread float64
	// negligible is the size, relative to the right-hand side, at or below which
	// an entry of a result is taken for rounding error and dropped. Keeping such
	// entries would soon make every sparse result dense.
	negligible float64
	// After a fruitless attempt to balance the rows, wait factorizations are let
	// pass, of which rest remain.
	wait, rest int

	next     []float64 // rows, for the factorization under way
	logs     []rowLog
	scaled   markowitz.Columns
	byPlace  []float64
	rowSizes []float64
}

// rowLog accumulates the binary logarithm of a row's scale.
type rowLog struct{ current, sum, count float32 }

// widestScale bounds the binary logarithm of a row's scale.
const widestScale = 300

// wellScaled is the largest spread that needs no care.
const wellScaled = 6

// measures are the properties of a column under the present scaling.
type measures struct {
	size     float64 // of its largest entry
	least    float64 // of its smallest nonzero
	checksum float64 // its product with the probe vector: see accuracy.go
	spread   int     // −1 for fewer than two nonzeros
}

// measure takes the measures of c with its rows multiplied by scales, if any.
func measure(c sparse.Column, scales []float64) measures {
	largest, smallest, sum := uint64(0), uint64(math.MaxUint64), 0.0
	for k, v := range c.Value[:len(c.Index)] {
		if len(scales) > 0 {
			v *= scales[c.Index[k]]
		}
		size := math.Float64bits(v) << 1
		largest, smallest, sum = max(largest, size), min(smallest, size-1), sum+v*probe(c.Index[k])
	}
	spread := int(largest>>53) - int((smallest+1)>>53)
	if len(c.Index) < 2 || largest == 0 {
		spread = -1
	}
	return measures{math.Float64frombits(largest >> 1), math.Float64frombits((smallest + 1) >> 1), sum, spread}
}

// observe takes the spread of an entering column into account.
func (s *scaling) observe(spread int) {
	if spread >= 0 {
		s.setSpread(s.spread + (float64(spread)-s.spread)/8)
	}
}

// setSpread also lowers the drop tolerance, since entries that are small only
// for the scale of their row must not be mistaken for rounding error.
func (s *scaling) setSpread(spread float64) {
	const plain = 1e-15
	excess := uint64(min(max(int(3*(spread-wellScaled)), 0), 500))
	s.spread, s.negligible = spread, plain*math.Float64frombits((1023-excess)<<52)
}

// meanSpread returns the mean spread of some of the columns.
func meanSpread(cols *markowitz.Columns, scales []float64) float64 {
	sum, count := 0, 0
	for p := 0; p < len(cols.Spans); p += len(cols.Spans)/32 + 1 {
		if spread := measure(cols.At(p), scales).spread; spread >= 0 {
			sum += spread
			count++
		}
	}
	return float64(sum) / float64(max(count, 1))
}

// propose sets s.next for a factorization of cols, and reports whether it
// differs from s.rows. troubled says that a factorization or update has just
// failed. Short of that, only a large gain is worth the cost of scaled rows.
// fresh says that cols may have nothing to do with the matrix that s.rows is for.
func (s *scaling) propose(cols *markowitz.Columns, fresh, troubled bool) (changed bool) {
	s.next, changed = s.next[:0], fresh && len(s.rows) > 0
	if fresh {
		s.wait, s.rest = 0, 0
	}
	if !changed {
		s.next = append(s.next, s.rows...)
	}
	if s.rest--; s.rest > 0 && !troubled || max(s.spread, meanSpread(cols, s.next)) <= wellScaled {
		return changed
	}
	gain := 0.25
	if troubled || len(s.next) > 0 {
		gain = 0.5
	}
	if !s.balance(cols, gain) {
		s.wait = min(2*s.wait+4, 64)
		s.rest = s.wait
		return changed
	}
	s.next, s.wait = work.Sized(s.next, len(cols.Spans)), 0
	for i, row := range s.logs {
		s.next[i] = math.Ldexp(1, int(math.Round(float64(min(max(row.current, -widestScale), widestScale)))))
	}
	return true
}

// balance seeks the scales that bring the logarithms of the entries closest to
// the means of their columns (Curtis and Reid 1972), by a few sweeps from the
// present ones. It reports whether they multiply the squared error by less
// than gain.
func (s *scaling) balance(cols *markowitz.Columns, gain float64) bool {
	const sweeps = 6
	s.logs = work.Zeroed(s.logs, len(cols.Spans))
	for i, scale := range s.next {
		s.logs[i].current = exponent(scale)
	}
	before := s.sweep(cols)
	after := before
	for range sweeps - 1 {
		last := after
		if after = s.sweep(cols); after > 0.85*last {
			break
		}
	}
	return after < gain*before
}

// sweep improves the logarithms once, and returns their squared error before.
func (s *scaling) sweep(cols *markowitz.Columns) (squares float64) {
	for p := range cols.Spans {
		c := cols.At(p)
		mean, count := float32(0), float32(0)
		for k, v := range c.Value {
			if v != 0 {
				mean, count = mean+exponent(v)+s.logs[c.Index[k]].current, count+1
			}
		}
		for k, v := range c.Value {
			if v != 0 && count > 1 {
				row := &s.logs[c.Index[k]]
				off := exponent(v) + row.current - mean/count
				row.sum, row.count, squares = row.sum+off, row.count+1, squares+float64(off*off)
			}
		}
	}
	for i, row := range s.logs {
		s.logs[i] = rowLog{current: row.current - row.sum/max(row.count, 1)}
	}
	return squares
}

func exponent(v float64) float32 { return float32(int(math.Float64bits(v)>>52&0x7ff) - 1023) }

// apply returns cols with their rows multiplied by s.next.
func (s *scaling) apply(cols *markowitz.Columns) *markowitz.Columns {
	if len(s.next) == 0 {
		return cols
	}
	s.scaled = markowitz.Columns{Spans: cols.Spans, Index: cols.Index, Value: work.Sized(s.scaled.Value, len(cols.Value))}
	for _, span := range cols.Spans {
		for k := span.Start; k < span.End; k++ {
			s.scaled.Value[k] = cols.Value[k] * s.next[cols.Index[k]]
		}
	}
	return &s.scaled
}

// of returns the scale of row i.
func (s *scaling) of(i int32) float64 {
	if len(s.rows) == 0 {
		return 1
	}
	return s.rows[i]
}

// forOrder returns the scales and sizes of the rows as a trisolve.Order wants them.
func (s *scaling) forOrder(rows []int32) (scales, sizes []float64) {
	if len(s.rows) == 0 {
		return nil, nil
	}
	s.byPlace, s.rowSizes = work.Sized(s.byPlace, len(rows)), work.Sized(s.rowSizes, len(rows))
	for k, i := range rows {
		s.byPlace[k], s.rowSizes[i] = s.rows[i], 1/s.rows[i]
	}
	return s.byPlace, s.rowSizes
}
