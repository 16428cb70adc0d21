package basis

import (
	"math"
	"math/bits"

	"github.com/blocklu/blocklu/internal/fault"
	"github.com/blocklu/blocklu/internal/markowitz"
	"github.com/blocklu/blocklu/internal/sweep"
	"github.com/blocklu/blocklu/internal/work"
	"github.com/blocklu/blocklu/sparse"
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
	etas, spikes sweep.Store
	retired      []int32  // places
	isRetired    []uint64 // by place, as a bitset

	// The staged eta is t times the scale of its position in b.cols.
	hasEta, hasSpike bool
	product          float64 // of the staged eta and spike
}

// Tuning.
var largestMultiplier = 1e8

func (f *forrestTomlin) restart(r *markowitz.Result) {
	f.b.freeze(r)
	places := f.b.places()
	f.etas.Reset(places)
	f.spikes.Reset(places)
	f.retired, f.isRetired = f.retired[:0], work.Zeroed(f.isRetired, places>>6+1)
	f.hasEta, f.hasSpike = false, false
}

func (f *forrestTomlin) solve(x *work.Vector, keep bool) error {
	m := f.b.m
	f.b.base.SolveL((*sparse.Vector)(x))
	f.etas.SweepForward(x, m)
	f.clearRetired(x)
	if keep {
		f.hasSpike = true
		f.stage(&f.spikes, x, &f.etas, f.hasEta)
	}
	f.spikes.SweepBack(x, m)
	f.clearRetired(x) // older spikes have entries in rows retired since
	f.b.base.SolveU((*sparse.Vector)(x))
	return nil
}

func (f *forrestTomlin) solveTrans(x *work.Vector, keep bool) error {
	m := f.b.m
	f.b.base.SolveUTrans((*sparse.Vector)(x))
	if x.Form() != work.Dense {
		f.clearRetired(x)
	}
	f.spikes.SweepForward(x, m)
	if keep {
		f.hasEta = true
		f.stage(&f.etas, x, &f.spikes, f.hasSpike)
	}
	f.etas.SweepBack(x, m)
	f.b.base.SolveLTrans((*sparse.Vector)(x))
	return nil
}

// stage keeps x in one store, and multiplies it by what the other has staged.
// That is the same work at every pivot, so it does not count as carrying.
func (f *forrestTomlin) stage(store *sweep.Store, x *work.Vector, other *sweep.Store, otherStaged bool) {
	before := x.State().Work
	store.Stage(x, f.b.m+len(f.retired))
	if otherStaged {
		f.product = other.Dot(sweep.Staged, x)
	}
	f.b.base.work += x.State().Work - before
}

// clearRetired zeroes the entries of x at retired places.
func (f *forrestTomlin) clearRetired(x *work.Vector) {
	values, shift := x.Values(), x.Width()-1
	if x.Form() == work.Dense {
		for _, p := range f.retired {
			values[int(p)<<shift], values[int(p)<<shift+shift] = 0, 0
		}
		x.State().Work += int64(2 * len(f.retired))
		return
	}
	marks, summary := x.Marks()
	for s, words := range summary {
		for ; words != 0; words &= words - 1 {
			w := s<<6 + bits.TrailingZeros64(words)
			for hit := marks[w] & f.isRetired[w]; hit != 0; hit &= hit - 1 {
				p := (w<<6 + bits.TrailingZeros64(hit)) << shift
				values[p], values[p+shift] = 0, 0
			}
			marks[w] &^= f.isRetired[w]
		}
	}
}

func (f *forrestTomlin) replace(u update) Reason {
	b := f.b
	scale := b.cols.Scale[u.position]
	reciprocal := scale / f.product // of the new diagonal tᵀ·s
	// The product is a third computation of the pivot, and the one that stays.
	if !fault.Finite(reciprocal) || !b.opts.Unguarded && !(math.Abs(f.product-u.pivot) <= inaccurateUpdate*math.Abs(u.pivot)) {
		return Inaccurate
	}
	if !b.opts.Unguarded && !(f.etas.Largest(sweep.Staged) <= largestMultiplier*math.Abs(scale)) {
		return Unstable
	}
	p := b.cols.Place(u.position)
	if p < b.m {
		b.base.factors.U.Delete(p)
	} else {
		f.spikes.Kill(p - b.m)
	}
	b.cols.Move(u.position, b.m+len(f.retired))
	b.cols.Scale[u.position] = reciprocal
	f.etas.Commit(-1 / scale)
	f.spikes.Commit(reciprocal)
	f.retired = append(f.retired, int32(p))
	f.isRetired[p>>6] |= 1 << (p & 63)
	f.hasEta, f.hasSpike = false, false
	b.meter.count(200, 0)
	return notDue
}

func (f *forrestTomlin) describe(s *Stats) {
	f.b.base.describe(s)
	s.Order, s.UpdateNonzeros = len(f.retired), f.etas.Nonzeros()+f.spikes.Nonzeros()
	s.Density = density(f.spikes.Nonzeros(), f.b.m, s.Order)
}
