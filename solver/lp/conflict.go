package lp

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"time"

	"github.com/blocklu/blocklu/internal/work/certify"
	"github.com/blocklu/blocklu/model"
	"github.com/blocklu/blocklu/sparse"
)

// ErrFeasible reports a search for a conflict in a problem that has none.
var ErrFeasible = errors.New("the problem is feasible")

// Conflict is a set of bounds on rows and columns that no point satisfies together.
type Conflict struct {
	// Rows and Columns are in the order of the problem.
	Rows, Columns []Member
	// Irreducible says that without any one of these bounds, the others can be
	// satisfied. It is false if a limit or a failure cut the search short.
	Irreducible bool
}

// Member is a row or column of a Conflict.
type Member struct {
	Index int
	Name  string
	// Lower and Upper say which of its bounds take part.
	Lower, Upper bool
}

// Conflict finds an irreducible set of conflicting bounds. It solves the problem, and
// then once more for each bound that the proof of infeasibility uses (Chinneck and
// Dravnieks, 1991). The limits in opts hold for all these solves together.
//
// The error is ErrFeasible if there is no conflict, and model.ErrUnconfirmed if the
// first solve gives no answer.
func (s *Solver) Conflict(ctx context.Context, opts Options) (*Conflict, error) {
	f := &filter{ctx: ctx, opts: opts, began: time.Now()}
	f.opts.Cutoff = nil
	if err := f.solve(s); err != nil {
		return nil, err
	}
	switch r := &f.result; {
	case !r.Status.IsAnswer():
		return nil, fmt.Errorf("lp: %w: the solve ended with %v: %s", model.ErrUnconfirmed, r.Status, r.Detail)
	case r.Status != model.Infeasible:
		return nil, fmt.Errorf("lp: %w", ErrFeasible)
	case len(r.Ray) == 0:
		return crossedConflict(s.viewedBounds()), nil
	}
	f.opts.Start, f.opts.Trace, f.opts.NoPresolve, f.opts.KeepTinyEntries = nil, nil, true, true
	if err := f.restrict(s); err != nil {
		return nil, err
	}
	return f.run(&s.problem)
}

func crossedConflict(p *model.Problem) *Conflict {
	for j, lower := range p.Lower {
		if lower > p.Upper[j] {
			return &Conflict{Columns: []Member{{j, p.ColumnName(j), true, true}}, Irreducible: true}
		}
	}
	i := 0
	for p.RowLower[i] <= p.RowUpper[i] {
		i++
	}
	return &Conflict{Rows: []Member{{i, p.RowName(i), true, true}}, Irreducible: true}
}

// filter takes bounds away, one at a time, from a problem that stays infeasible.
type filter struct {
	ctx        context.Context
	opts       Options
	began      time.Time
	iterations int
	result     model.Result

	// sub has the rows that the first proof uses and their columns, without costs.
	// Its variables are its columns and then its rows, and origin has their indices
	// in the whole problem.
	sub    *Solver
	origin []int
}

// solve solves with what is left of the limits.
func (f *filter) solve(s *Solver) error {
	opts := f.opts
	if opts.TimeLimit > 0 {
		opts.TimeLimit = max(opts.TimeLimit-time.Since(f.began), 1)
	}
	if opts.MaxIterations > 0 {
		opts.MaxIterations = max(opts.MaxIterations-f.iterations, 1)
	}
	err := s.SolveInto(f.ctx, &f.result, opts)
	f.iterations += f.result.Iterations
	return err
}

