// Package factor freezes the result of an elimination for solving.
package factor

import (
	"github.com/blocklu/blocklu/internal/markowitz"
	"github.com/blocklu/blocklu/internal/sweep"
	"github.com/blocklu/blocklu/internal/work"
	"github.com/blocklu/blocklu/kernels"
)

// Factors is P·A·Q = L·U·D for a square matrix of full rank. Both triangles have
// unit diagonals and work in pivot order, so that D can be applied for nothing
// in the pass that permutes a vector.
type Factors struct {
	L, U sweep.Triangle
	// Reciprocal is D⁻¹, in pivot order.
	Reciprocal []float64

	corner []float64
}

// Freeze takes the entries of r, and gives it storage of its own to reuse. It
// returns the work done.
func (f *Factors) Freeze(r *markowitz.Result) int64 {
	n := r.Rank
	reciprocal := work.Sized(f.Reciprocal, n)
	for k, d := range r.Diagonal {
		reciprocal[k] = 1 / d
	}
	for k := range r.U {
		r.U[k].Value *= reciprocal[r.U[k].Col]
	}
	corner := r.Corner
	f.corner = work.Sized(f.corner, len(corner.Data))
	copy(f.corner, corner.Data)
	corner.Data = f.corner
	for j := range corner.Cols {
		kernels.Scale(reciprocal[n-corner.Cols+j], corner.Col(j)[:j])
	}
	lower, upper := r.L, r.U
	r.L, r.U = f.L.Entries(), f.U.Entries()
	f.L.Reset(n, false, lower, corner)
	f.U.Reset(n, true, upper, corner)
	f.Reciprocal = reciprocal
	return int64(4*n + 2*len(upper) + len(corner.Data))
}

// Nonzeros returns the number of entries stored in L, U and D.
func (f *Factors) Nonzeros() int { return f.L.Nonzeros() + f.U.Nonzeros() + len(f.Reciprocal) }

// LayoutWork returns the work spent since Freeze on laying out the triangles.
func (f *Factors) LayoutWork() int64 { return f.L.LayoutWork() + f.U.LayoutWork() }
