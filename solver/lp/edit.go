package lp

import (
	"cmp"
	"fmt"
	"math"

	"github.com/blocklu/blocklu/internal/fault"
	"github.com/blocklu/blocklu/internal/work"
	"github.com/blocklu/blocklu/model"
	"github.com/blocklu/blocklu/sparse"
)

// Problem returns a copy of the problem with all edits made.
func (s *Solver) Problem() *model.Problem {
	if s.given == nil {
		s.matrix.flush()
		s.given = s.matrix.Sparse(len(s.problem.RowLower))
	}
	p := s.problem.Clone()
	p.A = s.given
	return p
}

// Dims returns the present numbers of rows and columns.
func (s *Solver) Dims() (rows, cols int) { return s.problem.Dims() }

// SetCost changes the objective coefficient of a column.
func (s *Solver) SetCost(v model.Var, cost float64) error {
	p := &s.problem
	if err := checkIndex("column", int(v), len(p.Cost)); err != nil {
		return err
	}
	if !fault.Finite(cost) {
		return checkFinite("cost", p.ColumnName(int(v)), cost)
	}
	p.Cost[v], s.edits.costs, s.optimal = cost, true, false
	s.roundOff.notice(cost)
	return nil
}

// SetBounds changes the bounds of a column.
func (s *Solver) SetBounds(v model.Var, bounds model.Range) error {
	p := &s.problem
	if err := checkIndex("column", int(v), len(p.Cost)); err != nil {
		return err
	}
	if !usable(bounds) {
		return checkBounds(p.ColumnName(int(v)), bounds)
	}
	s.setBounds(int(v), &p.Lower[v], &p.Upper[v], bounds)
	return nil
}

// SetRowBounds changes the bounds of a row.
func (s *Solver) SetRowBounds(i int, bounds model.Range) error {
	p := &s.problem
	if err := checkIndex("row", i, len(p.RowLower)); err != nil {
		return err
	}
	if !usable(bounds) {
		return checkBounds(p.RowName(i), bounds)
	}
	s.setBounds(len(p.Cost)+i, &p.RowLower[i], &p.RowUpper[i], bounds)
	return nil
}

func (s *Solver) setBounds(variable int, lower, upper *float64, bounds model.Range) {
	if *lower != bounds.Lower || *upper != bounds.Upper {
		*lower, *upper, s.optimal = bounds.Lower, bounds.Upper, false
		s.mayCross = s.mayCross || bounds.Lower > bounds.Upper
		s.roundOff.notice(bounds.Lower, bounds.Upper)
		s.edits.noteBounds(variable, len(s.problem.Cost)+len(s.problem.RowLower))
	}
}

// SetCoefficient changes the entry of A in row i and column v. Zero removes it.
func (s *Solver) SetCoefficient(i int, v model.Var, value float64) error {
	m, n := s.Dims()
	if err := cmp.Or(checkIndex("row", i, m), checkIndex("column", int(v), n)); err != nil {
		return err
	}
	if !fault.Finite(value) {
		return checkFinite("entry", s.problem.ColumnName(int(v)), value)
	}
	if err := s.checkRoom("an entry", 1); err != nil {
		return err
	}
	s.reshape()
	s.matrix.set(i, int(v), value)
	s.edits.noteColumn(s.edits.columns[v])
	return nil
}

// AddRow appends a row, as model.Builder.Row does, and returns its index. The
// row starts basic.
func (s *Solver) AddRow(name string, bounds model.Range, terms ...model.Term) (int, error) {
	p, a := &s.problem, &s.matrix
	m, n := p.Dims()
	a.line = a.line[:0]
	for _, t := range terms {
		if err := checkIndex("column", int(t.Var), n); err != nil {
			return 0, err
		}
		a.line = append(a.line, lineEntry{int32(t.Var), t.Coef})
	}
	if err := s.admitLine(name, bounds); err != nil {
		return 0, err
	}
	a.appendRow(m)
	p.RowLower, p.RowUpper = append(p.RowLower, bounds.Lower), append(p.RowUpper, bounds.Upper)
	p.RowNames = appendName(p.RowNames, m, name)
	s.edits.rows = append(s.edits.rows, added)
	if s.hasBasis {
		s.last.Rows = append(s.last.Rows, model.Basic)
	}
	return m, nil
}

// AddColumn appends a column with the given entries in A. It starts nonbasic.
func (s *Solver) AddColumn(name string, cost float64, bounds model.Range, column sparse.Column) (model.Var, error) {
	p, a := &s.problem, &s.matrix
	m, n := p.Dims()
	if err := checkFinite("cost", name, cost); err != nil {
		return 0, err
	}
	if len(column.Index) != len(column.Value) {
		return 0, fmt.Errorf("lp: %w: column %q has %d indices and %d values", model.ErrInvalid, name, len(column.Index), len(column.Value))
	}
	a.line = a.line[:0]
	for k, i := range column.Index {
		if err := checkIndex("row", int(i), m); err != nil {
			return 0, err
		}
		a.line = append(a.line, lineEntry{i, column.Value[k]})
	}
	if err := s.admitLine(name, bounds); err != nil {
		return 0, err
	}
	a.appendColumn()
	s.roundOff.notice(cost)
	p.Cost, p.Lower, p.Upper = append(p.Cost, cost), append(p.Lower, bounds.Lower), append(p.Upper, bounds.Upper)
	p.ColumnNames = appendName(p.ColumnNames, n, name)
	if len(p.Integer) > 0 {
		p.Integer = append(p.Integer, false)
	}
	s.edits.columns = append(s.edits.columns, added)
	if s.hasBasis {
		s.last.Columns = append(s.last.Columns, model.AtLower)
	}
	return model.Var(n), nil
}

