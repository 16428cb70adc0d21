package presolve

import "math"

// maxDoubletonRatio keeps a doubleton from magnifying the entries of a column.
const maxDoubletonRatio = 1e3

// removeDoubleton substitutes for one of the two columns of equation i: the shorter, if
// its entry is not too small. What is left of the row is a singleton, which hands that
// column's bounds to the other.
func (p *presolver) removeDoubleton(i int32) {
	list := p.row(i)
	k, other := list[0], list[1]
	if p.cols[p.entries[other].col].count < p.cols[p.entries[k].col].count {
		k, other = other, k
	}
	if math.Abs(p.entries[k].value)*maxDoubletonRatio < math.Abs(p.entries[other].value) {
		k = other
	}
	if p.budget >= 0 {
		p.substitute(k)
	}
}
