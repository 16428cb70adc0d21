package presolve

import (
	"math"

	"github.com/blocklu/blocklu/model"
)

// tightRow is an inequality that some optimum meets exactly, and that has become an
// equation.
type tightRow struct {
	row  int32
	side float64
}

// tightenRow deals with a column that the objective pushes against a single row, which
// stops it before its own bound does. That row is tight, and the column can be
// substituted for. The charge y in x ≤ M·y is such a column.
func (p *presolver) tightenRow(j int32, s *survey) bool {
	c := &p.cols[j]
	for d, direction := range directions {
		if s.locks[d] != 1 || direction*c.cost > 0 || !p.uses(TightRows) || p.budget < 0 {
			continue
		}
		k := s.lock[d]
		e := p.entries[k]
		r := &p.rows[e.row]
		if !r.stopsFirst(e.value, c, direction) {
			continue
		}
		free := p.isFree(j, -direction)
		if !(c.count == 1 || r.count == 2 || free) || !p.isFairPivot(k) && r.count > 2 || !p.addsFewEntries(k) {
			continue
		}
		p.makeEquation(e.row, direction*e.value)
		open := *c
		if open.setBound(direction, math.Inf(int(direction))); free {
			open.setBound(-direction, math.Inf(-int(direction)))
		}
		p.setBounds(j, open.lower, open.upper)
		p.substitute(k)
		return true
	}
	return false
}

// stopsFirst reports whether the row is an inequality that column c, with the entry a,
// meets before its own bound in a direction.
func (r *row) stopsFirst(a float64, c *column, direction float64) bool {
	return !r.isEquation() && (!finite(c.bound(direction)) || r.implies(a, c, direction))
}

func (p *presolver) makeEquation(i int32, side float64) {
	r := &p.rows[i]
	r.setBound(-side, r.bound(side))
	p.record(&tightRow{i, side})
	p.touchRow(i)
}

func (t *tightRow) undo(s *solution) {
	if s.rows[t.row] != model.Basic {
		s.rows[t.row] = at(t.side)
	}
}
