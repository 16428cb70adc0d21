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

	rowNumber []int32 // by caller's row; in the storage of singletons.stack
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
	r, s, arena := &f.out, &f.singles, f.opts.Arena
	a.opts, a.out = &f.opts, r
	m, n := f.rows-r.Rank, f.cols-r.Rank
	a.liveRows, a.liveCols, a.entries = m, n, 0
	if n == 0 {
		return
	}
	a.rowHoles, a.colHoles = holes{}, holes{}
	a.rowsByCount.reset(arena, m, max(m, n))
	a.colsByCount.reset(arena, n, max(m, n))
	a.loadRows(s)
	a.colName, a.cols = unplacedAmong(work.SizedIn(arena, a.colName, n+1), s.rest, r.ColPlace), work.SizedIn(arena, a.cols, n)
	size := 2 * (a.entries + spare*n) // leaves room for fill
	a.colIndex, a.colValue = work.SizedIn(arena, a.colIndex, size)[:0], work.SizedIn(arena, a.colValue, size)[:0]
	a.where = work.SizedIn(arena, a.where, 0)
	for j, name := range a.colName {
		upper, open, largest := f.split(name, name)
		r.U = r.U[:upper]
		a.loadColumn(int32(j), open, f.opts.Tolerance*largest)
	}
	a.slot, a.found = work.ZeroedIn(arena, a.slot, m), work.SizedIn(arena, a.found, m+1)
	a.missing, a.zeros = work.SizedIn(arena, a.missing, m+1), work.SizedIn(arena, a.zeros, m+1)[:0]
	r.Work += int64(loadRowWork*f.rows + loadLineWork*(m+n) + loadEntryWork*a.entries)
}

// unplacedAmong lists in dst, which has room for one more, the lines without a place.
func unplacedAmong(dst, lines, place []int32) []int32 {
	n := 0
	for _, line := range lines {
		dst[n] = line
		n += work.Bit(place[line] == unplaced)
	}
	return dst[:n]
}

// loadRows numbers the rows, and gives each its count and an empty list.
func (a *active) loadRows(s *singletons) {
	arena, m := a.opts.Arena, a.liveRows
	names, next := work.SizedIn(arena, a.rowName, m+1), 0
	for i, place := range a.out.RowPlace {
		names[next] = int32(i)
		next += work.Bit(place == unplaced)
	}
	a.rowName, a.rows, a.rowNumber = names[:m], work.SizedIn(arena, a.rows, m), s.stack
	end := int32(0)
	for i, name := range a.rowName {
		count := s.rows[name].count
		a.rowNumber[name], a.rows[i] = int32(i), row{start: end, room: count + spare, count: count}
		a.rowsByCount.move(int32(i), count)
		end += count + spare
	}
	a.entries = int(end) - spare*m
	a.rowIndex = work.SizedIn(arena, a.rowIndex, 2*int(end))[:end]
}

// loadColumn stores column j, whose entries have the caller's rows, and enters it in
// those. There is room.
func (a *active) loadColumn(j int32, entries []work.Entry, tiny float64) {
	start, count := len(a.colIndex), int32(len(entries))
	a.colIndex, a.colValue = a.colIndex[:start+len(entries)+spare], a.colValue[:start+len(entries)+spare]
	index, value := work.Unchecked(a.colIndex).From(start), work.Unchecked(a.colValue).From(start)
	numbers, rows, rowIndex := work.Unchecked(a.rowNumber), work.Unchecked(a.rows), work.Unchecked(a.rowIndex)
	size := uint64(0)
	for k := range entries {
		i, v := *numbers.At(int(entries[k].Row)), entries[k].Value
		r := rows.At(int(i))
		*index.At(k), *value.At(k), *rowIndex.At(int(r.start + r.length)) = i, v, j
		r.length++
		size = max(size, work.Size(v))
	}
	c := &a.cols[j]
	c.start, c.count, c.room, c.where, c.largest, c.tiny = int32(start), count, count+spare, none, work.Magnitude(size), tiny
	a.colsByCount.move(j, count)
	if len(entries) >= max(leastMapped, len(a.rows)/mappedShare) {
		a.mapColumn(j)
	}
}

// A column is long if it has at least leastMapped entries, and one for every
// mappedShare rows.
const leastMapped, mappedShare = 64, 8

// mapColumn gives a long column its part of a.where.
func (a *active) mapColumn(j int32) {
	start := len(a.where)
	a.cols[j].where = int32(start)
	a.where = work.ExtendedIn(a.opts.Arena, a.where, len(a.rows))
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
	size, value := uint64(0), work.Unchecked(a.colValue).From(int(c.start))
	for k := range int(c.count) {
		size = max(size, work.Size(*value.At(k)))
	}
	if size >= work.Size(math.Inf(1)) { // the column can only be discarded
		size, a.out.Overflow = 0, true
	}
	c.largest = work.Magnitude(size)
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
