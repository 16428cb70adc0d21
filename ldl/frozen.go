package ldl

import (
	"github.com/blocklu/blocklu/internal/work"
	"github.com/blocklu/blocklu/kernels"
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
	panels    []panel
	panelRows []int32
	arena     arena

	inertia   Inertia
	dependent []int
	stats     Stats
}

var noFactors frozen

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
	z.arena.reset()
}

// arena hands out storage for panels, whose total is not known in advance.
type arena struct {
	chunks        [][]float64
	current, used int
	total         int
}

func (a *arena) reset() { a.current, a.used = 0, 0 }

func (a *arena) take(n int) []float64 {
	for a.current < len(a.chunks) && a.used+n > len(a.chunks[a.current]) {
		a.current, a.used = a.current+1, 0
	}
	if a.current == len(a.chunks) {
		size := max(n+n/8, a.total/2, 1<<12)
		a.chunks, a.total = append(a.chunks, make([]float64, size)), a.total+size
	}
	a.used += n
	return a.chunks[a.current][a.used-n : a.used]
}
