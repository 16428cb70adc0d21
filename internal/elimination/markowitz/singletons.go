package markowitz

import (
	"math"

	"github.com/blocklu/blocklu/internal/work"
)

// singletons finds the triangular part of a matrix. Most of a simplex basis is
// triangular, so these passes touch each entry a few times and no more. All
// indices are the caller's.
type singletons struct {
	rest     []int32      // columns that are not slacks
	entries  []work.Entry // their entries outside the slacks' rows, by column
	columns  []singleColumn
	rowStart []int32 // row i has the entries byRow[rowStart[i]:rowStart[i+1]]
	byRow    []rowEntry
	rowCount []int32 // entries of a row in columns not yet pivoted on
	// stack holds the singletons that wait. Taking the newest first keeps pivots
	// that depend on each other close in the order, and so in memory.
	stack []int32
}

type singleColumn struct {
	start, end int32 // its part of entries
	count      int32 // how many of them are in rows not yet pivoted on
	// The exclusive or of their numbers and rows: the entry itself once count is 1.
	number, row int32
}

// rowEntry repeats the column of an entry, as singleColumn does the row, so that
// one pivot leads to the next through as few cache misses as can be.
type rowEntry struct{ number, col int32 }

// load pivots on the columns with one entry, if slacks is set, and copies what
// is left of the others.
func (s *singletons) load(f *Factorizer, cols *Columns, slacks bool) {
	r := &f.out
	total := s.takeSlacks(f, cols, slacks)
	s.columns = work.Sized(s.columns, f.cols)
	r.U, s.entries = work.Sized(r.U, total+1), work.Sized(s.entries, total+1)
	s.split(f, cols)
	r.Work += int64(15*f.cols + 35*len(s.rest) + 9*total)
}

// takeSlacks fills s.rest and returns the number of entries there.
func (s *singletons) takeSlacks(f *Factorizer, cols *Columns, slacks bool) (total int) {
	r, rest := &f.out, work.Sized(s.rest, f.cols)[:0]
	for j, c := range cols.Spans {
		if c.Len() == 1 && slacks && r.RowPlace[cols.Index[c.Start]] == unplaced && cols.Value[c.Start] != 0 {
			r.record(cols.Index[c.Start], int32(j), cols.Value[c.Start])
		} else {
			rest = append(rest, int32(j))
			total += c.Len()
		}
	}
	s.rest = rest
	return total
}

// split copies the entries of the other columns to U if their row has a pivot,
// and otherwise to s.entries.
func (s *singletons) split(f *Factorizer, cols *Columns) {
	r, upper, kept := &f.out, 0, 0
	for _, j := range s.rest {
		c, start, largest := cols.Spans[j], kept, uint64(0)
		value, rows := work.Unchecked(cols.Value[c.Start:]), int32(0)
		for k, i := range cols.Index[c.Start:c.End] {
			v, open := *value.At(k), int(*work.Unchecked(r.RowPlace).At(int(i))>>31) // −1 or 0
			e := work.Entry{Row: i, Col: j, Value: v}
			*work.Unchecked(r.U).At(upper), *work.Unchecked(s.entries).At(kept) = e, e
			kept, upper, largest = kept-open, upper+1+open, max(largest, math.Float64bits(v)<<1)
			rows ^= i & int32(open)
		}
		*work.Unchecked(f.tiny).At(int(j)) = f.opts.Tolerance * math.Float64frombits(largest>>1)
		*work.Unchecked(s.columns).At(int(j)) = singleColumn{int32(start), int32(kept), int32(kept - start), xorBelow(start) ^ xorBelow(kept), rows}
	}
	r.U, s.entries = r.U[:upper], s.entries[:kept]
}

// magnitude returns the bits of |v|, which order as |v| does. Their integer
// maximum compiles without a branch.
func magnitude(v float64) uint64 { return math.Float64bits(v) &^ (1 << 63) }

// xorBelow returns 0 ^ 1 ^ … ^ (n−1).
func xorBelow(n int) int32 { return int32((n-1)&-(n&1) ^ n>>1&1) }

func (s *singletons) eliminate(f *Factorizer) {
	if len(s.entries) == 0 {
		return
	}
	s.indexRows(f.rows)
	s.stack = work.Sized(s.stack, max(f.rows, f.cols)+1)
	before, upper := f.out.Rank, len(f.out.U)
	s.eliminateColumns(f)
	s.eliminateRows(f, len(s.entries)-(len(f.out.U)-upper)-(f.out.Rank-before))
	f.out.Work += int64(10*f.rows + 20*len(s.entries) + 50*(f.out.Rank-before))
}

