package planned

import (
	"slices"

	"github.com/blocklu/blocklu/internal/elimination/markowitz"
	"github.com/blocklu/blocklu/internal/ordering/minheap"
	"github.com/blocklu/blocklu/internal/work"
	"github.com/blocklu/blocklu/kernels"
)

// Nonzeros returns the number of nonzeros held for L, and for U with its diagonal and
// the blocks above the diagonal ones.
func (f *Factor) Nonzeros() (l, u int) {
	l, u = len(f.lower), len(f.upper)+len(f.Rows)
	for _, front := range f.fronts[:f.inUse] {
		inL, inU := front.Nonzeros()
		l, u = l+inL, u+inU
	}
	return l, u
}

// Stored returns the number of values that a solve reads, and how many of them are in fronts.
func (f *Factor) Stored() (all, inFronts int) {
	for _, front := range f.fronts[:f.inUse] {
		inFronts += front.Stored()
	}
	return len(f.lower) + len(f.upper) + inFronts, inFronts
}

// Expander writes factors out as two triangles. It holds the workspace for that.
type Expander struct {
	// Result is P·R·A·C·Q = L·U.
	Result markowitz.Result

	lowerEnd []int // of the entries of L before each column
	x        []float64
	queued   []bool
	pending  minheap.Heap
}

// Expand sets Result. A block above the diagonal becomes part of U by a solve with L,
// which can fill it in; Expand gives up if U would get more than limit entries.
func (e *Expander) Expand(f *Factor, limit int) bool {
	r, n := &e.Result, len(f.Rows)
	r.Rank, r.Corner = n, kernels.Matrix{}
	r.Rows, r.Cols, r.RowPlace, r.Diagonal = f.Rows, f.Columns, f.RowPlace, f.Diagonal
	r.ColPlace = work.Sized(r.ColPlace, n)
	for p, j := range f.Columns {
		r.ColPlace[j] = int32(p)
	}
	inL, inU := f.Nonzeros()
	r.L, r.U = slices.Grow(r.L[:0], inL), slices.Grow(r.U[:0], inU-n)
	for _, s := range f.stages {
		if s.front != nil {
			r.L = s.front.AppendEntries(r.L, false, s.first)
		} else {
			r.L = append(r.L, f.lower[f.lowerEnd[s.first]:f.lowerEnd[s.end]]...)
		}
	}
	if f.Blocks > 1 {
		e.indexLower(n)
	}
	for _, s := range f.stages {
		for p := s.singles; p < s.end; p++ {
			pivot := f.Diagonal[p]
			if s.front != nil && p >= s.first {
				pivot = 1 // these columns were not divided
			}
			if e.appendColumn(f.upper[f.upperEnd[p]:f.upperEnd[p+1]], p, min(p, s.first), pivot); len(r.U) > limit {
				return false
			}
		}
		if s.front != nil {
			r.U = s.front.AppendEntries(r.U, true, s.first)
		}
	}
	return true
}

func (e *Expander) indexLower(n int) {
	e.lowerEnd, e.x, e.queued = work.Zeroed(e.lowerEnd, n+1), work.Zeroed(e.x, n), work.Zeroed(e.queued, n)
	for _, entry := range e.Result.L {
		e.lowerEnd[entry.Col+1]++
	}
	for p := range n {
		e.lowerEnd[p+1] += e.lowerEnd[p]
	}
}

// appendColumn appends column p of U, whose block starts at the place first.
func (e *Expander) appendColumn(column []work.Entry, p, first int32, pivot float64) {
	r := &e.Result
	for _, entry := range column {
		if entry.Value *= pivot; entry.Row < first {
			e.add(entry.Row, entry.Value)
		} else {
			r.U = append(r.U, entry)
		}
	}
	for len(e.pending) > 0 {
		row := e.pending.Pop().Item
		u := e.x[row]
		if e.x[row], e.queued[row] = 0, false; u == 0 {
			continue
		}
		r.U = append(r.U, work.Entry{Row: row, Col: p, Value: u})
		for _, entry := range r.L[e.lowerEnd[row]:e.lowerEnd[row+1]] {
			e.add(entry.Row, -entry.Value*u)
		}
	}
}

func (e *Expander) add(row int32, v float64) {
	if e.x[row] += v; !e.queued[row] {
		e.queued[row] = true
		e.pending.Push(int64(row), row)
	}
}
