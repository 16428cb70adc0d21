package lp

import (
	"context"
	"fmt"

	"github.com/blocklu/blocklu/sparse"
)

// Variable is a column of the problem, or the activity of a row.
//
// With r for the activities, the constraints are [A −I]·(x, r) = 0. The basis matrix
// B holds the columns of [A −I] that belong to the basic variables, and the tableau
// is B⁻¹[A −I]. Both are in the problem's own units.
type Variable struct {
	// Index is that of a row if IsRow is set, and otherwise that of a column.
	Index int
	IsRow bool
}

// BasicVariables appends to dst the variable at each position of the basis. The
// positions hold until the next solve, edit of the matrix or RestoreBasis.
//
// Here and in the other methods on the tableau, the error is ErrNoBasis before the
// first solve, and a vector that is written to is first resized.
func (s *Solver) BasicVariables(dst []Variable) ([]Variable, error) {
	e, err := s.atBasis()
	if err != nil {
		return dst, err
	}
	for _, j := range e.head {
		if i := int(j) - e.Cols; i >= 0 {
			dst = append(dst, Variable{i, true})
		} else {
			dst = append(dst, Variable{int(j), false})
		}
	}
	return dst, nil
}

// InverseRow sets dst, indexed by row, to the row of B⁻¹ at a position.
func (s *Solver) InverseRow(dst *sparse.Vector, position int) error {
	e, err := s.atRow(position)
	if err != nil {
		return err
	}
	e.unscaleRow(dst, e.unitOf(int(e.head[position])))
	return nil
}

// InverseColumn sets dst, indexed by position, to column i of B⁻¹.
func (s *Solver) InverseColumn(dst *sparse.Vector, i int) error {
	return s.solveFor(dst, Variable{i, true}, -1)
}

// TableauColumn sets dst, indexed by position, to the column of a variable in the
// tableau. If that variable rises by t, the basic ones fall by t·dst.
func (s *Solver) TableauColumn(dst *sparse.Vector, v Variable) error { return s.solveFor(dst, v, 1) }

// TableauRow sets columns and rows to the two parts of the tableau's row at a
// position, so that columnsᵀx + rowsᵀr = 0. The entry of the variable that is basic
// there is 1, and those of the other basic variables are 0.
func (s *Solver) TableauRow(columns, rows *sparse.Vector, position int) error {
	e, err := s.atRow(position)
	if err != nil {
		return err
	}
	basic := int(e.head[position])
	unit := e.unitOf(basic)
	e.unscaleRow(rows, -unit)
	columns.Resize(e.Cols)
	product, y := e.rows.product, e.rho.Values()
	for _, i := range e.rho.Pattern() {
		e.rows.whole(int(i)).AddTo(product, y[i])
	}
	for j, v := range product[:e.Cols] {
		if v != 0 && e.position[j] < 0 && (v > negligible || v < -negligible) {
			columns.Set(j, v*unit/e.Scaling.Column[j])
		}
	}
	clear(product)
	if basic < e.Cols {
		columns.Set(basic, 1)
	} else {
		rows.Set(basic-e.Cols, 1)
	}
	return nil
}

// atBasis returns the engine at the present problem and basis.
func (s *Solver) atBasis() (*engine, error) {
	if !s.hasBasis {
		return nil, fmt.Errorf("lp: %w: nothing has been solved yet", ErrNoBasis)
	}
	if !s.running || s.edits.reshaped || s.edits.moved {
		s.job.monitor.Restart(context.Background(), 0, 0, nil)
		s.refreshView()
		if err := s.prepare(); err != nil {
			return nil, fmt.Errorf("lp: %w", err)
		}
	}
	return &s.engine, nil
}

// atRow is atBasis with the row of the scaled B⁻¹ at a position in rho.
func (s *Solver) atRow(position int) (*engine, error) {
	e, err := s.atBasis()
	if err == nil {
		err = checkIndex("position", position, e.Rows)
	}
	if err == nil {
		err = e.factors.SolveRow(e.rho, position)
	}
	return e, err
}

// unitOf returns the change of a column, or of a row's activity, for a unit change of
// its variable j in the form.
func (e *engine) unitOf(j int) float64 {
	if j < e.Cols {
		return e.Scaling.Column[j]
	}
	return -1 / e.Scaling.Row[j-e.Cols]
}

// unscaleRow sets dst to factor·rho in the units of the rows.
func (e *engine) unscaleRow(dst *sparse.Vector, factor float64) {
	dst.Resize(e.Rows)
	for _, i := range e.rho.Pattern() {
		if v := e.rho.Values()[i]; v > negligible || v < -negligible {
			dst.Set(int(i), factor*v*e.Scaling.Row[i])
		}
	}
}

// solveFor sets dst to sign times the tableau's column of v.
func (s *Solver) solveFor(dst *sparse.Vector, v Variable, sign float64) error {
	e, err := s.atBasis()
	if err != nil {
		return err
	}
	j := v.Index
	if v.IsRow {
		j, err = e.Cols+j, checkIndex("row", j, e.Rows)
	} else {
		err = checkIndex("column", j, e.Cols)
	}
	if err == nil {
		err = e.factors.SolveColumn(e.alpha, e.Column(j))
	}
	if err != nil {
		return err
	}
	dst.Resize(e.Rows)
	for _, p := range e.alpha.Pattern() {
		if a := e.alpha.Values()[p]; a > negligible || a < -negligible {
			dst.Set(int(p), sign*a*e.unitOf(int(e.head[p]))/e.unitOf(j))
		}
	}
	return nil
}
