package basis

import (
	"errors"
	"fmt"
	"math"

	"github.com/blocklu/blocklu/internal/elimination/markowitz"
	"github.com/blocklu/blocklu/internal/fault"
	"github.com/blocklu/blocklu/internal/work"
	"github.com/blocklu/blocklu/sparse"
)

// resizer is factors that can gain and lose a row with its slack by an update.
type resizer interface {
	// stageRow solves half-way with Bᵀ for a new row times its scale, and returns
	// the largest multiplier.
	stageRow(row sparse.Column, scale float64) float64
	// appendRow adds the staged row, which b.columns and b.scaling have by now.
	appendRow(row sparse.Column, scale float64)
	// renumber drops the rows and positions whose new number is negative. b.columns
	// and b.scaling have lost them by now.
	renumber(rows, positions []int32)
}

// resizer returns the present factors, if they can take that many more updates of
// their size before a factorization is due.
func (b *Basis) resizer(updates int) resizer {
	p := &b.policy
	if b.m == 0 || p.updates+updates >= p.room || b.opts.Interval > 0 && p.updates+updates >= b.opts.Interval || b.due() != notDue {
		return nil
	}
	return b.resizable()
}

// resizable returns the present factors, or nil if they are no resizer.
func (b *Basis) resizable() resizer {
	if b.factors == factors(&b.linked) {
		return &b.linked
	}
	if r, ok := b.ordered.method.(resizer); ok && b.factors == factors(&b.ordered) {
		return r
	}
	return nil
}

// widestChange is the factor by which a new or lost row may change the size of a
// column, before the tolerances of the factors no longer suit it.
const widestChange = 1 << 16

// Grow appends rows, and as many columns, to B. The indices of a new row are the
// present positions; a new column has entries in both the old rows and the new.
// If cols is nil, the new columns are the slacks of the new rows, as after adding
// cutting planes, and B stays nonsingular.
//
// A row with its slack is a border of B. It costs about one update, except
// under ProductForm and BGR, or if its scale is far from that of B. Otherwise Grow
// costs one factorization, however many rows it adds. Its errors are those of Factorize, and
// B is then what it was.
func (b *Basis) Grow(rows, cols []sparse.Column) error {
	b.checkMade()
	if cols != nil && len(cols) != len(rows) {
		panic(fmt.Sprintf("basis: %d new rows and %d new columns", len(rows), len(cols)))
	}
	for k, row := range rows {
		if len(row.Index) != len(row.Value) {
			panic(fmt.Sprintf("basis: row has %d indices and %d values", len(row.Index), len(row.Value)))
		}
		for _, p := range row.Index {
			b.checkPosition(int(p))
		}
		var entry *sparse.EntryError
		if errors.As(b.columns.check(row, b.m, b.m+k), &entry) {
			return entryError(int32(entry.Col), entry.Row, entry.Value, entry.Err)
		}
	}
	done := 0
	if cols == nil {
		if done = b.appendRows(rows); done == len(rows) {
			return nil
		}
	}
	err := b.Factorize(b.grown(rows[done:], cols))
	if err != nil && done > 0 { // the rows so far must go again
		numbers := work.Ascending(nil, b.m)
		work.Filled(numbers[b.m-done:], done, -1)
		b.dropSlacks(b.resizable(), numbers, numbers, done)
	}
	return err
}

// grown returns the columns of B with new rows and columns.
func (b *Basis) grown(rows, cols []sparse.Column) []sparse.Column {
	next := make([]sparse.Column, b.m, b.m+len(rows))
	for p := range next {
		next[p] = b.Column(p)
	}
	for k, row := range rows {
		for n, p := range row.Index {
			next[p].Index, next[p].Value = append(next[p].Index, int32(b.m+k)), append(next[p].Value, row.Value[n])
		}
		if cols == nil {
			next = append(next, slackColumn(b.m+k))
		}
	}
	return append(next, cols...)
}

// appendRows adds rows with their slacks by updates, for as long as that is stable,
// and returns how many.
func (b *Basis) appendRows(rows []sparse.Column) int {
	defer b.meter.leave(b.meter.enter(Updating))
	r := b.resizer(len(rows))
	if r == nil {
		return 0
	}
	b.last.forget()
	for k, row := range rows {
		scale, ok := b.scaleOf(row)
		if !ok || !(r.stageRow(row, scale) <= largestMultiplier) {
			return k
		}
		if len(b.scaling.rows) > 0 {
			b.scaling.rows = append(b.scaling.rows, scale)
		}
		b.columns.appendRow(row, scale)
		r.appendRow(row, scale)
		b.m++
		b.policy.updates++
	}
	return len(rows)
}

