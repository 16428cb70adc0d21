package lu

import (
	"context"
	"math"
	"slices"

	"github.com/blocklu/blocklu/internal/elimination/balance"
	"github.com/blocklu/blocklu/internal/elimination/reid"
	"github.com/blocklu/blocklu/internal/work"
	"github.com/blocklu/blocklu/sparse"
)

// scales relates A to the scaled matrix whose factors are kept, R·A·C = L̂·Û. Callers
// see L = R⁻¹·L̂·S and U = S⁻¹·Û·C⁻¹, where S is R in pivot order, so that L has a unit
// diagonal.
//
// Updates can leave the scaled matrix badly scaled in its turn. A census of each row
// notices that, and the matrix is then factorized afresh.
type scales struct {
	slot, col []float64 // S and C; empty if A is not scaled

	// An entry is significant from least on, and too large beyond most.
	least, most float64
	census      []rowCensus // by slot
	changed     []int32     // slots whose census the update has changed
	mixed       bool        // some entry has been within a factor mixing of least
	outgrown    bool
	// Errors in the scaled matrix are at most 1/(leastRow·leastCol) in A's units. New rows
	// and columns may take that product, times the largest entry of A, down to floor.
	leastRow, leastCol, floor float64
}

const mixing = 32

type rowCensus struct{ nonzero, significant int32 }

func (s *scales) reset(row, col []float64, rowOf []int32) {
	s.slot, s.col, s.outgrown = work.Sized(s.slot, len(row)), append(s.col[:0], col...), false
	for k := range s.slot {
		s.slot[k] = row[rowOf[k]]
	}
}

func (s *scales) ofSlot(k int32) float64 {
	if len(s.slot) == 0 {
		return 1
	}
	return s.slot[k]
}

func (s *scales) ofColumn(j int) float64 {
	if len(s.slot) == 0 {
		return 1
	}
	return s.col[j]
}

func (s *scales) deleteColumn(j int) {
	if len(s.slot) > 0 {
		s.col = slices.Delete(s.col, j, j+1)
	}
}

type scaling bool

const multiply, divide scaling = false, true

// rescale multiplies or divides each entry of x by its scale, if there are any.
func rescale(x *work.Vector, scale []float64, how scaling) {
	if len(scale) == 0 {
		return
	}
	values := x.Values()
	apply := func(i int) {
		if how == divide {
			values[i] /= scale[i]
		} else {
			values[i] *= scale[i]
		}
	}
	if x.Form() == work.Dense {
		for i := range values {
			apply(i)
		}
		return
	}
	underflow := false
	for _, i := range x.List() {
		apply(int(i))
		underflow = underflow || values[i] == 0
	}
	if underflow {
		x.Marks() // a list must be exact
	}
}

// scaledColumn returns column j of R·A·C, with its values in buffer if they differ from A's.
func (f *Factor) scaledColumn(buffer []float64, j int) sparse.Column {
	c, s := f.a.Column(j), &f.scales
	if len(s.slot) == 0 {
		return c
	}
	buffer = work.Sized(buffer, len(c.Index))
	for k, i := range c.Index {
		buffer[k] = c.Value[k] * s.slot[f.slotOf[i]] * s.col[j]
	}
	return sparse.Column{Index: c.Index, Value: buffer}
}

// largestIn returns the largest magnitude in column j of R·A·C.
func (f *Factor) largestIn(j int) float64 {
	c, s := f.a.Column(j), &f.scales
	if len(s.slot) == 0 {
		return reid.Largest(c.Value)
	}
	largest := 0.0
	for k, i := range c.Index {
		largest = max(largest, math.Abs(c.Value[k])*s.slot[f.slotOf[i]])
	}
	return largest * s.col[j]
}

// scaledRow returns r·C times scale, valid until the next call.
func (f *Factor) scaledRow(r sparse.Column, scale float64) sparse.Column {
	if len(f.scales.slot) == 0 {
		return r
	}
	f.edit.scaled = work.Sized(f.edit.scaled, len(r.Index))
	for k, j := range r.Index {
		f.edit.scaled[k] = r.Value[k] * f.scales.col[j] * scale
	}
	return sparse.Column{Index: r.Index, Value: f.edit.scaled}
}

// startCensus counts the entries of each row before the first update.
func (f *Factor) startCensus() {
	s, largest := &f.scales, 0.0
	for j := range int32(f.a.cols) {
		largest = max(largest, f.form.Scale(j))
	}
	if s.least, s.most = largest/balance.Spread, largest*balance.Spread; f.opts.NoScaling {
		s.least, s.most = 0, math.Inf(1)
	}
	if len(s.slot) > 0 {
		const drift = 16
		s.leastRow, s.leastCol = slices.Min(s.slot), slices.Min(s.col)
		s.floor = min(s.leastRow*s.leastCol*f.a.largest, 1) / drift
	}
	s.census, s.mixed = work.Zeroed(s.census, len(f.rowOf)), false
	for j := range f.a.cols {
		f.count(j, 1)
	}
	s.changed = s.changed[:0]
}

