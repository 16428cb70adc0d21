package ldl

import (
	"sync"
	"sync/atomic"

	"github.com/blocklu/blocklu/internal/elimination/substitute"
	"github.com/blocklu/blocklu/internal/work"
	"github.com/blocklu/blocklu/internal/work/memory"
	"github.com/blocklu/blocklu/kernels"
	"github.com/blocklu/blocklu/sparse"
	"github.com/blocklu/blocklu/trisolve"
)

// frozen holds P·S·A·S·Pᵀ = L·D·Lᵀ, with indices in pivot order.
//
// The columns of L from small fronts come first and form a sparse triangle.
// Those from large fronts, and from all fronts above them, stay dense panels.
type frozen struct {
	rowOf     []int32 // pivot order → caller's row
	pivotOf   []int32 // and back
	scale     []float64
	pivots    []pivot
	triangle  trisolve.Triangle // the identity from column tail on
	entries   []work.Entry      // of the triangle, by columns
	tail      int
	solves    atomic.Int32 // made straight from entries
	panels    []panel
	panelRows []int32
	arena     memory.Arena[float64]

	inertia   Inertia
	dependent []int
	stats     Stats

	// For checked solves: A, unless ReplaceDiagonal gave it another diagonal.
	a         *sparse.Matrix
	diagonal  []float64
	replacing sync.Once
	replaced  *sparse.Matrix
	tolerance float64
}

var noFactors = frozen{a: new(sparse.Matrix)}

func (z *frozen) setMatrix(a *sparse.Matrix, diagonal []float64, tolerance float64) {
	z.a, z.diagonal, z.tolerance = a, append(z.diagonal[:0], diagonal...), tolerance
	z.replacing, z.replaced = sync.Once{}, nil
}

// matrix returns the matrix that was factorized.
func (z *frozen) matrix() *sparse.Matrix {
	if len(z.diagonal) == 0 {
		return z.a
	}
	z.replacing.Do(func() { z.replaced = withDiagonal(z.a, z.diagonal) })
	return z.replaced
}

func (z *frozen) bytes() int64 {
	return z.arena.Bytes() + memory.Of(z.entries) + memory.Of(z.panels) + memory.Of(z.pivots) +
		memory.Of(z.rowOf, z.pivotOf, z.panelRows) + memory.Of(z.scale, z.diagonal)
}

// pivot is a row of D⁻¹: all zero for a zero pivot.
type pivot struct {
	diagonal, off float64
	mate          int32 // the column of off; the row itself in a 1×1 block
}

// panel holds consecutive columns of L.
type panel struct {
	first           int // its first column
	rows            int // where the rows of below start in panelRows
	triangle, below kernels.Matrix
}

func (z *frozen) reset() {
	z.panels, z.panelRows, z.dependent = z.panels[:0], z.panelRows[:0], z.dependent[:0]
	z.inertia, z.stats = Inertia{}, Stats{}
	z.solves.Store(0)
}

// supernode returns panel k for solves.
func (z *frozen) supernode(k int) substitute.Supernode {
	p := &z.panels[k]
	return substitute.Supernode{First: p.first, Pivots: p.triangle, Below: p.below, Rows: z.panelRows[p.rows : p.rows+p.below.Rows]}
}
