package lp

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/blocklu/blocklu/internal/fault"
	"github.com/blocklu/blocklu/model"
	"github.com/blocklu/blocklu/sparse"
)

// Problem returns a copy of the problem with all edits made.
func (s *Solver) Problem() *model.Problem {
	s.rebuildMatrix()
	return s.problem.Clone()
}

// SetCost changes the objective coefficient of a column.
func (s *Solver) SetCost(v model.Var, cost float64) error {
	p := s.problem
	if err := checkIndex("column", int(v), len(p.Cost)); err != nil {
		return err
	}
	if err := checkFinite("cost", p.ColumnName(int(v)), cost); err != nil {
		return err
	}
	p.Cost[v] = cost
	return nil
}

// SetBounds changes the bounds of a column.
func (s *Solver) SetBounds(v model.Var, bounds model.Range) error {
	p := s.problem
	if err := checkIndex("column", int(v), len(p.Cost)); err != nil {
		return err
	}
	if err := checkBounds(p.ColumnName(int(v)), bounds); err != nil {
		return err
	}
	p.Lower[v], p.Upper[v] = bounds.Lower, bounds.Upper
	return nil
}

// SetRowBounds changes the bounds of a row.
func (s *Solver) SetRowBounds(i int, bounds model.Range) error {
	p := s.problem
	if err := checkIndex("row", i, len(p.RowLower)); err != nil {
		return err
	}
	if err := checkBounds(p.RowName(i), bounds); err != nil {
		return err
	}
	p.RowLower[i], p.RowUpper[i] = bounds.Lower, bounds.Upper
	return nil
}

// AddRow appends a row, as model.Builder.Row does, and returns its index. The
// row starts basic.
func (s *Solver) AddRow(name string, bounds model.Range, terms ...model.Term) (int, error) {
	p := s.problem
	m, n := p.Dims()
	if err := checkBounds(name, bounds); err != nil {
		return 0, err
	}
	entries := make([]sparse.Triplet, len(terms))
	for k, t := range terms {
		entries[k] = sparse.Triplet{Row: m, Col: int(t.Var), Value: t.Coef}
	}
	if err := s.addEntries(name, entries, m+1, n); err != nil {
		return 0, err
	}
	p.RowLower, p.RowUpper = append(p.RowLower, bounds.Lower), append(p.RowUpper, bounds.Upper)
	p.RowNames = appendName(p.RowNames, m, name)
	if s.last != nil {
		s.last.Rows = append(s.last.Rows, model.Basic)
	}
	return m, nil
}

// AddColumn appends a column with the given entries in A. It starts nonbasic.
func (s *Solver) AddColumn(name string, cost float64, bounds model.Range, column sparse.Column) (model.Var, error) {
	p := s.problem
	m, n := p.Dims()
	if err := cmp.Or(checkFinite("cost", name, cost), checkBounds(name, bounds)); err != nil {
		return 0, err
	}
	if len(column.Index) != len(column.Value) {
		return 0, fmt.Errorf("lp: %w: column %q has %d indices and %d values", model.ErrInvalid, name, len(column.Index), len(column.Value))
	}
	entries := make([]sparse.Triplet, len(column.Index))
	for k, i := range column.Index {
		entries[k] = sparse.Triplet{Row: int(i), Col: n, Value: column.Value[k]}
	}
	if err := s.addEntries(name, entries, m, n+1); err != nil {
		return 0, err
	}
	p.Cost, p.Lower, p.Upper = append(p.Cost, cost), append(p.Lower, bounds.Lower), append(p.Upper, bounds.Upper)
	p.ColumnNames = appendName(p.ColumnNames, n, name)
	if len(p.Integer) > 0 {
		p.Integer = append(p.Integer, false)
	}
	if s.last != nil {
		s.last.Columns = append(s.last.Columns, model.AtLower)
	}
	return model.Var(n), nil
}

// DeleteRows removes rows. The others keep their order and are renumbered.
func (s *Solver) DeleteRows(rows ...int) error {
	p := s.problem
	renumber, err := renumbering("row", rows, len(p.RowLower))
	if err != nil {
		return err
	}
	entries := s.takeEntries(func(t *sparse.Triplet) bool { t.Row = renumber[t.Row]; return t.Row >= 0 })
	p.RowLower, p.RowUpper, p.RowNames = keep(p.RowLower, renumber), keep(p.RowUpper, renumber), keep(p.RowNames, renumber)
	if s.last != nil {
		s.last.Rows = keep(s.last.Rows, renumber)
	}
	s.added = entries
	return nil
}

