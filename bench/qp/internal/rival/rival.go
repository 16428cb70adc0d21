// Package rival drives package qp and its peers in one way, and judges their
// answers by one rule. The build tags piqp and daqp link the installed peers.
package rival

import (
	"context"
	"math"
	"time"

	"github.com/blocklu/blocklu/bench/internal/family"
	"github.com/blocklu/blocklu/model"
	"github.com/blocklu/blocklu/solver/qp"
	"github.com/blocklu/blocklu/sparse"
)

// Run is one solver at work on one sequence. The data are already in the
// solver's own format, so First and Step hold nothing but the solver's work.
type Run interface {
	// First sets the solver up afresh, and solves the first problem.
	First()
	// Step makes change k, and solves again.
	Step(k int)
	// Answer returns the last solution.
	Answer() Answer
	Close()
}

// Answer is a point with the multipliers of its rows and bounds, signed as in
// model.Result. X is nil if the solver has none.
type Answer struct {
	X, Y, Z    []float64
	Iterations int
}

// Settings are the tolerances that a peer stops at. Package qp keeps its defaults.
type Settings struct {
	Absolute, Relative float64
	Limit              time.Duration // for package qp; PIQP has none
}

// Opener converts a sequence of minimizations to a solver's format.
type Opener func(family.Sequence, Settings) Run

// The peers are nil unless their build tags are set.
var PIQP, DAQP Opener

// Ours is the Opener of package qp.
func Ours(s family.Sequence, settings Settings) Run {
	return &ours{sequence: s, opts: qp.Options{TimeLimit: settings.Limit}}
}

type ours struct {
	sequence family.Sequence
	opts     qp.Options
	solver   *qp.Solver
	result   model.Result
	err      error
}

func (o *ours) First() {
	if o.solver, o.err = qp.New(o.sequence.Problem); o.err == nil {
		o.err = o.solver.SolveInto(context.Background(), &o.result, o.opts)
	}
}

func (o *ours) Step(k int) {
	step := &o.sequence.Steps[k]
	if step.Cost != nil && o.err == nil {
		o.err = o.solver.SetCosts(step.Cost)
	}
	if step.RowLower != nil && o.err == nil {
		o.err = o.solver.SetAllRowBounds(step.RowLower, step.RowUpper)
	}
	if o.err == nil {
		o.err = o.solver.SolveInto(context.Background(), &o.result, o.opts)
	}
}

func (o *ours) Answer() Answer {
	if o.err != nil {
		return Answer{}
	}
	return AnswerOf(&o.result)
}

// AnswerOf returns the optimum in a result of package qp, if it has one.
func AnswerOf(r *model.Result) Answer {
	if r.Status == model.Optimal || r.Status == model.LocallyOptimal {
		return Answer{r.X, r.Dual, r.ReducedCost, r.Iterations}
	}
	return Answer{}
}

func (o *ours) Close() {}

// Errors are the absolute measures by which QP solvers are usually compared.
type Errors struct{ Primal, Dual, Gap float64 }

// Worst returns the largest of the three.
func (e Errors) Worst() float64 { return max(e.Primal, e.Dual, e.Gap) }

// Judge returns the largest violation of a bound, ‖c + Hx − Aᵀy − z‖∞, and the
// distance between the primal and dual objectives. A multiplier that calls for
// an absent bound is taken as zero.
func Judge(p *model.Problem, a Answer) (e Errors) {
	if a.X == nil {
		return Errors{math.Inf(1), math.Inf(1), math.Inf(1)}
	}
	var gap exactSum
	admit := func(multiplier, value, lower, upper float64) float64 {
		e.Primal = max(e.Primal, lower-value, value-upper)
		bound := lower
		if multiplier < 0 {
			bound = upper
		}
		if math.IsInf(bound, 0) {
			return 0
		}
		gap.add(-multiplier, bound)
		return multiplier
	}
	activity, y := make([]exactSum, len(a.Y)), make([]float64, len(a.Y))
	for j, x := range a.X {
		c := p.Column(j)
		for k, i := range c.Index {
			activity[i].add(c.Value[k], x)
		}
	}
	for i, v := range activity {
		lower, upper := p.RowBounds(i)
		y[i] = admit(a.Y[i], v.value(), lower, upper)
	}
	for j, x := range a.X {
		lower, upper := p.Bounds(j)
		residual := exactSum{sum: p.Cost[j]}
		residual.addColumn(1, p.H.Column(j), a.X)
		gap.add(residual.sum, x)
		gap.add(residual.carry, x)
		residual.addColumn(-1, p.Column(j), y)
		residual.add(-1, admit(a.Z[j], x, lower, upper))
		e.Dual = max(e.Dual, math.Abs(residual.value()))
	}
	e.Gap = math.Abs(gap.value())
	return e
}

// exactSum is a sum of products in doubled precision, so that the judge adds no
// errors of its own. It shares no code with the solver that it judges.
type exactSum struct{ sum, carry float64 }

func (s *exactSum) add(a, b float64) {
	term := float64(a * b)
	large, small := s.sum, term
	if math.Abs(small) > math.Abs(large) {
		large, small = small, large
	}
	s.sum = large + small
	s.carry += math.FMA(a, b, -term) + (large - s.sum + small)
}

func (s *exactSum) addColumn(sign float64, c sparse.Column, x []float64) {
	for k, i := range c.Index {
		s.add(sign*c.Value[k], x[i])
	}
}

func (s *exactSum) value() float64 { return s.sum + s.carry }
