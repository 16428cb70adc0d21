package qp

import (
	"context"
	"fmt"
	"slices"

	"github.com/blocklu/blocklu/internal/fault"
	"github.com/blocklu/blocklu/model"
)

// SetCost changes the linear objective coefficient of a column.
func (s *Solver) SetCost(v model.Var, cost float64) error {
	if err := checkIndex("column", int(v), len(s.problem.Cost)); err != nil {
		return err
	}
	if !fault.Finite(cost) {
		return fmt.Errorf("qp: %w: cost %g for column %q: %w", model.ErrInvalid, cost, s.problem.ColumnName(int(v)), fault.ErrNotFinite)
	}
	s.problem.Cost[v] = cost
	return nil
}

// SetBounds changes the bounds of a column.
func (s *Solver) SetBounds(v model.Var, bounds model.Range) error {
	return setRange("column", int(v), s.problem.Lower, s.problem.Upper, bounds)
}

// SetRowBounds changes the bounds of a row.
func (s *Solver) SetRowBounds(i int, bounds model.Range) error {
	return setRange("row", i, s.problem.RowLower, s.problem.RowUpper, bounds)
}

func setRange(what string, k int, lower, upper []float64, bounds model.Range) error {
	if err := checkIndex(what, k, len(lower)); err != nil {
		return err
	}
	if !(bounds.Lower < model.Infinity && bounds.Upper > -model.Infinity) {
		return fmt.Errorf("qp: %w: bounds [%g, %g] for %s %d: %w", model.ErrInvalid, bounds.Lower, bounds.Upper, what, k, fault.ErrNotFinite)
	}
	lower[k], upper[k] = bounds.Lower, bounds.Upper
	return nil
}

func checkIndex(what string, k, n int) error {
	if k < 0 || k >= n {
		return fmt.Errorf("qp: %w: there is no %s %d among %d", model.ErrInvalid, what, k, n)
	}
	return nil
}

// UpdateHessian replaces H by (I + vuᵀ)·H·(I + uvᵀ), the product form of a
// quasi-Newton update. H is never formed: the update borders the KKT matrix, so
// each one adds to the cost of all later solves. A convex problem stays convex,
// and a nonconvex one goes on being treated as such.
func (s *Solver) UpdateHessian(u, v []float64) error {
	n := len(s.problem.Cost)
	if err := checkVector("u", u, n); err != nil {
		return err
	}
	if err := checkVector("v", v, n); err != nil {
		return err
	}
	s.updates = append(s.updates, [2][]float64{slices.Clone(u), slices.Clone(v)})
	return nil
}

// applyUpdates passes the waiting Hessian updates to the KKT system. With
// x = C·x̂, they are C⁻¹u and C·v there.
func (s *Solver) applyUpdates() error {
	st := s.state
	for len(s.updates) > 0 {
		u, v := make([]float64, st.vars), make([]float64, st.vars)
		for j, scale := range st.Scaling.Column {
			u[j], v[j] = s.updates[0][0][j]/scale, s.updates[0][1][j]*scale
		}
		s.updates = s.updates[1:]
		// The borders keep the factors of the block-LU mode. Only a new
		// factorization shows the inertia of a nonconvex problem.
		if s.convexity != convex || !s.active.modes.inBlockLU() {
			s.active.loaded = false
		}
		ctx := context.WithoutCancel(st.ctx)
		if !s.active.loaded {
			st.kkt.Reset()
		}
		err := st.kkt.UpdateHessian(ctx, u, v)
		if err != nil {
			s.active.loaded = false
			st.kkt.Reset()
			err = st.kkt.UpdateHessian(ctx, u, v)
		}
		if err != nil {
			return fmt.Errorf("qp: a Hessian update was dropped: %w", err)
		}
		st.hess.updates++
	}
	return nil
}
