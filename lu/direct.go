package lu

import (
	"slices"

	"github.com/blocklu/blocklu/internal/work"
	"github.com/blocklu/blocklu/kernels"
)

// directSolves is the number of dense solves made straight from the entries that
// the elimination left. Laying those out for the vector unit costs about ten
// solves, which a caller with one right-hand side would never earn back.
const directSolves = 3

// solveDirect solves with A or Aᵀ if it is too early for a layout, and reports
// whether it did.
func (f *Factor) solveDirect(x *work.Vector, trans bool) bool {
	b := f.base
	if !f.vectorized() || x.Form() != work.Dense || b.solves.Load() >= directSolves {
		return false
	}
	b.solves.Add(1)
	r, values := b.result, x.Values()
	in, out := r.Rows, r.Cols
	if trans {
		in, out = out, in
	}
	n := r.Rank
	scratch := x.Scratch(2 * n)
	y, reciprocal, first := scratch[:n], scratch[n:], n-r.Corner.Rows
	for k, i := range in {
		y[k], reciprocal[k] = values[i], 1/r.Diagonal[k]
	}
	// The entries of U are not grouped, so a pivot is applied at each use of its
	// unknown, and for good afterwards. The corner applies its own.
	work.Filled(reciprocal[first:], n-first, 1)
	if trans {
		for _, e := range r.U {
			y[e.Col] -= e.Value * (reciprocal[e.Row] * y[e.Row])
		}
		scaleEach(y, reciprocal)
		kernels.SolveUpperTrans(r.Corner, y[first:], kernels.NonUnit)
		kernels.SolveLowerTrans(r.Corner, y[first:], kernels.Unit)
		for _, e := range slices.Backward(r.L) {
			y[e.Col] -= e.Value * y[e.Row]
		}
	} else {
		for _, e := range r.L {
			y[e.Row] -= e.Value * y[e.Col]
		}
		kernels.SolveLower(r.Corner, y[first:], kernels.Unit)
		kernels.SolveUpper(r.Corner, y[first:], kernels.NonUnit)
		for _, e := range slices.Backward(r.U) {
			y[e.Row] -= e.Value * (reciprocal[e.Col] * y[e.Col])
		}
		scaleEach(y, reciprocal)
	}
	for k, j := range out {
		values[j] = y[k]
	}
	return true
}

func scaleEach(y, by []float64) {
	for k, s := range by {
		y[k] *= s
	}
}
