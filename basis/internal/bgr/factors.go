// Package bgr updates the factors of a square matrix by the method of Bartels and
// Golub (1969), with the sparse sweep and threshold interchanges of Reid (1982).
//
// The matrix is L0·M·U. L0 is frozen and is the caller's business. An update moves
// the leaving column and its pivot row behind all others, and a sweep eliminates
// that row, the row spike, against the pivots that it has passed. Where a multiplier
// would exceed MaxMultiplier, the row spike becomes the pivot row, and the sweep goes
// on with the row that it displaces. M is the product of all these eliminations.
//
// An interchange only scales what is left of the row spike after the next
// elimination. So the multipliers are those of the solution t of Uᵀ·t = eₚ, each
// divided by the entry of t at the last interchange, and the sweep is the first half
// of the solve for a row of the inverse, which a simplex method makes in any case.
//
// A vector is indexed by place. The places begin as the pivot order, and a sweep
// opens a new one for each row that it finishes: one at each interchange, and last
// the pivot row of the entering column. A column of U never changes its place.
package bgr

import (
	"github.com/blocklu/blocklu/internal/elimination/markowitz"
	"github.com/blocklu/blocklu/internal/work"
	"github.com/blocklu/blocklu/sparse"
	"github.com/blocklu/blocklu/yblock"
)

// MaxMultiplier bounds the entries of M. A bound of 10 saves little work, and does
// not stay accurate for as long.
const MaxMultiplier = 2.5

// Factors is M and U·D⁻¹. The caller applies D, the pivots. The zero value is ready
// for Reset. It is not safe for concurrent use.
type Factors struct {
	m, places int
	u         upper
	// etas is M⁻¹. Column j computes the row that a sweep finished in place m+j.
	etas yblock.Store
	// moves lists, in order of pivot, the rows that interchanges have stored.
	moves []move

	spike []item // the entering column after L0 and M
	sweep sweep
	eta   work.Vector // zero between calls
}

// move says that M computes the row of one place's pivot in another place.
type move struct{ pivot, row int32 }

// The work of Reset for each pivot and each entry of U, and that of a move.
const resetPivotWork, resetEntryWork, moveWork = 8, 12, 4

// Reset takes U from the factors of a square matrix of full rank, which have no
// dense corner. Vectors may grow to the given number of places. It overwrites
// r.Diagonal with its reciprocals, and returns the work done.
func (f *Factors) Reset(r *markowitz.Result, places int) int64 {
	f.m, f.places, f.moves = r.Rank, places, f.moves[:0]
	f.u.reset(r, places)
	f.etas.Reset(places, f.m)
	return int64(resetPivotWork*f.m + resetEntryWork*len(r.U))
}

// Used returns the number of places that have been opened. A vector must have as
// many, rounded up to a multiple of four.
func (f *Factors) Used() int { return f.m + f.etas.Len() }

// Nonzeros returns the number of entries that U had at Reset, diagonal included,
// and the number that updates have added to M and U.
func (f *Factors) Nonzeros() (fresh, added int) {
	return f.m + f.u.fresh, f.etas.Nonzeros() + len(f.u.entries) - 1 - f.u.fresh
}

func (f *Factors) checkLength(x *work.Vector) {
	if x.Len() < f.Used() || x.Len() > f.places {
		panic("bgr: vector of the wrong length")
	}
}

// Solve overwrites x, of width 1 or 2, with U⁻¹·M⁻¹·x. The result means nothing in
// the places that have no column. If keep is set, side 0 is the entering column.
func (f *Factors) Solve(x *work.Vector, keep bool) {
	f.checkLength(x)
	f.etas.SweepForward((*sparse.Vector)(x))
	f.moveRows(x)
	if keep {
		f.spike = f.u.pack(f.spike[:0], x, 0)
	}
	f.u.solve(x, byColumn)
}

// moveRows brings each row that an interchange has stored to its pivot.
func (f *Factors) moveRows(x *work.Vector) {
	values, shift := x.Values(), (x.Width()-1)&1
	x.State().Work += int64(moveWork * len(f.moves))
	if x.Form() == work.Dense {
		for _, mv := range f.moves {
			to, from := int(mv.pivot)<<shift, int(mv.row)<<shift
			values[to], values[to+shift] = values[from], values[from+shift]
		}
		return
	}
	marks, _ := x.Marks()
	for _, mv := range f.moves {
		if has(marks, mv.pivot) || has(marks, mv.row) {
			to, from := int(mv.pivot)<<shift, int(mv.row)<<shift
			values[to], values[to+shift] = values[from], values[from+shift]
			x.Mark(int(mv.pivot))
		}
	}
}

// SolveUTrans overwrites x, of width 1, with U⁻ᵀ·x. If keep is set, x is a multiple
// of the unit vector of the leaving column's place.
func (f *Factors) SolveUTrans(x *work.Vector, keep bool) {
	if f.checkLength(x); keep {
		f.sweep.run(&f.u, x)
	} else {
		f.u.solve(x, byRow)
	}
	values := x.Values()
	for _, mv := range f.moves {
		if v := values[mv.pivot]; v != 0 {
			values[mv.row], values[mv.pivot] = v, 0
			x.Touch(int(mv.row))
		}
	}
	x.State().Work += int64(moveWork * len(f.moves))
}

// SolveMTrans overwrites the result of SolveUTrans with M⁻ᵀ times it.
func (f *Factors) SolveMTrans(x *work.Vector) { f.etas.SweepBack((*sparse.Vector)(x)) }
