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

// Freeze copies r to arrays from the arena, and returns the work done.
func (f *Factors) Freeze(r *markowitz.Result, arena *work.Arena) int64 {
	lower := work.SizedIn(arena, f.L.Unit().Entries, len(r.L))
	copy(lower, r.L)
	f.L.Adopt(trisolve.Unit{Size: r.Rank, Entries: lower, Corner: f.setUpper(r, arena)})
	return int64(pivotWork*r.Rank + entryWork*len(r.U) + len(f.corner))
}

// CopyUpper sets U and D alone, in storage of their own.
func (f *Factors) CopyUpper(r *markowitz.Result) { f.setUpper(r, nil) }

// setUpper divides D out of copies of r.U and of the corner, and returns the latter.
func (f *Factors) setUpper(r *markowitz.Result, arena *work.Arena) kernels.Matrix {
	n := r.Rank
	f.Reciprocal = work.SizedIn(arena, f.Reciprocal, n)
	for k, d := range r.Diagonal {
		f.Reciprocal[k] = 1 / d
	}
	upper := work.SizedIn(arena, f.U.Unit().Entries, len(r.U))
	DividePivots(upper, r.U, f.Reciprocal)
	corner := r.Corner
	f.corner = work.SizedIn(arena, f.corner, len(corner.Data))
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

// DividePivots gives an upper triangle a unit diagonal: it copies each entry to dst,
// which may be upper, multiplied by the reciprocal of the pivot of its column.
func DividePivots(dst, upper []work.Entry, reciprocals []float64) {
	dst = dst[:len(upper)]
	for k, e := range upper {
		e.Value *= reciprocals[e.Col]
		dst[k] = e
	}
}
