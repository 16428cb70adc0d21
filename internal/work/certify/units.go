package certify

import (
	"math"
	"slices"
)

// Units are the binary logarithms of the sizes that the numbers of a problem typically
// have: row[i] + column[j] for an entry, cost + column[j] for a cost, side + row[i] for a
// bound of a row, and side − column[j] for one of a column. cost or side is −Inf if the
// problem has no such number to go by.
type Units struct {
	row, column []float64
	cost, side  float64
}

// link asks that the units of two nodes add up to size. All three are binary
// logarithms.
type link struct {
	a, b int32
	size float64
}

// NaturalUnits fits the units to the numbers that are not suspect by least squares
// (Curtis and Reid, 1972). The costs count as one more row, and the bounds of the
// rows as one more column, since they tie together parts that A does not.
func (p *Problem) NaturalUnits() *Units {
	m, n := p.Dims()
	costs, sides := int32(m+n), int32(m+n+1)
	links := make([]link, 0, len(p.A.Index)+m+n)
	add := func(a, b int32, v float64) {
		if isOrdinary(v) {
			links = append(links, link{a, b, math.Log2(math.Abs(v))})
		}
	}
	for j, cost := range p.Cost {
		column := p.A.Column(j)
		for k, i := range column.Index {
			if v := math.Abs(column.Value[k]); v >= suspect {
				links = append(links, link{i, int32(m + j), math.Log2(v)})
			}
		}
		add(costs, int32(m+j), cost)
	}
	for i := range p.RowLower {
		add(int32(i), sides, p.RowLower[i])
		if p.RowUpper[i] != p.RowLower[i] {
			add(int32(i), sides, p.RowUpper[i])
		}
	}
	units := fitUnits(links, m+n+2)
	u := &Units{units[:m], units[m : m+n], units[costs], units[sides]}
	if !slices.ContainsFunc(p.Cost, isOrdinary) {
		u.cost = math.Inf(-1)
	}
	if !slices.ContainsFunc(p.RowLower, isOrdinary) && !slices.ContainsFunc(p.RowUpper, isOrdinary) {
		u.side = u.sideOfColumns(p)
	}
	return u
}

func isOrdinary(v float64) bool { return math.Abs(v) >= suspect && math.Abs(v) < 1/suspect }

// sideOfColumns returns the unit of the right-hand sides that the bounds of the columns
// suggest, or −Inf.
func (u *Units) sideOfColumns(p *Problem) float64 {
	sum, count := 0.0, 0.0
	for j, unit := range u.column {
		for _, bound := range [2]float64{p.Lower[j], p.Upper[j]} {
			if isOrdinary(bound) {
				sum, count = sum+math.Log2(math.Abs(bound))+unit, count+1
			}
		}
	}
	if count == 0 {
		return math.Inf(-1)
	}
	return sum / count
}

// fitUnits solves the normal equations of the links by conjugate gradients, with
// the degrees as preconditioner. Units that the links leave open stay near 1.
func fitUnits(links []link, nodes int) []float64 {
	const maxSteps, enough = 40, 1e-4
	units, degree, residual := make([]float64, nodes), make([]float64, nodes), make([]float64, nodes)
	for _, l := range links {
		degree[l.a]++
		degree[l.b]++
		residual[l.a] += l.size
		residual[l.b] += l.size
	}
	direction, image, before := make([]float64, nodes), make([]float64, nodes), math.Inf(1)
	for range maxSteps {
		progress := 0.0
		for v, r := range residual {
			progress += r * r / max(degree[v], 1)
		}
		if progress < enough {
			break
		}
		for v, r := range residual {
			direction[v] = r/max(degree[v], 1) + progress/before*direction[v]
		}
		clear(image)
		curvature := 0.0
		for _, l := range links {
			sum := direction[l.a] + direction[l.b]
			image[l.a] += sum
			image[l.b] += sum
			curvature += sum * sum
		}
		for v := range units {
			units[v] += progress / curvature * direction[v]
			residual[v] -= progress / curvature * image[v]
		}
		before = progress
	}
	return units
}
