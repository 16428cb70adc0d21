package lp

import (
	"cmp"
	"context"
	"fmt"
	"slices"

	"github.com/blocklu/blocklu/basis"
	"github.com/blocklu/blocklu/model"
	"github.com/blocklu/blocklu/solver/internal/simplex"
	"github.com/blocklu/blocklu/sparse"
)

// Solve solves the linear program p. An error means bad input; a limit, a
// cancelled context or a failure is a status of the result.
func Solve(ctx context.Context, p *model.Problem, opts Options) (*model.Result, error) {
	s, err := New(p)
	if err != nil {
		return nil, err
	}
	return s.Solve(ctx, opts)
}

// Solver holds a linear program between solves. After a change of bounds or
// costs it goes on with the same factors and pricing weights; after a change of
// rows or columns, with what is left of the basis. An edit that fails changes
// nothing. A Solver is not safe for concurrent use.
type Solver struct {
	problem *model.Problem
	// added holds the entries of new rows and columns, until problem.A is rebuilt.
	added []sparse.Triplet
	// last is the basis that the last solve ended with, kept up with the edits.
	last *model.Basis
	// engine is nil before the first solve and after the matrix has changed.
	engine *engine
}

// New returns a Solver for a copy of p.
func New(p *model.Problem) (*Solver, error) {
	if p == nil {
		return nil, fmt.Errorf("lp: %w: it is nil", model.ErrInvalid)
	}
	if err := p.Validate(); err != nil {
		return nil, err
	}
	if p.IsQuadratic() {
		return nil, fmt.Errorf("lp: %w", ErrQuadratic)
	}
	s := &Solver{problem: p.Clone()}
	s.problem.H = nil
	return s, nil
}

// Stats describes the work of a Solver.
type Stats struct {
	// Basis covers the factorizations and updates since the matrix or the update
	// method last changed.
	Basis basis.Stats
}

// Stats returns the counts so far.
func (s *Solver) Stats() Stats {
	if s.engine == nil {
		return Stats{}
	}
	return Stats{Basis: s.engine.factors.Stats()}
}

// Solve solves the problem as it now stands. An error means bad input; a limit,
// a cancelled context or a failure is a status of the result. After a limit,
// another call goes on from where this one stopped.
func (s *Solver) Solve(ctx context.Context, opts Options) (*model.Result, error) {
	if err := opts.validate(s.problem); err != nil {
		return nil, err
	}
	if opts.Tolerance == 0 {
		opts.Tolerance = defaultTolerance
	}
	job := &job{Options: opts, monitor: simplex.NewMonitor(ctx, opts.TimeLimit, opts.MaxIterations, opts.Progress)}
	s.rebuildMatrix()
	warm, err := s.prepare(job)
	if err != nil {
		return nil, fmt.Errorf("lp: %w", err)
	}
	r := s.engine.solve(opts.Algorithm, warm)
	if r.Status == model.NumericalFailure {
		r = s.retry(job, r)
	}
	r.Iterations, r.Elapsed = job.iterations, job.monitor.Elapsed()
	s.last = &model.Basis{Columns: slices.Clone(r.Basis.Columns), Rows: slices.Clone(r.Basis.Rows)}
	return r, nil
}

// prepare gets the engine ready for a job, and reports whether it starts warm.
func (s *Solver) prepare(job *job) (warm bool, err error) {
	start := cmp.Or(job.Start, s.last)
	if e := s.engine; e != nil && job.Start == nil && e.Method == job.Method && e.Interval == job.Interval && e.stillScaled() {
		e.resume(job)
	} else if s.engine, err = newEngine(s.problem, job, balancedScaling(s.problem), start, job.Algorithm); err != nil {
		return false, err
	}
	return start != nil, s.engine.startTrace()
}

// retry follows a numerical failure: first from the same basis on the unscaled
// problem, where the checker measures, and then afresh with the other method.
// Both times the right-hand sides are allowed their rounding errors.
func (s *Solver) retry(job *job, failed *model.Result) *model.Result {
	other := Primal
	if job.Algorithm == Primal {
		other = Dual
	}
	for _, attempt := range []struct {
		scaling   func(*model.Problem) scaling
		start     *model.Basis
		algorithm Algorithm
	}{{unitScaling, &failed.Basis, Auto}, {balancedScaling, nil, other}} {
		e, err := newEngine(s.problem, job, attempt.scaling(s.problem), attempt.start, attempt.algorithm)
		if err != nil {
			break
		}
		e.allowRounding()
		if r := e.solve(attempt.algorithm, attempt.start != nil); r.Status != model.NumericalFailure {
			s.engine = e
			return r
		}
	}
	s.engine = nil
	return failed
}
