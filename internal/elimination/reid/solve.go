package reid

import (
	"math/bits"

	"github.com/blocklu/blocklu/internal/work"
	"github.com/blocklu/blocklu/sparse"
)

// A vector counts as sparse up to one nonzero in sparseShare entries.
const sparseShare = 12

// queue is a two-level bitset of positions. A solve borrows it from its result,
// which is built as a list and so has no use for its marks.
type queue struct{ marks, summary []uint64 }

func borrowQueue(dst *work.Vector) queue {
	dst.Clear()
	marks, summary := dst.Marks()
	return queue{marks, summary}
}

func (q queue) add(k int32) {
	q.marks[k>>6] |= 1 << (k & 63)
	q.summary[k>>12] |= 1 << (k >> 6 & 63)
}

// popLast removes and returns the largest position, which is at most from, or
// returns −1.
func (q queue) popLast(from int) int {
	for s := from >> 12; s >= 0; s-- {
		if q.summary[s] != 0 {
			w := s<<6 + bits.Len64(q.summary[s]) - 1
			return q.remove(w, bits.Len64(q.marks[w])-1)
		}
	}
	return -1
}

// popFirst removes and returns the smallest position, which is at least from,
// or returns −1.
func (q queue) popFirst(from int) int {
	for s := from >> 12; s < len(q.summary); s++ {
		if q.summary[s] != 0 {
			w := s<<6 + bits.TrailingZeros64(q.summary[s])
			return q.remove(w, bits.TrailingZeros64(q.marks[w]))
		}
	}
	return -1
}

func (q queue) remove(w, bit int) int {
	q.marks[w] &^= 1 << (bit & 63)
	if q.marks[w] == 0 {
		q.summary[w>>6] &^= 1 << (w & 63)
	}
	return w<<6 + bit
}

// sparseBudget returns the operations that a solve may spend on following the
// nonzeros of rhs before it goes through all the positions that remain.
func (f *Form) sparseBudget(rhs *work.Vector) int {
	if rhs.Count()*sparseShare > f.rank {
		return 0
	}
	return (f.rows.Entries() + 2*f.rank) / 6
}

// SolveU sets dst, by column, to the solution of U·dst = rhs that is zero in
// the unpivoted columns. The entries of rhs, by slot, in the empty rows of U are
// ignored. It returns the work done.
func (f *Form) SolveU(dst, rhs *work.Vector) int64 {
	checkLength(dst, len(f.colAt))
	q, drop := borrowQueue(dst), rhs.State().Drop[0]
	x, y, list := dst.Values(), rhs.Values(), dst.ListSpace()[:0]
	ops, budget := 0, f.sparseBudget(rhs)
	if budget > 0 {
		for _, s := range rhs.List() {
			if k := f.rowPos[s]; int(k) < f.rank {
				q.add(k)
			}
		}
	}
	end := f.rank // positions from here on are done
	for ops < budget {
		if end = q.popLast(end - 1); end < 0 {
			dst.Forget()
			dst.SetList(list)
			return cyclesPerOp * int64(ops)
		}
		s, j := f.rowAt[end], f.colAt[end]
		row := f.rows.Line(s)
		ops += len(row.Index) + 8
		if v := y[s] - dot(row, x); !(abs(v) <= drop) {
			x[j], list = v/f.diag[s], append(list, j)
			for _, t := range f.cols.pattern(j) {
				if k := f.rowPos[t]; uint(k) < uint(end) {
					q.add(k)
				}
			}
			ops += len(f.cols.pattern(j))
		}
	}
	f.substitute(dst.Forget(), y, end)
	return cyclesPerOp*int64(ops) + f.denseWork()
}

// denseWork is the work of a pass through all rows of U.
func (f *Form) denseWork() int64 { return cyclesPerOp * int64(f.rows.Entries()+4*f.rank) }

// substitute solves for the positions before end.
func (f *Form) substitute(x, y []float64, end int) {
	rowAt, colAt, diag := f.rowAt[:end], f.colAt[:end], f.diag
	for k := end - 1; k >= 0; k-- {
		s := rowAt[k]
		v, row := y[s], f.rows.Line(s)
		if len(row.Index) < shortLine { // spares the call
			v -= shortDot(row, x)
		} else {
			v -= dot(row, x)
		}
		x[colAt[k]] = v / diag[s]
	}
}

// SolveUTrans sets dst, by slot, to the solution of Uᵀ·dst = rhs that is zero
// in the empty rows, ignoring the equations of the unpivoted columns. It leaves
// rhs, by column, zero, and returns the work done.
func (f *Form) SolveUTrans(dst, rhs *work.Vector) int64 {
	checkLength(rhs, len(f.colAt))
	q, drop := borrowQueue(dst), rhs.State().Drop[0]
	y, x, list := dst.Values(), rhs.Values(), dst.ListSpace()[:0]
	// apply finishes position k and returns the row that it subtracted.
	apply := func(k int) (row sparse.Column) {
		j := f.colAt[k]
		v := x[j]
		if x[j] = 0; k >= f.rank {
			return row
		}
		if s := f.rowAt[k]; v != 0 && !(abs(v) <= drop*abs(f.diag[s])) {
			y[s], list, row = v/f.diag[s], append(list, s), f.rows.Line(s)
			axpy(-y[s], row, x)
		}
		return row
	}
	// Passing a zero is cheap here, so the budget is that of passing them all.
	ops, budget := 0, min(f.sparseBudget(rhs), len(f.colAt)/2)
	if budget > 0 {
		f.enqueueColumns(q, rhs.List())
	}
	next := 0 // positions before this one are done
	for ops < budget {
		k := q.popFirst(next)
		if next = k + 1; k < 0 {
			next = len(f.colAt)
			break
		}
		row := apply(k)
		f.enqueueColumns(q, row.Index)
		ops += 2*len(row.Index) + 8
	}
	for k, j := range f.colAt[next:] {
		if x[j] != 0 {
			ops += len(apply(next+k).Index) + 8
		}
	}
	rhs.Forget()
	rhs.Emptied()
	dst.Forget()
	dst.SetList(list)
	return cyclesPerOp*int64(ops) + 2*int64(len(f.colAt)-next)
}

func (f *Form) enqueueColumns(q queue, columns []int32) {
	for _, j := range columns {
		q.add(f.colPos[j])
	}
}

// MulU sets dst, by slot, to U·x.
func (f *Form) MulU(dst, x *work.Vector) {
	dst.Clear()
	checkLength(x, len(f.colAt))
	marks, _ := dst.Marks()
	y, values := dst.Values(), x.Values()
	for _, j := range x.List() {
		for _, s := range f.cols.pattern(j) {
			if marks[s>>6]>>(s&63)&1 == 0 {
				y[s] = dot(f.rows.Line(s), values)
				dst.Mark(int(s))
			}
		}
	}
	for _, j := range x.List() {
		if k := f.colPos[j]; int(k) < f.rank {
			s := f.rowAt[k]
			y[s] += f.diag[s] * values[j]
			dst.Mark(int(s))
		}
	}
}

// MulUTrans sets dst, by column, to Uᵀ·y.
func (f *Form) MulUTrans(dst, y *work.Vector) {
	dst.Clear()
	checkLength(dst, len(f.colAt))
	dst.Marks()
	x, values := dst.Values(), y.Values()
	for _, s := range y.List() {
		if k := f.rowPos[s]; uint(k) < uint(f.rank) {
			row, j := f.rows.Line(s), f.colAt[k]
			axpy(values[s], row, x)
			markAll(dst, row.Index)
			x[j] += f.diag[s] * values[s]
			dst.Mark(int(j))
		}
	}
}
