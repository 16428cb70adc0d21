package denselu

import (
	"sync"

	"github.com/blocklu/blocklu/kernels"
)

// workPerThread is the least number of multiplications worth a goroutine.
const workPerThread = 1 << 21

// update applies to b the elimination steps held in the first len(pivots)
// columns of l.
func update(l, b kernels.Matrix, pivots []int32) {
	k := len(pivots)
	if k == 0 || b.Cols == 0 {
		return
	}
	swapRows(b, pivots)
	u := b.View(0, 0, k, b.Cols)
	solveUnitLower(l.View(0, 0, k, k), u)                                        // U12 = L11⁻¹·A12
	kernels.SubMul(b.View(k, 0, b.Rows-k, b.Cols), l.View(k, 0, l.Rows-k, k), u) // A22 −= L21·U12
}

// updateParallel is update with the columns of b shared among threads.
func updateParallel(l, b kernels.Matrix, pivots []int32, threads int) {
	threads = int(min(int64(threads), int64(b.Rows)*int64(b.Cols)*int64(len(pivots))/workPerThread))
	if threads <= 1 {
		update(l, b, pivots)
		return
	}
	own := append([]int32(nil), pivots...) // keeps the caller's array on its stack
	var wg sync.WaitGroup
	share := (b.Cols + threads - 1) / threads
	for j := share; j < b.Cols; j += share {
		part := b.View(0, j, b.Rows, min(share, b.Cols-j))
		wg.Add(1)
		go func(l kernels.Matrix) {
			defer wg.Done()
			update(l, part, own)
		}(l)
	}
	update(l, b.View(0, 0, b.Rows, share), own)
	wg.Wait()
}

// swapRows exchanges rows k and pivots[k] for each k in turn.
func swapRows(a kernels.Matrix, pivots []int32) {
	for j := range a.Cols {
		col := a.Col(j)
		for k, p := range pivots {
			col[k], col[p] = col[p], col[k]
		}
	}
}

// solveUnitLower overwrites B with L⁻¹·B.
func solveUnitLower(l, b kernels.Matrix) {
	switch n := l.Rows; {
	case n > 4:
		h := (n/2 + 3) &^ 3
		top, bottom := b.View(0, 0, h, b.Cols), b.View(h, 0, n-h, b.Cols)
		solveUnitLower(l.View(0, 0, h, h), top)
		kernels.SubMul(bottom, l.View(h, 0, n-h, h), top)
		solveUnitLower(l.View(h, h, n-h, n-h), bottom)
	case n == 4:
		c0, c1, c2 := l.Col(0), l.Col(1), l.Col(2)
		l10, l20, l30, l21, l31, l32 := c0[1], c0[2], c0[3], c1[2], c1[3], c2[3]
		for j := range b.Cols {
			x := (*[4]float64)(b.Data[j*b.Stride:])
			x1 := x[1] - l10*x[0]
			x2 := x[2] - l20*x[0] - l21*x1
			x[1], x[2], x[3] = x1, x2, x[3]-l30*x[0]-l31*x1-l32*x2
		}
	case n > 1:
		for j := range b.Cols {
			kernels.SolveLower(l, b.Col(j), kernels.Unit)
		}
	}
}
