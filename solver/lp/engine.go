package lp

import (
	"context"
	"math"
	"math/rand/v2"

	"github.com/blocklu/blocklu/internal/work"
	"github.com/blocklu/blocklu/internal/work/certify"
	"github.com/blocklu/blocklu/solver/lp/internal/inverse"

	"github.com/blocklu/blocklu/basis"
	"github.com/blocklu/blocklu/format/trace"
	"github.com/blocklu/blocklu/kernels"
	"github.com/blocklu/blocklu/model"
	"github.com/blocklu/blocklu/solver/internal/simplex"
	"github.com/blocklu/blocklu/sparse"
)

// job is one call of Solve.
type job struct {
	Options
	monitor    simplex.Monitor
	iterations int
}

func (j *job) begin(ctx context.Context, opts Options) {
	if j.Options, j.iterations = opts, 0; j.Tolerance == 0 {
		j.Tolerance = defaultTolerance
	}
	j.monitor.Restart(ctx, opts.TimeLimit, opts.MaxIterations, opts.Progress)
}

// engine is the state that the dual and primal methods share. Indices are
// variables (j, q) of the form, rows (i), or basis positions (p).
type engine struct {
	*job
	simplex.Form
	problem *certify.Problem
	reduced bool // the problem is a presolved one

	// What is known of the scaling: the ratio of the largest entry of A to the
	// smallest, the common unit of the variables, and the numbers of rows and columns
	// that the scales were chosen for and that have been added since.
	spread, unit               float64
	scaledLines, unscaledLines int

	// By variable. The working costs and bounds differ from the form's in
	// phase 1, and while they are perturbed or shifted.
	cost, lower, upper []float64
	x                  []float64 // values of the nonbasic variables; 0 if basic
	d                  []float64 // reduced costs of the nonbasic variables that are not fixed
	move               []float64 // +1 at the lower bound, −1 at the upper; 0 if basic, fixed or free
	position           []int32   // −1 if nonbasic
	free               []int32   // the nonbasic variables without bounds, and some that have entered since

	// By position.
	head               []int32 // the basic variable
	xB, lowerB, upperB []float64
	weight             []float64 // dual steepest edge: ‖B⁻ᵀeₚ‖²

	y []float64 // by row: B⁻ᵀc_B at the last recomputation

	factors  factors
	dense    inverse.Inverse
	method   basis.Method
	interval int
	updates  int // since the engine last asked for a factorization
	repairs  int // in this job
	broken   bool

	rows                     rowMatrix
	rho, alpha, tau, scratch *sparse.Vector
	rhs, residual, lowParts  []float64 // by row or position
	edge                     []float64 // by variable
	basic                    []int32
	columns                  []sparse.Column
	exponents                exponents
	reshaper                 reshaper
	crasher                  crasher

	stage              stage
	primalTol, dualTol float64
	// age and effort count the iterations, and their work, since xB and d were
	// computed from scratch.
	age, effort int
	giveUp      int // the iteration count at which this attempt is hopeless
	phase       string
	relaxed     bool // the form lacks the problem's far bounds
	altered     bool // the bounds are not what useForm makes of the problem's
	// tidy says that the working costs and bounds are the form's, and that xB, d and
	// dualError, the largest violation of d, are right for them.
	tidy      bool
	dualError float64
	// quick says that the run began tidy and has left the working bounds alone, so
	// that its updated values are reported as they are. drift is their error.
	quick     bool
	drift     float64
	source    rand.PCG
	recording *trace.Trace

	out      *model.Result // during a solve
	kept     model.Result  // the optimum of an earlier stage
	checker  certify.Checker
	measures certify.Measures // of out
	ray      []float64        // the confirmed certificate
	doubtful bool             // the answer is confirmed, but leaves doubt

	dual   dualMethod
	primal primalMethod
}

// start sets the engine up, in the storage that it has, at the given basis or at
// one that suits the algorithm.
func (e *engine) start(p *certify.Problem, job *job, style scalingStyle, start *model.Basis, algorithm Algorithm) error {
	e.problem, e.job, e.dual.engine, e.primal.engine = p, job, e, e
	costScale := e.chooseScaling(style)
	if err := e.Reset(p, e.Scaling, costScale); err != nil {
		return err
	}
	e.reduced, e.broken, e.doubtful, e.repairs, e.recording = false, false, false, 0, nil
	e.source.Seed(1, 2)
	e.enterStage(0)
	e.move, e.head = work.Zeroed(e.move, e.Cols+e.Rows), work.Sized(e.head, e.Rows)
	for i := range e.head {
		e.head[i] = int32(e.Cols + i)
	}
	e.resize()
	e.resetWeights()
	e.locate()
	e.newFactors()
	e.rows.build(&e.Form, e.position)
	e.useForm()
	if start != nil {
		e.moveTo(start, nil)
	} else if e.crash() && algorithm != Primal {
		e.computeWeights(0)
	}
	return nil
}

