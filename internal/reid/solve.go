package reid

import (
	"math/bits"

	"github.com/blocklu/blocklu/internal/work"
)

// A solve follows the nonzeros until more than one position in sparseShare has
// been visited; then it goes through all that remain.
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

// SolveU sets dst, by column, to the solution of U·dst = rhs that is zero in
// the unpivoted columns. The entries of rhs, by slot, in the empty rows of U are
// ignored. It returns the work done.
func (f *Form) SolveU(dst, rhs *work.Vector) int64 {
	ops, drop := 0, rhs.State().Drop[0]
	q := borrowQueue(dst)
	x, y, list := dst.Values(), rhs.Values(), dst.ListSpace()[:0]
	end := f.rank // positions from here on are done
	if budget := f.rank / sparseShare; rhs.Count() <= budget {
		for _, s := range rhs.List() {
			if k := f.rowPos[s]; int(k) < f.rank {
				q.add(k)
			}
		}
		for ; budget >= 0 && end > 0; budget-- {
			if end = q.popLast(end - 1); end < 0 {
				break
			}
			s, j := f.rowAt[end], f.colAt[end]
			row := f.rows.Line(s)
			ops += len(row.Index) + 4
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
	}
	dst.Forget()
	for k := end - 1; k >= 0; k-- {
		s, j := f.rowAt[k], f.colAt[k]
		row := f.rows.Line(s)
		ops += len(row.Index) + 2
		if v := y[s] - dot(row, x); !(abs(v) <= drop) {
			x[j], list = v/f.diag[s], append(list, j)
		}
	}
	dst.SetList(list)
	return cyclesPerOp * int64(ops)
}

// SolveUTrans sets dst, by slot, to the solution of Uᵀ·dst = rhs that is zero
// in the empty rows, ignoring the equations of the unpivoted columns. It leaves
// rhs, by column, zero, and returns the work done.
func (f *Form) SolveUTrans(dst, rhs *work.Vector) int64 {
	ops, drop := 0, rhs.State().Drop[0]
	q := borrowQueue(dst)
	y, x, list := dst.Values(), rhs.Values(), dst.ListSpace()[:0]
	next := 0 // positions before this one are done
	budget := f.rank / sparseShare
	if rhs.Count() <= budget {
		f.enqueueColumns(q, rhs.List())
		for ; budget >= 0; budget-- {
			k := q.popFirst(next)
			if k < 0 {
				next = len(f.colAt)
				break
			}
			next = k + 1
			j := f.colAt[k]
			v := x[j]
			x[j] = 0
			if k < f.rank && !(abs(v) <= drop*abs(f.diag[f.rowAt[k]])) {
				s := f.rowAt[k]
				y[s], list = v/f.diag[s], append(list, s)
				row := f.rows.Line(s)
				axpy(-y[s], row, x)
				f.enqueueColumns(q, row.Index)
				ops += 2*len(row.Index) + 4
			}
		}
	}
	dst.Forget()
	for k, j := range f.colAt[next:] {
		v := x[j]
		if v == 0 {
			continue
		}
		x[j] = 0
		if k += next; k < f.rank && !(abs(v) <= drop*abs(f.diag[f.rowAt[k]])) {
			s := f.rowAt[k]
			y[s], list = v/f.diag[s], append(list, s)
			row := f.rows.Line(s)
			axpy(-y[s], row, x)
			ops += len(row.Index) + 2
		}
	}
	rhs.Forget()
	rhs.SetList(rhs.ListSpace()[:0])
	dst.SetList(list)
	return cyclesPerOp*int64(ops) + int64(len(f.colAt)-next)
}

func (f *Form) enqueueColumns(q queue, columns []int32) {
	for _, j := range columns {
		q.add(f.colPos[j])
	}
}

// MulU sets dst, by slot, to U·x.
func (f *Form) MulU(dst, x *work.Vector) {
	dst.Clear()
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
