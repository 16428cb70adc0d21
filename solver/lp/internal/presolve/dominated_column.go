package presolve

import (
	"math"
	"slices"
)

const (
	dualPasses = 2
	// A reduced cost is of one sign if it stays this fraction of its terms from zero.
	clearSign = 1e-7
)

// fixDominatedColumns bounds the multipliers by the signs that the rows' bounds allow,
// and by the reduced costs of the columns that lack a bound. A column whose reduced
// cost then has one sign is at a bound in every optimum, and so is such a row.
func (p *presolver) fixDominatedColumns() {
	if !p.uses(DominatedColumns) {
		return
	}
	y := make([]span, len(p.rows))
	for i := range p.rows {
		if finite(p.rows[i].upper) {
			y[i].lower = math.Inf(-1)
		}
		if finite(p.rows[i].lower) {
			y[i].upper = math.Inf(1)
		}
	}
	for pass, changed := 0, true; pass < dualPasses && changed; pass++ {
		changed = false
		for j := range p.cols {
			for _, direction := range directions {
				if c := &p.cols[j]; !c.gone && !finite(c.bound(direction)) {
					changed = p.boundMultipliers(int32(j), direction, y) || changed
				}
			}
		}
	}
	if slices.ContainsFunc(y, func(v span) bool { return v.lower > v.upper }) {
		return // there is no optimum
	}
	for j := range p.cols {
		for _, direction := range directions {
			if c := &p.cols[j]; !c.gone && math.Abs(c.bound(-direction)) < far {
				if least, size, open := p.extremeSlope(int32(j), direction, -1, y); open == noneOpen && least > clearSign*size {
					p.fix(int32(j), c.bound(-direction))
				}
			}
		}
	}
	for i, v := range y {
		if r := &p.rows[i]; !r.gone && !r.isEquation() && (v.lower > 0 || v.upper < 0) {
			p.makeEquation(int32(i), -math.Copysign(1, v.upper))
		}
	}
}

const noneOpen, manyOpen = -1, -2

// extremeSlope returns the least rate, or with sense = 1 the greatest, at which the
// objective can change as column j moves in a direction: direction·(c − aᵀy). size is
// that of its terms. It leaves out an unbounded term, and returns that entry as open.
func (p *presolver) extremeSlope(j int32, direction, sense float64, y []span) (slope, size float64, open int32) {
	slope, size, open = direction*p.cols[j].cost, math.Abs(p.cols[j].cost), noneOpen
	for _, k := range p.column(j) {
		e := &p.entries[k]
		a := -direction * e.value
		if term := a * y[e.row].end(sense*a); finite(term) {
			slope, size = slope+term, size+math.Abs(term)
		} else if open == noneOpen {
			open = k
		} else {
			return 0, 0, manyOpen
		}
	}
	return slope, size, open
}

// boundMultipliers tightens y by the fact that column j, which has no bound in a
// direction, cannot improve the objective there. It reports whether it has.
func (p *presolver) boundMultipliers(j int32, direction float64, y []span) (changed bool) {
	most, size, open := p.extremeSlope(j, direction, 1, y)
	if open == manyOpen {
		return false
	}
	for _, k := range p.column(j) {
		e := &p.entries[k]
		a, v, rest := -direction*e.value, &y[e.row], most
		if open == noneOpen {
			rest -= a * v.end(a)
		} else if k != open {
			continue
		}
		// a·y + rest ≥ 0, with room for the rounding error of rest.
		bound := -(rest + slop*size) / a
		if a > 0 && bound > v.lower {
			v.lower, changed = bound, true
		} else if a < 0 && bound < v.upper {
			v.upper, changed = bound, true
		}
	}
	return changed
}
