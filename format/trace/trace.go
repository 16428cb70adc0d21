// Package trace reads and writes pivot traces: a matrix, a first basis, and the
// basis changes that a simplex code made from there. docs/formats.md has the
// format.
package trace

import (
	"fmt"

	"github.com/blocklu/blocklu/internal/fault"
	"github.com/blocklu/blocklu/sparse"
)

const version = 1

// Trace is a sequence of bases drawn from the columns of [A I]. With n columns
// in A, variable j < n is column j of A, and variable n+i is the unit column of
// row i.
type Trace struct {
	A      *sparse.Matrix
	Basis  []int // the variable at each position of the first basis
	Pivots []Pivot
}

// Pivot is one basis change: Enter takes the position of Leave.
type Pivot struct {
	Enter, Leave int
	// Alpha is the entry at that position of B⁻¹a, where a is the entering
	// column and B the basis before the change.
	Alpha float64
}

// Positions returns the basis position that each pivot changes. It fails if
// the trace is inconsistent: a variable is out of range, enters while it is
// basic or leaves while it is not, or an Alpha is zero or not finite.
func (t *Trace) Positions() ([]int, error) {
	if t.A == nil {
		return nil, fmt.Errorf("trace: no matrix")
	}
	rows, cols := t.A.Dims()
	if len(t.Basis) != rows {
		return nil, fmt.Errorf("trace: %d basic variables for %d rows", len(t.Basis), rows)
	}
	b := newBook(rows + cols)
	for p, j := range t.Basis {
		if err := b.add(int64(j)); err != nil {
			return nil, fmt.Errorf("trace: basis position %d: %w", p, err)
		}
	}
	positions := make([]int, len(t.Pivots))
	for k, pivot := range t.Pivots {
		var err error
		if positions[k], err = b.exchange(int64(pivot.Enter), int64(pivot.Leave), pivot.Alpha); err != nil {
			return nil, fmt.Errorf("trace: pivot %d: %w", k, err)
		}
	}
	return positions, nil
}

// book follows which variables are basic, and where.
type book struct {
	variables int64
	position  map[int64]int
}

func newBook(variables int) *book { return &book{int64(variables), make(map[int64]int)} }

func (b *book) checkNonbasic(j int64) error {
	if j < 0 || j >= b.variables {
		return fmt.Errorf("variable %d is outside 0 to %d", j, b.variables-1)
	}
	if _, basic := b.position[j]; basic {
		return fmt.Errorf("variable %d is in the basis already", j)
	}
	return nil
}

// add puts variable j at the next position of the first basis.
func (b *book) add(j int64) error {
	if err := b.checkNonbasic(j); err != nil {
		return err
	}
	b.position[j] = len(b.position)
	return nil
}

func (b *book) exchange(enter, leave int64, alpha float64) (position int, err error) {
	if err := b.checkNonbasic(enter); err != nil {
		return 0, err
	}
	position, basic := b.position[leave]
	if !basic {
		return 0, fmt.Errorf("leaving variable %d is not in the basis", leave)
	}
	if alpha == 0 || !fault.Finite(alpha) {
		return 0, fmt.Errorf("the pivot is %g, but must be finite and not zero", alpha)
	}
	delete(b.position, leave)
	b.position[enter] = position
	return position, nil
}