// DeleteRows removes rows. The others keep their order and are renumbered.
func (s *Solver) DeleteRows(rows ...int) error {
	p := &s.problem
	renumber, err := renumbering(s, "row", rows, len(p.RowLower))
	if err != nil || len(rows) == 0 {
		return err
	}
	s.matrix.deleteRows(renumber)
	p.RowLower, p.RowUpper, p.RowNames = keep(p.RowLower, renumber), keep(p.RowUpper, renumber), keep(p.RowNames, renumber)
	s.edits.rows = keep(s.edits.rows, renumber)
	if s.hasBasis {
		s.last.Rows = keep(s.last.Rows, renumber)
	}
	return nil
}

// DeleteColumns removes columns. The others keep their order and are renumbered.
func (s *Solver) DeleteColumns(columns ...model.Var) error {
	p := &s.problem
	renumber, err := renumbering(s, "column", columns, len(p.Cost))
	if err != nil || len(columns) == 0 {
		return err
	}
	s.matrix.deleteColumns(renumber)
	p.Cost, p.Lower, p.Upper = keep(p.Cost, renumber), keep(p.Lower, renumber), keep(p.Upper, renumber)
	p.ColumnNames, p.Integer = keep(p.ColumnNames, renumber), keep(p.Integer, renumber)
	s.edits.columns = keep(s.edits.columns, renumber)
	if s.hasBasis {
		s.last.Columns = keep(s.last.Columns, renumber)
	}
	return nil
}

// reshape must come before each edit of the matrix.
func (s *Solver) reshape() {
	s.given, s.optimal, s.roundOff.stale = nil, false, true
	s.matrix.own()
	s.edits.noteShape(s.Dims())
}

// admitLine checks the entries and bounds of a new row or column, and gets ready
// to add it.
func (s *Solver) admitLine(name string, bounds model.Range) error {
	total := 0.0 // finite, so repeated entries cannot overflow when summed
	for _, e := range s.matrix.line {
		total += math.Abs(e.value)
	}
	if err := cmp.Or(checkBounds(name, bounds), checkFinite("entry", name, total), s.checkRoom(name, len(s.matrix.line)+1)); err != nil {
		return err
	}
	s.mayCross = s.mayCross || bounds.Lower > bounds.Upper
	s.roundOff.notice(bounds.Lower, bounds.Upper)
	s.reshape()
	return nil
}

func (s *Solver) checkRoom(name string, extra int) error {
	m, n := s.Dims()
	if int64(len(s.matrix.Index))+int64(len(s.matrix.pending))+int64(extra)+int64(m)+int64(n) > math.MaxInt32/2 {
		return fmt.Errorf("lp: adding %q: %w", name, sparse.ErrTooLarge)
	}
	return nil
}

// renumbering maps each of n indices to its place after a deletion, or to −1, and
// gets s ready for that deletion.
func renumbering[T ~int](s *Solver, what string, deleted []T, n int) ([]int32, error) {
	s.edits.renumber = work.Zeroed(s.edits.renumber, n)
	renumber := s.edits.renumber
	for _, k := range deleted {
		if err := checkIndex(what, int(k), n); err != nil {
			return nil, err
		}
		renumber[k] = -1
	}
	next := int32(0)
	for k := range renumber {
		if renumber[k] == 0 {
			renumber[k] = next
			next++
		}
	}
	if len(deleted) > 0 {
		s.reshape()
		s.deletions++
	}
	return renumber, nil
}

// keep compacts in place the entries of list that survive a deletion.
func keep[T any](list []T, renumber []int32) []T {
	kept := list[:0]
	for k, v := range list {
		if renumber[k] >= 0 {
			kept = append(kept, v)
		}
	}
	return kept
}

// appendName names entry count of a list that may so far be absent.
func appendName(names []string, count int, name string) []string {
	return append(append(names, make([]string, count-len(names))...), name)
}

func checkIndex(what string, k, n int) error {
	if k < 0 || k >= n {
		return fmt.Errorf("lp: %w: there is no %s %d among %d", model.ErrInvalid, what, k, n)
	}
	return nil
}

func checkFinite(what, name string, v float64) error {
	if !fault.Finite(v) {
		return fmt.Errorf("lp: %w: %s of %q is %g: %w", model.ErrInvalid, what, name, v, sparse.ErrNotFinite)
	}
	return nil
}

func usable(b model.Range) bool { return b.Lower < model.Infinity && b.Upper > -model.Infinity }

func checkBounds(name string, b model.Range) error {
	if !usable(b) {
		return fmt.Errorf("lp: %w: bounds of %q are [%g, %g]: %w", model.ErrInvalid, name, b.Lower, b.Upper, sparse.ErrNotFinite)
	}
	return nil
}
