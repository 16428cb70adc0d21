package presolve

import (
	"math"

	"github.com/blocklu/blocklu/model"
)

// forcingRow is a row that can be met only with every column at a bound.
type forcingRow struct {
	row  int32
	side float64 // the bound that the row is then at
	cols []term
}

// isForcing reports whether the row can only just meet its bound on a side.
func (r *row) isForcing(side float64) bool {
	e := r.toward(-side)
	return e.open == 0 && math.Abs(e.finite-r.bound(side)) <= r.tolerance()
}

func (p *presolver) removeForcingRow(i int32) bool {
	r := &p.rows[i]
	for _, side := range directions {
		if r.count == 0 || !r.isForcing(side) || !p.uses(ForcingRows) {
			continue
		}
		cols := p.saveRow(i, -1)
		p.record(&forcingRow{i, side, cols})
		p.dropRow(i)
		for _, t := range cols {
			p.fix(t.index, p.cols[t.index].bound(-side*t.value))
		}
		return true
	}
	return false
}

// undo finds the least multiplier that gives every reduced cost the right sign. The
// column that needs all of it becomes basic.
func (f *forcingRow) undo(s *solution) {
	y, neediest := 0.0, int32(-1)
	for _, t := range f.cols {
		if need := s.z[t.index] / t.value; f.side*need < f.side*y {
			y, neediest = need, t.index
		}
	}
	for _, t := range f.cols {
		s.z[t.index], s.cols[t.index] = sum(s.z[t.index], -t.value*y), at(-f.side*t.value)
	}
	if neediest >= 0 {
		s.y[f.row], s.rows[f.row], s.z[neediest], s.cols[neediest] = y, at(f.side), 0, model.Basic
	}
}
