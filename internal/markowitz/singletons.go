package markowitz

import (
	"math"

	"github.com/blocklu/blocklu/internal/work"
	"github.com/blocklu/blocklu/sparse"
)

// singletons finds the triangular part of a matrix. Most of a simplex basis is
// triangular, so these passes touch each entry a few times and no more. All
// indices are the caller's.
type singletons struct {
	rest     []int32      // columns that are not slacks
	entries  []work.Entry // their entries outside the slacks' rows, by column
	columns  []singleColumn
	rowStart []int32 // row i has the entries numbered byRow[rowStart[i]:rowStart[i+1]]
	byRow    []int32
	rowCount []int32 // entries of a row in columns not yet pivoted on
	queue    []int32
}

type singleColumn struct {
	start, end int32 // its part of entries
	count      int32 // how many of them are in rows not yet pivoted on
	xor        int32 // of their numbers: the entry itself once count is 1
}

// load pivots on the columns with one entry, if slacks is set, and copies what
// is left of the others.
func (s *singletons) load(f *Factorizer, cols []sparse.Column, slacks bool) {
	r := &f.out
	total := s.takeSlacks(f, cols, slacks)
	s.columns = work.Sized(s.columns, len(cols))
	r.U, s.entries = work.Sized(r.U, total+1), work.Sized(s.entries, total+1)
	upper, kept := 0, 0
	for _, j := range s.rest {
		start, c := kept, &cols[j]
		var largest float64
		kept, largest = split(r.U[upper:], s.entries, kept, r.RowPlace, j, c)
		upper += len(c.Index) - (kept - start)
		f.tiny[j] = f.opts.Tolerance * largest
		s.columns[j] = singleColumn{int32(start), int32(kept), int32(kept - start), xorBelow(start) ^ xorBelow(kept)}
	}
	r.U, s.entries = r.U[:upper], s.entries[:kept]
	r.Work += int64(15*len(cols) + 35*len(s.rest) + 9*total)
}

// takeSlacks fills s.rest and returns the number of entries there.
func (s *singletons) takeSlacks(f *Factorizer, cols []sparse.Column, slacks bool) (total int) {
	r, rest := &f.out, work.Sized(s.rest, len(cols))[:0]
	for j := range cols {
		c := &cols[j]
		if len(c.Index) == 1 && slacks && r.RowPlace[c.Index[0]] == unplaced && c.Value[0] != 0 {
			r.record(c.Index[0], int32(j), c.Value[0])
		} else {
			rest = append(rest, int32(j))
			total += len(c.Index)
		}
	}
	s.rest = rest
	return total
}

// split copies the entries of column j to upper if their row has a pivot, and
// otherwise to open from n on. It returns the new n and the largest magnitude.
func split(upper, open []work.Entry, n int, rowPlace []int32, j int32, c *sparse.Column) (int, float64) {
	toUpper, toOpen, value := work.Unchecked(upper), work.Unchecked(open), work.Unchecked(c.Value[:len(c.Index)])
	largest, placed := uint64(0), 0
	for k, i := range c.Index {
		v, isOpen := *value.At(k), rowPlace[i] == unplaced
		e := work.Entry{Row: i, Col: j, Value: v}
		*toUpper.At(placed), *toOpen.At(n) = e, e
		n += work.Bit(isOpen)
		placed += 1 - work.Bit(isOpen)
		largest = max(largest, math.Float64bits(v)<<1)
	}
	return n, math.Float64frombits(largest >> 1)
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
	s.queue = work.Sized(s.queue, max(f.rows, f.cols)+1)
	before := f.out.Rank
	s.eliminateColumns(f)
	s.eliminateRows(f)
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
		*byRow.At(int(*next)) = int32(k)
	}
}

// eliminateColumns pivots on column singletons. Their rows go to U.
func (s *singletons) eliminateColumns(f *Factorizer) {
	r, queue, tail := &f.out, work.Unchecked(s.queue), 0
	columns, entries := work.Unchecked(s.columns), work.Unchecked(s.entries)
	for _, j := range s.rest {
		*queue.At(tail) = j
		tail += work.Bit(columns.At(int(j)).count == 1)
	}
	upper, n := work.Unchecked(r.U[:cap(r.U)]), len(r.U)
	for head := 0; head < tail; head++ {
		j := *queue.At(head)
		c := columns.At(int(j))
		if c.count != 1 {
			continue
		}
		number := c.xor
		pivot := entries.At(int(number))
		if math.Abs(pivot.Value) <= f.tiny[j] {
			continue
		}
		r.record(pivot.Row, j, pivot.Value)
		for _, k := range s.byRow[s.rowStart[pivot.Row]:s.rowStart[pivot.Row+1]] {
			e := entries.At(int(k))
			*upper.At(n) = *e
			n += work.Bit(k != number)
			c := columns.At(int(e.Col))
			c.count--
			c.xor ^= k
			*queue.At(tail) = e.Col
			tail += work.Bit(c.count == 1)
		}
	}
	r.U = r.U[:n]
}

// eliminateRows pivots on row singletons. Their columns go to L.
func (s *singletons) eliminateRows(f *Factorizer) {
	r, queue, tail := &f.out, s.queue, 0
	rowCount, rowPlace := s.rowCount, r.RowPlace
	for i, c := range rowCount {
		queue[tail] = int32(i)
		tail += work.Bit(c == 1) & work.Bit(rowPlace[i] == unplaced)
	}
	lower, n := work.Sized(r.L, len(s.entries)+1), 0
	for head := 0; head < tail; head++ {
		i := queue[head]
		if rowCount[i] != 1 {
			continue
		}
		at := s.rowStart[i]
		for r.ColPlace[s.entries[s.byRow[at]].Col] != unplaced {
			at++
		}
		pivot := s.entries[s.byRow[at]]
		column := s.entries[s.columns[pivot.Col].start:s.columns[pivot.Col].end]
		size := math.Abs(pivot.Value)
		if size <= f.tiny[pivot.Col] || !f.opts.LooseSingletons && size < f.opts.Threshold*largestOpen(column, rowPlace) {
			continue
		}
		r.record(i, pivot.Col, pivot.Value)
		places, counts, to, next := work.Unchecked(rowPlace), work.Unchecked(rowCount), work.Unchecked(lower), work.Unchecked(queue)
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
