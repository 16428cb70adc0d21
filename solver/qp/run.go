package qp

import (
	"cmp"
	"errors"
	"math"

	"github.com/blocklu/blocklu/model"
	"github.com/blocklu/blocklu/solver/internal/simplex"
	"github.com/blocklu/blocklu/solver/qp/internal/barrier"
)

const (
	unlimited = math.MaxInt64
	// The first regularization of BCL is the smaller, the better its start.
	warmSize    = 1e-6
	guessedSize = 1e-8
	// guessPasses is the usual work of the interior method, in passes over A, and
	// firstBudget the least work that a method is given.
	guessPasses = 1500
	firstBudget = 2e7
	// denseGuessWork is that work for a dense H, over the cube of its order.
	denseGuessWork = 0.5
	// maxDenseStart is the most degrees of freedom that a cold start of the
	// active-set method takes on.
	maxDenseStart = 500
	tinyVariables = 12
	// A wide problem has wideRatio times as many columns as rows. Few of them may
	// ever leave their bounds, and widePasses over A are spent to find out.
	wideRatio  = 16
	widePasses = 400
	// maxRetryWork bounds the work of a last resort, over that of all before it.
	maxRetryWork = 10
	// uselessGuess and uselessSize are the relative error and the scaled size above
	// which an interior point is dropped.
	uselessGuess = 1e-2
	uselessSize  = 1e12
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
	opts             Options
	startWork, until int64         // the counted work at the start, and at which to give up
	warm             bool          // the state held a point to start from
	widening         float64       // by which the rows have been widened
	wholeH           bool          // the checker must see a dense H itself, and not its tangent
	best             *model.Result // the confirmed optimum with the least residuals so far
}

// A method returns a final result, or nil to pass the point on.
type method func() (*model.Result, error)

func (r *run) solve() *model.Result {
	result := r.follow(r.plan())
	if !r.warm || r.stats.InteriorIterations > 0 {
		r.coldWork = r.state.work() - r.startWork
	}
	return result
}

// follow tries the methods in turn.
func (r *run) follow(plan []method) *model.Result {
	var err error
	tried := 0 // methods that have tried to improve on a confirmed optimum
	st := r.state
	limited := func() bool { return errors.Is(err, errLimit) || err != nil && st.ctx.Err() != nil }
	for _, next := range plan {
		if limited() || r.best != nil && tried > 0 {
			break
		}
		if r.started = true; r.best != nil {
			tried++
		}
		var result *model.Result
		if result, err = next(); result != nil {
			return result
		}
	}
	switch {
	case r.best != nil:
		return r.best
	case limited():
		return r.result(model.Limit, limitReason(st.monitor, st.iterations))
	case err == nil:
		err = errors.New("the checker confirmed no answer")
	}
	r.started, r.active.loaded = false, false
	return r.result(model.NumericalFailure, err.Error())
}

// limitReason names the limit that a method or a factorization ran into.
func limitReason(monitor *simplex.Monitor, iterations int) string {
	for !monitor.Stop(iterations) { // it reads the context only now and then
	}
	return monitor.Reason()
}

// plan lists the methods to try: those of the algorithm, and then the last resort.
func (r *run) plan() []method {
	finish := func(a Algorithm) method { return func() (*model.Result, error) { return r.activeSet(a, r.until) } }
	var own []method
	switch a := r.opts.Algorithm; {
	case a == QPBLU:
		own = []method{finish(BlockLU)}
	case a == QPBLUR:
		own = []method{r.penalty, finish(BlockLU)}
	case a == BCL:
		own = []method{func() (*model.Result, error) { return r.lagrangian(unlimited, r.firstSize()) }, finish(BlockLU)}
	case a != Auto:
		own = []method{finish(a)}
	case r.convexity != convex:
		own = []method{r.twoStarts, finish(BlockLU)}
	default:
		own = []method{r.firstTry, r.interior, finish(SQIC)}
	}
	return append(own, r.widened(aim/2), r.widened(r.opts.Tolerance/4))
}