// scaleOf returns the scale for a new row, and whether its entries then suit their columns.
func (b *Basis) scaleOf(row sparse.Column) (scale float64, ok bool) {
	size := 0.0
	for k, p := range row.Index {
		size = max(size, math.Abs(row.Value[k])/b.columns.size[p])
	}
	if len(b.scaling.rows) == 0 || size == 0 {
		return 1, size == 0 || size <= widestChange && size*widestChange >= 1
	}
	_, order := math.Frexp(size)
	return math.Ldexp(1, -order), math.Abs(float64(order)) <= widestScale && fault.Finite(size)
}

// Shrink removes rows, and the columns at as many positions, from B. The others
// keep their order and are numbered from 0 again. B stays nonsingular if each row
// goes together with its slack: a column whose only entry is in that row.
//
// That case costs one pass over B, under the methods for which Grow is an update.
// Otherwise Shrink costs one factorization. After an error B is what it was; a
// *SingularError speaks of the smaller matrix.
func (b *Basis) Shrink(rows, positions []int) error {
	b.checkMade()
	if len(rows) != len(positions) {
		panic(fmt.Sprintf("basis: removing %d rows and %d columns", len(rows), len(positions)))
	}
	b.numbers = [2][]int32{renumber(b.numbers[0], "row", b.m, rows), renumber(b.numbers[1], "position", b.m, positions)}
	newRow, newPosition := b.numbers[0], b.numbers[1]
	if r := b.resizer(0); r != nil && len(rows) < b.m && b.areSlacks(newRow, newPosition) {
		b.dropSlacks(r, newRow, newPosition, len(rows))
		return nil
	}
	next := &b.columns.next
	next.Spans, next.Index, next.Value = append(next.Spans[:0], b.columns.Spans...), append(next.Index[:0], b.columns.Index...), append(next.Value[:0], b.columns.Value...)
	dropLines(next, newRow, newPosition)
	return b.start()
}

// areSlacks reports whether the columns that go have single entries in the rows that
// go, and the others keep about their sizes. In a nonsingular B no two share a row.
func (b *Basis) areSlacks(newRow, newPosition []int32) bool {
	for p, to := range newPosition {
		c, left := b.Column(p), 0.0
		for k, i := range c.Index {
			if newRow[i] >= 0 {
				left = max(left, math.Abs(c.Value[k])*b.scaling.of(i))
			}
		}
		if to < 0 && (len(c.Index) != 1 || left > 0) || to >= 0 && left*widestChange < b.columns.size[p] {
			return false
		}
	}
	return true
}

// dropSlacks removes count rows with their slacks. They stay in the factors, where
// each slack absorbs its row.
func (b *Basis) dropSlacks(r resizer, newRow, newPosition []int32, count int) {
	defer b.meter.leave(b.meter.enter(Updating))
	scales := b.scaling.rows[:0]
	for i, scale := range b.scaling.rows {
		if newRow[i] >= 0 {
			scales = append(scales, scale)
		}
	}
	dropLines(&b.columns.Columns, newRow, newPosition)
	b.m, b.scaling.rows = b.m-count, scales
	b.columns.settle()
	b.columns.measure(scales)
	r.renumber(newRow, newPosition)
	b.last.forget()
	// Counting this as carrying brings nearer the factorization that rids the factors of them.
	pass := productEntryWork * int64(b.m+b.columns.entries)
	b.count(pass, pass)
}

// growOrders gives a new row and its slack one place. The factors hold the row times
// applied, and scale is the row's own.
func (b *Basis) growOrders(row sparse.Column, place int, applied, scale float64) {
	b.rows.Append(place, applied, 1/scale)
	b.cols.Append(place, 1/applied, scale)
	for _, p := range row.Index {
		b.cols.SetSize(int(p), b.columns.size[p])
	}
}

func (b *Basis) shrinkOrders(newRow, newPosition []int32) {
	b.rows.Remove(func(i int) bool { return newRow[i] < 0 })
	b.cols.Remove(func(p int) bool { return newPosition[p] < 0 })
	for p, size := range b.columns.size {
		b.cols.SetSize(p, size)
	}
}

// dropLines removes the rows and columns whose new numbers are negative.
func dropLines(c *markowitz.Columns, newRow, newPosition []int32) {
	left := c.Spans[:0]
	for p, s := range c.Spans {
		if newPosition[p] < 0 {
			continue
		}
		end := s.Start
		for k := s.Start; k < s.End; k++ {
			if i := newRow[c.Index[k]]; i >= 0 {
				c.Index[end], c.Value[end], end = i, c.Value[k], end+1
			}
		}
		left = append(left, markowitz.Span{Start: s.Start, End: end})
	}
	c.Spans = left
}

// renumber returns the new number of each of n indices, −1 for those removed.
func renumber(number []int32, what string, n int, removed []int) []int32 {
	number = work.Zeroed(number, n)
	for _, i := range removed {
		if uint(i) >= uint(n) || number[i] < 0 {
			panic(fmt.Sprintf("basis: %s %d of %d is out of range or repeated", what, i, n))
		}
		number[i] = -1
	}
	next := int32(0)
	for i := range number {
		if number[i] == 0 {
			number[i] = next
			next++
		}
	}
	return number
}
