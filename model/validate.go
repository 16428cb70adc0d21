package model

import (
	"errors"
	"fmt"

	"github.com/blocklu/blocklu/internal/fault"
	"github.com/blocklu/blocklu/internal/work/symmetry"
	"github.com/blocklu/blocklu/sparse"
)

// ErrInvalid reports data that do not describe a problem. When the cause is a
// NaN or a misplaced infinity the error also matches sparse.ErrNotFinite.
var ErrInvalid = errors.New("invalid problem")

func invalid(format string, args ...any) error {
	return fmt.Errorf("model: %w: %w", ErrInvalid, fmt.Errorf(format, args...))
}

// Validate returns an error that names the first inconsistent length, NaN,
// misplaced infinity or asymmetry of H. Crossed bounds are not an error.
func (p *Problem) Validate() error {
	if err := p.validateShape(); err != nil {
		return err
	}
	if p.Sense > Maximize {
		return invalid("Sense is %d, neither Minimize nor Maximize", p.Sense)
	}
	if !fault.Finite(p.Offset) {
		return invalid("Offset = %g: %w", p.Offset, fault.ErrNotFinite)
	}
	for j, c := range p.Cost {
		if !fault.Finite(c) {
			return invalid("Cost[%d] = %g (column %q): %w", j, c, p.ColumnName(j), fault.ErrNotFinite)
		}
		if !usableBounds(p.Lower[j], p.Upper[j]) {
			return invalid("Lower[%d] = %g, Upper[%[1]d] = %[3]g (column %q): %w", j, p.Lower[j], p.Upper[j], p.ColumnName(j), fault.ErrNotFinite)
		}
	}
	for i := range p.RowLower {
		if !usableBounds(p.RowLower[i], p.RowUpper[i]) {
			return invalid("RowLower[%d] = %g, RowUpper[%[1]d] = %[3]g (row %q): %w", i, p.RowLower[i], p.RowUpper[i], p.RowName(i), fault.ErrNotFinite)
		}
	}
	if p.H == nil {
		return nil
	}
	if i, j, found := symmetry.Mismatch(len(p.Cost), p.H.Column); found {
		return invalid("H(%d, %d) = %g but H(%[2]d, %[1]d) = %[4]g: H must be symmetric with both triangles stored (model.Symmetric fills in a missing one)",
			i, j, p.H.At(i, j), p.H.At(j, i))
	}
	return nil
}

// usableBounds is false for a NaN, a lower bound of +∞ or an upper one of −∞.
func usableBounds(lower, upper float64) bool { return lower < Infinity && upper > -Infinity }

func (p *Problem) validateShape() error {
	m, n := p.Dims()
	switch {
	case len(p.Lower) != n || len(p.Upper) != n:
		return invalid("Cost has %d entries, Lower %d and Upper %d", n, len(p.Lower), len(p.Upper))
	case len(p.RowUpper) != m:
		return invalid("RowLower has %d entries and RowUpper %d", m, len(p.RowUpper))
	case len(p.ColumnNames) != 0 && len(p.ColumnNames) != n:
		return invalid("%d ColumnNames for %d columns", len(p.ColumnNames), n)
	case len(p.Integer) != 0 && len(p.Integer) != n:
		return invalid("%d Integer markers for %d columns", len(p.Integer), n)
	case len(p.RowNames) != 0 && len(p.RowNames) != m:
		return invalid("%d RowNames for %d rows", len(p.RowNames), m)
	}
	if p.A != nil {
		if rows, cols := p.A.Dims(); rows != m || cols != n {
			return invalid("A is %d×%d, but there are %d row bounds and %d costs", rows, cols, m, n)
		}
	}
	if p.H != nil {
		if rows, cols := p.H.Dims(); rows != n || cols != n {
			return invalid("H is %d×%d, but there are %d costs", rows, cols, n)
		}
	}
	return nil
}

// Symmetric returns the full symmetric matrix that h stands for, where h holds
// its lower triangle, its upper triangle or all of it. Entries on both sides of
// the diagonal that differ by more than rounding are an error.
func Symmetric(h *sparse.Matrix) (*sparse.Matrix, error) {
	rows, n := h.Dims()
	if rows != n {
		return nil, invalid("H is %d×%d, not square", rows, n)
	}
	var below, above bool
	h.DoNonZero(func(i, j int, _ float64) { below, above = below || i > j, above || i < j })
	var err error
	entries := make([]sparse.Triplet, 0, 2*h.Nonzeros())
	h.DoNonZero(func(i, j int, v float64) {
		if below && above {
			if ratio := h.At(j, i) / v; err == nil && !(ratio > 1-1e-12 && ratio < 1+1e-12) {
				err = invalid("H(%d, %d) = %g but H(%[2]d, %[1]d) = %[4]g: give one triangle, or a symmetric matrix", i, j, v, h.At(j, i))
			}
			if i < j {
				return
			}
		}
		entries = appendMirrored(entries, i, j, v)
	})
	if err != nil {
		return nil, err
	}
	return sparse.FromTriplets(n, n, entries)
}

func appendMirrored(entries []sparse.Triplet, i, j int, v float64) []sparse.Triplet {
	entries = append(entries, sparse.Triplet{Row: i, Col: j, Value: v})
	if i != j {
		entries = append(entries, sparse.Triplet{Row: j, Col: i, Value: v})
	}
	return entries
}
