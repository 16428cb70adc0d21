package qp

import (
	"context"
	"fmt"
	"slices"

	"github.com/blocklu/blocklu/kkt"
	"github.com/blocklu/blocklu/model"
	"github.com/blocklu/blocklu/solver/internal/simplex"
)

// Solve solves the quadratic program p. An error means bad input; a limit, a
// cancelled context or a failure is a status of the result.
func Solve(ctx context.Context, p *model.Problem, opts Options) (*model.Result, error) {
	s, err := New(p)
	if err != nil {
		return nil, err
	}
	return s.Solve(ctx, opts)
}

// Solver solves a sequence of problems that differ in their costs, bounds and
// Hessian. Each solve is a hot start: it goes on from the point, working set and
// factors of the last. A Solver is not safe for concurrent use.
type Solver struct {
	problem *model.Problem // with the first H
	updates [][2][]float64 // pairs u, v not yet applied

	// The rest is built by the first solve.
	state     *state
	active    *activeSet
	convexity convexity
	started   bool  // the state holds a point to go on from
	coldWork  int64 // counted in the last solve that needed a guess or a cold start
}

type convexity uint8

const (
	unknown convexity = iota
	convex
	nonconvex
)

// Stats describes the last solve.
type Stats struct {
	// The iterations by method add up to those of the result. A regularized or
	// interior iteration may change the working set in many places.
	BlockLUIterations, ReducedGradientIterations int
	RegularizedIterations, InteriorIterations    int
	SimplexIterations                            int // spent on feasibility alone
	// Switches counts changes between the block-LU and reduced-gradient modes.
	Switches int
	// Repairs counts the temporary constraints and slacks that were needed to
	// make working sets second-order consistent.
	Repairs int
	// DegreesOfFreedom is the number of variables and rows outside the working
	// set, less that of the rows: the order of the reduced Hessian, or less if
	// BCL ended on dependent constraints.
	DegreesOfFreedom int
	// Weak is set with model.LocallyOptimal if zero multipliers or zero
	// curvature leave it open whether the point is a strict local minimizer.
	Weak bool
	// Work is the count of operations that the solver's decisions rest on, in
	// units of about one sparse multiply-add.
	Work int64
	// KKT covers all solves so far.
	KKT kkt.Stats

	denseWork int64 // the part of Work on the dense Cholesky factor
}

// New returns a Solver for a copy of p.
func New(p *model.Problem) (*Solver, error) {
	if err := p.Validate(); err != nil {
		return nil, err
	}
	return &Solver{problem: p.Clone()}, nil
}

// Stats describes the last solve.
func (s *Solver) Stats() Stats {
	if s.state == nil {
		return Stats{}
	}
	return s.state.stats
}

// Solve solves the problem as it now stands. An error means bad input; a limit,
// a cancelled context or a failure is a status of the result. After a limit,
// another call goes on from where this one stopped.
//
// The status is model.Optimal only if H is positive semidefinite, and
// model.LocallyOptimal otherwise. Every answer has passed model.Problem.Check.
func (s *Solver) Solve(ctx context.Context, opts Options) (*model.Result, error) {
	if err := opts.validate(); err != nil {
		return nil, err
	}
	if opts.Start != nil {
		if err := opts.Start.validate(s.problem); err != nil {
			return nil, err
		}
	}
	if opts.Tolerance == 0 {
		opts.Tolerance = defaultTolerance
	}
	if opts.TimeLimit > 0 {
		var cancel context.CancelFunc
		ctx, cancel = context.WithTimeout(ctx, opts.TimeLimit)
		defer cancel()
	}
	monitor := simplex.NewMonitor(ctx, 0, opts.MaxIterations, opts.Progress)
	if err := s.prepare(ctx, monitor, &opts); err != nil {
		return nil, err
	}
	st := s.state
	r := run{Solver: s, opts: opts, startWork: st.work()}
	result, err := r.solve()
	if err != nil {
		return nil, err
	}
	_, count := st.movingSet()
	st.stats.DegreesOfFreedom = max(count-st.Rows, 0)
	st.stats.Work, st.stats.KKT = st.work()-r.startWork, st.kkt.Stats()
	result.Iterations, result.Elapsed = st.iterations, monitor.Elapsed()
	return result, nil
}

// prepare brings the state up to date with the edits and the starting point.
func (s *Solver) prepare(ctx context.Context, monitor *simplex.Monitor, opts *Options) error {
	if s.state == nil {
		st, err := newState(s.problem, opts.KKT)
		if err != nil {
			return fmt.Errorf("qp: %w", err)
		}
		s.state, s.active = st, newActiveSet(st, newModeSwitch(st, opts.Method))
	}
	st := s.state
	st.ctx, st.monitor, st.iterations, st.stats = ctx, monitor, 0, Stats{}
	st.Load(s.problem)
	if err := s.applyUpdates(); err != nil {
		return err
	}
	if opts.Start != nil {
		st.warmStart(opts.Start)
		s.started, s.active.loaded = true, false
	} else if !s.started {
		st.coldStart()
	}
	return nil
}

// warmStart takes the point and working set from the user.
func (s *state) warmStart(start *Start) {
	clear(s.x)
	clear(s.y)
	for j, x := range start.X {
		s.x[j] = x / s.Scaling.Column[j]
	}
	for i, y := range start.Dual {
		s.y[i] = y * s.CostScale / s.Scaling.Row[i]
	}
	if !start.hasBasis() {
		s.project()
		clear(s.x[s.Cols:])
	}
	activity := make([]float64, s.Rows)
	s.mulA(activity, s.x)
	for i, v := range activity {
		s.x[s.Cols+i] = -v
	}
	if !start.hasBasis() {
		s.project()
		return
	}
	for j, status := range s.Statuses(start.Basis) {
		if s.status[j] = status; status == model.Superbasic {
			s.status[j] = moving
		}
	}
}

// workingSet returns the user's view of the working set.
func (s *state) workingSet() model.Basis {
	status := slices.Clone(s.status)
	if _, count := s.movingSet(); count > s.Rows {
		for j := range s.Cols {
			if status[j] == moving {
				status[j] = model.Superbasic
			}
		}
	}
	return s.Basis(status)
}
