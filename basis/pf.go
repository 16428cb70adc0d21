package basis

import (
	"math"

	"github.com/blocklu/blocklu/internal/elimination/markowitz"
	"github.com/blocklu/blocklu/internal/work"
	"github.com/blocklu/blocklu/sparse"
	"github.com/blocklu/blocklu/yblock"
)

// productForm keeps B = B0·T1·…·Tk. Each T is the identity but for one column,
// the eta vector: the entering column solved with the matrix before it.
type productForm struct {
	b      *Basis
	etas   yblock.Store
	pivots []etaPivot
}

type etaPivot struct {
	place int
	value float64
}

// leastEtaPivot is the least size of a pivot relative to its eta vector, with
// the columns of B scaled to size one. Below it T is ill-conditioned, and would
// stay in every later solve.
const leastEtaPivot = 1e-5

func (f *productForm) restart(r *markowitz.Result) {
	f.b.freeze(r)
	f.etas.Reset(f.b.places(), 0)
	f.pivots = f.pivots[:0]
}

func (f *productForm) length() int { return wholeGroups(f.b.m) }

func (f *productForm) solve(x *work.Vector, keep bool) error {
	f.b.base.Solve((*sparse.Vector)(x))
	values, shift := x.Values(), x.Width()-1
	for j, pivot := range f.pivots {
		at := pivot.place << shift
		if values[at] == 0 && values[at+shift] == 0 {
			continue
		}
		z := [2]float64{values[at] / pivot.value, values[at+shift] / pivot.value}
		f.etas.SubColumnPair((*sparse.Pair)(x), j, z) // which reads no z[1] for one side
		values[at], values[at+shift] = z[0], z[1]
	}
	x.State().Work += int64(etaPassWork * len(f.pivots))
	if keep {
		f.etas.Stage(public(x))
	}
	return nil
}

func (f *productForm) solveTrans(x *work.Vector, _ bool) error {
	values := x.Values()
	for j := len(f.pivots) - 1; j >= 0; j-- {
		pivot := f.pivots[j]
		old := values[pivot.place]
		values[pivot.place] = 0
		if v := (old - f.etas.Dot(j, public(x))) / pivot.value; v != 0 {
			values[pivot.place] = v
			x.Touch(pivot.place)
		}
	}
	f.b.base.SolveTrans((*sparse.Vector)(x))
	return nil
}

func (f *productForm) replace(u update) reason {
	b := f.b
	if !b.opts.Unguarded && math.Abs(u.pivot)*b.columns.size[u.position] < leastEtaPivot*b.last.largest {
		return unstable
	}
	// The unknown of the new column is kept times that column's size, in the units
	// of the drop tolerance like all others.
	_, order := math.Frexp(b.last.measures.size)
	scale := math.Ldexp(1, -order)
	f.etas.Commit(scale)
	place := b.cols.Place(u.position)
	f.pivots = append(f.pivots, etaPivot{place, u.pivot / b.cols.Scale(u.position) * scale})
	b.cols.Move(u.position, place, scale)
	b.meter.count(etaWork, 0)
	return notDue
}

func (f *productForm) describe(s *Stats) {
	f.b.base.describe(s)
	s.Order, s.UpdateNonzeros = len(f.pivots), f.etas.Nonzeros()
	s.Density = density(s.UpdateNonzeros, f.b.m, s.Order)
}
