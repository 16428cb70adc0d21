package main

import (
	"cmp"
	"slices"

	"github.com/blocklu/blocklu/lu"
	"github.com/blocklu/blocklu/schur"
	"github.com/blocklu/blocklu/sparse"
	"github.com/blocklu/blocklu/yblock"
)

// denseBorder is the border as the paper has it: Y and Z in blocks, and dense factors
// of C. A position that is replaced again keeps its row and column of C.
type denseBorder struct {
	base    lu.Triangles
	y, z    yblock.Block // with rows in pivot order
	c       schur.Factor
	changed []int // by column of V: its position

	// The solves of a pivot leave a last column in Y, one in Z if the position is
	// new to V, and these parts of C.
	row, column []float64

	x    sparse.Vector // in pivot order, and zero between calls
	pair sparse.Pair
	tail []float64 // the unknowns of V
}

func (b *denseBorder) restart(base lu.Triangles) {
	m := base.L.Size()
	b.base, b.changed = base, b.changed[:0]
	b.x.Resize(m)
	b.pair.Resize(m)
	b.y.Reset(m)
	b.z.Reset(m)
	b.c.Reset()
}

func (b *denseBorder) solveRow(rho *sparse.Vector, p int) error {
	x, k := &b.x, len(b.changed)
	x.SetDropTolerance(negligible * b.base.Columns.LoadUnit(x, p))
	b.tail = zeros(b.tail, k)
	if j := slices.Index(b.changed, p); j >= 0 { // the right-hand side is (0, eⱼ)
		x.Reset()
		b.tail[j] = 1
	} else { // it is (eₚ, 0), and U⁻ᵀ·eₚ is the new column of Z
		b.base.U.SolveTrans(x)
		b.y.MulTransVec(b.tail, x)
		negate(b.tail)
		b.row = append(b.row[:0], b.tail...)
		if err := b.z.Append(x); err != nil {
			return err
		}
		b.tail = append(b.tail, 0) // which takes no part in this solve
	}
	if err := b.c.SolveTrans(b.tail[:k]); err != nil {
		return err
	}
	b.z.SubMulVec(x, b.tail)
	b.base.L.SolveTrans(x)
	b.base.Rows.Unload(rho, x)
	return nil
}

// solveColumns makes both solves in one pass through the factors.
func (b *denseBorder) solveColumns(alpha *sparse.Vector, a sparse.Column, tau, rho *sparse.Vector) error {
	x, k := &b.pair, len(b.changed)
	sizes := b.base.Rows.LoadPair(x, a, rho)
	x.SetDropTolerances(negligible*sizes[0], negligible*sizes[1])
	b.base.L.SolvePair(x, false) // L⁻¹·a is the new column of Y

	_, count := b.z.Dims()
	b.tail, b.column = zeros(b.tail, 2*count), b.column[:0]
	b.z.MulTransPair(b.tail, x)
	negate(b.tail)
	for i := range count {
		b.column = append(b.column, b.tail[2*i])
	}
	b.tail = append(b.tail[:2*k], 0, 0)
	if err := cmp.Or(b.y.AppendFirst(x), b.c.SolvePair(b.tail[:2*k])); err != nil {
		return err
	}
	b.y.SubMulPair(x, b.tail)
	b.base.U.SolvePair(x, false)

	// The unknowns of V take the places of those forced to zero.
	order := b.base.Columns
	for j, p := range b.changed {
		unscale := 1 / order.Scale(p)
		x.Set(order.Place(p), b.tail[2*j]*unscale, b.tail[2*j+1]*unscale)
	}
	order.UnloadPair(alpha, tau, x)
	return nil
}

func (b *denseBorder) replace(p int, _ float64) error {
	if j := slices.Index(b.changed, p); j >= 0 {
		b.y.Delete(j) // the new column, being last, takes its place
		return b.c.ReplaceColumn(j, b.column)
	}
	k := len(b.changed)
	b.changed = append(b.changed, p)
	return b.c.Append(b.row, b.column[:k], b.column[k])
}

func (b *denseBorder) entries() int {
	return b.y.Nonzeros() + b.z.Nonzeros() + len(b.changed)*len(b.changed)
}

func zeros(x []float64, n int) []float64 { return append(x[:0], make([]float64, n)...) }

func negate(x []float64) {
	for i, v := range x {
		x[i] = -v
	}
}
