package basis

import (
	"fmt"
	"math"
	"slices"

	"github.com/blocklu/blocklu/internal/elimination/markowitz"
	"github.com/blocklu/blocklu/internal/fault"
	"github.com/blocklu/blocklu/internal/work"
	"github.com/blocklu/blocklu/sparse"
)

// columnSet holds the columns of B. A new column goes to the end of the arrays. When
// those are full, the live ones among the new columns move down over the others.
type columnSet struct {
	markowitz.Columns           // by position
	size, checksum    []float64 // by position: see measures
	entries           int
	settled           int32    // the end of the part of the arrays that does not move
	limit             int      // the length at which the columns after settled move down
	added             []placed // the columns after that, dead ones too, in order

	next  markowitz.Columns // another matrix, while it is factorized
	seen  []uint32          // by row: equals stamp if the column being checked has it
	stamp uint32
}

type placed struct{ position, start int32 }

// check validates a column for position p of a matrix with m rows.
// p is −1 for a column that has no position yet.
func (s *columnSet) check(c sparse.Column, m, p int) error {
	checkLengths(c)
	if s.stamp++; s.stamp == 0 || len(s.seen) < m {
		s.seen, s.stamp = work.Zeroed(s.seen, m+m/8), 1
	}
	for k, i := range c.Index {
		v := c.Value[k]
		switch {
		case uint(i) >= uint(m):
			panic(fmt.Sprintf("basis: column has row %d of %d", i, m))
		case s.seen[i] == s.stamp:
			return entryError(i, p, v, fmt.Errorf("%w: the row is repeated", sparse.ErrStructure))
		case !fault.Finite(v):
			return entryError(i, p, v, sparse.ErrNotFinite)
		}
		s.seen[i] = s.stamp
	}
	return nil
}

func checkLengths(c sparse.Column) {
	if len(c.Index) != len(c.Value) {
		panic(fmt.Sprintf("basis: column has %d indices and %d values", len(c.Index), len(c.Value)))
	}
}

// ascends reports whether the rows rise within [0, m), as they usually do, and
// so need no further check.
func ascends(rows []int32, m int) bool {
	last := int32(-1)
	for _, i := range rows {
		if i <= last {
			return false
		}
		last = i
	}
	return int(last) < m
}

func entryError(row int32, p int, v float64, cause error) error {
	return fmt.Errorf("basis: %w", &sparse.EntryError{Row: int(row), Col: p, Value: v, Err: cause})
}

// takeNext makes the next matrix the present one.
func (s *columnSet) takeNext() {
	s.Columns, s.next = s.next, s.Columns
	s.size, s.settled, s.added, s.limit = s.size[:0], int32(len(s.Index)), s.added[:0], 0
}

// settle is for when the positions have changed. It leaves no gaps in the arrays.
func (s *columnSet) settle() {
	next := &s.next
	next.Spans, next.Index, next.Value = work.Sized(next.Spans, len(s.Spans)), work.Sized(next.Index, s.entries)[:0], work.Sized(next.Value, s.entries)[:0]
	for p := range s.Spans {
		next.Spans[p] = next.Push(s.At(p))
	}
	s.takeNext()
}

// reserve makes room for n more entries. It grows the arrays only if most of what
// was added is alive, and then by much, since each growth leaves garbage. Of that room
// it uses only as much again as is alive, so that the rest stays untouched.
func (s *columnSet) reserve(n int) {
	const leastRoom, rowRoom, smallRoom = 256, 6, 1 << 15
	if len(s.Index)+n <= s.limit {
		return
	}
	end, alive := s.settled, s.added[:0]
	for _, a := range s.added {
		if span := &s.Spans[a.position]; span.Start == a.start && span.Start >= end {
			copy(s.Index[end:], s.Index[span.Start:span.End])
			copy(s.Value[end:], s.Value[span.Start:span.End])
			*span = markowitz.Span{Start: end, End: end + int32(span.Len())}
			end, alive = span.End, append(alive, placed{a.position, end})
		}
	}
	s.Index, s.Value, s.added = s.Index[:end], s.Value[:end], alive
	needed, moving := int(end)+n, int(end-s.settled)
	if needed+moving/4 > min(cap(s.Index), cap(s.Value)) {
		room := n + leastRoom + max(2*moving, min(rowRoom*len(s.Spans), smallRoom))
		work.CheckCount(int(end) + room)
		s.Index = append(make([]int32, 0, int(end)+room), s.Index...)
		s.Value = append(make([]float64, 0, int(end)+room), s.Value...)
	}
	s.limit = min(needed+moving+leastRoom, cap(s.Index), cap(s.Value))
}

// set makes a copy of c column p. There must be room.
func (s *columnSet) set(p int, c sparse.Column, m measures) {
	s.entries += len(c.Index) - s.Spans[p].Len()
	s.Spans[p], s.size[p], s.checksum[p] = s.Push(c), m.size, m.checksum
	s.added = work.Extended(s.added, 1)
	s.added[len(s.added)-1] = placed{int32(p), s.Spans[p].Start}
}

// appendRow adds a last row, which has the given scale, and its slack.
func (s *columnSet) appendRow(row sparse.Column, scale float64) {
	i := int32(len(s.Spans))
	extend := func(p int32, v float64) {
		s.reserve(s.Spans[p].Len() + 1)
		s.set(int(p), s.At(int(p)), measures{size: max(s.size[p], math.Abs(v*scale)), checksum: s.checksum[p] + v*scale*probe(i)})
		s.Index, s.Value, s.entries = append(s.Index, i), append(s.Value, v), s.entries+1
		s.Spans[p].End++
	}
	for k, p := range row.Index {
		extend(p, row.Value[k])
	}
	s.Spans, s.size, s.checksum = append(s.Spans, markowitz.Span{}), append(s.size, 0), append(s.checksum, 0)
	extend(i, 1)
}

// measure renews all that is known about the columns.
func (s *columnSet) measure(scales []float64) {
	s.size, s.checksum, s.entries = work.Sized(s.size, len(s.Spans)), work.Sized(s.checksum, len(s.Spans)), 0
	for p := range s.Spans {
		c := s.At(p)
		m := measure(c, scales)
		s.size[p], s.checksum[p] = m.size, m.checksum
		s.entries += len(c.Index)
	}
}

// appendColumn appends c to a pool and returns the copy.
func appendColumn(pool *sparse.Column, c sparse.Column) sparse.Column {
	start, end := len(pool.Index), len(pool.Index)+len(c.Index)
	pool.Index, pool.Value = append(pool.Index, c.Index...), append(pool.Value, c.Value...)
	return sparse.Column{Index: pool.Index[start:end:end], Value: pool.Value[start:end:end]}
}

func copyColumn(dst *sparse.Column, c sparse.Column) {
	dst.Index, dst.Value = append(dst.Index[:0], c.Index...), append(dst.Value[:0], c.Value...)
}

func sameColumn(a, b sparse.Column) bool {
	return slices.Equal(a.Index, b.Index) && slices.Equal(a.Value, b.Value)
}
