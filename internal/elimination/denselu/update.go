package denselu

import (
	"sync"

	"github.com/blocklu/blocklu/kernels"
)

// workPerThread is the least number of multiplications worth a goroutine.
const workPerThread = 1 << 23

// sliceWidth is the number of columns whose first rows stay in the cache from the
// row exchanges to the end of the triangular solve.
const sliceWidth = 48

// update applies to b the elimination steps held in the first len(pivots)
// columns of l.
func update(l, b kernels.Matrix, pivots []int32) {
	k := len(pivots)
	if k == 0 || b.Cols == 0 {
		return
	}
	for j := 0; j < b.Cols; j += sliceWidth {
		part := b.View(0, j, b.Rows, min(sliceWidth, b.Cols-j))
		swapRows(part, pivots)
		solveUnitLower(l.Data, l.Stride, part.Data, b.Stride, k, part.Cols) // U12 = L11⁻¹·A12
	}
	kernels.SubMul(b.View(k, 0, b.Rows-k, b.Cols), l.View(k, 0, l.Rows-k, k), b.View(0, 0, k, b.Cols)) // A22 −= L21·U12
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
