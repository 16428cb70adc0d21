package quasi

import (
	"context"
	"math"

	"github.com/blocklu/blocklu/internal/ordering/amd"
	"github.com/blocklu/blocklu/internal/work"
	"github.com/blocklu/blocklu/kernels"
	"github.com/blocklu/blocklu/solver/qp/internal/dense"
)

const (
	none = -1
	// The tail is the last columns of L, from the first that is at least this full.
	tailDensity = 0.5
	leastTail   = 12
	// blockDiscount is how many multiply-adds of a block update cost as much as
	// one sparse multiply-add.
	blockDiscount = 12
	// lostPivot is the share of the terms of a pivot that is mere rounding error.
	lostPivot = 1e-15
)

// static is L·D·Lᵀ in an order and a pattern that are fixed beforehand. Indices
// are in pivot order. The first columns, the head, are sparse and computed a row
// at a time; the tail is dense.
//
// The inner loops skip bounds checks, since they take most of a solve. Every
// index in them comes from analyse, and is below the order or the count of L.
type static struct {
	rowOf []int32 // pivot → the caller's row
	upper Matrix  // above the diagonal
	head  int

	l        Matrix  // the head, by columns, with rising rows
	rowStart []int32 // in byRow
	byRow    []entry // the same entries by rows, with rising columns
	// A column that fills much of the tail updates that in a block with others.
	// sparseEnd is where its tail starts in l, and the end of any other column.
	sparseEnd []int32
	blocked   []int32
	inverse   []float64 // of D
	tail      kernels.Matrix
	panel     kernels.Matrix

	row, x, floor         []float64
	parent, count         []int32 // the elimination tree, and the entries in each column of L
	factorWork, solveWork int64
}

// entry is an entry of the head, as its row sees it.
type entry struct {
	column, place int32 // place is in static.l
	// The entries from:to of l are those above it that update its row one by one.
	from, to int32
}

// order finds the pivot order, and counts the entries and the work that it leads to.
func (f *static) order(ctx context.Context, a Matrix) error {
	n := a.order()
	var orderer amd.Orderer
	tree, err := orderer.Order(ctx, amd.Graph{Start: a.Start, Index: a.Index, Weight: work.Filled[int32](nil, n, 1), Releases: work.Filled[int32](nil, n, amd.None)})
	if err != nil {
		return err
	}
	next, pivotOf := make([]int32, n), make([]int32, n)
	for _, front := range tree.Front {
		next[front]++
	}
	at := int32(0)
	for _, front := range tree.Fronts {
		next[front], at = at+1, at+next[front]
		pivotOf[front] = next[front] - 1
	}
	f.rowOf = make([]int32, n)
	for v, front := range tree.Front {
		if int(front) != v {
			pivotOf[v] = next[front]
			next[front]++
		}
		f.rowOf[pivotOf[v]] = int32(v)
	}
	f.permute(a, pivotOf)
	f.parent, f.count = next, pivotOf
	return f.countColumns(ctx)
}

func (f *static) permute(a Matrix, pivotOf []int32) {
	room := len(a.Index)/2 + 1
	u, kept := Matrix{make([]int32, len(f.rowOf)+1), make([]int32, room), make([]float64, room)}, 0
	for k, row := range f.rowOf {
		index, value := a.column(int(row))
		for e, i := range index {
			u.Index[kept], u.Value[kept] = pivotOf[i], value[e]
			kept += work.Bit(int(pivotOf[i]) < k)
		}
		u.Start[k+1] = int32(kept)
	}
	f.upper = u
}

// countColumns builds the elimination tree. Row k of L is the union of the paths
// in it from the entries of column k of the matrix up to k (Liu, 1990).
func (f *static) countColumns(ctx context.Context) error {
	n := len(f.rowOf)
	parent, count, seen := f.parent, f.count, make([]int32, n)
	for k := range int32(n) {
		if k%256 == 255 && ctx.Err() != nil {
			return ctx.Err()
		}
		parent[k], count[k], seen[k] = none, 0, k
		index, _ := f.upper.column(int(k))
		for _, j := range index {
			for ; seen[j] != k; j = parent[j] {
				if parent[j] == none {
					parent[j] = k
				}
				seen[j] = k
				count[j]++
			}
		}
	}
	f.findTail(seen)
	t := int64(n - f.head)
	f.factorWork, f.solveWork = t*t*t/(6*blockDiscount)+t*t+10*int64(n), t*t/dense.Discount+6*int64(n)
	for _, c := range count[:f.head] {
		f.factorWork, f.solveWork = f.factorWork+int64(c)*int64(c+9)/2, f.solveWork+2*int64(c)
	}
	return nil
}

// findTail takes the last columns while they are full enough. It stops at a leaf
// of the tree, unless that starts the chain, since a block update suits leaves.
func (f *static) findTail(children []int32) {
	n := len(f.rowOf)
	clear(children)
	for _, p := range f.parent {
		if p != none {
			children[p]++
		}
	}
	f.head = n
	for j := n - 1; j >= 0 && float64(f.count[j]) >= tailDensity*float64(n-j-1) && (children[j] > 0 || int(f.parent[j]) == j+1); j-- {
		f.head = j
	}
	if n-f.head < leastTail {
		f.head = n
	}
}

