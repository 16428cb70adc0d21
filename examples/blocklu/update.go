package main

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/blocklu/blocklu/lu"
	"github.com/blocklu/blocklu/schur"
	"github.com/blocklu/blocklu/sparse"
	"github.com/blocklu/blocklu/yblock"
)

const (
	// negligible is the size, relative to the right-hand side, of an entry that a
	// solve takes for rounding error. Without it sparse results soon turn dense.
	negligible = 1e-15
	// agreement is the relative error allowed in a pivot.
	agreement = 1e-9
)

// blockLU keeps a basis B as the bordered matrix of Eldersveld and Saunders (1992):
//
//	⎡B0  V⎤   ⎡L   ⎤ ⎡U  Y⎤
//	⎣Eᵀ  0⎦ = ⎣Zᵀ I⎦ ⎣   C⎦    L·Y = V,  Uᵀ·Z = E,  C = −Zᵀ·Y.
//
// B0 = L·U is the basis of the last factorization, and V holds the columns that
// have entered since. E has a unit vector for each of their positions, which forces
// the unknown of the old column there to zero. A pivot calls SolveRow, then
// SolveColumnAnd, then Replace.
type blockLU struct {
	columns []sparse.Column // of B, by position
	factors lu.Factor
	base    lu.Triangles
	y, z    yblock.Block // with rows in pivot order
	c       schur.Factor
	changed []int // by column of V: its position
	carried int   // entries of Y, Z and C that the solves have met

	// The solves of a pivot leave a last column in Y, one in Z if the position is
	// new to V, and these parts of C.
	row, column []float64
	position    int // of the last SolveRow

	x    sparse.Vector // in pivot order, and zero between calls
	pair sparse.Pair
	tail []float64 // the unknowns of V
}

func newBlockLU(columns []sparse.Column) (*blockLU, error) {
	b := &blockLU{columns: slices.Clone(columns)}
	b.x.Resize(len(columns))
	b.pair.Resize(len(columns))
	return b, b.factorize()
}

// factorize makes B the new B0.
func (b *blockLU) factorize() error {
	m := len(b.columns)
	b0, err := sparse.FromColumnList(m, b.columns)
	if err != nil {
		return err
	}
	if err := b.factors.Factorize(context.Background(), b0, lu.Options{Method: lu.Markowitz}); err != nil {
		return err
	}
	b.y.Reset(m)
	b.z.Reset(m)
	b.c.Reset()
	b.changed, b.carried = b.changed[:0], 0
	b.base, err = b.factors.Triangles()
	return err
}

// SolveRow solves Bᵀ·rho = eₚ.
func (b *blockLU) SolveRow(rho *sparse.Vector, p int) error {
	x, k := &b.x, len(b.changed)
	x.SetDropTolerance(negligible * b.base.Columns.LoadUnit(x, p))
	b.tail, b.position = zeros(b.tail, k), p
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

// SolveColumnAnd solves B·alpha = a and B·tau = rho, for the rho of SolveRow. That
// gives the pivot in two ways. If they differ, it solves again with fresh factors.
func (b *blockLU) SolveColumnAnd(alpha *sparse.Vector, a sparse.Column, tau, rho *sparse.Vector) error {
	if err := b.solvePair(alpha, a, tau, rho); err != nil {
		return err
	}
	pivot := alpha.AtVec(b.position)
	if len(b.changed) == 0 || math.Abs(pivot-a.Dot(rho.Values())) <= agreement*math.Abs(pivot) {
		return nil
	}
	if err := b.factorize(); err != nil {
		return err
	}
	return cmp.Or(b.SolveRow(rho, b.position), b.solvePair(alpha, a, tau, rho))
}

// solvePair makes both solves in one pass through the factors.
func (b *blockLU) solvePair(alpha *sparse.Vector, a sparse.Column, tau, rho *sparse.Vector) error {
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

// Replace makes a column p of B. They must be those of the last two solves.
func (b *blockLU) Replace(p int, a sparse.Column) error {
	b.columns[p] = a
	k := len(b.changed)
	if b.carried += b.y.Nonzeros() + b.z.Nonzeros() + k*k; b.carried > b.factorizationCost() {
		return b.factorize()
	}
	if j := slices.Index(b.changed, p); j >= 0 {
		b.y.Delete(j) // the new column, being last, takes its place
		return b.c.ReplaceColumn(j, b.column)
	}
	b.changed = append(b.changed, p)
	return b.c.Append(b.row, b.column[:k], b.column[k])
}

// factorizationCost is about the number of entries that the solves can carry in
// the time of one factorization. A pivot is cheapest if the two take equally long.
func (b *blockLU) factorizationCost() int {
	const perEntry = 60
	return perEntry * (len(b.columns) + b.base.L.Nonzeros() + b.base.U.Nonzeros())
}

func zeros(x []float64, n int) []float64 { return append(x[:0], make([]float64, n)...) }

func negate(x []float64) {
	for i, v := range x {
		x[i] = -v
	}
}
