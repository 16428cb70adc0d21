package basis

import (
	"errors"
	"fmt"
	"math"

	"github.com/blocklu/blocklu/internal/elimination/refine"
	"github.com/blocklu/blocklu/internal/work"
	"github.com/blocklu/blocklu/sparse"
)

// SolveTo solves B·dst = rhs, or Bᵀ·dst = rhs if trans is set, on slices that may be
// the same. Unlike Solve it checks its answer against B, row by row, and refines it
// if need be. If that is not enough it refactorizes and tries again.
//
// The error is sparse.ErrNotFinite for a right-hand side or a solution that is not
// finite, ErrSingular if B is singular to working precision, and otherwise
// ErrUnstable. After an error dst is unchanged.
func (b *Basis) SolveTo(dst []float64, trans bool, rhs []float64) error {
	b.checkMade()
	if len(dst) != b.m || len(rhs) != b.m {
		panic(fmt.Sprintf("basis: slices of lengths %d and %d, want %d", len(dst), len(rhs), b.m))
	}
	s := &b.system
	s.b, s.err = b, nil
	err := s.solver.SolveTo(s, dst, trans, rhs)
	if err != nil && !errors.Is(err, sparse.ErrNotFinite) && b.policy.updates > 0 && b.refactorize(inaccurate) == nil {
		err = s.solver.SolveTo(s, dst, trans, rhs)
	}
	switch {
	case err == nil:
		return nil
	case s.err != nil:
		return s.err
	case errors.Is(err, sparse.ErrNotFinite), errors.Is(err, ErrSingular):
		return fmt.Errorf("basis: %w", err)
	}
	return fmt.Errorf("basis: %w: %w", ErrUnstable, err)
}

// system is B as package refine sees it.
type system struct {
	b      *Basis
	solver refine.Solver
	vector sparse.Vector
	err    error // of the last solve
}

func (s *system) Dims() (rows, cols int)     { return s.b.m, s.b.m }
func (s *system) Column(p int) sparse.Column { return s.b.Column(p) }

func (s *system) Solve(x []float64, trans bool, rhs []float64) {
	v, solve := s.b.sized(&s.vector), s.b.Solve
	if trans {
		solve = s.b.SolveTrans
	}
	v.SetDense(rhs)
	if s.err = solve(v, v); s.err != nil {
		work.Filled(x, len(x), math.NaN())
		return
	}
	copy(x, v.Values())
}
