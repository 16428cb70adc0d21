package presolve

import (
	"math"

	"github.com/blocklu/blocklu/model"
)

// singletonRow is a row with one entry, which has become bounds of its column.
type singletonRow struct {
	row, col int32
	a        float64
	tightening
}

// tightening says which bounds of a row or column have come from another row.
type tightening struct{ lower, upper, fixed bool }

// intersect returns the common part of two ranges, and which of its bounds are those
// of other. Ranges that miss each other by up to tolerance meet at a bound of own.
func intersect(own, other span, tolerance float64) (both span, t tightening, ok bool) {
	both = own
	if t.lower = other.lower > own.lower+tolerance; t.lower {
		both.lower = min(other.lower, own.upper)
	}
	if t.upper = other.upper < own.upper-tolerance; t.upper {
		both.upper = max(other.upper, both.lower)
	}
	if both.upper-both.lower <= tolerance && t.lower {
		both.lower = both.upper
	} else if both.upper-both.lower <= tolerance && t.upper {
		both.upper = both.lower
	}
	t.fixed = both.lower == both.upper
	return both, t, other.lower <= own.upper+tolerance && other.upper >= own.lower-tolerance
}

// gave reports whether the bound on a side came from the other row.
func (t tightening) gave(side float64) bool { return side < 0 && t.lower || side > 0 && t.upper }

// closeness returns the tolerance for two bounds of a range, if they are computed from
// numbers of the given size.
func closeness(v span, size float64) float64 {
	for _, bound := range [2]float64{v.lower, v.upper} {
		if math.Abs(bound) < far {
			size = max(size, min(math.Abs(bound), 1e3*size+1))
		}
	}
	return slop * size
}

func (p *presolver) removeSingletonRow(i int32) {
	r, e := &p.rows[i], p.entries[p.row(i)[0]]
	implied := span{r.lower / e.value, r.upper / e.value}
	if e.value < 0 {
		implied = span{implied.upper, implied.lower}
	}
	both, t, ok := intersect(p.cols[e.col].span(), implied, closeness(implied, r.shifted/math.Abs(e.value)))
	if !ok {
		return
	}
	p.dropRow(i)
	if t.lower || t.upper {
		p.record(&singletonRow{i, e.col, e.value, t})
		p.setBounds(e.col, both.lower, both.upper)
	}
}

// undo makes the column basic if it rests on a bound that is really the row's.
func (r *singletonRow) undo(s *solution) {
	j := r.col
	if side := s.side(s.cols[j], s.z[j], r.fixed); r.gave(side) {
		s.y[r.row], s.rows[r.row] = s.z[j]/r.a, at(side*r.a)
		s.z[j], s.cols[j] = 0, model.Basic
	} else if side != 0 {
		s.cols[j] = at(side)
	}
}