// DeleteColumns removes columns. The others keep their order and are renumbered.
func (s *Solver) DeleteColumns(columns ...model.Var) error {
	p := s.problem
	renumber, err := renumbering("column", columns, len(p.Cost))
	if err != nil {
		return err
	}
	entries := s.takeEntries(func(t *sparse.Triplet) bool { t.Col = renumber[t.Col]; return t.Col >= 0 })
	p.Cost, p.Lower, p.Upper = keep(p.Cost, renumber), keep(p.Lower, renumber), keep(p.Upper, renumber)
	p.ColumnNames, p.Integer = keep(p.ColumnNames, renumber), keep(p.Integer, renumber)
	if s.last != nil {
		s.last.Columns = keep(s.last.Columns, renumber)
	}
	s.added = entries
	return nil
}

// addEntries checks the entries of a new row or column against the shape that
// the matrix will have, and queues them.
func (s *Solver) addEntries(name string, entries []sparse.Triplet, rows, cols int) error {
	total := 0.0 // finite, so repeated entries cannot overflow when summed
	for _, t := range entries {
		total += math.Abs(t.Value)
		if err := cmp.Or(checkIndex("row", t.Row, rows), checkIndex("column", t.Col, cols), checkFinite("entry", name, total)); err != nil {
			return err
		}
	}
	count := int64(len(s.added)) + int64(len(entries)) + int64(rows) + int64(cols)
	if s.problem.A != nil {
		count += int64(s.problem.A.Nonzeros())
	}
	if count > math.MaxInt32/2 {
		return fmt.Errorf("lp: adding %q: %w", name, sparse.ErrTooLarge)
	}
	s.added, s.engine = append(s.added, entries...), nil
	return nil
}

// takeEntries empties the matrix, and returns the entries that edit, which may
// change them, wants kept.
func (s *Solver) takeEntries(edit func(*sparse.Triplet) bool) []sparse.Triplet {
	entries := s.added
	if a := s.problem.A; a != nil {
		entries = slices.Grow(entries, a.Nonzeros())
		a.DoNonZero(func(i, j int, v float64) { entries = append(entries, sparse.Triplet{Row: i, Col: j, Value: v}) })
	}
	kept := entries[:0]
	for k := range entries {
		if edit(&entries[k]) {
			kept = append(kept, entries[k])
		}
	}
	s.problem.A, s.added, s.engine = nil, nil, nil
	return kept
}

// rebuildMatrix brings problem.A up to date with the edits.
func (s *Solver) rebuildMatrix() {
	m, n := s.problem.Dims()
	if a := s.problem.A; a != nil && len(s.added) == 0 {
		if rows, cols := a.Dims(); rows == m && cols == n {
			return
		}
	}
	a, err := sparse.FromTriplets(m, n, s.takeEntries(func(*sparse.Triplet) bool { return true }))
	if err != nil {
		panic(err) // addEntries has checked every entry
	}
	s.problem.A = a
}

// renumbering maps each of n indices to its place after a deletion, or to −1.
func renumbering[T ~int](what string, deleted []T, n int) ([]int, error) {
	renumber := make([]int, n)
	for _, k := range deleted {
		if err := checkIndex(what, int(k), n); err != nil {
			return nil, err
		}
		renumber[k] = -1
	}
	next := 0
	for k := range renumber {
		if renumber[k] == 0 {
			renumber[k] = next
			next++
		}
	}
	return renumber, nil
}

// keep compacts in place the entries of list that survive a deletion.
func keep[T any](list []T, renumber []int) []T {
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

func checkBounds(name string, b model.Range) error {
	if !(b.Lower < model.Infinity && b.Upper > -model.Infinity) {
		return fmt.Errorf("lp: %w: bounds of %q are [%g, %g]: %w", model.ErrInvalid, name, b.Lower, b.Upper, sparse.ErrNotFinite)
	}
	return nil
}