// widened is a cold start with the bounds of every row moved apart by a relative
// amount that is within the tolerance. Of two nearly parallel rows, only one is
// then in the working set.
func (r *run) widened(amount float64) method {
	return func() (*model.Result, error) {
		r.widening, r.active.loaded = min(amount, r.opts.Tolerance/4), false
		r.state.Load(r.widenedProblem(r.widening))
		r.state.coldStart()
		if r.convexity == convex {
			if result, err := r.interior(); result != nil || errors.Is(err, errLimit) {
				return result, err
			}
		}
		return r.activeSet(ReducedGradient, min(r.until, r.afterMore(maxRetryWork)))
	}
}

// firstTry gives the active-set method about the work of the interior one, where
// it is likely to need less: from a warm start, or on a problem that is tiny,
// wide or dense.
func (r *run) firstTry() (*model.Result, error) {
	st := r.state
	budget := max(firstBudget, guessPasses*st.passWork(), r.coldWork)
	if r.full != nil {
		budget += int64(denseGuessWork * math.Pow(float64(st.Cols), 3))
	}
	if !r.warm && st.vars > tinyVariables {
		_, count := st.movingSet()
		switch freedom := count - st.Rows; {
		case r.full != nil && freedom <= maxDenseStart && (min(st.Rows, st.Cols) <= maxDenseStart || 4*st.Rows <= st.Cols):
		case r.full == nil && wideRatio*max(st.Rows, freedom) <= st.Cols:
			budget = widePasses * st.passWork()
		default:
			return nil, nil
		}
	}
	return r.activeSet(SQIC, st.work()+budget)
}

// firstSize is the first regularization of BCL. A warm start needs little.
func (r *run) firstSize() float64 {
	if normInf(r.state.y) > 0 {
		return warmSize
	}
	return firstRegularization
}

func (r *run) penalty() (*model.Result, error) {
	r.active.loaded = false
	return nil, newRegularized(r.state).penaltyStages(unlimited)
}

// interior runs the interior method. If that cannot finish, BCL goes on from its
// working set for a few times the work that it took.
func (r *run) interior() (*model.Result, error) {
	st := r.state
	if st.hess.updates > 0 { // only package kkt can hold those
		return nil, nil
	}
	if err := st.needBase(); err != nil {
		return nil, err
	}
	r.active.loaded = false
	var method *barrier.Method
	before := st.iterations
	method = barrier.New(st.ctx, st.Form, st.hess.base, func() error {
		st.iterations = before + method.Steps + method.Rounds
		return st.proceed("interior", unlimited)
	})
	distance, err := method.Run(barrier.Point{X: st.x, Y: st.y, Status: st.status})
	st.iterations, st.ownWork = before+method.Steps+method.Rounds, st.ownWork+method.Work()
	r.stats.InteriorIterations += method.Steps
	r.stats.RegularizedIterations += method.Rounds
	switch {
	case err != nil:
		return nil, err
	case distance == 0:
		if result := r.offer(minimizer, method.Reduced()); r.best != nil {
			return result, nil
		}
		fallthrough
	case distance > uselessGuess || normInf(st.x) > uselessSize: // probably infeasible or unbounded
		st.coldStart()
		return r.findFeasible(r.opts.Tolerance)
	}
	return r.lagrangian(st.work()+10*method.Work()+firstBudget, guessedSize)
}

// afterMore returns the count at which the work so far has been spent again, the
// given number of times.
func (r *run) afterMore(times float64) int64 {
	now := r.state.work()
	return now + int64(times*float64(now-r.startWork)) + firstBudget
}

func (r *run) lagrangian(until int64, size float64) (*model.Result, error) {
	r.active.loaded = false
	if exact, err := newRegularized(r.state).lagrangianStages(until, size); !exact {
		return nil, err
	}
	return r.offer(minimizer, nil), nil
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
			result, tightness = r.offer(end, nil), max(tightness/toleranceStep, 1e-3)
		}
		if result != nil || err != nil {
			return cmp.Or(r.best, result), err
		}
	}
	return r.best, nil
}
