// Package search is a depth-first branch and bound with Gomory cuts at the root. It is
// an example of a loop around lp.Solver, to be copied; it is not a stable API.
package search

import (
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/blocklu/blocklu/model"
	"github.com/blocklu/blocklu/solver/lp"
	"github.com/blocklu/blocklu/sparse"
)

// Solver is the part of *lp.Solver that the search uses. It is an interface so that the
// benchmark can record the calls.
type Solver interface {
	Problem() *model.Problem
	SolveInto(ctx context.Context, r *model.Result, opts lp.Options) error
	SetBounds(v model.Var, bounds model.Range) error
	AddRow(name string, bounds model.Range, terms ...model.Term) (int, error)
	SaveBasis(dst *lp.Snapshot) error
	RestoreBasis(src *lp.Snapshot) error
	BasicVariables(dst []lp.Variable) ([]lp.Variable, error)
	TableauRow(columns, rows *sparse.Vector, position int) error
}

// Limits bound the work of a search.
type Limits struct{ CutRounds, Nodes int }

// Outcome is the best integer point found, and what it took.
type Outcome struct {
	// X is nil if none was found.
	X         []float64
	Objective float64
	// Complete says that the whole tree was searched, so X is optimal or there is none.
	Complete                bool
	Cuts, Nodes, Iterations int
}

// integrality is how far from a whole number an integer column may be.
const integrality = 1e-6

type search struct {
	Outcome
	ctx     context.Context
	solver  Solver
	limits  Limits
	problem *model.Problem // with the bounds of the present node
	result  model.Result   // reused by every solve
	options lp.Options
	saved   []*lp.Snapshot // by depth
}

// Run searches the problem that the solver holds, and leaves the cuts in it.
func Run(ctx context.Context, solver Solver, limits Limits) (Outcome, error) {
	s := &search{ctx: ctx, solver: solver, limits: limits, problem: solver.Problem()}
	s.Complete = true
	for range limits.CutRounds {
		if err := s.solve(); err != nil {
			return Outcome{}, err
		}
		if added, err := s.addCuts(); err != nil {
			return Outcome{}, err
		} else if added == 0 {
			break
		}
	}
	err := s.visit(0)
	return s.Outcome, err
}

func (s *search) solve() error {
	if err := s.solver.SolveInto(s.ctx, &s.result, s.options); err != nil {
		return err
	}
	s.Iterations += s.result.Iterations
	if status := s.result.Status; !status.IsAnswer() || status == model.Unbounded {
		return fmt.Errorf("a relaxation ended with the status %v %s", status, s.result.Detail)
	}
	return nil
}

// visit solves the present node, and searches the tree below it.
func (s *search) visit(depth int) error {
	if s.Nodes >= s.limits.Nodes {
		s.Complete = false
		return nil
	}
	s.Nodes++
	if err := s.solve(); err != nil || !s.isPromising() {
		return err
	}
	j := s.mostFractional()
	if j < 0 {
		s.accept()
		return nil
	}
	if depth == len(s.saved) {
		s.saved = append(s.saved, new(lp.Snapshot))
	}
	if err := s.solver.SaveBasis(s.saved[depth]); err != nil {
		return err
	}
	x, whole := s.result.X[j], model.Between(s.problem.Lower[j], s.problem.Upper[j])
	children := [2]model.Range{model.Between(whole.Lower, math.Floor(x)), model.Between(math.Ceil(x), whole.Upper)}
	if x-math.Floor(x) > 0.5 {
		children[0], children[1] = children[1], children[0]
	}
	if err := s.descend(depth, j, children[0]); err != nil {
		return err
	}
	// The other child is one bound away from this node, however deep the first went.
	if err := s.solver.RestoreBasis(s.saved[depth]); err != nil {
		return err
	}
	if err := s.descend(depth, j, children[1]); err != nil {
		return err
	}
	return s.setBounds(j, whole)
}

func (s *search) descend(depth, j int, bounds model.Range) error {
	if err := s.setBounds(j, bounds); err != nil {
		return err
	}
	return s.visit(depth + 1)
}

func (s *search) setBounds(j int, bounds model.Range) error {
	s.problem.Lower[j], s.problem.Upper[j] = bounds.Lower, bounds.Upper
	return s.solver.SetBounds(model.Var(j), bounds)
}

// isPromising reports whether the node may hold a better point than the best so far.
func (s *search) isPromising() bool {
	cutoff := s.options.Cutoff
	return s.result.Status == model.Optimal && (cutoff == nil || s.problem.Sense.Sign()*(s.result.Objective-*cutoff) < 0)
}

// accept keeps the present point, and from now on cuts off nodes that cannot beat it.
func (s *search) accept() {
	s.X, s.Objective = slices.Clone(s.result.X), s.result.Objective
	cutoff := s.Objective - s.problem.Sense.Sign()*1e-9*(1+math.Abs(s.Objective))
	s.options.Cutoff = &cutoff
}

// mostFractional returns the integer column that is farthest from a whole number, or −1.
func (s *search) mostFractional() int {
	best, farthest := -1, integrality
	for j, x := range s.result.X {
		if distance := math.Abs(x - math.Round(x)); distance > farthest && s.problem.IsInteger(j) {
			best, farthest = j, distance
		}
	}
	return best
}
