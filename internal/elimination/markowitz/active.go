package markowitz

import (
	"math"

	"github.com/blocklu/blocklu/internal/work"
	"github.com/blocklu/blocklu/kernels"
)

// none is the index of a row or column that does not exist.
const none = -1

// active is the part of the matrix that remains to be eliminated, with values
// by columns and the pattern also by rows. It numbers the rows and columns left
// by the singleton passes from 0; rowName and colName give the caller's indices.
type active struct {
	opts *Options
	out  *Result

	rowName, colName   []int32
	liveRows, liveCols int
	entries            int

	cols     []column
	colIndex []int32
	colValue []float64
	// A row's list may still name dead columns: row removes them when asked.
	rows     []row
	rowIndex []int32

	rowHoles, colHoles       holes
	rowsByCount, colsByCount buckets

	// where holds, for each long column, the offset of every row in it or none,
	// so that updating the column does not mean reading it.
	where []int32

	// The last elimination: the other rows of the pivot's column with their
	// multipliers, and the other columns of the pivot's row.
	pivotCol    []int32
	multipliers []float64
	pivotRow    []int32

	cancelledAny bool // so their block is not full
	front        front

	rowNumber []int32 // by caller's row
	slot      []int32 // by row: 1 + its index in pivotCol, or 0
	found     []int32 // by slot: offset of that row in the column being updated
	missing   []int32 // indices in pivotCol of the rows that the column lacks
	zeros     []int32 // offsets of its entries that cancelled; empty between updates
}

type column struct {
	start, count, room int32 // count is none once the column is dead
	where              int32 // start of its part of active.where, or none
	largest            float64
	tiny               float64
}

// unknown stands in column.largest until the value is needed.
const unknown = -1

type row struct {
	start, length, room int32
	count               int32 // live entries; none once the row is dead
}

// spare is the room for fill that each row and column starts with.
const spare = 4

// load takes over what the singleton passes left.
func (a *active) load(f *Factorizer) {
	r, s := &f.out, &f.singles
	a.opts, a.out = &f.opts, r
	m, n := f.rows-r.Rank, f.cols-r.Rank
	a.liveRows, a.liveCols, a.entries = m, n, 0
	if m == 0 || n == 0 {
		return
	}
	a.rowName, a.rowNumber = work.Sized(a.rowName, m+1), work.Sized(a.rowNumber, f.rows)
	next := 0
	for i, place := range r.RowPlace {
		a.rowName[next], a.rowNumber[i] = int32(i), int32(next)
		next += work.Bit(place == unplaced)
	}
	a.rowName, a.colName = a.rowName[:m], work.Sized(a.colName, n)[:0]
	a.cols, a.rows = work.Sized(a.cols, n)[:0], work.Zeroed(a.rows, m+1)[:m]
	size := 2*len(s.entries) + spare*n // leaves room for fill
	index, value, end := work.Sized(a.colIndex, size), work.Sized(a.colValue, size), 0
	for _, j := range s.rest {
		if r.ColPlace[j] != unplaced {
			continue
		}
		start := end
		end = a.copyOpen(index, value, end, s.entries[s.columns[j].start:s.columns[j].end], r.RowPlace)
		count := int32(end - start)
		a.colName = append(a.colName, j)
		a.cols = append(a.cols, column{int32(start), count, count + spare, none, unknown, f.tiny[j]})
		a.entries += int(count)
		end += spare
	}
	a.colIndex, a.colValue = index[:end], value[:end]
	a.rowHoles, a.colHoles = holes{}, holes{}
	a.loadRows()
	r.Work += int64(2*f.rows + 60*(m+n) + 12*a.entries)
}

// copyOpen copies the entries in rows without a pivot to index and value from n
// on, counts them in their rows, and returns the new n.
func (a *active) copyOpen(index []int32, value []float64, n int, entries []work.Entry, rowPlace []int32) int {
	toIndex, toValue, places := work.Unchecked(index), work.Unchecked(value), work.Unchecked(rowPlace)
	numbers, rows := work.Unchecked(a.rowNumber), work.Unchecked(a.rows[:len(a.rows)+1])
	for k := range entries {
		e := &entries[k]
		i, open := *numbers.At(int(e.Row)), uint32(*places.At(int(e.Row)))>>31
		*toIndex.At(n), *toValue.At(n) = i, e.Value
		rows.At(int(i)).count += int32(open)
		n += int(open)
	}
	return n
}

