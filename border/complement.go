package border

import (
	"fmt"
	"math"
)

// SolveSchur overwrites tail with C⁻¹·tail. That is the tail of the solution for
// the right-hand side (0, tail), found without touching the base, Y or Z.
func (m *Matrix) SolveSchur(tail []float64) error {
	m.checkTail(len(tail), 1)
	if m.health == singular {
		return errSingularBase
	}
	if err := m.solveSchur(0, tail, 1); err != nil {
		return fmt.Errorf("border: %w", err)
	}
	return nil
}

// WeighKeptRow says that the row of the last SolveRow should be multiplied by
// about weight, which must be positive and finite, to compare with the others.
// That guides the pivoting in C, which rows of very different scales would
// mislead, and leaves the matrix as it is. It panics in the Symmetric form.
func (m *Matrix) WeighKeptRow(weight float64) {
	if m.keptSide(1); !(weight > 0 && weight <= math.MaxFloat64) {
		panic(fmt.Sprintf("border: invalid weight %g", weight))
	}
	_, order := math.Frexp(weight)
	m.weight = math.Ldexp(1, order-1)
}

// weighed multiplies a column of C by the weights of the rows, in place.
func (m *Matrix) weighed(column []float64) []float64 {
	for i, w := range m.weights {
		column[i] *= w
	}
	return column
}

// weighedRow multiplies the kept row of C by its weight, in place.
func (m *Matrix) weighedRow(row []float64) []float64 {
	for j := range row {
		row[j] *= m.weight
	}
	return row
}
