package presolve

import "github.com/blocklu/blocklu/model"

// fixedColumn is a column that has been given a value and taken out.
type fixedColumn struct {
	col         int32
	status      model.BasisStatus
	equalBounds bool
	value, cost float64
	rows        []term
}

// fix takes out column j at a value, which is a bound if it has any.
func (p *presolver) fix(j int32, value float64) {
	c := &p.cols[j]
	step := &fixedColumn{j, model.Free, c.lower == c.upper, value, c.cost, p.reserve(c.count)}
	if value == c.lower {
		step.status = model.AtLower
	} else if value == c.upper {
		step.status = model.AtUpper
	}
	for _, k := range p.column(j) {
		e := &p.entries[k]
		if step.rows = append(step.rows, term{e.row, e.value}); value != 0 {
			p.rows[e.row].shift(e.value*value, e.value*value)
		}
	}
	p.offset += c.cost * value
	p.record(step)
	p.dropColumn(j)
}

func (f *fixedColumn) undo(s *solution) {
	j := f.col
	s.x[j], s.z[j], s.cols[j], s.binding = s.bound(f.value), residue(s.cost(f.cost), f.rows, s.y), f.status, -1
	if f.equalBounds && s.z[j] < 0 {
		s.cols[j] = model.AtUpper
	}
}
