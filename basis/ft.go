package basis

import (
	"math"

	"github.com/blocklu/blocklu/internal/elimination/markowitz"
	"github.com/blocklu/blocklu/internal/fault"
	"github.com/blocklu/blocklu/internal/work"
	"github.com/blocklu/blocklu/sparse"
	"github.com/blocklu/blocklu/yblock"
)

// forrestTomlin is the Forrest-Tomlin update on frozen factors.
//
// Update j retires the place p of the leaving column and opens place m+j. With
// Uᵀ·t = eₚ, the combination t of the rows of U is zero outside column p, so it
// serves as the new last row: the eta x[m+j] = tᵀ·x. The entering column, after
// L and the etas, is the spike s: the new last column of U, with diagonal tᵀ·s.
// Row and column p are deleted from U, and nothing else in L0 or U0 changes.
type forrestTomlin struct {
	b            *Basis
	etas, spikes yblock.Store
	staged       stagedUpdate
}

// stagedUpdate describes the half-way results kept for a Forrest-Tomlin update.
// The eta is t times the scale of its position: the reciprocal of its pivot.
type stagedUpdate struct {
	hasEta, hasSpike bool
	product          float64 // of the eta and the spike
	largest          float64 // in the eta
}

// largestMultiplier bounds the entries of t, which are the multipliers of an
// elimination without row interchanges. It can be lax because the error of every
// pivot is also measured.
const largestMultiplier = 1e8

// deletionCredit discounts the multipliers when they are suspected of lasting harm.
// That of other methods grows with their square, since the small pivot stays in U.
const deletionCredit = 10

// judge returns the reciprocal of the new diagonal tᵀ·s, or a reason to refuse it.
func (s *stagedUpdate) judge(u update, scale float64, b *Basis) (reciprocal float64, why reason) {
	opts := &b.opts
	multiplier := s.largest / math.Abs(scale)
	b.last.multiplier = multiplier / deletionCredit
	reciprocal = scale / s.product
	// The product is a third computation of the pivot, and the one that stays.
	if !fault.Finite(reciprocal) || !opts.Unguarded && !(math.Abs(s.product-u.pivot) <= inaccurateUpdate*math.Abs(u.pivot)) {
		return 0, inaccurate
	}
	if !opts.Unguarded && !(multiplier <= largestMultiplier) {
		return 0, unstable
	}
	return reciprocal, notDue
}

func (f *forrestTomlin) restart(r *markowitz.Result) {
	f.b.freeze(r)
	f.etas.Reset(f.b.places(), f.b.m)
	f.spikes.Reset(f.b.places(), f.b.m)
	f.staged = stagedUpdate{}
}

func (f *forrestTomlin) length() int { return wholeGroups(f.next()) }

// next returns the place that the next update opens.
func (f *forrestTomlin) next() int { return f.b.policy.rows + f.etas.Len() }

func (f *forrestTomlin) solve(v *work.Vector, keep bool) error {
	x, l, u := public(v), &f.b.base.factors.L, &f.b.base.factors.U
	l.SolveLeading(x, false)
	f.etas.SweepForward(x)
	if keep {
		f.stage(&f.spikes, x, &f.etas, f.staged.hasEta)
		f.staged.hasSpike = true
	}
	u.Prepare(x, false)
	f.spikes.SweepBack(x)
	u.SolveLeading(x, false)
	return nil
}

func (f *forrestTomlin) solveTrans(v *work.Vector, keep bool) error {
	x, l, u := public(v), &f.b.base.factors.L, &f.b.base.factors.U
	u.SolveLeading(x, true)
	f.spikes.SweepForward(x)
	if keep {
		f.stage(&f.etas, x, &f.spikes, f.staged.hasSpike)
		f.staged.hasEta, f.staged.largest = true, f.etas.Largest()
	}
	l.Prepare(x, true)
	f.etas.SweepBack(x)
	l.SolveLeading(x, true)
	return nil
}

// stage keeps x in one store, and multiplies it by what the other has staged.
func (f *forrestTomlin) stage(store *yblock.Store, x *sparse.Vector, other *yblock.Store, otherStaged bool) {
	store.Stage(x)
	if otherStaged {
		f.staged.product = other.Dot(yblock.Staged, x)
	}
}

func (f *forrestTomlin) replace(u update) reason {
	b := f.b
	scale := b.cols.Scale(u.position)
	reciprocal, why := f.staged.judge(u, scale, b)
	if why != notDue {
		return why
	}
	p := b.cols.Place(u.position)
	if first := b.policy.rows; p < first {
		b.base.factors.U.Delete(p)
	} else {
		f.spikes.Kill(p - first)
	}
	b.cols.Move(u.position, f.next(), reciprocal)
	f.etas.Commit(-1 / scale)
	f.spikes.Commit(reciprocal)
	f.spikes.Retire(p)
	f.staged = stagedUpdate{}
	b.meter.count(updateWork, 0)
	return notDue
}

func (f *forrestTomlin) describe(s *Stats) {
	f.b.base.describe(s)
	s.Order, s.UpdateNonzeros = f.etas.Len(), f.etas.Nonzeros()+f.spikes.Nonzeros()
	s.Density = density(f.spikes.Nonzeros(), f.b.m, s.Order)
}

// rowSparing lowers the drop tolerance for a new row, whose errors stay in the factors.
const rowSparing = 16

// A new row r with its slack borders the factors: with Uᵀ·t = r, it is the eta
// x[m+j] −= tᵀ·x, and the slack is a spike without entries.
func (f *forrestTomlin) stageRow(row sparse.Column, scale float64) float64 {
	b := f.b
	x := b.ordered.workspace(forTrans)
	x.State().Drop[0] = b.scaling.negligible * b.cols.LoadColumn(public(x), row) / rowSparing
	b.base.factors.U.SolveLeading(public(x), true)
	f.spikes.SweepForward(public(x))
	f.etas.Stage(public(x))
	if f.staged = (stagedUpdate{}); fault.Finite(f.etas.Largest()) {
		x.Clear()
	} else {
		x.Wipe()
	}
	return scale * f.etas.Largest()
}

func (f *forrestTomlin) appendRow(row sparse.Column, scale float64) {
	b, place := f.b, f.next()
	f.spikes.Stage(public(b.ordered.workspace(forTrans))) // which is zero
	f.spikes.Commit(1)
	f.etas.Commit(scale)
	b.growOrders(row, place, scale, scale)
	b.meter.count(updateWork, 0)
}

func (f *forrestTomlin) renumber(rows, positions []int32) {
	f.b.shrinkOrders(rows, positions)
	f.staged = stagedUpdate{}
}
