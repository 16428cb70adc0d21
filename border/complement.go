package border

import "fmt"

// SolveSchur overwrites tail with C⁻¹·tail. That is the tail of the solution for
// the right-hand side (0, tail), found without touching the base, Y or Z.
func (m *Matrix) SolveSchur(tail []float64) error {
	m.checkTail(len(tail), 1)
	if err := m.c.Solve(tail); err != nil {
		return fmt.Errorf("border: %w", err)
	}
	return nil
}
