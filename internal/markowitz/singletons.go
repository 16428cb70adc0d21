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
	rest, total := work.Sized(s.rest, len(cols))[:0], 0
	for j := range cols {
		c := &cols[j]
		if slacks && len(c.Index) == 1 && r.RowPlace[c.Index[0]] == unplaced && math.Abs(c.Value[0]) > f.opts.Floor {
			r.record(c.Index[0], int32(j), c.Value[0])
		} else {
			rest = append(rest, int32(j))
			total += len(c.Index)
		}
	}
	s.rest = rest
	s.columns = work.Sized(s.columns, len(cols))
	upper, kept := work.Sized(r.U, total+1), work.Sized(s.entries, total+1)
	nUpper, nKept, rowPlace := 0, 0, r.RowPlace
	for _, j := range rest {
		index := cols[j].Index
		value := cols[j].Value[:len(index)]
		start, largest := nKept, uint64(0)
		for k, i := range index {
			e, size := work.Entry{Row: i, Col: j, Value: value[k]}, magnitude(value[k])
			largest = max(largest, size)
			upper[nUpper], kept[nKept] = e, e
			open := int(uint32(rowPlace[i]) >> 31)
			nUpper += 1 - open
			nKept += open
		}
		f.tiny[j] = max(f.opts.Floor, f.opts.Tolerance*math.Float64frombits(largest))
		s.columns[j] = singleColumn{int32(start), int32(nKept), int32(nKept - start), xorBelow(start) ^ xorBelow(nKept)}
	}
	r.U, s.entries = upper[:nUpper], kept[:nKept]
	r.Work += int64(12*len(cols) + 20*len(rest) + 8*total)
}

// magnitude returns the bits of |v|, which order as |v| does. Their integer
// maximum compiles without a branch.
func magnitude(v float64) uint64 { return math.Float64bits(v) &^ (1 << 63) }

// xorBelow returns 0 ^ 1 ^ … ^ (n−1).
func xorBelow(n int) int32 { return int32((n-1)&-(n&1) ^ n>>1&1) }

func (s *singletons) eliminate(f *Factorizer) {
	s.indexRows(f.rows)
	s.queue = work.Sized(s.queue, max(f.rows, f.cols)+1)
	before := f.out.Rank
	s.eliminateColumns(f)
	s.eliminateRows(f)
	f.out.Work += int64(4*f.rows + 16*len(s.entries) + 40*(f.out.Rank-before))
}

func (s *singletons) indexRows(rows int) {
	count := work.Zeroed(s.rowCount, rows)
	for k := range s.entries {
		count[s.entries[k].Row]++
	}
	start, sum := work.Sized(s.rowStart, rows+1), int32(0)
	for i, c := range count {
		sum += c
		start[i] = sum
	}
	start[rows] = sum
	byRow := work.Sized(s.byRow, len(s.entries))
	for k := range s.entries {
		next := &start[s.entries[k].Row]
		*next--
		byRow[*next] = int32(k)
	}
	s.rowCount, s.rowStart, s.byRow = count, start, byRow
}

// eliminateColumns pivots on column singletons. Their rows go to U.
func (s *singletons) eliminateColumns(f *Factorizer) {
	r, queue, tail := &f.out, s.queue, 0
	columns, entries := s.columns, s.entries
	for _, j := range s.rest {
		queue[tail] = j
		tail += work.Bit(columns[j].count == 1)
	}
	upper, n := r.U[:cap(r.U)], len(r.U)
	for head := 0; head < tail; head++ {
		j := queue[head]
		if columns[j].count != 1 {
			continue
		}
		pivot := entries[columns[j].xor]
		if math.Abs(pivot.Value) <= f.tiny[j] {
			continue
		}
		r.record(pivot.Row, j, pivot.Value)
		for _, k := range s.byRow[s.rowStart[pivot.Row]:s.rowStart[pivot.Row+1]] {
			e := entries[k]
			upper[n] = e
			n += work.Bit(e.Col != j)
			c := &columns[e.Col]
			c.count--
			c.xor ^= k
			queue[tail] = e.Col
			tail += work.Bit(c.count == 1)
		}
	}
	r.U = upper[:n]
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
		for _, e := range column {
			open := int(uint32(rowPlace[e.Row]) >> 31)
			e.Value /= pivot.Value
			lower[n] = e
			n += open
			rowCount[e.Row]--
			queue[tail] = e.Row
			tail += open & work.Bit(rowCount[e.Row] == 1)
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
