package qp

import (
	"cmp"
	"context"
	"slices"

	"github.com/blocklu/blocklu/basis"
	"github.com/blocklu/blocklu/kkt"
	"github.com/blocklu/blocklu/model"
	"github.com/blocklu/blocklu/solver/internal/simplex"
	"github.com/blocklu/blocklu/solver/qp/internal/dense"
)

// Solve solves the quadratic program p. An error means bad input; a limit, a
// cancelled context or a failure is a status of the result.
func Solve(ctx context.Context, p *model.Problem, opts Options) (*model.Result, error) {
	if err := p.Validate(); err != nil {
		return nil, err
	}
	return (&Solver{problem: p}).Solve(ctx, opts) // only edits would need a copy
}

// Solver solves a sequence of problems that differ in their costs, bounds and
// Hessian. Each solve is a hot start: it goes on from the point, working set and
// factors of the last. A Solver is not safe for concurrent use.
type Solver struct {
	problem *model.Problem   // with the first H, unless only full holds that
	full    *dense.Symmetric // the first H if it is dense, negated for a maximum
	updates [][2][]float64   // the pairs u, v
	monitor simplex.Monitor
	stats   Stats

	// The options that the first solve fixes.
	usedBefore bool
	kktOpts    kkt.Options
	method     basis.Method

	// The rest is built by the solves that need it.
	convexity   convexity
	rounding    rounding
	convexTwin  *Solver // for a rounded H
	small       small
	state       *state
	active      *activeSet
	started     bool  // the state holds a point to go on from
	coldWork    int64 // counted in the last solve that needed a guess or a cold start
	lastFreedom int   // the degrees of freedom at the end of the last solve
	// costScale is the scale that would have suited the costs when the state was
	// built, and newCosts says that they have changed since it was compared.
	costScale float64
	newCosts  bool
}

