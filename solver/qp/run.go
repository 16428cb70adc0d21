package qp

import (
	"cmp"
	"errors"
	"fmt"
	"math"

	"github.com/blocklu/blocklu/model"
)

const (
	unlimited = math.MaxInt64
	// A cold start takes at least about one iteration for each row, and each costs
	// leastRowWork for each row.
	leastRowWork = 10
	manyFreedoms = 500
	// The first regularization of BCL is the smaller, the better its start.
	takeoverSize = 1e-2
	warmSize     = 1e-6
	guessedSize  = 1e-8
	// guessPasses is the usual work of a guess, in passes over A, and firstBudget
	// the least work that a method is given.
	guessPasses = 1500
	firstBudget = 2e7
	// feasibleBonus multiplies the budget of a first try that has become feasible,
	// and so is sure to end.
	feasibleBonus = 3
	// uselessGuess is the relative error above which a guess is dropped.
	uselessGuess = 1e-2
	// The active-set method gets maxPasses to satisfy the checker, with its
	// tolerances a toleranceStep apart.
	maxPasses     = 4
	toleranceStep = 30
	// aim is the residual at which the search for a better answer ends.
	aim = 1e-9
)

// run is one solve: a sequence of methods, each of which goes on from the point
// of the last, until one gives an answer that the checker confirms.
type run struct {
	*Solver
	opts      Options
	startWork int64
	warm      bool          // the state held a point to start from
	best      *model.Result // the confirmed optimum with the least residuals so far
}

// A method returns a final result, or nil to pass the point on.
type method func() (*model.Result, error)

func (r *run) solve() (*model.Result, error) {
	if r.problem.HasCrossedBounds() {
		return r.result(model.Infeasible, "a lower bound exceeds its upper bound"), nil
	}
	err := r.findConvexity()
	if r.convexity == unknown && r.state.ctx.Err() == nil {
		return r.result(model.NumericalFailure, err.Error()), nil
	}
	if r.convexity == nonconvex && r.opts.Algorithm.needsConvexity() {
		return nil, fmt.Errorf("qp: %w: H has a negative eigenvalue (a positive one, for a maximum), and %v cannot handle that; use %v, %v or %v",
			ErrNotConvex, r.opts.Algorithm, Auto, BlockLU, ReducedGradient)
	}
	r.warm = r.started
	result := r.follow(r.plan(), err)
	if !r.warm || r.state.stats.InteriorIterations > 0 {
		r.coldWork = r.state.work() - r.startWork
	}
	return result, nil
}

// follow tries the methods in turn, unless err is already a limit.
func (r *run) follow(plan []method, err error) *model.Result {
	st := r.state
	limited := func() bool { return errors.Is(err, errLimit) || err != nil && st.ctx.Err() != nil }
	for _, next := range plan {
		if limited() {
			break
		}
		r.started = true
		var result *model.Result
		if result, err = next(); result != nil {
			return result
		}
	}
	switch {
	case r.best != nil:
		return r.best
	case limited():
		return r.result(model.Limit, st.limitReason())
	case err == nil:
		err = errors.New("the checker confirmed no answer")
	}
	r.started, r.active.loaded = false, false
	return r.result(model.NumericalFailure, err.Error())
}

// limitReason names the limit that a method or a factorization ran into.
func (s *state) limitReason() string {
	for !s.monitor.Stop(s.iterations) { // it reads the context only now and then
	}
	return s.monitor.Reason()
}

func (r *run) findConvexity() error {
	if r.convexity == unknown {
		yes, err := isConvex(r.state.ctx, r.state.hess.base)
		if err != nil {
			return err
		}
		if r.convexity = nonconvex; yes {
			r.convexity = convex
		}
	}
	return nil
}

// plan lists the methods to try.
func (r *run) plan() []method {
	finish := func(a Algorithm) method { return func() (*model.Result, error) { return r.activeSet(a, unlimited) } }
	switch a := r.opts.Algorithm; {
	case a == QPBLU:
		return []method{finish(BlockLU)}
	case a == QPBLUR:
		return []method{r.penalty, finish(BlockLU), r.restart, finish(BlockLU)}
	case a == BCL:
		stages := func() (*model.Result, error) { return r.lagrangian(unlimited, r.firstSize()) }
		return []method{stages, finish(BlockLU), r.restart, finish(BlockLU)}
	case a != Auto:
		return []method{finish(a)}
	case r.convexity != convex:
		return []method{finish(SQIC), finish(BlockLU), r.restart, finish(ReducedGradient)}
	}
	return []method{r.firstTry, r.guess, r.polish, r.rescue, finish(SQIC), r.restart, finish(ReducedGradient), finish(BlockLU)}
}

