package presolve

import (
	"math"

	"github.com/blocklu/blocklu/model"
)

// parallelColumn is a multiple of another column, in its cost too. That one now stands
// for its own value plus the multiple of this one's.
type parallelColumn struct {
	col, kept          int32
	multiple           float64
	bounds, keptBounds span
}

// mergeParallelColumns merges columns that are multiples of each other. Of two whose
// costs do not agree, the dearer is fixed if the other can always take its place.
func (p *presolver) mergeParallelColumns() {
	if !p.uses(ParallelColumns) {
		return
	}
	t := p.newTwins(false, p.liveCols)
	for j := range int32(len(p.cols)) {
		c := &p.cols[j]
		if c.gone || c.count == 0 || c.lower == c.upper {
			continue
		}
		slot, multiple := t.meet(j)
		if slot == nil {
			continue
		}
		k := slot.line - 1
		kept, extra := &p.cols[k], sum(c.cost, -multiple*p.cols[k].cost)
		// The objective falls as this column moves against extra, and kept makes up for it.
		switch own, other := c.bound(-extra), kept.bound(extra*multiple); {
		case extra == 0:
			p.merge(j, k, multiple)
		case math.Abs(own) < far && !finite(other):
			p.fix(j, own)
		case math.Abs(other) < far && !finite(own):
			p.fix(k, other)
			slot.line = j + 1
		}
	}
}

func (p *presolver) merge(j, k int32, multiple float64) {
	step := &parallelColumn{j, k, multiple, p.cols[j].span(), p.cols[k].span()}
	term := step.bounds.times(multiple)
	lower, upper := step.keptBounds.lower+term.lower, step.keptBounds.upper+term.upper
	if math.Abs(lower) < far || math.Abs(upper) < far { // a free sum could not rest at zero
		p.record(step)
		p.dropColumn(j)
		p.setBounds(k, lower, upper)
	}
}

func (c *parallelColumn) undo(s *solution) {
	j, k := c.col, c.kept
	bounds, keptBounds, total := s.span(c.bounds), s.span(c.keptBounds), s.x[k]
	keptSide := s.side(s.cols[k], s.z[k], false)
	termSide := keptSide
	if keptSide == 0 {
		keptSide, termSide = split(total, keptBounds, bounds.times(c.multiple))
	}
	s.x[j], s.cols[j], s.z[j] = bounds.end(termSide*c.multiple), at(termSide*c.multiple), c.multiple*s.z[k]
	s.x[k], s.cols[k] = keptBounds.end(keptSide), at(keptSide)
	if keptSide == 0 {
		s.x[k], s.cols[k] = sum(total, -c.multiple*s.x[j]), model.Basic
	} else if termSide == 0 {
		s.x[j], s.cols[j] = sum(total, -s.x[k])/c.multiple, model.Basic
	}
}
