// Package families generates the kinds of square matrix that people bring to a sparse
// direct solver, at any size, for tests and benchmarks. A name and an order always give
// the same matrix.
package families

import (
	"math"
	"math/rand/v2"
	"slices"

	"github.com/blocklu/blocklu/sparse"
)

// Family is a kind of matrix.
type Family struct {
	Name string
	// Dimensions is that of its grid, or 1 if its factors stay as sparse as a line's.
	Dimensions int
	fill       func(b *builder, order int)
}

// Unsymmetric lists the families for L·U. All are nonsingular.
var Unsymmetric = []Family{
	{"convection-2d", 2, stencil(2, 0.5, 0)},
	{"convection-3d", 3, stencil(3, 0.5, 0)},
	{"dominated-2d", 2, stencil(2, 20, 0)},
	{"dominated-3d", 3, stencil(3, 20, 0)},
	{"helmholtz-2d", 2, stencil(2, 0, -tenPointsAWave)},
	{"helmholtz-3d", 3, stencil(3, 0, -tenPointsAWave)},
	{"elasticity-2d", 2, elasticity(2)},
	{"elasticity-3d", 3, elasticity(3)},
	{"circuit", 1, circuit},
	{"narrow-band", 1, band(2)},
	{"wide-band", 2, band(20)},
	{"arrow", 1, arrow},
}

// Definite lists the symmetric positive definite families.
var Definite = []Family{
	{"poisson-2d", 2, stencil(2, 0, 0)},
	{"poisson-3d", 3, stencil(3, 0, 0)},
}

// tenPointsAWave is (k·h)² for a wave of number k on a grid of spacing h.
const tenPointsAWave = 0.395

// Find returns the family of a name.
func Find(name string) (Family, bool) {
	for _, f := range slices.Concat(Unsymmetric, Definite) {
		if f.Name == name {
			return f, true
		}
	}
	return Family{}, false
}

// Matrix returns the member of about the given order.
func (f Family) Matrix(order int) *sparse.Matrix {
	b := builder{Rand: rand.New(rand.NewPCG(uint64(order), 1))}
	f.fill(&b, order)
	a, err := sparse.FromTriplets(b.order, b.order, b.entries)
	if err != nil {
		panic(err)
	}
	return a
}

type builder struct {
	*rand.Rand
	order   int
	entries []sparse.Triplet
}

func (b *builder) add(i, j int, v float64) {
	b.entries, b.order = append(b.entries, sparse.Triplet{Row: i, Col: j, Value: v}), max(b.order, i+1, j+1)
}

func sideOf(points, dimensions int) (side, total int) {
	side = max(2, int(math.Round(math.Pow(float64(points), 1/float64(dimensions)))))
	return side, int(math.Round(math.Pow(float64(side), float64(dimensions))))
}

// stencil is −Δu + w·∇u + shift·u by central differences, in a swirling wind w whose
// cell Péclet number is at most the given one.
func stencil(dimensions int, peclet, shift float64) func(*builder, int) {
	return func(b *builder, order int) {
		side, n := sideOf(order, dimensions)
		for i := range n {
			b.add(i, i, 2*float64(dimensions)+shift)
			for d, step := 0, 1; d < dimensions; d, step = d+1, step*side {
				across := i / step / side % side
				if d == dimensions-1 {
					across = i % side
				}
				at, wind := i/step%side, peclet*math.Cos(float64(d)+3*float64(across)/float64(side))
				if at > 0 {
					b.add(i, i-step, -1-wind)
				}
				if at < side-1 {
					b.add(i, i+step, -1+wind)
				}
			}
		}
	}
}

