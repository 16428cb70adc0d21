package presolve

import (
	"math"

	"github.com/blocklu/blocklu/model"
)

// fixUnlockedColumn moves column j as far as it goes in a direction in which no row
// stops it and the objective does not rise. An empty column is such a column.
func (p *presolver) fixUnlockedColumn(j int32, s *survey) bool {
	c := &p.cols[j]
	if !p.uses(UnlockedColumns) {
		return false
	}
	if c.count == 0 && c.cost == 0 {
		p.fix(j, c.nearestBound())
		return true
	}
	for k, direction := range directions {
		switch bound := c.bound(direction); {
		case s.locks[k] > 0 || direction*c.cost > 0:
		case math.Abs(bound) < far || finite(bound) && c.cost != 0:
			p.fix(j, bound)
			return true
		case !finite(bound) && c.cost == 0:
			p.removeUnlockedRows(j, direction)
			return true
		}
	}
	return false
}

// nearestBound returns the bound that is nearer to zero, or zero if there is none.
func (l *line) nearestBound() float64 {
	switch {
	case math.Abs(l.upper) < math.Abs(l.lower):
		return l.upper
	case finite(l.lower):
		return l.lower
	}
	return 0
}

// unlockedRow is a row that a column can always satisfy, at no cost, by moving far
// enough in one direction.
type unlockedRow struct {
	row, col            int32
	a, bound, direction float64
	others              []term
}

func (p *presolver) removeUnlockedRows(j int32, direction float64) {
	for _, k := range p.column(j) {
		e := p.entries[k]
		if bound := p.rows[e.row].bound(-direction * e.value); finite(bound) {
			p.record(&unlockedRow{e.row, j, e.value, bound, direction, p.saveRow(e.row, j)})
		}
		p.dropRow(e.row)
	}
	p.fix(j, p.cols[j].nearestBound())
}

// undo moves the column on if the row needs that. s.binding is the last of the
// column's rows that did.
func (u *unlockedRow) undo(s *solution) {
	needed := residue(s.bound(u.bound), u.others, s.x) / u.a
	if u.direction*(needed-s.x[u.col]) > 0 {
		if s.binding >= 0 {
			s.rows[s.binding] = model.Basic
		}
		s.x[u.col], s.cols[u.col], s.rows[u.row], s.binding = needed, model.Basic, at(-u.direction*u.a), u.row
	}
}