func (s *singletons) indexRows(rows int) {
	s.rowCount, s.rowStart = work.Zeroed(s.rowCount, rows), work.Sized(s.rowStart, rows+1)
	s.byRow = work.Sized(s.byRow, len(s.entries))
	entries, count, start, byRow := s.entries, work.Unchecked(s.rowCount), work.Unchecked(s.rowStart), work.Unchecked(s.byRow)
	for k := range entries {
		*count.At(int(entries[k].Row))++
	}
	sum := int32(0)
	for i, c := range s.rowCount {
		sum += c
		*start.At(i) = sum
	}
	*start.At(rows) = sum
	for k := range entries {
		next := start.At(int(entries[k].Row))
		*next--
		*byRow.At(int(*next)) = rowEntry{int32(k), entries[k].Col}
	}
}

// eliminateColumns pivots on column singletons. Their rows go to U.
func (s *singletons) eliminateColumns(f *Factorizer) {
	r, stack, tail := &f.out, work.Unchecked(s.stack), 0
	columns, entries := work.Unchecked(s.columns), work.Unchecked(s.entries)
	for _, j := range s.rest {
		*stack.At(tail) = j
		tail += work.Bit(columns.At(int(j)).count == 1)
	}
	upper, n := work.Unchecked(r.U[:cap(r.U)]), len(r.U)
	for tail > 0 {
		tail--
		j := *stack.At(tail)
		c := columns.At(int(j))
		if c.count != 1 {
			continue
		}
		row, pivot := c.row, entries.At(int(c.number)).Value
		if math.Abs(pivot) <= f.tiny[j] {
			continue
		}
		r.record(row, j, pivot)
		for _, e := range s.byRow[s.rowStart[row]:s.rowStart[row+1]] {
			*upper.At(n) = *entries.At(int(e.number))
			n += work.Bit(e.col != j)
			c := columns.At(int(e.col))
			c.count, c.number, c.row = c.count-1, c.number^e.number, c.row^row
			*stack.At(tail) = e.col
			tail += work.Bit(c.count == 1)
		}
	}
	r.U = r.U[:n]
}

// eliminateRows pivots on row singletons. Their columns go to L. left is the
// number of entries in rows without a pivot.
func (s *singletons) eliminateRows(f *Factorizer, left int) {
	r, stack, tail := &f.out, s.stack, 0
	rowCount, rowPlace := s.rowCount, r.RowPlace
	for i, c := range rowCount {
		stack[tail] = int32(i)
		tail += work.Bit(c == 1) & work.Bit(rowPlace[i] == unplaced)
	}
	lower, n := work.Sized(r.L, left+1), 0
	for tail > 0 {
		tail--
		i := stack[tail]
		if rowCount[i] != 1 {
			continue
		}
		at := s.rowStart[i]
		for r.ColPlace[s.byRow[at].col] != unplaced {
			at++
		}
		pivot := s.entries[s.byRow[at].number]
		column := s.entries[s.columns[pivot.Col].start:s.columns[pivot.Col].end]
		size := math.Abs(pivot.Value)
		if size <= f.tiny[pivot.Col] || !f.opts.LooseSingletons && size < f.opts.Threshold*largestOpen(column, rowPlace) {
			continue
		}
		r.record(i, pivot.Col, pivot.Value)
		places, counts, to, next := work.Unchecked(rowPlace), work.Unchecked(rowCount), work.Unchecked(lower), work.Unchecked(stack)
		for _, e := range column {
			open, count := int(uint32(*places.At(int(e.Row)))>>31), counts.At(int(e.Row))
			e.Value /= pivot.Value
			*to.At(n), *next.At(tail) = e, e.Row
			*count--
			n += open
			tail += open & work.Bit(*count == 1)
		}
	}
	r.L = lower[:n]
}

// largestOpen returns the largest magnitude in rows not yet pivoted on.
func largestOpen(column []work.Entry, rowPlace []int32) float64 {
	largest := 0.0
	for _, e := range column {
		if rowPlace[e.Row] == unplaced {
			largest = max(largest, math.Abs(e.Value))
		}
	}
	return largest
}