// loadRows builds the row patterns and the search lists from the columns.
func (a *active) loadRows() {
	m, n, end := len(a.rows), len(a.cols), int32(0)
	a.rowsByCount.reset(m, max(m, n))
	a.colsByCount.reset(n, max(m, n))
	for i := range a.rows {
		r := &a.rows[i]
		r.start, r.room = end, r.count+spare
		end += r.room
		a.rowsByCount.move(int32(i), r.count)
	}
	a.rowIndex, a.where = work.Sized(a.rowIndex, int(end)+a.entries)[:end], a.where[:0]
	rows, rowIndex := work.Unchecked(a.rows), work.Unchecked(a.rowIndex)
	for j := range int32(n) {
		c := &a.cols[j]
		index := a.colIndex[c.start : c.start+c.count]
		for _, i := range index {
			r := rows.At(int(i))
			*rowIndex.At(int(r.start + r.length)) = j
			r.length++
		}
		a.colsByCount.move(j, int32(len(index)))
		if len(index) >= max(64, m/8) {
			a.mapColumn(j)
		}
	}
	a.slot = work.Zeroed(a.slot, m)
	a.found, a.missing, a.zeros = work.Sized(a.found, m+1), work.Sized(a.missing, m+1), work.Sized(a.zeros, m+1)[:0]
}

// mapColumn gives a long column its part of a.where.
func (a *active) mapColumn(j int32) {
	start := len(a.where)
	a.cols[j].where = int32(start)
	a.where = work.Extended(a.where, len(a.rows))
	where := work.Filled(a.where[start:], len(a.rows), none)
	index, _ := a.column(j)
	for k, i := range index {
		where[i] = int32(k)
	}
}

// column returns the rows and values of a live column.
func (a *active) column(j int32) ([]int32, []float64) {
	c := &a.cols[j]
	start, end := int(c.start), int(c.start+c.count)
	return a.colIndex[start:end], a.colValue[start:end]
}

// row returns the columns of a live row.
func (a *active) row(i int32) []int32 {
	r := &a.rows[i]
	list := a.rowIndex[r.start : r.start+r.length]
	if r.length == r.count {
		return list
	}
	n, cols, kept := 0, work.Unchecked(a.cols), work.Unchecked(list)
	for _, j := range list {
		*kept.At(n) = j
		n += work.Bit(cols.At(int(j)).count != none)
	}
	r.length = r.count
	return list[:n]
}

// at returns the entry of column j in row i, which must exist.
func (a *active) at(i, j int32) float64 {
	c := &a.cols[j]
	switch index := a.colIndex[c.start : c.start+c.count]; {
	case c.where != none:
		return a.colValue[c.start+a.where[c.where+i]]
	case len(index) <= 8:
		return a.colValue[int(c.start)+offsetOf(index, i)]
	default:
		return a.colValue[int(c.start)+kernels.Find(index, i)]
	}
}

// largest returns the largest magnitude in a live column.
func (a *active) largest(j int32) float64 {
	c := &a.cols[j]
	if c.largest == unknown {
		a.measure(c)
	}
	return c.largest
}

func (a *active) measure(c *column) {
	size, value := uint64(0), work.Unchecked(a.colValue[c.start:])
	for k := range int(c.count) {
		size = max(size, math.Float64bits(*value.At(k))<<1)
	}
	if size >>= 1; size >= magnitude(math.Inf(1)) { // the column can only be discarded
		size, a.out.Overflow = 0, true
	}
	c.largest = math.Float64frombits(size)
	a.out.Work += int64(c.count)
}

// discard gives up on a column as dependent.
func (a *active) discard(j int32) {
	index, _ := a.column(j)
	for _, i := range index {
		a.rows[i].count--
		a.rowsByCount.move(i, a.rows[i].count)
	}
	a.retire(j)
}

func (a *active) retire(j int32) {
	a.entries -= int(a.cols[j].count)
	a.cols[j].count = none
	a.colsByCount.remove(j)
	a.liveCols--
}