// resize gives the vectors that hold nothing between solves the lengths of the form.
func (e *engine) resize() {
	for _, v := range [...]*[]float64{&e.cost, &e.lower, &e.upper, &e.x, &e.d} {
		*v = work.Sized(*v, e.Cols+e.Rows)
	}
	for _, v := range [...]*[]float64{&e.xB, &e.lowerB, &e.upperB, &e.y, &e.rhs, &e.residual} {
		*v = work.Sized(*v, e.Rows)
	}
	for _, v := range [...]**sparse.Vector{&e.rho, &e.alpha, &e.tau, &e.scratch} {
		if *v == nil {
			*v = sparse.NewVector(e.Rows)
		} else if (*v).Len() != e.Rows {
			(*v).Resize(e.Rows)
		}
	}
}

// locate makes position agree with head.
func (e *engine) locate() {
	e.position = work.Filled(e.position, e.Cols+e.Rows, -1)
	for p, j := range e.head {
		e.position[j] = int32(p)
	}
}

func (e *engine) resetWeights() {
	e.weight, e.primal.edges.current = work.Filled(e.weight, e.Rows, 1), false
}

// random returns a number in [0, 1).
func (e *engine) random() float64 { return float64(e.source.Uint64()>>11) / (1 << 53) }

// restoreBounds returns to the true bounds, with every nonbasic variable on one.
func (e *engine) restoreBounds() {
	copy(e.lower, e.Lower)
	copy(e.upper, e.Upper)
	e.placeAll()
}

// placeAll makes everything that follows from the basis and the working bounds
// agree with them, except xB and d. Variables stay on the side where they are.
func (e *engine) placeAll() {
	e.free, e.rows.unshelved = e.free[:0], e.rows.unshelved[:0]
	for j, p := range e.position {
		if p >= 0 {
			e.x[j], e.move[j], e.lowerB[p], e.upperB[p] = 0, 0, e.lower[j], e.upper[j]
		} else {
			e.place(j, e.move[j] < 0)
		}
		e.rows.setPriced(j, p < 0 && e.lower[j] != e.upper[j])
	}
}

// place puts the nonbasic variable j at a bound: the upper one if that is wanted
// and finite, or is the only one.
func (e *engine) place(j int, wantUpper bool) {
	lower, upper := e.lower[j], e.upper[j]
	switch {
	case lower == upper:
		e.x[j], e.move[j] = lower, 0
	case upper <= math.MaxFloat64 && (wantUpper || lower < -math.MaxFloat64):
		e.x[j], e.move[j] = upper, -1
	case lower >= -math.MaxFloat64:
		e.x[j], e.move[j] = lower, 1
	default:
		e.x[j], e.move[j] = 0, 0
		e.free = append(e.free, int32(j))
	}
}

func (e *engine) isFree(j int) bool {
	return e.lower[j] < -math.MaxFloat64 && e.upper[j] > math.MaxFloat64
}

func (e *engine) isBoxed(j int) bool { return e.upper[j]-e.lower[j] <= math.MaxFloat64 }

// exchange records that variable q has taken position p with the given value,
// and that the variable which was there rests at a bound. It returns that one.
func (e *engine) exchange(p, q int, value float64, toUpper bool) int {
	leaving := int(e.head[p])
	e.head[p], e.position[q], e.position[leaving] = int32(q), int32(p), -1
	e.xB[p], e.lowerB[p], e.upperB[p] = value, e.lower[q], e.upper[q]
	e.x[q], e.d[q], e.move[q] = 0, 0, 0
	e.place(leaving, toUpper)
	e.rows.setPriced(q, false)
	e.rows.setPriced(leaving, e.lower[leaving] != e.upper[leaving])
	return leaving
}

// count records an iteration that touched about so many numbers.
func (e *engine) count(effort int) {
	e.iterations++
	e.age++
	e.effort += effort
}

// dualViolation returns by how much the reduced cost of a nonbasic variable
// that is not fixed has the wrong sign. It is negative if the sign is right.
func (e *engine) dualViolation(j int) float64 {
	if e.move[j] == 0 {
		return math.Abs(e.d[j])
	}
	return -e.move[j] * e.d[j]
}

// violations sums up infeasibilities.
type violations struct{ sum, largest float64 }

func (v *violations) add(amount float64) {
	if !(amount <= 0) {
		v.sum, v.largest = v.sum+amount, max(v.largest, amount)
	}
}

func (e *engine) primalViolations() (v violations) {
	for p, j := range e.head {
		v.add(e.lower[j] - e.xB[p])
		v.add(e.xB[p] - e.upper[j])
	}
	return v
}

func (e *engine) dualViolations() (v violations) {
	for j, priced := range e.rows.priced {
		if priced {
			v.add(e.dualViolation(j))
		}
	}
	return v
}

// objective returns the value of the current point under the given costs.
func (e *engine) objective(cost []float64) float64 {
	sum := kernels.Dot(cost, e.x)
	for p, j := range e.head {
		sum += cost[j] * e.xB[p]
	}
	return sum
}

// mustStop reports progress, and says whether and why to stop iterating.
func (e *engine) mustStop() (outcome, bool) {
	if e.monitor.Stop(e.iterations) {
		return stopped, true
	}
	if e.monitor.ReportDue() {
		e.monitor.Report(model.Progress{
			Phase: e.phase, Iterations: e.iterations,
			Objective:           e.problem.Offset + e.objective(e.Cost)/e.CostScale,
			PrimalInfeasibility: e.primalViolations().sum, DualInfeasibility: e.dualViolations().sum,
		})
	}
	return failed, e.broken || e.iterations > e.giveUp
}
