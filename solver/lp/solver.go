package lp

import (
	"context"
	"fmt"
	"sync"

	"github.com/blocklu/blocklu/solver/lp/internal/presolve"

	"github.com/blocklu/blocklu/basis"
	"github.com/blocklu/blocklu/internal/work/certify"
	"github.com/blocklu/blocklu/model"
	"github.com/blocklu/blocklu/solver/internal/simplex"
	"github.com/blocklu/blocklu/sparse"
)

// Solve solves the linear program p. An error means bad input; a limit, a
// cancelled context or a failure is a status of the result.
func Solve(ctx context.Context, p *model.Problem, opts Options) (*model.Result, error) {
	if err := validate(p); err != nil {
		return nil, err
	}
	if m, n := p.Dims(); m > maxDenseOrder || n > maxPooledColumns {
		return new(Solver).borrow(p).Solve(ctx, opts)
	}
	s := smallSolvers.Get().(*Solver)
	r, err := s.borrow(p).Solve(ctx, opts)
	s.problem, s.given, s.matrix.Matrix, s.view, s.job = model.Problem{}, nil, certify.Matrix{}, certify.Problem{}, job{} // they are the caller's
	smallSolvers.Put(s)
	return r, err
}

// smallSolvers keeps the storage of small problems, which would take longer to
// allocate than to solve.
var smallSolvers = sync.Pool{New: func() any { return new(Solver) }}

const maxPooledColumns = 1000

// Solver holds a linear program between solves. After an edit it goes on with
// the same scaling, factors and pricing weights. An edit that fails changes
// nothing. A Solver is not safe for concurrent use.
type Solver struct {
	problem model.Problem // without A
	matrix  matrix
	given   *sparse.Matrix // equal to matrix, or nil once that has been edited

	// view is what the engine solves: the problem without its round-off entries.
	view     certify.Problem
	roundOff roundOff
	checker  certify.Checker
	mayCross bool // a lower bound may exceed its upper bound

	// last is the basis that the last solve ended with, kept up with the edits.
	last     model.Basis
	hasBasis bool
	optimal  bool // last is optimal, and nothing has been edited since
	// deletions counts the calls that have renumbered rows or columns.
	deletions int

	job job
	// engine is at the basis last, apart from the edits, if running is set.
	engine  engine
	running bool
	edits   edits
}

// New returns a Solver for a copy of p.
func New(p *model.Problem) (*Solver, error) {
	if err := validate(p); err != nil {
		return nil, err
	}
	return new(Solver).borrow(p.Clone()), nil
}

func validate(p *model.Problem) error {
	if p == nil {
		return fmt.Errorf("lp: %w: it is nil", model.ErrInvalid)
	}
	if err := p.Validate(); err != nil {
		return err
	}
	if p.IsQuadratic() {
		return fmt.Errorf("lp: %w", ErrQuadratic)
	}
	return nil
}

// borrow starts s afresh on the slices of p.
func (s *Solver) borrow(p *model.Problem) *Solver {
	s.problem, s.given = *p, p.A
	s.problem.A, s.problem.H = nil, nil
	s.matrix.load(p.A, len(p.Cost))
	s.roundOff = roundOff{stale: true, suspect: true}
	s.mayCross, s.hasBasis, s.optimal, s.running = true, false, false, false
	return s
}

// Stats describes the work of a Solver.
type Stats struct {
	// Basis covers the factorizations and updates since the solver last started
	// afresh, as it does when the update method changes.
	Basis basis.Stats
}

// Stats returns the counts so far.
func (s *Solver) Stats() Stats { return Stats{Basis: s.engine.stats()} }

// Solve solves the problem as it now stands. An error means bad input; a limit,
// a cancelled context or a failure is a status of the result. After a limit,
// another call goes on from where this one stopped.
func (s *Solver) Solve(ctx context.Context, opts Options) (*model.Result, error) {
	r := new(model.Result)
	if err := s.SolveInto(ctx, r, opts); err != nil {
		return nil, err
	}
	return r, nil
}

// SolveInto is Solve with the result written over r, in the slices that r already
// has. Once those and the solver's own storage have grown to size, solving again
// after a change of bounds allocates nothing. A result without a ray has an empty
// one, which need not be nil.
func (s *Solver) SolveInto(ctx context.Context, r *model.Result, opts Options) error {
	if err := opts.validate(&s.problem); err != nil {
		return err
	}
	s.job.begin(ctx, opts)
	s.refreshView()
	if opts.Start != nil {
		copyBasis(&s.last, opts.Start)
		s.hasBasis, s.edits.moved, s.edits.weights = true, true, s.edits.weights[:0]
	}
	if err := s.run(r); err != nil {
		return fmt.Errorf("lp: %w", err)
	}
	s.reportRoundOff(r)
	r.Iterations, r.Elapsed = s.job.iterations, s.job.monitor.Elapsed()
	copyBasis(&s.last, &r.Basis)
	s.hasBasis, s.optimal = true, r.Status == model.Optimal
	return nil
}

// refreshView brings the view up to date with the edits and the options.
func (s *Solver) refreshView() {
	s.matrix.flush()
	s.view = simplex.View(&s.problem)
	s.view.A = s.matrix.Matrix
	s.ignoreRoundOff()
}

// run tries one way after another until an answer leaves no doubt.
func (s *Solver) run(r *model.Result) error {
	var crossed error
	if s.mayCross {
		crossed = s.viewedBounds().CrossedBounds()
		s.mayCross = crossed != nil || s.roundOff.inVectors > 0
	}
	if crossed == nil && s.wantsPresolve() && s.solvePresolved(r, presolve.All, leastReduction) {
		return nil
	}
	if err := s.prepare(); err != nil {
		return err
	}
	if err := s.engine.startTrace(); err != nil {
		return err
	}
	if crossed != nil {
		s.engine.reportCrossed(r, crossed)
		return nil
	}
	s.engine.solve(r, s.job.Algorithm, s.hasBasis)
	if r.Status == model.NumericalFailure || s.engine.doubtful {
		s.rescue(r)
	}
	return nil
}

// viewedBounds returns the names of the problem with the bounds of the view.
func (s *Solver) viewedBounds() *model.Problem {
	p, v := &s.problem, &s.view
	return &model.Problem{ColumnNames: p.ColumnNames, RowNames: p.RowNames, Lower: v.Lower, Upper: v.Upper, RowLower: v.RowLower, RowUpper: v.RowUpper}
}

// prepare brings the engine to the edited problem and the basis last.
func (s *Solver) prepare() (err error) {
	e := &s.engine
	s.edits.spread = s.spread()
	if !s.running || !e.resume(&s.edits, &s.last) {
		var start *model.Basis
		if s.hasBasis {
			start = &s.last
		}
		err = e.start(&s.view, &s.job, balanced, start, s.job.Algorithm)
	}
	s.running = err == nil
	s.edits.reset()
	return err
}

// spread returns the ratio of the largest entry of the view to the smallest.
func (s *Solver) spread() float64 {
	smallest, largest := s.matrix.smallest, s.matrix.largest
	if s.roundOff.inMatrix > 0 {
		smallest, largest = s.view.A.Range()
	}
	return largest / smallest
}

func copyBasis(dst, src *model.Basis) {
	dst.Columns, dst.Rows = append(dst.Columns[:0], src.Columns...), append(dst.Rows[:0], src.Rows...)
}
