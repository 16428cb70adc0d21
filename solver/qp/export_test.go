package qp

import (
	"context"

	"github.com/blocklu/blocklu/model"
	"github.com/blocklu/blocklu/solver/internal/simplex"
)

// SolveByGuess runs the default's plan for a large convex problem on any convex
// problem.
func (s *Solver) SolveByGuess(ctx context.Context) (*model.Result, error) {
	s.monitor, s.convexity = *simplex.NewMonitor(ctx, 0, 0, nil), convex
	r := run{Solver: s, opts: Options{Tolerance: defaultTolerance}, until: unlimited}
	if err := s.prepare(ctx, &r.opts); err != nil {
		return nil, err
	}
	return r.follow(r.plan()[1:]), nil
}
