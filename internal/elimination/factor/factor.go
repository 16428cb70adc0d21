// Package factor freezes the result of an elimination for solving.
package factor

import (
	"github.com/blocklu/blocklu/internal/elimination/markowitz"
	"github.com/blocklu/blocklu/internal/work"
	"github.com/blocklu/blocklu/kernels"
	"github.com/blocklu/blocklu/trisolve"
)

// Factors is P·A·Q = L·U·D for a square matrix of full rank. Both triangles have
// unit diagonals and work in pivot order, so that D can be applied for nothing
// in the pass that permutes a vector.
type Factors struct {
	L, U trisolve.Triangle
	// Reciprocal is D⁻¹, in pivot order.
	Reciprocal []float64

	corner []float64
}

// The work of Freeze for each pivot and each entry of U.
const pivotWork, entryWork = 4, 2

// Freeze takes the entries of r, and gives it storage of its own to reuse. It
// returns the work done.
func (f *Factors) Freeze(r *markowitz.Result) int64 {
	lower, upper := r.L, r.U
	spareL, spareU := f.L.Unit().Entries, f.U.Unit().Entries
	f.L.Adopt(trisolve.Unit{Size: r.Rank, Entries: lower, Corner: f.setUpper(r, upper)})
	r.L, r.U = spareL, spareU
	return int64(pivotWork*r.Rank + entryWork*len(upper) + len(f.corner))
}

// CopyUpper sets U and D alone, and leaves r as it is.
func (f *Factors) CopyUpper(r *markowitz.Result) {
	f.setUpper(r, append(f.U.Unit().Entries[:0], r.U...))
}

// setUpper divides D out of upper, the entries of r.U or a copy, and out of a
// copy of the corner, which it returns.
func (f *Factors) setUpper(r *markowitz.Result, upper []work.Entry) kernels.Matrix {
	n := r.Rank
	f.Reciprocal = work.Sized(f.Reciprocal, n)
	for k, d := range r.Diagonal {
		f.Reciprocal[k] = 1 / d
	}
	DividePivots(upper, f.Reciprocal)
	corner := r.Corner
	f.corner = work.Sized(f.corner, len(corner.Data))
	copy(f.corner, corner.Data)
	corner.Data = f.corner
	for j := range corner.Cols {
		kernels.Scale(f.Reciprocal[n-corner.Cols+j], corner.Col(j)[:j])
	}
	f.U.Adopt(trisolve.Unit{Size: n, Upper: true, Entries: upper, Corner: corner})
	return corner
}

// Nonzeros returns the number of entries stored in L, U and D.
func (f *Factors) Nonzeros() int { return f.L.Nonzeros() + f.U.Nonzeros() + len(f.Reciprocal) }

// LayoutWork returns the work spent since Freeze on laying out the triangles.
func (f *Factors) LayoutWork() int64 { return f.L.LayoutWork() + f.U.LayoutWork() }

// DividePivots gives an upper triangle a unit diagonal: it multiplies each entry
// by the reciprocal of the pivot of its column.
func DividePivots(upper []work.Entry, reciprocals []float64) {
	for k := range upper {
		upper[k].Value *= reciprocals[upper[k].Col]
	}
}
