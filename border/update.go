package border

import (
	"fmt"

	"github.com/blocklu/blocklu/internal/fault"
	"github.com/blocklu/blocklu/sparse"
)

// Append adds the last column (v, dCol, corner) and the last row (w, dRow,
// corner). In the Symmetric form w and dRow are ignored. Data that is not finite
// gives sparse.ErrNotFinite and changes nothing; this holds for every update.
// The new matrix may be singular, which only a solve objects to; a singular
// base gives ErrSingular.
func (m *Matrix) Append(v, w sparse.Column, dRow, dCol []float64, corner float64) error {
	if err := m.prepare(0, v, dCol); err != nil {
		return err
	}
	if m.form != Symmetric {
		if err := m.prepare(1, w, dRow); err != nil {
			return err
		}
	}
	return m.AppendKept(corner)
}

// ReplaceColumn makes (v, d) column j of the border. It panics in the Symmetric form.
func (m *Matrix) ReplaceColumn(j int, v sparse.Column, d []float64) error {
	m.checkReplace(j)
	if err := m.prepare(0, v, d); err != nil {
		return err
	}
	m.ReplaceColumnKept(j)
	return nil
}

// ReplaceRow makes (w, d) row i of the border. It panics in the Symmetric form.
func (m *Matrix) ReplaceRow(i int, w sparse.Column, d []float64) error {
	m.checkReplace(i)
	if err := m.prepare(1, w, d); err != nil {
		return err
	}
	m.ReplaceRowKept(i)
	return nil
}

// prepare does the half of a solve that an update needs.
func (m *Matrix) prepare(trans int, c sparse.Column, d []float64) error {
	m.checkBase()
	m.vector.Resize(m.base.Size())
	m.vector.SetColumn(c)
	m.line = append(m.line[:0], d...)
	return m.forward(trans, &m.vector, m.line, true)
}

// AppendKept is Append for the right-hand sides of the last SolveColumn and
// SolveRow; the Symmetric form needs only one of them. It costs O(Size²).
func (m *Matrix) AppendKept(corner float64) error {
	column, row := m.keptSide(0), &m.sides[0]
	if m.form != Symmetric {
		row = m.keptSide(1)
	}
	if corner = (corner - m.corner) * m.weight; !fault.Finite(corner) {
		return fmt.Errorf("border: corner: %w", fault.ErrNotFinite)
	}
	m.c.Append(m.weighedRow(row.edge), m.weighed(column.edge), corner)
	m.weights = append(m.weights, m.weight)
	m.costs.forget(m.Size()-1, m.Size())
	column.kept, row.kept = false, false
	return nil
}

// ReplaceColumnKept is ReplaceColumn for the right-hand side of the last SolveColumn.
func (m *Matrix) ReplaceColumnKept(j int) {
	m.checkReplace(j)
	m.c.ReplaceColumn(j, m.weighed(m.keptSide(0).edge))
	m.adopt(0, j)
	m.costs.forget(j, m.Size())
}

// ReplaceRowKept is ReplaceRow for the right-hand side of the last SolveRow.
func (m *Matrix) ReplaceRowKept(i int) {
	m.checkReplace(i)
	m.c.ReplaceRow(i, m.weighedRow(m.keptSide(1).edge))
	m.weights[i] = m.weight
	m.adopt(1, i)
}

// adopt moves the kept vector of one side to place i, and discards the other's.
func (m *Matrix) adopt(trans, i int) {
	m.sides[trans].block.Delete(i)
	m.sides[trans].kept = false
	m.sides[1-trans].discard()
}

// Delete removes row i and column j of the border. The last row and the last
// column take their places. In the Symmetric form i must equal j.
func (m *Matrix) Delete(i, j int) {
	m.checkBorder(i)
	m.checkBorder(j)
	if m.form == Symmetric && i != j {
		panic("border: deletion would break symmetry")
	}
	m.sides[0].discard()
	m.sides[0].block.Delete(j)
	if m.form != Symmetric {
		m.sides[1].discard()
		m.sides[1].block.Delete(i)
	}
	m.c.Delete(i, j)
	m.weights[i] = m.weights[m.Size()]
	m.weights = m.weights[:m.Size()]
	m.costs.forget(j, m.Size())
}

func (m *Matrix) keptSide(trans int) *side {
	m.checkBase()
	if !m.sides[trans].kept {
		panic("border: no " + [...]string{"SolveColumn", "SolveRow"}[trans] + " since the last change")
	}
	return &m.sides[trans]
}

func (m *Matrix) checkReplace(i int) {
	m.checkBorder(i)
	if m.form == Symmetric {
		panic("border: replacement would break symmetry")
	}
}
