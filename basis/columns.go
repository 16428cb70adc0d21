package basis

import (
	"fmt"
	"math"
	"slices"

	"github.com/blocklu/blocklu/internal/fault"
	"github.com/blocklu/blocklu/internal/work"
	"github.com/blocklu/blocklu/sparse"
)

// columnSet holds copies of the columns of B in one pool. New columns go to its
// end; when it is full, the live ones move to a second pool and the two swap.
type columnSet struct {
	at          []sparse.Column // by position
	size        []float64       // by position: the largest magnitude
	entries     int
	pool, spare sparse.Column
	seen        []uint32 // by row: equals stamp if the column being checked has it
	stamp       uint32
}

// check validates a column for position p of a matrix with m rows, and returns
// its largest magnitude. p is −1 for a column that has no position yet.
func (s *columnSet) check(c sparse.Column, m, p int) (float64, error) {
	if len(c.Index) != len(c.Value) {
		panic(fmt.Sprintf("basis: column has %d indices and %d values", len(c.Index), len(c.Value)))
	}
	if s.stamp++; s.stamp == 0 || len(s.seen) != m {
		s.seen, s.stamp = work.Zeroed(s.seen, m), 1
	}
	largest := uint64(0)
	for k, i := range c.Index {
		v := c.Value[k]
		switch {
		case uint(i) >= uint(m):
			panic(fmt.Sprintf("basis: column has row %d of %d", i, m))
		case s.seen[i] == s.stamp:
			return 0, entryError(i, p, v, fmt.Errorf("%w: the row is repeated", sparse.ErrStructure))
		case !fault.Finite(v):
			return 0, entryError(i, p, v, ErrNotFinite)
		}
		s.seen[i], largest = s.stamp, max(largest, math.Float64bits(math.Abs(v)))
	}
	return math.Float64frombits(largest), nil
}

func entryError(row int32, p int, v float64, cause error) error {
	return fmt.Errorf("basis: %w", &sparse.EntryError{Row: int(row), Col: p, Value: v, Err: cause})
}

// setAll copies cols, which may be s.at, into the spare pool and swaps the pools.
func (s *columnSet) setAll(cols []sparse.Column, extra int) {
	s.entries = 0
	for p := range cols {
		s.entries += len(cols[p].Index)
	}
	room := 2*s.entries + extra + 1024
	s.pool, s.spare = s.spare, s.pool
	s.pool.Index, s.pool.Value = work.Sized(s.pool.Index, room)[:0], work.Sized(s.pool.Value, room)[:0]
	s.at = work.Sized(s.at, len(cols))
	for p, c := range cols {
		s.at[p] = appendColumn(&s.pool, c)
	}
}

// set makes a copy of c column p. The old column stays valid until the next change.
func (s *columnSet) set(p int, c sparse.Column, size float64) {
	if len(s.pool.Index)+len(c.Index) > min(cap(s.pool.Index), cap(s.pool.Value)) {
		s.setAll(s.at, len(c.Index))
	}
	s.entries += len(c.Index) - len(s.at[p].Index)
	s.at[p], s.size[p] = appendColumn(&s.pool, c), size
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
