// Package btf permutes a matrix with a full diagonal to block upper triangular
// form (Duff and Reid, 1978). The blocks are the strong components of its graph,
// found by the method of Tarjan (1972).
package btf

import (
	"math"

	"github.com/blocklu/blocklu/internal/work"
	"github.com/blocklu/blocklu/internal/work/memory"
)

// Form holds the result, and storage that is reused from one matrix to the next.
type Form struct {
	// Block gives the block of each column. A row is in the block of the column
	// whose diagonal entry it holds, and has no entry in an earlier block.
	Block []int32
	// Count is the number of blocks.
	Count int

	low   []int32 // 0 until visited; then the least visit known to be reachable; then closed
	open  []int32 // visited columns without a block
	stack []frame
}

type frame struct{ column, next, visit int32 }

const closed = math.MaxInt32

// Find finds the blocks of a, in which row i holds the diagonal entry of column
// columnOf[i].
func (f *Form) Find(a *work.Compressed, columnOf []int32) {
	n := a.Columns()
	f.Block, f.low, f.Count = work.Sized(f.Block, n), work.Zeroed(f.low, n), 0
	f.open, f.stack = work.Sized(f.open, n)[:0], work.Sized(f.stack, n)
	low, visits := f.low, int32(0)
	for root := range int32(n) {
		if low[root] != 0 {
			continue
		}
		visits++
		f.stack[0], low[root], f.open = frame{root, a.Start[root], visits}, visits, append(f.open, root)
	descend:
		for depth := 0; depth >= 0; {
			top := &f.stack[depth]
			least := low[top.column]
			for k, end := top.next, a.Start[top.column+1]; k < end; k++ {
				j := columnOf[a.Index[k]]
				if low[j] == 0 {
					top.next, low[top.column] = k, least // the edge is taken again on return
					depth, visits = depth+1, visits+1
					f.stack[depth], low[j], f.open = frame{j, a.Start[j], visits}, visits, append(f.open, j)
					continue descend
				}
				least = min(least, low[j])
			}
			if low[top.column] = least; least == top.visit {
				f.closeBlock(top.column)
			}
			depth--
		}
	}
}

// closeBlock makes a block of the open columns from first on.
func (f *Form) closeBlock(first int32) {
	for j := int32(-1); j != first; {
		j, f.open = f.open[len(f.open)-1], f.open[:len(f.open)-1]
		f.Block[j], f.low[j] = int32(f.Count), closed
	}
	f.Count++
}

// Release gives up all storage, that of the result too.
func (f *Form) Release() {
	memory.Release(f.Block, f.low, f.open)
	memory.Release(f.stack)
	*f = Form{}
}