// restrict makes sub from the proof that s has just given.
func (f *filter) restrict(s *Solver) (err error) {
	var p model.Problem
	var rows []int
	var ray []float64
	var entries []sparse.Triplet
	place := make([]int, len(f.result.Ray))
	for i, y := range f.result.Ray {
		if place[i] = -1; y != 0 {
			place[i], rows, ray = len(rows), append(rows, i), append(ray, y)
			p.RowLower, p.RowUpper = append(p.RowLower, s.view.RowLower[i]), append(p.RowUpper, s.view.RowUpper[i])
		}
	}
	for j := range s.view.Cost {
		column, before := s.view.A.Column(j), len(entries)
		for k, i := range column.Index {
			if place[i] >= 0 {
				entries = append(entries, sparse.Triplet{Row: place[i], Col: len(f.origin), Value: column.Value[k]})
			}
		}
		if len(entries) > before {
			f.origin, p.Lower, p.Upper = append(f.origin, j), append(p.Lower, s.view.Lower[j]), append(p.Upper, s.view.Upper[j])
		}
	}
	p.Cost, f.origin = make([]float64, len(p.Lower)), append(f.origin, rows...)
	if p.A, err = sparse.FromTriplets(len(rows), len(p.Cost), entries); err != nil {
		return err
	}
	f.sub = new(Solver).borrow(&p)
	f.sub.job.KeepTinyEntries = true
	f.sub.refreshView()
	f.keepUsed(ray)
	return nil
}

// bounds returns those that variable v of sub still has.
func (f *filter) bounds(v int) (r model.Range) {
	if n := len(f.sub.problem.Cost); v >= n {
		r.Lower, r.Upper = f.sub.problem.RowBounds(v - n)
	} else {
		r.Lower, r.Upper = f.sub.problem.Bounds(v)
	}
	return r
}

func (f *filter) setBounds(v int, r model.Range) {
	p := &f.sub.problem
	if i := v - len(p.Cost); i >= 0 {
		f.sub.setBounds(v, &p.RowLower[i], &p.RowUpper[i], r)
	} else {
		f.sub.setBounds(v, &p.Lower[v], &p.Upper[v], r)
	}
}

// keepUsed takes away every bound that a ray does without, if the checker agrees.
func (f *filter) keepUsed(ray []float64) {
	view := &f.sub.view
	before := make([]model.Range, len(f.origin))
	for v := range f.origin {
		before[v] = f.bounds(v)
		r, multiplier := before[v], 0.0
		if i := v - len(view.Cost); i >= 0 {
			multiplier = ray[i]
		} else {
			multiplier = -view.Combination(v, ray)
		}
		if multiplier <= 0 {
			r.Lower = math.Inf(-1)
		}
		if multiplier >= 0 {
			r.Upper = math.Inf(1)
		}
		f.setBounds(v, r)
	}
	if f.sub.checker.Infeasible(view, ray).Defect != certify.None {
		for v, r := range before {
			f.setBounds(v, r)
		}
	}
}

// run tries sub without each of its bounds, the rows first, and names those that stay.
func (f *filter) run(whole *model.Problem) (*Conflict, error) {
	c, limited := &Conflict{Irreducible: true}, false
	for v := range slices.Backward(f.origin) {
		for side := 0; side < 2 && !limited; side++ {
			full := f.bounds(v)
			less := [2]model.Range{model.AtMost(full.Upper), model.AtLeast(full.Lower)}[side]
			if less == full {
				continue
			}
			f.setBounds(v, less)
			if err := f.solve(f.sub); err != nil {
				return nil, err
			}
			if status := f.result.Status; status == model.Infeasible {
				f.keepUsed(f.result.Ray)
			} else {
				f.setBounds(v, full)
				c.Irreducible, limited = c.Irreducible && status.IsAnswer(), status == model.Limit
			}
		}
	}
	for v, k := range f.origin {
		r := f.bounds(v)
		switch lower, upper := !math.IsInf(r.Lower, 0), !math.IsInf(r.Upper, 0); {
		case !lower && !upper:
		case v < len(f.sub.problem.Cost):
			c.Columns = append(c.Columns, Member{k, whole.ColumnName(k), lower, upper})
		default:
			c.Rows = append(c.Rows, Member{k, whole.RowName(k), lower, upper})
		}
	}
	return c, nil
}
