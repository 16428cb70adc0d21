package lu

import (
	"github.com/blocklu/blocklu/internal/elimination/denselu"
	"github.com/blocklu/blocklu/internal/elimination/substitute"
	"github.com/blocklu/blocklu/kernels"
)

// Laying factors out for the vector unit costs ten to twenty solves, which a caller
// with one right-hand side would never earn back. So many dense solves are therefore
// made straight from what the elimination left. Planned factors get more, since they
// are often refactorized and must be expanded first.
const directSolves, plannedSolves = 3, 16

const (
	// A right-hand side is sparse with at most one nonzero in sparseShare.
	sparseShare = 32
	// Fronts solve as fast as the layout from about denseFronts entries a column, and
	// planned factors are not copied for it beyond largestExpansion entries.
	denseFronts, largestExpansion = 40, 1 << 22
)

// goesDirect reports whether the next solve, for a right-hand side with at most so many
// nonzeros, is to be made without the layout.
func (f *Factor) goesDirect(nonzeros int) bool {
	b, early := f.base, int32(directSolves)
	if !f.vectorized() {
		return false
	}
	if b.isPlanned {
		early = plannedSolves
	}
	if b.declined.Load() {
		return true
	}
	if nonzeros*sparseShare > b.rank && b.solves.Load() < early {
		b.solves.Add(1)
		return true
	}
	if b.expanded.Load() {
		return false
	}
	all, inFronts := b.plan().Stored()
	b.declined.Store(inFronts > denseFronts*b.rank || inFronts > largestExpansion || !b.expand(all))
	return b.declined.Load()
}

// scratch returns the values of scratch that solveDirect needs for each right-hand side.
func (b *frozen) scratch() int {
	if b.isPlanned {
		return b.plan().Scratch()
	}
	return b.rank
}

// solveDirect sets dst to A⁻¹·rhs or A⁻ᵀ·rhs, for regular factors. The slices may be the
// same. Their width is 1 or substitute.Lanes, and the rows of rhs start stride apart.
func (b *frozen) solveDirect(dst []float64, width int, trans bool, rhs []float64, stride int, scratch []float64) {
	if b.isPlanned {
		b.plan().Solve(dst, width, trans, rhs, stride, scratch)
		return
	}
	r, upper := b.result, b.laidOut().factors.U.Unit().Entries
	rows, cols := substitute.Permutation{Index: r.Rows, Scale: b.rowFactor}, substitute.Permutation{Index: r.Cols, Scale: b.colFactor}
	x := scratch[:b.rank*width]
	first := b.rank - r.Corner.Rows
	corner := x[first*width:]
	// The corner divides by its pivots, as the columns' scale does for all.
	undivide := func() {
		for k, d := range r.Diagonal[first:] {
			kernels.Scale(d, corner[k*width:][:width])
		}
	}
	if trans {
		cols.Load(x, width, rhs, stride)
		substitute.Upper(x, width, upper, true)
		undivide()
		substitute.Dense(corner, width, r.Corner, denselu.Triangle{Upper: true, Trans: true})
		substitute.Dense(corner, width, r.Corner, denselu.Triangle{Trans: true})
		substitute.Lower(x, width, r.L, true)
		rows.Unload(dst, width, x)
		return
	}
	rows.Load(x, width, rhs, stride)
	substitute.Lower(x, width, r.L, false)
	substitute.Dense(corner, width, r.Corner, denselu.Triangle{})
	substitute.Dense(corner, width, r.Corner, denselu.Triangle{Upper: true})
	undivide()
	substitute.Upper(x, width, upper, false)
	cols.Unload(dst, width, x)
}