// Stats describes the last solve.
type Stats struct {
	// The iterations by method add up to those of the result. A regularized or
	// interior iteration may change the working set in many places.
	BlockLUIterations, ReducedGradientIterations int
	RegularizedIterations, InteriorIterations    int
	SimplexIterations                            int // spent on feasibility alone
	DualIterations                               int // of the dual method for strictly convex problems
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
	// KKT covers all solves since the problem was last scaled.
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
func (s *Solver) Stats() Stats { return s.stats }

// Solve solves the problem as it now stands. An error means bad input; a limit,
// a cancelled context or a failure is a status of the result. After a limit,
// another call goes on from where this one stopped.
//
// The status is model.Optimal only if H is positive semidefinite, and
// model.LocallyOptimal otherwise. Every answer has been confirmed on the unscaled
// data, by the conditions of model.Problem.Check. If H is semidefinite only up to
// the rounding of its entries, Result.Notes says what was assumed.
func (s *Solver) Solve(ctx context.Context, opts Options) (*model.Result, error) {
	result := new(model.Result)
	if err := s.SolveInto(ctx, result, opts); err != nil {
		return nil, err
	}
	return result, nil
}

// SolveInto is Solve into a result whose slices it may overwrite. A hot start of a
// small, strictly convex problem then allocates nothing, as long as it is feasible.
func (s *Solver) SolveInto(ctx context.Context, dst *model.Result, opts Options) error {
	if err := opts.validate(); err != nil {
		return err
	}
	if opts.Start != nil {
		if err := opts.Start.validate(s.problem); err != nil {
			return err
		}
	}
	if !s.usedBefore {
		if err := validateKKT(opts.KKT); err != nil {
			return err
		}
		s.usedBefore, s.kktOpts, s.method = true, opts.KKT, opts.Method
	}
	opts.Tolerance = cmp.Or(opts.Tolerance, defaultTolerance)
	s.monitor.Restart(ctx, opts.TimeLimit, opts.MaxIterations, opts.Progress)
	s.lastFreedom, s.stats = s.stats.DegreesOfFreedom, Stats{KKT: s.stats.KKT}
	*dst = model.Result{X: dst.X, Activity: dst.Activity, Dual: dst.Dual, ReducedCost: dst.ReducedCost, Basis: dst.Basis}
	err := s.dispatch(ctx, dst, &opts)
	dst.Iterations, dst.Elapsed = s.stats.iterations(), s.monitor.Elapsed()
	return err
}

// dispatch takes the short way to the dual method if that is set up.
func (s *Solver) dispatch(ctx context.Context, dst *model.Result, opts *Options) error {
	if s.small.method != nil && s.suitsDual(opts) && ctx.Err() == nil && s.solveDual(dst, opts) {
		return nil
	}
	return s.solveAny(ctx, dst, *opts)
}

// delegate runs the Solver of a related problem as a part of this solve, with its
// counts and within its limits.
func (s *Solver) delegate(ctx context.Context, other *Solver, opts Options) (*model.Result, error) {
	result, own := new(model.Result), s.stats
	other.kktOpts, other.method = s.kktOpts, s.method
	other.monitor, other.stats, opts.TimeLimit = s.monitor, s.stats, 0 // ctx has the deadline
	err := other.dispatch(ctx, result, &opts)
	s.monitor, s.stats = other.monitor, other.stats
	s.stats.denseWork = own.denseWork
	return result, err
}

// solveAny examines H if that is still to do, and chooses the method.
func (s *Solver) solveAny(ctx context.Context, dst *model.Result, opts Options) (err error) {
	if opts.TimeLimit > 0 {
		var cancel context.CancelFunc
		ctx, cancel = context.WithTimeout(ctx, opts.TimeLimit-s.monitor.Elapsed())
		defer cancel()
	}
	if s.convexity <= convex && ctx.Err() == nil {
		s.densify()
		if s.small.method == nil && s.suitsDual(&opts) && s.prepareDual(ctx) && s.solveDual(dst, &opts) {
			return nil
		}
	}
	var result *model.Result
	if crossed := s.problem.CrossedBounds(); crossed != nil {
		result = s.unmoved(model.Infeasible, crossed.Error(), &opts)
	} else if err := cmp.Or(ctx.Err(), s.findConvexity(ctx)); ctx.Err() != nil {
		result = s.unmoved(model.Limit, limitReason(&s.monitor, 0), &opts)
	} else if err != nil {
		result = s.unmoved(model.NumericalFailure, err.Error(), &opts)
	}
	if result == nil && s.convexity == rounded && len(s.updates) == 0 {
		if result, err = s.solveRounded(ctx, opts); err != nil {
			return err
		}
	}
	if result == nil {
		if result, err = s.solveGeneral(ctx, opts, unlimited); err != nil {
			return err
		}
	}
	*dst = *result
	return nil
}

func (s *Stats) iterations() int {
	return s.BlockLUIterations + s.ReducedGradientIterations + s.RegularizedIterations + s.InteriorIterations + s.SimplexIterations + s.DualIterations
}

// unmoved returns the result of a solve that ends before any method has begun.
func (s *Solver) unmoved(status model.Status, detail string, opts *Options) *model.Result {
	if s.started && !s.small.ahead && opts.Start == nil {
		return (&run{Solver: s}).result(status, detail)
	}
	m, n := s.problem.Dims()
	x := make([]float64, n)
	basis := model.Basis{Columns: slices.Repeat([]place{held}, n), Rows: slices.Repeat([]place{moving}, m)}
	if start := s.start(opts); start != nil {
		copy(x, start.X)
	}
	for j := range x {
		if lower, upper := s.problem.Bounds(j); x[j] <= lower {
			x[j], basis.Columns[j] = lower, atLower
		} else if x[j] >= upper {
			x[j], basis.Columns[j] = upper, atUpper
		}
	}
	result := s.tangent(x).Evaluate(x, make([]float64, m))
	result.Status, result.Detail, result.Basis = status, detail, basis
	return result
}