// analyse finds the pattern of the head by columns, and counts its rows.
func (f *static) analyse() {
	n, head := len(f.rowOf), int32(f.head)
	l := Matrix{Start: make([]int32, head+1)}
	for j, c := range f.count[:head] {
		l.Start[j+1] = l.Start[j] + c
	}
	entries := l.Start[head]
	l.Index, l.Value = make([]int32, entries), make([]float64, entries)
	f.rowStart = make([]int32, n+1)
	next, seen := f.count, make([]int32, n)
	copy(next, l.Start)
	for k := range int32(n) {
		seen[k], f.rowStart[k+1] = k, f.rowStart[k]
		index, _ := f.upper.column(int(k))
		for _, j := range index {
			for ; j < head && seen[j] != k; j = f.parent[j] {
				seen[j], l.Index[next[j]] = k, k
				next[j]++
				f.rowStart[k+1]++
			}
		}
	}
	f.l, f.inverse, f.row, f.x = l, make([]float64, n), make([]float64, n), make([]float64, n)
	f.tail, f.panel, f.floor = kernels.NewMatrix(n-f.head, n-f.head), kernels.NewMatrix(n-f.head, panelWidth), make([]float64, n-f.head)
	f.findBlocked()
}

// listRows lists the entries of the head by rows.
func (f *static) listRows() {
	l, next := &f.l, f.count
	copy(next, f.rowStart)
	f.byRow = make([]entry, len(l.Index))
	for j, end := range f.sparseEnd {
		for p := l.Start[j]; p < l.Start[j+1]; p++ {
			k := l.Index[p]
			f.byRow[next[k]] = entry{int32(j), p, l.Start[j], min(p, end)}
			next[k]++
		}
	}
}

// factorize computes the factors for a diagonal in the caller's order.
func (f *static) factorize(ctx context.Context, diagonal []float64) error {
	for k, from := range f.rowOf {
		index, value := f.upper.column(k)
		for e, i := range index {
			f.row[i] = value[e]
		}
		sum, size := f.eliminateRow(f.byRow[f.rowStart[k]:f.rowStart[k+1]])
		pivot, size := diagonal[from]-sum, size+math.Abs(diagonal[from])
		floor := math.Copysign(lostPivot*size, diagonal[from])
		if k < f.head {
			f.inverse[k] = 1 / signed(pivot, floor)
			continue
		}
		f.row[k], f.floor[k-f.head] = pivot, floor
		for j, v := range f.row[f.head : k+1] {
			f.tail.Data[k-f.head+j*f.tail.Stride] = v
		}
		clear(f.row[f.head : k+1])
	}
	f.updateTail()
	return f.factorizeTail(ctx)
}

// eliminateRow turns f.row into a row of L, and clears its head. It returns what
// that subtracts from the diagonal, and the magnitude of those terms.
func (f *static) eliminateRow(entries []entry) (sum, size float64) {
	row, index, value, inverse := work.Unchecked(f.row), work.Unchecked(f.l.Index), work.Unchecked(f.l.Value), work.Unchecked(f.inverse)
	for k := range entries {
		e := &entries[k]
		y := *row.At(int(e.column))
		*row.At(int(e.column)) = 0
		for p, end := int(e.from), int(e.to); p < end; p++ {
			*row.At(int(*index.At(p))) -= *value.At(p) * y
		}
		multiplier := y * *inverse.At(int(e.column))
		*value.At(int(e.place)) = multiplier
		sum, size = sum+multiplier*y, size+math.Abs(multiplier*y)
	}
	return sum, size
}

// signed returns the pivot, which must have the sign of floor and a larger
// magnitude. One that rounding has spoilt is replaced by a bound on its error.
func signed(pivot, floor float64) float64 {
	if pivot*floor > floor*floor {
		return pivot
	}
	return math.Copysign(math.Abs(pivot)+math.Abs(floor), floor)
}

// solve overwrites b, in the caller's order, with the solution.
func (f *static) solve(b []float64) {
	x, index, value, start := work.Unchecked(f.x), work.Unchecked(f.l.Index), work.Unchecked(f.l.Value), work.Unchecked(f.l.Start)
	for k, from := range f.rowOf {
		f.x[k] = b[from]
	}
	for j, p := 0, 0; j < f.head; j++ {
		for xj, end := *x.At(j), int(*start.At(j + 1)); p < end; p++ {
			*x.At(int(*index.At(p))) -= *value.At(p) * xj
		}
	}
	if tail := f.x[f.head:]; len(tail) > 0 {
		kernels.SolveLower(f.tail, tail, kernels.Unit)
		for k, d := range f.inverse[f.head:] {
			tail[k] *= d
		}
		kernels.SolveLowerTrans(f.tail, tail, kernels.Unit)
		for k, v := range tail {
			b[f.rowOf[f.head+k]] = v
		}
	}
	p := len(f.l.Index) - 1
	for j := f.head - 1; j >= 0; j-- {
		sum := *x.At(j) * f.inverse[j]
		for first := int(*start.At(j)); p >= first; p-- {
			sum -= *value.At(p) * *x.At(int(*index.At(p)))
		}
		*x.At(j), b[f.rowOf[j]] = sum, sum
	}
}
