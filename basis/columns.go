package basis

import (
	"fmt"
	"slices"

	"github.com/blocklu/blocklu/internal/fault"
	"github.com/blocklu/blocklu/internal/work"
	"github.com/blocklu/blocklu/sparse"
)

// columnSet holds the columns of B. They are either borrowed from an immutable
// matrix or copies in a pool. New copies go to the end of the pool; when it is
// full, the live ones move to a second pool and the two swap.
type columnSet struct {
	at             []sparse.Column // by position
	size, checksum []float64       // by position: see measures
	entries        int
	isCopy         []bool
	copies         []int32 // the positions for which that is true
	pool, spare    sparse.Column
	seen           []uint32 // by row: equals stamp if the column being checked has it
	stamp          uint32
}

// check validates a column for position p of a matrix with m rows.
// p is −1 for a column that has no position yet.
func (s *columnSet) check(c sparse.Column, m, p int) error {
	checkLengths(c)
	if s.stamp++; s.stamp == 0 || len(s.seen) != m {
		s.seen, s.stamp = work.Zeroed(s.seen, m), 1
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

// borrow takes over the slice, and refers to the columns where they are.
func (s *columnSet) borrow(cols []sparse.Column) { s.at, s.isCopy = cols, make([]bool, len(cols)) }

// setAll copies columns, which may be its own.
func (s *columnSet) setAll(cols []sparse.Column) {
	s.at = append(s.at[:0], cols...)
	s.isCopy, s.copies = work.Filled(s.isCopy, len(cols), true), work.Sized(s.copies, len(cols))
	for p := range s.copies {
		s.copies[p] = int32(p)
	}
	s.swapPools(0)
}

// measure renews all that is known about the columns.
func (s *columnSet) measure(scales []float64) {
	s.size, s.checksum, s.entries = work.Sized(s.size, len(s.at)), work.Sized(s.checksum, len(s.at)), 0
	for p, c := range s.at {
		m := measure(c, scales)
		s.size[p], s.checksum[p] = m.size, m.checksum
		s.entries += len(c.Index)
	}
}

// swapPools moves the copies to the spare pool, with room for extra entries.
func (s *columnSet) swapPools(extra int) {
	for _, p := range s.copies {
		extra += len(s.at[p].Index)
	}
	room := 2*extra + 2048
	s.pool, s.spare = s.spare, s.pool
	s.pool.Index, s.pool.Value = work.Sized(s.pool.Index, room)[:0], work.Sized(s.pool.Value, room)[:0]
	for _, p := range s.copies {
		s.at[p] = appendColumn(&s.pool, s.at[p])
	}
}

// set makes a copy of c column p.
func (s *columnSet) set(p int, c sparse.Column, m measures) {
	if len(s.pool.Index)+len(c.Index) > min(cap(s.pool.Index), cap(s.pool.Value)) {
		s.swapPools(len(c.Index))
	}
	if !s.isCopy[p] {
		s.isCopy[p], s.copies = true, append(slices.Grow(s.copies, len(s.at)-len(s.copies)), int32(p))
	}
	s.entries += len(c.Index) - len(s.at[p].Index)
	s.at[p], s.size[p], s.checksum[p] = appendColumn(&s.pool, c), m.size, m.checksum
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
