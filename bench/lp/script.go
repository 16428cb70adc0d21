package main

import (
	"context"
	"fmt"
	"math"
	"slices"
	"time"

	"github.com/blocklu/blocklu/bench/lp/internal/peer"
	"github.com/blocklu/blocklu/model"
	"github.com/blocklu/blocklu/solver/lp"
	"github.com/blocklu/blocklu/sparse"
)

// script is a problem with the edits and solves that a loop has made on it.
type script struct {
	problem *model.Problem
	rounds  []round
	// cold says that loading and the first solve are timed, and not only what follows.
	cold bool
}

// round is some edits, and the answer of the solve after them.
type round struct {
	edits     []func(peer.Session)
	status    model.Status
	objective float64
}

// recorder is a solver that writes down what is asked of it. It leaves out the cutoff,
// and a script does not restore bases, because the peers' C interfaces have no cheap way
// to do the same.
type recorder struct {
	*lp.Solver
	script
	edits []func(peer.Session)
}

func record(p *model.Problem) *recorder {
	s, err := lp.New(p)
	if err != nil {
		panic(err)
	}
	return &recorder{Solver: s, script: script{problem: p}}
}

func (r *recorder) SetBounds(v model.Var, bounds model.Range) error {
	r.edits = append(r.edits, func(s peer.Session) { s.SetBounds(int(v), bounds) })
	return r.Solver.SetBounds(v, bounds)
}

func (r *recorder) AddRow(name string, bounds model.Range, terms ...model.Term) (int, error) {
	var row sparse.Column
	for _, t := range terms {
		row.Index, row.Value = append(row.Index, int32(t.Var)), append(row.Value, t.Coef)
	}
	r.edits = append(r.edits, func(s peer.Session) { s.AddRow(bounds, row) })
	return r.Solver.AddRow(name, bounds, terms...)
}

func (r *recorder) AddColumn(name string, cost float64, bounds model.Range, column sparse.Column) (model.Var, error) {
	kept := sparse.Column{Index: slices.Clone(column.Index), Value: slices.Clone(column.Value)}
	r.edits = append(r.edits, func(s peer.Session) { s.AddColumn(cost, bounds, kept) })
	return r.Solver.AddColumn(name, cost, bounds, column)
}

func (r *recorder) SolveInto(ctx context.Context, result *model.Result, opts lp.Options) error {
	opts.Cutoff = nil
	err := r.Solver.SolveInto(ctx, result, opts)
	r.rounds, r.edits = append(r.rounds, round{r.edits, result.Status, result.Objective}), nil
	return err
}

// play runs the script in a session, and returns the time that it took. It is an error
// if an answer is not the recorded one.
func (s *script) play(open func() peer.Session) (time.Duration, error) {
	began := time.Now()
	session := open()
	var err error
	for k, r := range s.rounds {
		for _, edit := range r.edits {
			edit(session)
		}
		status, objective := session.Solve()
		if err == nil && (status != r.status || status == model.Optimal && math.Abs(objective-r.objective) > 1e-5*(1+math.Abs(objective))) {
			err = fmt.Errorf("solve %d is %v at %.10g, and was recorded as %v at %.10g", k, status, objective, r.status, r.objective)
		}
		if k == 0 && !s.cold {
			began = time.Now()
		}
	}
	session.Close()
	return time.Since(began), err
}

// ownSession is blocklu as a peer.Session. An error shows as a wrong answer.
type ownSession struct {
	solver *lp.Solver
	reuse  bool
	result *model.Result
	terms  []model.Term
}

// openOwn returns sessions that reuse their result, or get a new one from each Solve.
func openOwn(reuse bool) peer.Opener {
	return func(p *model.Problem) func() peer.Session {
		return func() peer.Session {
			solver, _ := lp.New(p)
			return &ownSession{solver: solver, reuse: reuse, result: new(model.Result)}
		}
	}
}

func (s *ownSession) Close()                         {}
func (s *ownSession) SetBounds(j int, b model.Range) { s.solver.SetBounds(model.Var(j), b) }

func (s *ownSession) AddRow(b model.Range, row sparse.Column) {
	s.terms = s.terms[:0]
	for k, j := range row.Index {
		s.terms = append(s.terms, model.Var(j).Times(row.Value[k]))
	}
	s.solver.AddRow("", b, s.terms...)
}

func (s *ownSession) AddColumn(cost float64, b model.Range, column sparse.Column) {
	s.solver.AddColumn("", cost, b, column)
}

func (s *ownSession) Solve() (model.Status, float64) {
	if s.reuse {
		s.solver.SolveInto(context.Background(), s.result, lp.Options{})
	} else {
		s.result, _ = s.solver.Solve(context.Background(), lp.Options{})
	}
	return s.result.Status, s.result.Objective
}

// oneShot is a session of a single call of lp.Solve.
type oneShot struct {
	peer.Session // which a script without edits does not use
	problem      *model.Problem
}

func openOneShot(p *model.Problem) func() peer.Session {
	return func() peer.Session { return &oneShot{problem: p} }
}

func (s *oneShot) Close() {}

func (s *oneShot) Solve() (model.Status, float64) {
	r, _ := lp.Solve(context.Background(), s.problem, lp.Options{})
	return r.Status, r.Objective
}
