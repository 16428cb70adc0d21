package presolve

import (
	"math"

	"github.com/blocklu/blocklu/model"
)

// parallelRow is a multiple of another row, which has taken over its bounds.
type parallelRow struct {
	row, kept int32
	multiple  float64
	tightening
}

func (p *presolver) removeParallelRows() {
	if !p.uses(ParallelRows) {
		return
	}
	t := p.newTwins(true, p.liveRows)
	for i := range int32(len(p.rows)) {
		r := &p.rows[i]
		if r.gone || r.count == 0 {
			continue
		}
		slot, multiple := t.meet(i)
		if slot == nil {
			continue
		}
		kept, other := &p.rows[slot.line-1], r.span().times(1/multiple)
		both, from, ok := intersect(kept.span(), other, closeness(other, kept.shifted+r.shifted/math.Abs(multiple)))
		if ok {
			kept.lower, kept.upper = both.lower, both.upper
			p.record(&parallelRow{i, slot.line - 1, multiple, from})
			p.touchRow(slot.line - 1)
			p.dropRow(i)
		}
	}
}

// undo moves the multiplier to the row whose bound is the active one.
func (r *parallelRow) undo(s *solution) {
	if side := s.side(s.rows[r.kept], s.y[r.kept], r.fixed); r.gave(side) {
		s.y[r.row], s.rows[r.row] = s.y[r.kept]/r.multiple, at(side*r.multiple)
		s.y[r.kept], s.rows[r.kept] = 0, model.Basic
	} else if side != 0 {
		s.rows[r.kept] = at(side)
	}
}
