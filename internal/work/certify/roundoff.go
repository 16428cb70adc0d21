package certify

import (
	"math"
	"slices"
)

// An entry of A is round-off if it is tiny, and stays so in the units that the
// rest of the problem suggests for its row and column. An entry that is tiny only
// because of those units is data.
const (
	// Only an entry below suspect is looked at.
	suspect = 5e-13
	// In balanced units, an entry below surelyNoise is round-off. In a problem
	// that has such entries, so is one below likelyNoise that is also below
	// noiseLevel as it stands.
	surelyNoise = 1e-13
	likelyNoise = 1e-8
	noiseLevel  = 1e-14
)

// Range returns the least and the greatest magnitude among 1 and the entries.
func (a *Matrix) Range() (smallest, largest float64) {
	smallest, largest = 1, 1
	for _, v := range a.Value {
		if v = math.Abs(v); v < smallest {
			smallest = v
		} else if v > largest {
			largest = v
		}
	}
	return smallest, largest
}

// MayBeRoundOff reports whether an entry of this magnitude calls for WithoutRoundOff.
func MayBeRoundOff(magnitude float64) bool { return magnitude < suspect }

// WithoutRoundOff returns the number of round-off entries in p.A and, if there
// are any, a new matrix that lacks them.
func (p *Problem) WithoutRoundOff() (clean Matrix, ignored int) {
	if smallest, _ := p.A.Range(); !MayBeRoundOff(smallest) {
		return clean, 0
	}
	rowUnit, columnUnit := p.naturalUnits()
	balanced := func(j int, k int32) float64 {
		return math.Abs(p.A.Value[k]) * math.Exp2(-rowUnit[p.A.Index[k]]-columnUnit[j])
	}
	sure := false
	for j := range p.Cost {
		for k := p.A.Start[j]; k < p.A.Start[j+1] && !sure; k++ {
			sure = math.Abs(p.A.Value[k]) < suspect && balanced(j, k) < surelyNoise
		}
	}
	if !sure {
		return clean, 0
	}
	clean = Matrix{slices.Clone(p.A.Start), make([]int32, 0, len(p.A.Index)), make([]float64, 0, len(p.A.Index))}
	for j := range p.Cost {
		for k := p.A.Start[j]; k < p.A.Start[j+1]; k++ {
			if v := math.Abs(p.A.Value[k]); v < suspect {
				if b := balanced(j, k); b < surelyNoise || b < likelyNoise && v < noiseLevel {
					continue
				}
			}
			clean.Index, clean.Value = append(clean.Index, p.A.Index[k]), append(clean.Value, p.A.Value[k])
		}
		clean.Start[j+1] = int32(len(clean.Index))
	}
	return clean, len(p.A.Index) - len(clean.Index)
}

// link asks that the units of two nodes add up to size. All three are binary
// logarithms.
type link struct {
	a, b int32
	size float64
}

// naturalUnits returns the logarithms of a unit for each row and column, such that
// their products fit the entries that are not suspect by least squares
// (Curtis and Reid, 1972). The costs count as one more row, and the bounds of the
// rows as one more column, since they tie together parts that A does not.
func (p *Problem) naturalUnits() (rows, columns []float64) {
	m, n := p.Dims()
	costs, sides := int32(m+n), int32(m+n+1)
	links := make([]link, 0, len(p.A.Index)+m+n)
	add := func(a, b int32, v float64) {
		if v = math.Abs(v); v >= suspect && v < 1/suspect {
			links = append(links, link{a, b, math.Log2(v)})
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
	return units[:m], units[m : m+n]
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