// count adds the entries of column j to the census, or with a sign of −1 takes them out.
func (f *Factor) count(j int, sign int32) {
	c, s := f.a.Column(j), &f.scales
	for k, i := range c.Index {
		slot := f.slotOf[i]
		s.record(slot, math.Abs(c.Value[k])*s.ofSlot(slot)*s.ofColumn(j), sign)
	}
}

func (s *scales) record(slot int32, size float64, sign int32) {
	row := &s.census[slot]
	if size > 0 {
		row.nonzero, s.mixed = row.nonzero+sign, s.mixed || size < mixing*s.least
		row.significant += sign * int32(work.Bit(size >= s.least))
	}
	if s.outgrown = s.outgrown || size > s.most; row.significant == 0 {
		s.changed = append(s.changed, slot)
	}
}

// withdraw and admit stand before and after a change of column j.
func (f *Factor) withdraw(j int) { f.count(j, -1) }
func (f *Factor) admit(j int)    { f.count(j, 1) }

// admitNew is admit for a column that is all new, and so gets a new scale. It reports
// whether the scales still serve.
func (f *Factor) admitNew(j int) bool {
	if s := &f.scales; len(s.slot) > 0 {
		if j == len(s.col) {
			s.col = append(s.col, 1)
		}
		s.col[j] = 1
		if largest := f.largestIn(j); largest > 0 {
			s.col[j] = balance.Reciprocal(largest)
			s.leastCol = min(s.leastCol, s.col[j])
		}
	}
	f.admit(j)
	f.checkColumnScale(f.largestIn(j))
	return !f.scales.outgrown
}

// checkColumnScale notices a small column, which matters if the tolerance is shared.
func (f *Factor) checkColumnScale(largest float64) {
	if largest > 0 && largest < f.scales.least && rules[f.opts.Pivoting].reveals {
		f.scales.outgrown = true
	}
}

// admitRow gives a new row a slot's scale and census, and returns it scaled.
func (f *Factor) admitRow(r sparse.Column) sparse.Column {
	s := &f.scales
	if len(s.slot) > 0 {
		scale := balance.Reciprocal(reid.Largest(f.scaledRow(r, 1).Value))
		r, s.slot = f.scaledRow(r, scale), append(s.slot, scale)
		if reid.Largest(r.Value) > 0 {
			s.leastRow = min(s.leastRow, scale)
		}
	}
	s.census = append(s.census, rowCensus{})
	for _, v := range r.Value {
		s.record(int32(len(s.census)-1), math.Abs(v), 1)
	}
	return r
}

// takeCensus ends an update: it notices a row that has entries, but only small ones. A
// deficient rank may be the fault of the scales too, unless the entries are all of a size.
func (f *Factor) takeCensus() {
	s := &f.scales
	for _, slot := range s.changed {
		s.outgrown = s.outgrown || s.census[slot].significant == 0 && s.census[slot].nonzero > 0
	}
	s.changed = s.changed[:0]
	deficient := f.form.Rank() < min(f.a.rows, f.a.cols)
	if len(s.slot) > 0 {
		s.outgrown = s.outgrown || deficient || s.leastRow*s.leastCol*f.a.largest < s.floor
	} else if deficient && s.mixed && !s.outgrown {
		s.outgrown = f.base.search.scales.Bad(&f.a)
	}
}

// chosen is a column of A, and the scale that it was given.
type chosen struct {
	index int
	scale float64
}

// independent factorizes the independent columns of A with its rows as they are. The
// rank is best found on the scaled matrix, but least squares and null spaces need an L
// that is well conditioned in the caller's units.
func (f *Factor) independent(ctx context.Context, pivoting Pivoting) (*Factor, []chosen, error) {
	var columns []chosen
	var entries []sparse.Triplet
	for k, j := range sorted(f.columnOrder()[:f.Rank()]) {
		c := f.a.Column(j)
		scale := balance.Reciprocal(reid.Largest(c.Value))
		columns = append(columns, chosen{j, scale})
		for t, i := range c.Index {
			entries = append(entries, sparse.Triplet{Row: int(i), Col: k, Value: c.Value[t] * scale})
		}
	}
	a, err := sparse.FromTriplets(f.a.rows, len(columns), entries)
	if err != nil {
		return nil, nil, err
	}
	opts := f.opts
	opts.Method, opts.Pivoting, opts.NoScaling, opts.Tolerance = Markowitz, pivoting, true, 0x1p-1000
	g, err := New(ctx, a, opts)
	return g, columns, err
}
