// Package denselu factorizes a dense matrix by recursive, blocked Gaussian
// elimination with partial pivoting (Toledo, 1997).
package denselu

import (
	"math"

	"github.com/blocklu/blocklu/kernels"
)

const (
	panelWidth = 64 // columns factorized between updates of the whole matrix
	leafWidth  = 8  // columns eliminated one by one
)

// Factor overwrites a, of any shape, with L and U such that P·A·Q = L·U, and
// returns the rank r. L is unit lower trapezoidal, in the first r columns below
// the diagonal; U is upper trapezoidal, in the first r rows; the rest is zero.
//
// The entries of rowPerm and colPerm are exchanged along with the rows and
// columns. Columns move only when one has no remaining entry above tiny in
// magnitude: those entries are dropped and it is exchanged with the last column
// not yet rejected. A NaN is taken as a pivot, so it shows on the diagonal.
//
// With threads ≤ 1 Factor does not allocate. The result does not depend on
// threads.
func Factor(a kernels.Matrix, rowPerm, colPerm []int32, tiny float64, threads int) (rank int) {
	rank, _ = FactorWhile(a, rowPerm, colPerm, tiny, threads, nil)
	return rank
}

// FactorWhile is Factor that asks proceed, unless that is nil, before each panel. It
// gives the rank so far, and leaves a unfinished if the answer is false.
func FactorWhile(a kernels.Matrix, rowPerm, colPerm []int32, tiny float64, threads int, proceed func(rank int) bool) (rank int, finished bool) {
	if len(rowPerm) != a.Rows || len(colPerm) != a.Cols {
		panic("denselu: a permutation does not match the matrix")
	}
	tiny = max(tiny, 0)
	var buffer [panelWidth]int32
	for live := a.Cols; rank < min(a.Rows, live); {
		if proceed != nil && !proceed(rank) {
			return rank, false
		}
		rows := a.Rows - rank
		width := min(panelWidth, rows, live-rank)
		panel := a.View(rank, rank, rows, width)
		pivots := buffer[:factorPanel(panel, buffer[:width], rule{candidates: rows, tiny: tiny})]
		for k, p := range pivots {
			perm := rowPerm[rank:]
			perm[k], perm[p] = perm[p], perm[k]
		}
		swapRows(a.View(rank, 0, rows, rank), pivots)
		updateParallel(panel, a.View(rank, rank+width, rows, a.Cols-rank-width), pivots, threads)
		rank += len(pivots)
		if len(pivots) < width {
			live--
			clear(a.Col(rank)[rank:])
			swapColumns(a, rank, live)
			colPerm[rank], colPerm[live] = colPerm[live], colPerm[rank]
		}
	}
	return rank, true
}

// factorPanel eliminates the columns of a, which has no more columns than rows,
// until one has no pivot, and returns how many it did. Step k exchanged rows k
// and pivots[k]. All columns of a have then had all steps applied.
func factorPanel(a kernels.Matrix, pivots []int32, r rule) int {
	if a.Cols <= leafWidth {
		return factorLeaf(a, pivots, r)
	}
	half := split(a.Cols)
	left := a.View(0, 0, a.Rows, half)
	done := factorPanel(left, pivots, r)
	update(left, a.View(0, half, a.Rows, a.Cols-half), pivots[:done])
	if done < half {
		return done
	}
	r.candidates -= half
	done = factorPanel(a.View(half, half, a.Rows-half, a.Cols-half), pivots[half:], r)
	swapRows(a.View(half, 0, a.Rows-half, half), pivots[half:half+done])
	for k := range done {
		pivots[half+k] += int32(half)
	}
	return half + done
}

// split returns about half of n > leafWidth, in whole leaves.
func split(n int) int { return (n/2 + leafWidth - 1) / leafWidth * leafWidth }

// factorLeaf is factorPanel by rank-one updates.
func factorLeaf(a kernels.Matrix, pivots []int32, r rule) int {
	var row [leafWidth]float64
	data, stride, rows, cols := a.Data, a.Stride, a.Rows, a.Cols
	for k := range cols {
		col := data[k*stride:][:rows]
		p := r.choose(col, k)
		if p < 0 {
			return k
		}
		pivots[k] = int32(p)
		for j := range row[:cols] {
			upper, lower := &data[k+j*stride], &data[p+j*stride]
			row[j], *upper, *lower = *lower, *lower, *upper
		}
		divide(col[k+1:], row[k])
		if k+1 < cols {
			kernels.RankOne(block(data[(k+1)*(stride+1):], stride, rows-k-1, cols-k-1), -1, col[k+1:], row[k+1:cols])
		}
	}
	return cols
}

// divide computes x /= pivot, by the reciprocal unless that could overflow.
func divide(x []float64, pivot float64) {
	if math.Abs(pivot) >= 0x1p-1022 {
		kernels.Scale(1/pivot, x)
		return
	}
	for i := range x {
		x[i] /= pivot
	}
}

func swapColumns(a kernels.Matrix, j, k int) {
	x, y := a.Col(j), a.Col(k)
	for i := range x {
		x[i], y[i] = y[i], x[i]
	}
}
