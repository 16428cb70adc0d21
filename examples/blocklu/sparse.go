package main

import (
	"errors"

	"github.com/blocklu/blocklu/lu"
	"github.com/blocklu/blocklu/sparse"
	"github.com/blocklu/blocklu/trisolve"
	"github.com/blocklu/blocklu/yblock"
)

// sparseBorder is the border for results with few nonzeros. There C is nearly a
// permuted triangle, and dense factors of it would be most of the work. So C is
// factorized without interchanges, and its factors are kept as the last rows of Y and Z.
// Update j gives L the row m+j and U the column m+j:
//
//	⎡L   ⎤ ⎡U  y⎤
//	⎣zᵀ 1⎦ ⎣   d⎦    L·y = a,  Uᵀ·z = eₚ,  d = −zᵀ·y,
//
// where L and U include the updates before. Position p then moves to index m+j.
type sparseBorder struct {
	l, u          *trisolve.Triangle
	rows, columns trisolve.Order // those of the factors, with room for the updates
	y, z          yblock.Store
	room          int

	// One vector for each kind of solve, since a vector learns how dense its results
	// are. They are in pivot order, and zero between calls.
	rho, alpha, tau sparse.Vector
	owners          []int32
	scales          []float64
}

func (b *sparseBorder) restart(base lu.Triangles) {
	const least, rowsPerUpdate, group = 128, 8, 4 // sweeps are quickest on whole groups of entries
	m := base.L.Size()
	length := (m + least + m/rowsPerUpdate) / group * group
	b.l, b.u, b.room = base.L, base.U, length-m
	b.lengthen(&b.rows, base.Rows, m, length)
	b.lengthen(&b.columns, base.Columns, m, length)
	b.y.Reset(length, m)
	b.z.Reset(length, m)
	for _, x := range []*sparse.Vector{&b.rho, &b.alpha, &b.tau} {
		x.Resize(length)
	}
}

// lengthen copies an order of m indices, for vectors of the given length.
func (b *sparseBorder) lengthen(dst, src *trisolve.Order, m, length int) {
	if len(b.owners) != m {
		b.owners, b.scales = make([]int32, m), make([]float64, m)
	}
	for i := range m {
		k := src.Place(i)
		b.owners[k], b.scales[k] = int32(i), src.Scale(i)
	}
	dst.Reset(b.owners, length, b.scales, nil)
}

func (b *sparseBorder) solveRow(rho *sparse.Vector, p int) error {
	x := &b.rho
	x.SetDropTolerance(negligible * b.columns.LoadUnit(x, p))
	b.u.SolveLeading(x, true)
	b.y.SweepForward(x)
	b.z.Stage(x)
	b.l.Prepare(x, true)
	b.z.SweepBack(x)
	b.l.SolveLeading(x, true)
	b.rows.Unload(rho, x)
	return nil
}

// solveColumns makes two passes, since the results have few nonzeros in common.
func (b *sparseBorder) solveColumns(alpha *sparse.Vector, a sparse.Column, tau, rho *sparse.Vector) error {
	b.forward(&b.alpha, b.rows.LoadColumn(&b.alpha, a))
	b.y.Stage(&b.alpha)
	b.backward(alpha, &b.alpha)
	b.forward(&b.tau, b.rows.Load(&b.tau, rho))
	b.backward(tau, &b.tau)
	return nil
}

// forward solves with L, for a right-hand side of the given size.
func (b *sparseBorder) forward(x *sparse.Vector, size float64) {
	x.SetDropTolerance(negligible * size)
	b.l.SolveLeading(x, false)
	b.z.SweepForward(x)
}

// backward solves with U, and moves the result to dst.
func (b *sparseBorder) backward(dst, x *sparse.Vector) {
	b.u.Prepare(x, false)
	b.y.SweepBack(x)
	b.u.SolveLeading(x, false)
	b.columns.Unload(dst, x)
}

var errFull = errors.New("no room for another update")

// replace keeps the diagonal of U at 1: it divides y by d, and leaves 1/d to the
// order, which scales the result. The staged z has the scale of p in it.
func (b *sparseBorder) replace(p int, pivot float64) error {
	if b.y.Len() == b.room {
		return errFull
	}
	scale := b.columns.Scale(p)
	d := -pivot / scale
	b.z.Commit(1 / scale)
	b.columns.Move(p, b.l.Size()+b.y.Commit(1/d), 1/d)
	return nil
}

func (b *sparseBorder) entries() int { return b.y.Nonzeros() + b.z.Nonzeros() }
