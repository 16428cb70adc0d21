package presolve

import "math"

const (
	// fillStep is how many more entries a substitution may add in each of the first rounds.
	fillStep = 10
	// A pivot must be this fraction of the largest entry in its row or in its column.
	fairPivot = 0.01
	// Beyond this many possible new entries, the true number is not counted.
	maxCounted = 200
)

// elimination is the subtraction of multiples of an equation from other rows.
type elimination struct {
	row       int32
	multiples []term
}

// substituteFreeColumn takes out a column whose bounds are absent or implied, together
// with the shortest of its equations, if that adds few entries.
func (p *presolver) substituteFreeColumn(j int32, s *survey) bool {
	if s.equations == 0 || p.cols[j].count < 2 || !p.uses(Substitutions) || p.budget < 0 || !p.isFree(j, -1) || !p.isFree(j, 1) {
		return false
	}
	best, shortest := int32(-1), int32(math.MaxInt32)
	for _, k := range p.column(j) {
		if r := &p.rows[p.entries[k].row]; r.isEquation() && r.count < shortest && p.isFairPivot(k) {
			best, shortest = k, r.count
		}
	}
	if best < 0 || !p.addsFewEntries(best) {
		return false
	}
	p.setBounds(j, math.Inf(-1), math.Inf(1))
	p.substitute(best)
	return true
}

func (p *presolver) isFairPivot(k int32) bool {
	e := &p.entries[k]
	limit := math.Abs(e.value) / fairPivot
	within := func(list []int32) bool {
		p.budget -= len(list)
		for _, other := range list {
			if math.Abs(p.entries[other].value) > limit {
				return false
			}
		}
		return true
	}
	return p.cols[e.col].count > 1 && within(p.column(e.col)) || within(p.row(e.row))
}

// addsFewEntries reports whether a pivot on entry k adds at most maxFill entries more
// than go with its row and column.
func (p *presolver) addsFewEntries(k int32) bool {
	e := p.entries[k]
	across, down := int64(p.rows[e.row].count-1), int64(p.cols[e.col].count-1)
	allowed := across + down + 1 + int64(p.maxFill)
	if across*down <= allowed || across*down > maxCounted {
		return across*down <= allowed
	}
	for _, below := range p.column(e.col) {
		for _, beside := range p.row(e.row) {
			if below != k && beside != k && p.find(p.entries[below].row, p.entries[beside].col) < 0 {
				if allowed--; allowed < 0 {
					return false
				}
			}
		}
	}
	return true
}

// substitute clears the column of entry k, which is in an equation, from all other
// rows, and then takes it out as a singleton.
func (p *presolver) substitute(k int32) {
	pivot := p.entries[k]
	side, step := p.rows[pivot.row].lower, &elimination{pivot.row, p.reserve(p.cols[pivot.col].count - 1)}
	for _, below := range p.column(pivot.col) {
		e := p.entries[below]
		if below == k {
			continue
		}
		multiple := e.value / pivot.value
		step.multiples = append(step.multiples, term{e.row, multiple})
		p.remove(below)
		p.rows[e.row].shift(multiple*side, multiple*side)
		for _, beside := range p.row(pivot.row) {
			if other := p.entries[beside]; beside != k {
				p.add(e.row, other.col, -multiple*other.value)
			}
		}
	}
	p.record(step)
	p.makeSlack(k)
}

// undo finds the equation nonbasic, since its slack has just come back.
func (e *elimination) undo(s *solution) { s.y[e.row] = residue(s.y[e.row], e.multiples, s.y) }
