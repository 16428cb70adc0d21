// Package certify measures a point against the optimality conditions of a
// problem, and confirms rays. It is the checker behind model.Problem.Check, in a
// form that a solver can use on a matrix that it edits, without allocating.
package certify

import (
	"math"

	"github.com/blocklu/blocklu/sparse"
)

// Infinity is the magnitude from which a bound counts as absent.
const Infinity = 1e20

// Problem is a view of the numbers of a model.Problem.
type Problem struct {
	// Sign is 1 for a minimum and −1 for a maximum.
	Sign, Offset       float64
	Cost, Lower, Upper []float64
	RowLower, RowUpper []float64
	A                  Matrix
	// H is nil in a linear program.
	H *sparse.Matrix
}

// Dims returns the numbers of rows and columns.
func (p *Problem) Dims() (rows, cols int) { return len(p.RowLower), len(p.Cost) }

// Bounds returns the bounds of column j, absent ones as ∓Inf.
func (p *Problem) Bounds(j int) (lower, upper float64) { return Widen(p.Lower[j]), Widen(p.Upper[j]) }

// RowBounds returns the bounds of row i, absent ones as ∓Inf.
func (p *Problem) RowBounds(i int) (lower, upper float64) {
	return Widen(p.RowLower[i]), Widen(p.RowUpper[i])
}

// Widen turns an absent bound into an infinity.
func Widen(bound float64) float64 {
	if math.Abs(bound) >= Infinity {
		return bound * math.MaxFloat64
	}
	return bound
}

func (p *Problem) isLinear() bool { return p.H == nil || p.H.Nonzeros() == 0 }

// gradient returns entry j of c + Hx, and the magnitude of its terms.
func (p *Problem) gradient(j int, x []float64) (sum, size float64) {
	if p.H != nil {
		sum, size = dot(p.H.Column(j), x)
	}
	return sum + p.Cost[j], size + math.Abs(p.Cost[j])
}

// dot returns cᵀx and Σ|cᵢxᵢ|.
func dot(c sparse.Column, x []float64) (sum, size float64) {
	value := c.Value[:len(c.Index)]
	for k, i := range c.Index {
		term := value[k] * x[i]
		sum += term
		size += math.Abs(term)
	}
	return sum, size
}

func maxAbs(x []float64) float64 {
	largest := 0.0
	for _, v := range x {
		largest = max(largest, math.Abs(v))
	}
	return largest
}
