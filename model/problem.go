package model

import (
	"fmt"
	"slices"
	"strconv"

	"github.com/blocklu/blocklu/internal/work/certify"
	"github.com/blocklu/blocklu/sparse"
)

// Infinity is the magnitude from which a bound counts as absent, so that
// math.Inf, 1e20 and 1e30 all mean the same.
const Infinity = 1e20

// Sense says whether the objective is minimized or maximized.
type Sense uint8

// The senses of an objective.
const (
	Minimize Sense = iota
	Maximize
)

// Sign returns the factor that turns the objective into one to minimize.
func (s Sense) Sign() float64 {
	if s == Maximize {
		return -1
	}
	return 1
}

// Problem is a linear or quadratic program. Solvers never modify it.
type Problem struct {
	Name  string
	Sense Sense

	// Offset is the constant of the objective.
	Offset float64
	// Cost is c. Its length is the number of columns.
	Cost []float64
	// H is symmetric, with both triangles stored; see Symmetric. It is nil in
	// a linear program.
	H *sparse.Matrix

	// Lower and Upper bound the columns.
	Lower, Upper []float64
	// Integer marks the columns that must take whole values. It is empty, or has
	// an entry for each column. The solvers and Check ignore it: they work on the
	// relaxation, in which every column is continuous.
	Integer []bool
	// A is the constraint matrix. Nil stands for a matrix of zeros.
	A *sparse.Matrix
	// RowLower and RowUpper bound Ax. Their length is the number of rows.
	RowLower, RowUpper []float64

	// ObjectiveName, ColumnNames and RowNames are optional.
	ObjectiveName         string
	ColumnNames, RowNames []string
}

// Dims returns the numbers of rows and columns.
func (p *Problem) Dims() (rows, cols int) { return len(p.RowLower), len(p.Cost) }

// IsQuadratic reports whether H has a nonzero.
func (p *Problem) IsQuadratic() bool { return p.H != nil && p.H.Nonzeros() > 0 }

// IsInteger reports whether column j is marked in Integer.
func (p *Problem) IsInteger(j int) bool { return j < len(p.Integer) && p.Integer[j] }

// Column returns column j of A, which must not be modified.
func (p *Problem) Column(j int) sparse.Column {
	if p.A == nil {
		return sparse.Column{}
	}
	return p.A.Column(j)
}

// Bounds returns the bounds of column j, absent ones as ∓Inf.
func (p *Problem) Bounds(j int) (lower, upper float64) {
	return certify.Widen(p.Lower[j]), certify.Widen(p.Upper[j])
}

// RowBounds returns the bounds of row i, absent ones as ∓Inf.
func (p *Problem) RowBounds(i int) (lower, upper float64) {
	return certify.Widen(p.RowLower[i]), certify.Widen(p.RowUpper[i])
}

// ColumnName returns the name of column j, or "C" and j if it has none.
func (p *Problem) ColumnName(j int) string { return nameOr(p.ColumnNames, j, "C") }

// RowName returns the name of row i, or "R" and i if it has none.
func (p *Problem) RowName(i int) string { return nameOr(p.RowNames, i, "R") }

func nameOr(names []string, k int, prefix string) string {
	if k < len(names) && names[k] != "" {
		return names[k]
	}
	return prefix + strconv.Itoa(k)
}

// Objective returns Offset + cᵀx + ½xᵀHx.
func (p *Problem) Objective(x []float64) float64 {
	sum := p.Offset
	for j, c := range p.Cost {
		if p.H != nil {
			c += 0.5 * p.H.Column(j).Dot(x)
		}
		sum += c * x[j]
	}
	return sum
}

// Clone returns a copy that shares only the immutable matrices.
func (p *Problem) Clone() *Problem {
	q := *p
	for _, s := range []*[]float64{&q.Cost, &q.Lower, &q.Upper, &q.RowLower, &q.RowUpper} {
		*s = slices.Clone(*s)
	}
	q.ColumnNames, q.RowNames = slices.Clone(p.ColumnNames), slices.Clone(p.RowNames)
	q.Integer = slices.Clone(p.Integer)
	return &q
}

// HasCrossedBounds reports whether a lower bound of a column or row exceeds its
// upper bound. Such a problem is valid, and infeasible without need of a ray.
func (p *Problem) HasCrossedBounds() bool { return p.CrossedBounds() != nil }

// CrossedBounds returns an error that names the first column or row whose lower
// bound exceeds its upper bound, or nil. Solvers put its text in Result.Detail.
func (p *Problem) CrossedBounds() error {
	const format = "the lower bound %g of %s %q exceeds its upper bound %g"
	for j, lower := range p.Lower {
		if lower > p.Upper[j] {
			return fmt.Errorf(format, lower, "column", p.ColumnName(j), p.Upper[j])
		}
	}
	for i, lower := range p.RowLower {
		if lower > p.RowUpper[i] {
			return fmt.Errorf(format, lower, "row", p.RowName(i), p.RowUpper[i])
		}
	}
	return nil
}
