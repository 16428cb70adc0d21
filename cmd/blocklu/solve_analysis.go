package main

import (
	"fmt"
	"math"

	"github.com/blocklu/blocklu/model"
	"github.com/blocklu/blocklu/solver/lp"
)

// analysis holds what -ranging and -conflict add to an answer.
type analysis struct {
	Ranging  *ranging  `json:"ranging,omitempty"`
	Conflict *conflict `json:"conflict,omitempty"`
}

// ranging has an entry for each column and row, in their order.
type ranging struct {
	Columns []columnRanges `json:"columns"`
	Rows    []rowRanges    `json:"rows"`
}

// span is an interval. An end that does not exist is null in JSON.
type span [2]number

func spanOf(r model.Range) span { return span{number(r.Lower), number(r.Upper)} }

type columnRanges struct {
	Name  string `json:"name"`
	Cost  span   `json:"cost"`
	Bound span   `json:"bound"`
}

type rowRanges struct {
	Name  string `json:"name"`
	Bound span   `json:"bound"`
}

type conflict struct {
	Irreducible bool             `json:"irreducible"`
	Columns     []conflictMember `json:"columns"`
	Rows        []conflictMember `json:"rows"`
}

// conflictMember has those bounds of a row or column that take part.
type conflictMember struct {
	Name  string   `json:"name"`
	Lower *float64 `json:"lower,omitempty"`
	Upper *float64 `json:"upper,omitempty"`
	index int
}

// sides names the bounds that take part.
func (m conflictMember) sides() string {
	switch {
	case m.Lower == nil:
		return "upper"
	case m.Upper == nil:
		return "lower"
	}
	return "both"
}

// analyse adds what the flags ask for and the status allows. The solver is that of
// the answer, or nil if the problem went to package qp. A failure here is reported,
// and leaves the answer as it is.
func (f *solveFlags) analyse(s *session, a *answer, solver *lp.Solver, opts lp.Options) {
	var err error
	switch status := a.result.Status; {
	case f.ranging && status == model.Optimal:
		if a.Ranging, err = findRanging(a.problem, solver); err != nil {
			s.fail(noAnswer(fmt.Errorf("%s: -ranging: %w", s.current.label, err)))
		}
	case f.conflict && status == model.Infeasible:
		if a.Conflict, err = findConflict(s, a.problem, solver, opts); err != nil {
			s.fail(noAnswer(fmt.Errorf("%s: -conflict: %w", s.current.label, err)))
		}
	}
}

func findRanging(p *model.Problem, solver *lp.Solver) (*ranging, error) {
	found, err := solver.Ranging()
	if err != nil {
		return nil, err
	}
	r := &ranging{make([]columnRanges, len(found.Cost)), make([]rowRanges, len(found.RowBound))}
	for j := range r.Columns {
		r.Columns[j] = columnRanges{p.ColumnName(j), spanOf(found.Cost[j]), spanOf(found.Bound[j])}
	}
	for i := range r.Rows {
		r.Rows[i] = rowRanges{p.RowName(i), spanOf(found.RowBound[i])}
	}
	return r, nil
}

func findConflict(s *session, p *model.Problem, solver *lp.Solver, opts lp.Options) (_ *conflict, err error) {
	if solver == nil {
		linear := *p
		linear.H = nil // the objective has no part in a conflict
		if solver, err = lp.New(&linear); err != nil {
			return nil, err
		}
	}
	opts.Start, opts.Trace = nil, nil
	found, err := solver.Conflict(s.ctx, opts)
	if err != nil {
		return nil, err
	}
	return &conflict{found.Irreducible, members(found.Columns, p.ColumnName, p.Bounds), members(found.Rows, p.RowName, p.RowBounds)}, nil
}

func members(found []lp.Member, name func(int) string, bounds func(int) (lower, upper float64)) []conflictMember {
	list := make([]conflictMember, len(found))
	for k, m := range found {
		lower, upper := bounds(m.Index)
		if list[k] = (conflictMember{Name: name(m.Index), index: m.Index}); m.Lower && !math.IsInf(lower, 0) {
			list[k].Lower = &lower
		}
		if m.Upper && !math.IsInf(upper, 0) {
			list[k].Upper = &upper
		}
	}
	return list
}