// elasticity has multilinear elements of varying stiffness. One face is clamped by rows
// of the identity, which leaves the pattern unsymmetric.
func elasticity(dimensions int) func(*builder, int) {
	return func(b *builder, order int) {
		side, nodes := sideOf(order/dimensions, dimensions)
		corners, element := 1<<dimensions, stiffness(dimensions)
		at := make([]int, corners)
		for node := range nodes {
			inside := true
			for c := range at {
				at[c] = node
				for d, step := 0, 1; d < dimensions; d, step = d+1, step*side {
					at[c], inside = at[c]+c>>d&1*step, inside && node/step%side < side-1
				}
			}
			for d := 0; d < dimensions && node%side == 0; d++ {
				b.add(node*dimensions+d, node*dimensions+d, 1)
			}
			modulus := 1 + b.Float64()
			for p, row := range element {
				for q, v := range row {
					if i := at[p/dimensions]; inside && i%side != 0 {
						b.add(i*dimensions+p%dimensions, at[q/dimensions]*dimensions+q%dimensions, modulus*v)
					}
				}
			}
		}
	}
}

// stiffness returns the matrix of a unit element with Poisson's ratio 0.3, by corner and
// then by direction.
func stiffness(dimensions int) [][]float64 {
	const lambda, mu = 1.5, 1.0
	// integral is that of ∂φ_p/∂x_i · ∂φ_q/∂x_j, a product over the directions.
	integral := func(p, i, q, j int) float64 {
		product := 1.0
		for d := range dimensions {
			slopeP, slopeQ := float64(2*(p>>d&1)-1), float64(2*(q>>d&1)-1)
			switch {
			case d == i && d == j:
				product *= slopeP * slopeQ
			case d == i:
				product *= slopeP / 2
			case d == j:
				product *= slopeQ / 2
			default:
				product *= (3 + slopeP*slopeQ) / 12
			}
		}
		return product
	}
	k := make([][]float64, dimensions<<dimensions)
	for r := range k {
		for c := range k {
			p, i, q, j := r/dimensions, r%dimensions, c/dimensions, c%dimensions
			v := lambda*integral(p, i, q, j) + mu*integral(p, j, q, i)
			for d := 0; d < dimensions && i == j; d++ {
				v += mu * integral(p, d, q, d)
			}
			k[r] = append(k[r], v)
		}
	}
	return k
}

// circuit is a modified nodal analysis of cells of resistors that transistors couple one
// way. Two supply rails reach every cell, and voltage sources, whose rows have no diagonal
// entry, hold the rails and the inputs.
func circuit(b *builder, order int) {
	const cell, rails, cellsPerInput = 12, 2, 8
	conductance := func() float64 { return math.Pow(10, -5+3*b.Float64()) }
	resistor := func(i, j int) {
		g := conductance()
		b.add(i, i, g)
		b.add(j, j, g)
		b.add(i, j, -g)
		b.add(j, i, -g)
	}
	next := rails + max(order/cell, 1)*cell // the currents of the sources come last
	source := func(i int) {
		b.add(i, next, 1)
		b.add(next, i, 1)
		next++
	}
	for c := range max(order/cell, 1) {
		first := rails + c*cell
		for k := 1; k < cell; k++ {
			resistor(first+k, first+b.IntN(k))
		}
		for rail := range rails {
			resistor(rail, first+b.IntN(cell))
			resistor(first+b.IntN(cell/2), first+cell/2+b.IntN(cell/2))
		}
		if c%cellsPerInput == 0 {
			source(first)
		}
		for k := 0; k < 3 && c > 0; k++ {
			// Most wires are short, and a few cross the chip.
			distance := 1 + int(math.Pow(b.Float64(), -0.7)-1)%c
			other, drain := rails+(c-distance)*cell+b.IntN(cell), first+1+b.IntN(cell-1)
			if k == 0 {
				resistor(drain, other)
			} else {
				b.add(drain, other, conductance()/10)
			}
		}
	}
	for rail := range rails {
		source(rail)
	}
}

// band has random entries up to the given distance from a diagonal that nearly dominates.
func band(width int) func(*builder, int) {
	return func(b *builder, order int) {
		for i := range order {
			b.add(i, i, 2*math.Sqrt(float64(width))+1)
			for j := max(i-width, 0); j <= min(i+width, order-1); j++ {
				b.add(i, j, 2*b.Float64()-1)
			}
		}
	}
}

// arrow is a tridiagonal matrix whose first row and column are dense.
func arrow(b *builder, order int) {
	band(1)(b, order)
	for i := 2; i < order; i++ {
		b.add(0, i, 2*b.Float64()-1)
		b.add(i, 0, 2*b.Float64()-1)
	}
}
