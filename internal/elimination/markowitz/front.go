package markowitz

import (
	"math"

	"github.com/blocklu/blocklu/internal/work"
	"github.com/blocklu/blocklu/kernels"
)

// front is the block that an elimination has just made dense: the other rows of
// its column by the other columns of its row. A row or column is closed if it has
// no entries outside. Pivots where two closed lines cross cause no fill, so they
// are all taken at once, with dense kernels and one pass over each column.
type front struct {
	rows, cols []int32 // the closed ones first
	panel      kernels.Matrix
	x          []float64
}

// smallestFront is the size below which looking for closed lines does not pay.
const smallestFront = 6

// eliminateFront follows an elimination in which nothing cancelled.
func (a *active) eliminateFront() {
	f, m, n := &a.front, len(a.pivotCol), len(a.pivotRow)
	if min(m, n) < smallestFront {
		return
	}
	var closedRows, closedCols int
	f.cols, closedCols = closedFirst(f.cols, a.pivotRow, func(j int32) bool { return int(a.cols[j].count) == m })
	f.rows, closedRows = closedFirst(f.rows, a.pivotCol, func(i int32) bool { return int(a.rows[i].count) == n })
	a.out.Work += int64(closedWork * (m + n))
	if min(closedRows, closedCols) == 0 {
		return
	}
	f.panel = kernels.Matrix{Rows: m, Cols: closedCols, Stride: m, Data: work.Sized(f.panel.Data, m*closedCols)}
	a.numberFront()
	for k, j := range f.cols[:closedCols] {
		index, value := a.column(j)
		to := f.panel.Col(k)
		for at, i := range index {
			to[a.slot[i]-1] = value[at]
		}
	}
	if rank := a.factorPanel(closedRows); rank > 0 {
		a.numberFront()
		a.retirePanel(rank)
		for _, j := range f.cols[rank:] {
			a.updateFromPanel(j, rank)
		}
		a.out.Work += int64(rank * m * n / frontProductsPerWork)
	}
	for _, i := range f.rows {
		a.slot[i] = 0
	}
}

// closedFirst copies lines to dst, those that are closed first, and counts them.
func closedFirst(dst, lines []int32, closed func(int32) bool) ([]int32, int) {
	dst, count := append(dst[:0], lines...), 0
	for k, line := range dst {
		if closed(line) {
			dst[k], dst[count] = dst[count], line
			count++
		}
	}
	return dst, count
}

func (a *active) numberFront() {
	for k, i := range a.front.rows {
		a.slot[i] = int32(k + 1)
	}
}

// factorPanel eliminates those closed columns that have an acceptable pivot in a
// closed row, moves the pivots to the front, and returns their number.
func (a *active) factorPanel(closedRows int) (rank int) {
	f := &a.front
	for c := 0; c < f.panel.Cols && rank < closedRows; c++ {
		x := f.panel.Col(c)
		f.solve(x, rank)
		_, largest := kernels.MaxAbs(x[rank:])
		p, size := kernels.MaxAbs(x[rank:closedRows])
		if !(size >= a.opts.Threshold*largest && size > a.cols[f.cols[c]].tiny && size <= math.MaxFloat64) {
			continue
		}
		p += rank
		f.rows[rank], f.rows[p] = f.rows[p], f.rows[rank]
		for k := range f.panel.Cols {
			col := f.panel.Col(k)
			col[rank], col[p] = col[p], col[rank]
		}
		for k := rank + 1; k < len(x); k++ {
			x[k] /= x[rank]
		}
		copy(f.panel.Col(rank), x)
		f.cols[rank], f.cols[c] = f.cols[c], f.cols[rank]
		rank++
	}
	return rank
}

// solve applies the first rank eliminations of the panel to a column of the front.
func (f *front) solve(x []float64, rank int) {
	if rank <= 3 {
		for k := range rank {
			kernels.Axpy(-x[k], f.panel.Col(k)[k+1:], x[k+1:])
		}
		return
	}
	kernels.SolveLower(f.panel.View(0, 0, rank, rank), x[:rank], kernels.Unit)
	kernels.SubMulVec(x[rank:], f.panel.View(rank, 0, len(x)-rank, rank), x[:rank])
}

// retirePanel records the pivots of the panel, with their parts of L and U.
func (a *active) retirePanel(rank int) {
	f, r := &a.front, a.out
	for k, j := range f.cols[:rank] {
		x, i := f.panel.Col(k), f.rows[k]
		r.record(a.rowName[i], a.colName[j], x[k])
		r.U = a.appendEntries(r.U, j, f.rows[:k], x)
		r.L = a.appendEntries(r.L, j, f.rows[k+1:], x[k+1:])
		a.retire(j)
		a.rows[i].count = none
		a.rowsByCount.remove(i)
		a.release(i, j)
	}
	a.liveRows -= rank
	for _, i := range f.rows[rank:] {
		a.rows[i].count -= int32(rank)
		a.rowsByCount.move(i, a.rows[i].count)
	}
	r.Work += int64(len(f.rows) * (frontRowWork + panelEntryWork*rank))
}

func (a *active) appendEntries(to []work.Entry, j int32, rows []int32, x []float64) []work.Entry {
	end, name := len(to), a.colName[j]
	to = work.ExtendedIn(a.opts.Arena, to, len(rows))
	for k, i := range rows {
		to[end] = work.Entry{Row: a.rowName[i], Col: name, Value: x[k]}
		end += work.Bit(x[k] != 0)
	}
	return to[:end]
}

// updateFromPanel applies the panel to another column of the front.
func (a *active) updateFromPanel(j int32, rank int) {
	f, c := &a.front, &a.cols[j]
	index, value := a.column(j)
	f.x = work.Sized(f.x, len(f.rows)+1)
	x, outside := f.x[1:], len(index)-len(f.rows)
	if c.where == none {
		splitColumn(index, value, a.slot, f.x)
		a.out.Work += int64(frontSplitWork * len(index))
	} else {
		where := a.where[c.where:]
		for k, i := range f.rows {
			at, last := where[i], len(index)-1-k
			x[k], index[at], value[at] = value[at], index[last], value[last]
			where[index[at]] = at
		}
		for k, i := range f.rows[rank:] {
			where[i] = int32(outside + k)
		}
	}
	f.solve(x, rank)
	a.out.U = a.appendEntries(a.out.U, j, f.rows[:rank], x)
	copy(index[outside:], f.rows[rank:])
	copy(value[outside:], x[rank:])
	c.count -= int32(rank)
	c.largest = unknown
	a.entries -= rank
	a.colsByCount.move(j, c.count)
	a.out.Work += int64(frontColumnWork + frontCopyWork*len(x) + frontUpperWork*rank)
}

// splitColumn moves each entry that has a slot to x, and closes the gaps.
func splitColumn(index []int32, value []float64, slot []int32, x []float64) {
	rows, values, slots, to := work.Unchecked(index), work.Unchecked(value), work.Unchecked(slot), work.Unchecked(x)
	kept := 0
	for k, i := range index {
		s, v := *slots.At(int(i)), *values.At(k)
		*to.At(int(s)), *rows.At(kept), *values.At(kept) = v, i, v
		kept += work.Bit(s == 0)
	}
}
