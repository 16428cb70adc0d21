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
	s.costsChanged()
	return nil
}

// SetCosts changes all linear objective coefficients. After an error none has
// changed.
func (s *Solver) SetCosts(cost []float64) error {
	if err := checkVector("cost", cost, len(s.problem.Cost)); err != nil {
		return err
	}
	copy(s.problem.Cost, cost)
	s.costsChanged()
	return nil
}

func (s *Solver) costsChanged() {
	if s.newCosts = true; s.small.method != nil {
		s.small.method.CostsChanged()
	}
}

func (s *Solver) boundsChanged() {
	if s.small.method != nil {
		s.small.method.BoundsChanged()
	}
}

// SetAllBounds changes the bounds of all columns. After an error none has changed.
func (s *Solver) SetAllBounds(lower, upper []float64) error {
	return s.setRanges("column", s.problem.Lower, s.problem.Upper, lower, upper)
}

// SetAllRowBounds changes the bounds of all rows. After an error none has changed.
func (s *Solver) SetAllRowBounds(lower, upper []float64) error {
	return s.setRanges("row", s.problem.RowLower, s.problem.RowUpper, lower, upper)
}

func (s *Solver) setRanges(what string, toLower, toUpper, lower, upper []float64) error {
	if len(lower) != len(toLower) || len(upper) != len(toLower) {
		return fmt.Errorf("qp: %w: %d lower and %d upper bounds for %d %ss", model.ErrInvalid, len(lower), len(upper), len(toLower), what)
	}
	for k, l := range lower {
		if !usable(l, upper[k]) {
			return badRange(what, k, l, upper[k])
		}
	}
	copy(toLower, lower)
	copy(toUpper, upper)
	s.boundsChanged()
	return nil
}

func usable(lower, upper float64) bool { return lower < model.Infinity && upper > -model.Infinity }

func badRange(what string, k int, lower, upper float64) error {
	return fmt.Errorf("qp: %w: bounds [%g, %g] for %s %d: %w", model.ErrInvalid, lower, upper, what, k, fault.ErrNotFinite)
}

// SetBounds changes the bounds of a column.
func (s *Solver) SetBounds(v model.Var, bounds model.Range) error {
	return s.setRange("column", int(v), s.problem.Lower, s.problem.Upper, bounds)
}

// SetRowBounds changes the bounds of a row.
func (s *Solver) SetRowBounds(i int, bounds model.Range) error {
	return s.setRange("row", i, s.problem.RowLower, s.problem.RowUpper, bounds)
}

func (s *Solver) setRange(what string, k int, lower, upper []float64, bounds model.Range) error {
	if err := checkIndex(what, k, len(lower)); err != nil {
		return err
	}
	if !usable(bounds.Lower, bounds.Upper) {
		return badRange(what, k, bounds.Lower, bounds.Upper)
	}
	lower[k], upper[k] = bounds.Lower, bounds.Upper
	s.boundsChanged()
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
	for st.hess.updates < len(s.updates) {
		if err := st.needKKT(); err != nil {
			return fmt.Errorf("qp: %w", err)
		}
		u, v, next := make([]float64, st.vars), make([]float64, st.vars), s.updates[st.hess.updates]
		for j, scale := range st.Scaling.Column {
			u[j], v[j] = next[0][j]/scale, next[1][j]*scale
		}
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
			s.updates = slices.Delete(s.updates, st.hess.updates, st.hess.updates+1)
			return fmt.Errorf("qp: a Hessian update was dropped: %w", err)
		}
		st.hess.updates++
	}
	return nil
}
