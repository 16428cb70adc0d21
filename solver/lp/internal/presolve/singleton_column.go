package presolve

import (
	"math"

	"github.com/blocklu/blocklu/model"
)

// singletonColumn is a column with one entry, which has become the slack of its row:
// the row's bounds take in the column's, and the other columns take over its cost.
type singletonColumn struct {
	row, col          int32
	a, cost           float64
	bounds, rowBounds span
	others            []term
}

// removeSingletonColumn takes out a singleton of an equation, or one without cost.
func (p *presolver) removeSingletonColumn(j int32) bool {
	if p.cols[j].count != 1 || !p.uses(SingletonColumns) {
		return false
	}
	k := p.column(j)[0]
	r := &p.rows[p.entries[k].row]
	if p.cols[j].cost != 0 && !r.isEquation() || !finite(r.lower) && !finite(r.upper) || p.budget < 0 {
		return false
	}
	if p.cols[j].cost != 0 && !p.isFairPivot(k) {
		return false
	}
	p.makeSlack(k)
	return true
}

// makeSlack takes out the column whose only entry is k.
func (p *presolver) makeSlack(k int32) {
	e := p.entries[k]
	r, c := &p.rows[e.row], &p.cols[e.col]
	step := &singletonColumn{e.row, e.col, e.value, c.cost, c.span(), r.span(), p.saveRow(e.row, e.col)}
	p.budget -= len(step.others)
	if multiplier := c.cost / e.value; multiplier != 0 {
		p.offset += multiplier * r.lower
		for _, t := range step.others {
			p.cols[t.index].cost = sum(p.cols[t.index].cost, -multiplier*t.value)
		}
	}
	term := c.span().times(e.value)
	r.shift(term.upper, term.lower)
	p.record(step)
	p.dropColumn(e.col)
}

func (c *singletonColumn) undo(s *solution) {
	i, j := c.row, c.col
	bounds, rowBounds, equation := s.span(c.bounds), s.span(c.rowBounds), c.rowBounds.lower == c.rowBounds.upper
	// The reduced row is the sum of −a·x and the given row.
	termSide := s.side(s.rows[i], s.y[i], equation && c.bounds.lower == c.bounds.upper)
	rowSide := termSide
	if termSide == 0 && equation {
		rowSide = -1
	} else if termSide == 0 {
		termSide, rowSide = split(-residue(0, c.others, s.x), bounds.times(-c.a), rowBounds)
	}
	if termSide == 0 {
		s.x[j], s.cols[j] = residue(rowBounds.end(rowSide), c.others, s.x)/c.a, model.Basic
	} else {
		side := -termSide * math.Copysign(1, c.a)
		s.x[j], s.cols[j] = bounds.end(side), at(side)
	}
	if s.rows[i] = at(rowSide); rowSide == 0 {
		s.rows[i] = model.Basic
	}
	s.z[j], s.y[i] = -c.a*s.y[i], sum(s.y[i], s.cost(c.cost)/c.a)
}
