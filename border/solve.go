package border

import (
	"fmt"

	"github.com/blocklu/blocklu/internal/fault"
	"github.com/blocklu/blocklu/internal/work"
	"github.com/blocklu/blocklu/sparse"
)

// solveRowWork is the work of a solve with C for each row, in cycles, beside half a
// cycle for each entry. A third of these weights gives replays no other speed.
const solveRowWork = 30

// Solve overwrites the right-hand side (x, tail) with the solution. x has the
// size of A0, and tail one element for each border. After an error, which is
// ErrSingular or sparse.ErrNotFinite, their contents mean nothing.
func (m *Matrix) Solve(x *sparse.Vector, tail []float64) error { return m.solve(0, x, tail, false) }

// SolveTrans is Solve with the transposed matrix.
func (m *Matrix) SolveTrans(x *sparse.Vector, tail []float64) error {
	return m.solve(1, x, tail, false)
}

// SolveColumn is Solve, and keeps the half-way results so that the right-hand
// side can become a column of the border with no further solve: see AppendKept.
// They last until the next SolveColumn or change of the borders.
func (m *Matrix) SolveColumn(x *sparse.Vector, tail []float64) error {
	return m.solve(0, x, tail, true)
}

// SolveRow is SolveTrans, and keeps the right-hand side for a row likewise.
func (m *Matrix) SolveRow(x *sparse.Vector, tail []float64) error { return m.solve(1, x, tail, true) }

func (m *Matrix) solve(trans int, x *sparse.Vector, tail []float64, keep bool) error {
	if m.form == Symmetric {
		trans = 0
	}
	if err := m.forward(trans, x, tail, keep); err != nil {
		return err
	}
	width := (*work.Vector)(x).Width()
	if err := m.solveSchur(trans, tail, width); err != nil {
		return fmt.Errorf("border: %w", err)
	}
	own := &m.sides[trans].block
	_, cols := own.Dims()
	m.products = work.Zeroed(m.products, cols*width)
	copy(m.products, tail)
	own.SubMulVec(x, m.products)
	(*work.Vector)(x).State().Work += int64(width * m.Size() * (solveRowWork + m.Size()/2))
	m.base.apply(routes[m.form][trans].last, x)
	if !m.base.ownerChecks && !finite((*work.Vector)(x)) {
		return m.notFinite("solution")
	}
	return nil
}

// forward solves with the first block factor.
func (m *Matrix) forward(trans int, x *sparse.Vector, tail []float64, keep bool) error {
	width := (*work.Vector)(x).Width()
	m.checkTail(len(tail), width)
	if x.Len() != m.base.Size() {
		panic(fmt.Sprintf("border: vector of length %d, want %d", x.Len(), m.base.Size()))
	}
	if m.health == singular {
		return errSingularBase
	}
	own, route := &m.sides[trans], routes[m.form][trans]
	if keep {
		if own.discard(); trans == 1 || m.form == Symmetric {
			m.weight = 1
		}
		m.costs.forget(m.Size(), m.Size())
	}
	m.base.apply(route.first, x)
	products := m.multiplyOther(trans, x, keep)
	for i := range tail {
		if tail[i] -= products[i]; !fault.Finite(tail[i]) {
			return m.notFinite("right-hand side")
		}
	}
	if keep && len(products) > len(tail) {
		m.corner = products[len(tail)]
	}
	var unscaled *sparse.Vector
	if keep && m.form == Symmetric {
		unscaled = (*sparse.Vector)((*work.Vector)(x).Copy())
	}
	m.base.apply(route.middle, x)
	if !keep {
		return nil
	}
	if own.keep(x, tail, width) != nil {
		return m.notFinite("new border")
	}
	if m.form == Symmetric {
		m.corner = own.block.Dot(m.Size(), unscaled)
	}
	return nil
}

// multiplyOther returns Zᵀ·x, or Yᵀ·x in a transposed solve.
func (m *Matrix) multiplyOther(trans int, x *sparse.Vector, keep bool) []float64 {
	v, other := (*work.Vector)(x), &m.sides[1-trans].block
	if m.form == Symmetric {
		other = &m.sides[0].block
	}
	_, cols := other.Dims()
	m.products = work.Sized(m.products, cols*v.Width())
	switch probe := routes[m.form][trans].probe; {
	case cols == 0:
	case probe != nothing:
		solved := v.Copy()
		m.base.apply(probe, (*sparse.Vector)(solved))
		other.MulTransVec(m.products, (*sparse.Vector)(solved))
		v.State().Work += solved.State().Work
		v.State().Fixed += solved.State().Fixed
	case m.form == Whole && trans == 1 && !keep && v.Form() == work.Dense:
		m.costs.multiply(m.products, other, x)
	default:
		other.MulTransVec(m.products, x)
	}
	return m.products
}

// solveSchur solves with C or its transpose. Only package basis brings a pair, and
// only to the plain solve.
func (m *Matrix) solveSchur(trans int, tail []float64, width int) error {
	switch {
	case trans == 1:
		err := m.c.SolveTrans(tail)
		m.weighed(tail)
		return err
	case width == 1:
		return m.c.Solve(m.weighed(tail))
	}
	for i, w := range m.weights {
		tail[2*i] *= w
		tail[2*i+1] *= w
	}
	return m.c.SolvePair(tail)
}

func (s *side) keep(x *sparse.Vector, edge []float64, width int) error {
	if err := s.block.Append(x); err != nil {
		return err
	}
	s.kept, s.edge = true, work.Sized(s.edge, len(edge)/width)
	for i := range s.edge {
		s.edge[i] = edge[i*width]
	}
	return nil
}

func (s *side) discard() {
	if s.kept {
		_, cols := s.block.Dims()
		s.block.Delete(cols - 1)
		s.kept = false
	}
}
