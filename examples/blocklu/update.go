package main

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/blocklu/blocklu/lu"
	"github.com/blocklu/blocklu/sparse"
)

const (
	// negligible is the size, relative to the right-hand side, of an entry that a
	// solve takes for rounding error. Without it sparse results soon turn dense.
	negligible = 1e-15
	// agreement is the relative error allowed in a pivot.
	agreement = 1e-9
	// factorizationCost is about how many entries of the border the solves can pass in
	// the time that a factorization takes for one of its own. A pivot is cheapest if
	// the border and the factorizations take equally long in all.
	factorizationCost = 70
	// The sparse border is for results with a share of nonzeros below sparseResult, which
	// is likely if the factors have up to sparseRow entries in a row.
	sparseResult, sparseRow = 0.4, 4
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
//
// dense.go has the paper's way to hold Y, Z and C, and is the one to read first.
// sparse.go has a way that is quicker when the results have few nonzeros.
type blockLU struct {
	columns []sparse.Column // of B, by position
	factors lu.Factor
	border  border // one of the next two
	dense   denseBorder
	sparse  sparseBorder

	position int     // of the last SolveRow
	pivot    float64 // of the last SolveColumnAnd

	// Since the last factorization:
	updates  int
	nonzeros int // of the results tau
	budget   int // entries of the border that the solves may still meet
}

// border holds Y, Z and C, and solves with them and the factors of B0.
type border interface {
	restart(base lu.Triangles)
	solveRow(rho *sparse.Vector, p int) error
	solveColumns(alpha *sparse.Vector, a sparse.Column, tau, rho *sparse.Vector) error
	// replace makes the update that the last two solves have prepared. After an
	// error the border must be restarted.
	replace(p int, pivot float64) error
	// entries measures what the border adds to a solve.
	entries() int
}

func newBlockLU(columns []sparse.Column) (*blockLU, error) {
	b := &blockLU{columns: slices.Clone(columns)}
	return b, b.factorize()
}

// factorize makes B the new B0, and chooses the border by the results so far.
func (b *blockLU) factorize() error {
	m := len(b.columns)
	b0, err := sparse.FromColumnList(m, b.columns)
	if err != nil {
		return err
	}
	if err := b.factors.Factorize(context.Background(), b0, lu.Options{Method: lu.Markowitz, NoScaling: true}); err != nil {
		return err
	}
	base, err := b.factors.Triangles()
	if err != nil {
		return err
	}
	entries := m + base.L.Nonzeros() + base.U.Nonzeros()
	b.border = &b.dense
	if b.expectsSparse(entries) {
		b.border = &b.sparse
	}
	b.border.restart(base)
	b.updates, b.nonzeros, b.budget = 0, 0, factorizationCost*entries
	return nil
}

// expectsSparse goes by the results since the last factorization, or without any by
// the entries of the factors.
func (b *blockLU) expectsSparse(entries int) bool {
	m := len(b.columns)
	if b.updates == 0 {
		return entries <= sparseRow*m
	}
	return float64(b.nonzeros) < sparseResult*float64(b.updates)*float64(m)
}

// SolveRow solves Bᵀ·rho = eₚ.
func (b *blockLU) SolveRow(rho *sparse.Vector, p int) error {
	b.position = p
	return b.border.solveRow(rho, p)
}

// SolveColumnAnd solves B·alpha = a and B·tau = rho, for the rho of SolveRow. That
// gives the pivot in two ways. If they differ, it solves again with fresh factors.
func (b *blockLU) SolveColumnAnd(alpha *sparse.Vector, a sparse.Column, tau, rho *sparse.Vector) error {
	if err := b.border.solveColumns(alpha, a, tau, rho); err != nil {
		return err
	}
	b.pivot = alpha.AtVec(b.position)
	if b.updates == 0 || math.Abs(b.pivot-a.Dot(rho.Values())) <= agreement*math.Abs(b.pivot) {
		b.nonzeros += len(tau.Pattern())
		return nil
	}
	if err := b.factorize(); err != nil {
		return err
	}
	return cmp.Or(b.SolveRow(rho, b.position), b.SolveColumnAnd(alpha, a, tau, rho))
}

// Replace makes a column p of B. They must be those of the last two solves.
func (b *blockLU) Replace(p int, a sparse.Column) error {
	b.columns[p] = a
	b.updates++
	if b.budget -= b.border.entries(); b.budget < 0 || b.border.replace(p, b.pivot) != nil {
		return b.factorize()
	}
	return nil
}
