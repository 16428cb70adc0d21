package bgr

import (
	"cmp"
	"math"
	"slices"

	"github.com/blocklu/blocklu/internal/work"
	"github.com/blocklu/blocklu/sparse"
)

// sweep is the elimination of a row spike, kept until the update is accepted.
type sweep struct {
	t    []item // the solution of Uᵀ·t = eₚ, times any factor
	legs []leg
	rows []item // those that the legs leave behind, one after the other
}

// leg is the part of a sweep from the leaving row, or an interchange, to the next
// interchange or the end. Its row spike is Σ tᵢ·(row i of U) over the places passed
// so far, divided by its own lead.
type leg struct {
	place int32   // where it begins
	lead  float64 // t there
	// rows[start:end] is −lead times the row that it leaves, without the pivot.
	start, end int
	sum        float64 // lead times the entry of that row in the entering column
}

// run solves with Uᵀ for a multiple of a unit vector, and records the sweep.
func (s *sweep) run(u *upper, x *work.Vector) {
	s.legs, s.rows = s.legs[:0], s.rows[:0]
	for k := u.followRows(x, 0, 0); k != nowhere; {
		if last := len(s.legs) - 1; last >= 0 {
			s.legs[last].start = len(s.rows)
			s.rows = u.pack(s.rows, x, k+1)
			s.legs[last].end = len(s.rows)
		}
		lead := x.Values()[k]
		s.legs = append(s.legs, leg{place: int32(k), lead: lead})
		k = u.followRows(x, k, MaxMultiplier*math.Abs(lead))
	}
	s.t = u.pack(s.t[:0], x, 0)
}

// Fits reports whether there are enough places for the update of the last kept solves.
func (f *Factors) Fits() bool { return f.Used()+len(f.sweep.legs) <= f.places }

// Prepare carries the entering column through the sweep, and must follow both kept
// solves. It returns the product of their half-way results, which is the ratio of
// the determinants if the row's right-hand side was that of D⁻¹·eₚ, and the
// reciprocal of the new pivot.
func (f *Factors) Prepare() (product, reciprocal float64) {
	s := &f.sweep
	if len(s.legs) == 0 {
		return 0, math.Inf(1)
	}
	f.eta.ResizeWithin(f.Used(), f.places)
	spike, l := f.eta.Values(), 0
	for _, e := range f.spike {
		spike[e.place] = e.value
	}
	for _, e := range s.t {
		if l+1 < len(s.legs) && e.place == s.legs[l+1].place {
			s.legs[l].sum = product
			l++
		}
		product += e.value * spike[e.place]
	}
	for _, e := range f.spike {
		spike[e.place] = 0
	}
	s.legs[l].sum = product
	return product, s.legs[l].lead / product
}

// The work of an update for each leg, and for each entry that it stores.
const legWork, storeWork = 200, 12

// Replace makes the update that has been prepared, which must fit. The entering
// column gets the place Used()−1. For every other column whose pivot changes,
// Replace calls grown with its place and the factor. It returns the work done.
func (f *Factors) Replace(grown func(place int, factor float64)) int64 {
	s := &f.sweep
	opened := int32(f.Used())
	f.commitEtas()
	leaving := s.legs[0].place
	f.u.retire(leaving)
	if at, found := f.findMove(leaving); found {
		f.moves = slices.Delete(f.moves, at, at+1)
	}
	f.setSpike(leaving, 0)
	last := len(s.legs) - 1
	for n, l := range s.legs[:last] {
		k, pivot := s.legs[n+1].place, -s.legs[n+1].lead/l.lead
		f.u.setRow(k, s.rows[l.start:l.end], -1/l.lead)
		f.u.scale(byColumn, k, 1/pivot)
		grown(int(k), pivot)
		f.setSpike(k, l.sum/l.lead)
		if at, found := f.findMove(k); found {
			f.moves[at].row = opened + int32(n)
		} else {
			f.moves = slices.Insert(f.moves, at, move{k, opened + int32(n)})
		}
	}
	f.u.open(opened+int32(last), f.spike, s.legs[last].lead/s.legs[last].sum)
	return int64(legWork*len(s.legs) + storeWork*(len(s.t)+len(s.rows)+len(f.spike)))
}

func (f *Factors) findMove(pivot int32) (at int, found bool) {
	return slices.BinarySearchFunc(f.moves, pivot, func(mv move, k int32) int { return cmp.Compare(mv.pivot, k) })
}

// setSpike changes one entry of the entering column.
func (f *Factors) setSpike(k int32, v float64) {
	at, found := slices.BinarySearchFunc(f.spike, k, func(e item, k int32) int { return cmp.Compare(e.place, k) })
	switch {
	case found && v == 0:
		f.spike = slices.Delete(f.spike, at, at+1)
	case found:
		f.spike[at].value = v
	case v != 0:
		f.spike = slices.Insert(f.spike, at, item{k, v})
	}
}

// commitEtas appends the eliminations of each leg to M.
func (f *Factors) commitEtas() {
	t, legs, moves, eta := f.sweep.t, f.sweep.legs, f.moves, &f.eta
	for n, l := range legs {
		end := int32(f.m + f.etas.Len())
		if n+1 < len(legs) {
			end = legs[n+1].place
		}
		eta.ResizeWithin(f.Used(), f.places)
		eta.Marks()
		values := eta.Values()
		if n > 0 { // the elimination that follows the interchange
			values[f.Used()-1] = legs[n-1].lead
			eta.Mark(f.Used() - 1)
		}
		for ; len(t) > 0 && t[0].place < end; t = t[1:] {
			row := t[0].place
			for len(moves) > 0 && moves[0].pivot < row {
				moves = moves[1:]
			}
			if len(moves) > 0 && moves[0].pivot == row {
				row = moves[0].row
			}
			values[row] = t[0].value
			eta.Mark(int(row))
		}
		f.etas.Stage((*sparse.Vector)(eta))
		f.etas.Commit(-1 / l.lead)
	}
	eta.Clear()
}