// firstTry gives the active-set method about the work of a guess, unless a cold
// start is sure to need more. If the degrees of freedom grow many, BCL takes
// over and frees many variables at a time.
func (r *run) firstTry() (*model.Result, error) {
	st := r.state
	budget := max(firstBudget, guessPasses*st.passWork())
	if r.warm {
		return r.activeSet(SQIC, st.work()+max(budget, r.coldWork))
	}
	if _, count := st.movingSet(); count > st.Rows+manyFreedoms || leastRowWork*int64(st.Rows) > budget/int64(st.Rows+1) {
		return nil, nil
	}
	r.active.maxFreedom = manyFreedoms
	result, err := r.activeSet(SQIC, st.work()+budget)
	if result == nil && errors.Is(err, errBudget) && r.active.violated == 0 && r.active.modes.freedom <= manyFreedoms {
		result, err = r.activeSet(SQIC, st.work()+feasibleBonus*budget)
	}
	if r.active.maxFreedom = math.MaxInt; result == nil && errors.Is(err, errBudget) && r.active.modes.freedom > manyFreedoms {
		return r.lagrangian(st.work()+budget, takeoverSize)
	}
	return result, err
}

// firstSize is the first regularization of BCL. A warm start needs little.
func (r *run) firstSize() float64 {
	if normInf(r.state.y) > 0 {
		return warmSize
	}
	return firstRegularization
}

func (r *run) restart() (*model.Result, error) {
	r.state.coldStart()
	r.active.loaded = false
	return nil, nil
}

func (r *run) penalty() (*model.Result, error) {
	r.active.loaded = false
	return nil, newRegularized(r.state).penaltyStages(unlimited)
}

// guess runs BCL from the working set of an interior point, for a few times the
// work that the guess took.
func (r *run) guess() (*model.Result, error) {
	st := r.state
	r.active.loaded = false
	before := st.work()
	distance, err := newInterior(st).run()
	if err != nil {
		return nil, err
	}
	if distance > uselessGuess { // probably infeasible or unbounded
		st.coldStart()
		return r.findFeasible(r.opts.Tolerance)
	}
	return r.lagrangian(st.work()+3*(st.work()-before)+firstBudget, guessedSize)
}

// afterMore returns the count at which the work so far has been spent again, the
// given number of times.
func (r *run) afterMore(times float64) int64 {
	now := r.state.work()
	return now + int64(times*float64(now-r.startWork)) + firstBudget
}

// polish lets the active-set method correct the working set that BCL left.
func (r *run) polish() (*model.Result, error) { return r.activeSet(SQIC, r.afterMore(20)) }

// rescue tries BCL, which needs no well-conditioned working set, where the
// active-set method has failed or stalls.
func (r *run) rescue() (*model.Result, error) {
	return r.lagrangian(r.afterMore(1), warmSize)
}

func (r *run) lagrangian(until int64, size float64) (*model.Result, error) {
	r.active.loaded = false
	if exact, err := newRegularized(r.state).lagrangianStages(until, size); !exact {
		return nil, err
	}
	return r.offer(minimizer), nil
}

// activeSet runs the inertia-controlling method in the modes that a allows.
func (r *run) activeSet(a Algorithm, until int64) (*model.Result, error) {
	active := r.active
	active.convex = r.convexity == convex
	active.loaded = active.modes.force(a) && active.loaded
	tightness, lpTolerance := 1.0, r.opts.Tolerance
	for range maxPasses {
		if r.best != nil { // only a little more accuracy is at stake
			until = min(until, r.afterMore(0.25))
		}
		end, err := active.run(until, tightness)
		if err != nil {
			active.loaded = active.loaded && (errors.Is(err, errLimit) || errors.Is(err, errBudget))
			return r.best, err
		}
		var result *model.Result
		switch end {
		case notFeasible:
			// If the simplex method has found a point before, the problem is on the
			// edge: ask it more strictly, and be more lenient with its point.
			if lpTolerance < r.opts.Tolerance {
				tightness *= toleranceStep
			}
			result, err = r.findFeasible(lpTolerance)
			lpTolerance /= toleranceStep
		case rayFound:
			result, err = r.unbounded()
		default:
			result, tightness = r.offer(end), max(tightness/toleranceStep, 1e-3)
		}
		if result != nil || err != nil {
			return cmp.Or(r.best, result), err
		}
	}
	return r.best, nil
}
