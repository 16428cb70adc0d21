package qp

import (
	"context"

	"github.com/blocklu/blocklu/internal/work"
	"github.com/blocklu/blocklu/model"
	"github.com/blocklu/blocklu/solver/qp/internal/dense"
	"github.com/blocklu/blocklu/solver/qp/internal/dual"
)

// The dual method keeps dense matrices, so it is for small or dense problems.
const (
	// These are the most columns at which it is the fastest method for any data.
	dualSparseColumns = 160 // for a first solve with a sparse H
	dualDenseColumns  = 200 // with a dense H
	dualHotColumns    = 400 // for later solves
	// maxDualColumns keeps its matrices below about 300 MB.
	maxDualColumns = 3000
	// Its work grows with the working set, and that of the primal method with the
	// rest. They are level if a crowdedShare of the columns start violated.
	crowdedShare = 3
	// Rows are many if the columns are at most manyRows times as many.
	manyRows = 4
	// maxDualLosses is by how many the solves that the dual method gives up may
	// outnumber those that it finishes.
	maxDualLosses = 2
)

// small is the dual method with its place in the sequence of solves.
type small struct {
	method *dual.Solver
	unfit  bool // H is not strictly convex, or the method fails too often
	losses int
	// crowded says that a first solve would put too much in its working set.
	crowded bool
	// ahead says that the method holds the latest point, and not the state.
	ahead bool
}

// suitsDual reports whether the dual method should take the next solve.
func (s *Solver) suitsDual(opts *Options) bool {
	if s.small.unfit || opts.Algorithm != Auto || len(s.updates) > 0 || opts.Start != nil && !opts.Start.hasBasis() {
		return false
	}
	m, n := s.problem.Dims()
	rowsAreMany, freedom := manyRows*m >= n, s.lastFreedom
	switch {
	case s.small.method != nil:
		return true
	case n == 0 || n > maxDualColumns:
		return false
	case s.isSmall() || s.full != nil && rowsAreMany:
		return true
	case s.started && n <= dualHotColumns: // the primal method is cheap while few columns move
		return rowsAreMany || manyRows*freedom >= n
	case s.full == nil && !(rowsAreMany && s.problem.A != nil && denseShare*s.problem.A.Nonzeros() > m*n):
		return false
	case s.started:
		return 2*freedom >= n
	}
	return !s.small.crowded
}

func (s *Solver) isSmall() bool {
	n := len(s.problem.Cost)
	return n <= dualSparseColumns || s.full != nil && n <= dualDenseColumns
}

// prepareDual reports whether the dual method is ready. It is not if the problem
// is not strictly convex or is crowded, or if the context has ended.
func (s *Solver) prepareDual(ctx context.Context) bool {
	if s.small.unfit = s.full == nil && hasFlatDirection(s.problem); s.small.unfit {
		return false
	}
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
	if err != nil || method == nil || s.convexity != convex {
		s.small.unfit = ctx.Err() == nil
		return false
	}
	if m, n := s.problem.Dims(); !s.started && !s.isSmall() && (s.full == nil || manyRows*m < n) {
		s.small.crowded = method.IsCrowded(n / crowdedShare)
		if s.small.crowded {
			return false
		}
	}
	if method.Prepare(ctx) != nil {
		return false
	}
	s.small.method = method
	return true
}

// hasFlatDirection reports whether more columns are without curvature than there
// are equations to hold them. That rules out strict convexity at a glance.
func hasFlatDirection(p *model.Problem) bool {
	excess := 0
	for j := range p.Cost {
		excess += work.Bit(len(hessianColumn(p, j).Index) == 0) - work.Bit(p.Lower[j] == p.Upper[j])
	}
	for i, lower := range p.RowLower {
		excess -= work.Bit(lower == p.RowUpper[i])
	}
	return excess > 0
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
