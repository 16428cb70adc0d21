package qp

import (
	"context"

	"github.com/blocklu/blocklu/model"
	"github.com/blocklu/blocklu/solver/qp/internal/dense"
	"github.com/blocklu/blocklu/solver/qp/internal/dual"
)

// The dual method keeps dense matrices, so it is for small problems. These are
// the most columns at which it is still the fastest method.
const (
	dualSparseColumns = 160 // for a first solve with a sparse H
	dualDenseColumns  = 200 // with a dense H
	dualHotColumns    = 400 // for later solves, and for a dense H with many rows
	// maxDualLosses is by how many the solves that the dual method gives up may
	// outnumber those that it finishes.
	maxDualLosses = 2
)

// small is the dual method with its place in the sequence of solves.
type small struct {
	method *dual.Solver
	unfit  bool // H is not strictly convex, or the method fails too often
	losses int
	// ahead says that the method holds the latest point, and not the state.
	ahead bool
}

// suitsDual reports whether the dual method should take the next solve.
func (s *Solver) suitsDual(opts *Options) bool {
	if s.small.unfit || opts.Algorithm != Auto || len(s.updates) > 0 || opts.Start != nil && !opts.Start.hasBasis() {
		return false
	}
	m, n := s.problem.Dims()
	switch {
	case s.small.method != nil:
		return true
	case n == 0 || n > dualHotColumns:
		return false
	case s.full != nil && (n <= dualDenseColumns || 4*m >= n):
		return true
	case s.started: // the primal method is cheap while few columns move
		return n <= dualSparseColumns || 4*max(m, s.stats.DegreesOfFreedom) >= n
	}
	return n <= dualSparseColumns
}

// prepareDual reports whether the dual method is ready. It is not if the problem
// is not strictly convex, or the context has ended.
func (s *Solver) prepareDual(ctx context.Context) bool {
	h := dual.Operator{Full: s.full}
	if h.Full == nil {
		if h.Diagonal = diagonalOf(s.problem); h.Diagonal == nil {
			h.Full = minimized(dense.FromSparse(s.problem.H), s.problem.Sense)
		}
	}
	method, err := dual.New(ctx, s.problem, h)
	if method != nil && method.ProvesConvexity() {
		s.convexity = convex
	} else if method != nil {
		err = s.findConvexity(ctx)
	}
	if err == nil && s.convexity == convex {
		s.small.method = method
	}
	s.small.unfit = s.small.method == nil && ctx.Err() == nil
	return s.small.method != nil
}

// diagonalOf returns the diagonal of H for a minimum, or nil if H has other entries.
func diagonalOf(p *model.Problem) []float64 {
	diagonal := make([]float64, len(p.Cost))
	for j := range diagonal {
		switch c := hessianColumn(p, j); {
		case len(c.Index) == 1 && int(c.Index[0]) == j:
			diagonal[j] = p.Sense.Sign() * c.Value[0]
		case len(c.Index) > 0:
			return nil
		}
	}
	return diagonal
}

// solveDual reports whether the dual method ended the solve, with an optimum or
// at a limit. It leaves infeasible and ill-conditioned problems to the others.
func (s *Solver) solveDual(dst *model.Result, opts *Options) bool {
	d := s.small.method
	if opts.Start != nil {
		d.Restart(opts.Start.Basis)
	} else if s.started && !s.small.ahead {
		d.Restart(s.state.workingSet())
	}
	end := d.Solve(dst, s.stopDual)
	s.stats.DualIterations += d.Iterations
	s.stats.Work += d.Work
	switch {
	case end == dual.Stopped:
		d.Measure()
		d.Report(dst)
		dst.Status, dst.Detail = model.Limit, s.monitor.Reason()
	case end == dual.Solved && max(dst.Residuals.Primal, dst.Residuals.Dual) <= opts.Tolerance:
		dst.Status, s.small.losses = model.Optimal, max(s.small.losses-1, -maxDualLosses)
	default:
		d.Restart(model.Basis{})
		s.small.losses++
		s.small.ahead, s.small.unfit = false, s.small.losses > maxDualLosses
		return false
	}
	s.small.ahead, s.stats.DegreesOfFreedom = true, d.Freedom()
	return true
}

// stopDual reports the progress of the dual method, and whether it must stop.
func (s *Solver) stopDual(iterations int) bool {
	if iterations += s.stats.iterations(); s.monitor.Stop(iterations) {
		return true
	}
	if s.monitor.ReportDue() {
		objective, infeasibility := s.small.method.Standing()
		s.monitor.Report(model.Progress{Phase: "dual", Iterations: iterations, Objective: objective, PrimalInfeasibility: infeasibility})
	}
	return false
}
