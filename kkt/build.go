package kkt

import (
	"fmt"
	"math"

	"github.com/blocklu/blocklu/internal/work"
	"github.com/blocklu/blocklu/sparse"
)

// layout is the order of a factorized matrix: the free variables, rising; the
// rows of A; and two rows for each update of H.
type layout struct {
	variables []int32
	slot      []int32 // variable → its place, or none
	updates   int
	size      int
	// regularized is set if the regularization alone keeps a convex K nonsingular.
	regularized bool
}

// singular names the variables and rows at the given places.
func (l *layout) singular(places []int) *SingularError {
	e := new(SingularError)
	for _, p := range places {
		if p < len(l.variables) {
			e.Variables = append(e.Variables, int(l.variables[p]))
		} else if p < l.size-2*l.updates {
			e.Rows = append(e.Rows, p-len(l.variables))
		}
	}
	return e
}

// builder is the storage in which K0 is put together.
type builder struct {
	entries     sparse.Column
	start, next []int32
}

func push(c *sparse.Column, i int, v float64) {
	if v != 0 {
		c.Index, c.Value = append(c.Index, int32(i)), append(c.Value, v)
	}
}

// appendColumn appends the entries of variable j's column of K in the rows of l,
// in rising order.
func (s *System) appendColumn(dst *sparse.Column, l *layout, j int) {
	h, own, shift := s.h.Column(j), int(l.slot[j]), s.primal[j]
	for k, i := range h.Index {
		if own != none && int(i) > j {
			push(dst, own, shift)
			own = none
		}
		if v := h.Value[k]; l.slot[i] != none {
			if int(i) == j {
				v, own = v+shift, none
			}
			push(dst, int(l.slot[i]), v)
		}
	}
	if own != none {
		push(dst, own, shift)
	}
	a, first := s.a.Column(j), len(l.variables)
	at := len(dst.Index)
	dst.Index, dst.Value = append(dst.Index, a.Index...), append(dst.Value, a.Value...)
	for k := range a.Index {
		dst.Index[at+k] += int32(first)
	}
	for r := range 2 * l.updates {
		push(dst, first+s.m+r, s.updateRow(r)[j])
	}
}

// build lays out and returns the matrix of a working set.
func (s *System) build(l *layout, free []bool) (*sparse.Matrix, error) {
	l.variables, l.slot = l.variables[:0], work.Filled(l.slot, s.n, none)
	l.updates, l.regularized = len(s.updates), s.dual > 0
	for j, isFree := range free {
		if isFree {
			l.slot[j] = int32(len(l.variables))
			l.variables = append(l.variables, int32(j))
			l.regularized = l.regularized && (s.primal[j] > 0 || s.isSlack(j))
		}
	}
	l.size = len(l.variables) + s.m + 2*l.updates
	b := &s.builder
	b.entries.Index, b.entries.Value, b.start = b.entries.Index[:0], b.entries.Value[:0], append(b.start[:0], 0)
	for _, j := range l.variables {
		s.appendColumn(&b.entries, l, int(j))
		if len(b.entries.Index) > math.MaxInt32/2-2*l.size {
			return nil, fmt.Errorf("kkt: the matrix is %w", sparse.ErrTooLarge)
		}
		b.start = append(b.start, int32(len(b.entries.Index)))
	}
	s.mirror(l)
	s.stats.Work += int64(4*len(b.entries.Index) + s.n)
	k, err := sparse.FromColumns(l.size, l.size, b.start, b.entries.Index, b.entries.Value)
	if err != nil {
		return nil, fmt.Errorf("kkt: %w", err)
	}
	return k, nil
}

// mirror appends the columns after those of the variables.
func (s *System) mirror(l *layout) {
	b, first := &s.builder, len(l.variables)
	b.next = work.Zeroed(b.next, l.size)
	for _, i := range b.entries.Index {
		b.next[i]++
	}
	for i := first; i < l.size; i++ {
		count, at := int(b.next[i]), len(b.entries.Index)
		b.next[i] = int32(at)
		b.entries.Index = append(b.entries.Index, make([]int32, count)...)
		b.entries.Value = append(b.entries.Value, make([]float64, count)...)
		switch r := i - first - s.m; {
		case r < 0:
			push(&b.entries, i, -s.dual)
		case r%2 == 0:
			push(&b.entries, i, s.updates[r/2].gamma)
			push(&b.entries, i+1, -1)
		default:
			push(&b.entries, i-1, -1)
		}
		b.start = append(b.start, int32(len(b.entries.Index)))
	}
	index, value := b.entries.Index, b.entries.Value
	for j := range first {
		for k := b.start[j]; k < b.start[j+1]; k++ {
			if i := index[k]; int(i) >= first {
				index[b.next[i]], value[b.next[i]] = int32(j), value[k]
				b.next[i]++
			}
		}
	}
}

// isSlack reports whether variable j appears in one row of A and not in H.
func (s *System) isSlack(j int) bool {
	return len(s.a.Column(j).Index) == 1 && len(s.h.Column(j).Index) == 0
}
