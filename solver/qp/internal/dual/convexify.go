package dual

import (
	"context"
	"math"
	"slices"

	"github.com/blocklu/blocklu/kernels"
	"github.com/blocklu/blocklu/solver/qp/internal/dense"
)

const (
	// strictPivot is the least share of its diagonal entry that each Cholesky pivot
	// of a strictly convex matrix keeps.
	strictPivot = 1e-9
	// maxConvexified is the largest order at which a second factorization is risked.
	maxConvexified = 400
)

// factorize sets inverse and root for a positive definite o, and reports whether
// it is that. The only error is that of the context.
func (s *Solver) factorize(ctx context.Context, o Operator) (ok bool, err error) {
	if o.Full == nil {
		if slices.Min(o.Diagonal) <= 0 {
			return false, nil
		}
		s.inverse.Diagonal = make([]float64, s.n)
		for j, d := range o.Diagonal {
			s.inverse.Diagonal[j] = 1 / d
		}
	} else if s.inverse.factor, err = o.Full.Factorize(ctx, 0, strictPivot); s.inverse.factor == nil {
		return false, err
	}
	for j := range s.root {
		s.root[j] = math.Sqrt(o.entry(j))
	}
	return true, nil
}

// convexified returns H + Σ ρ·a·aᵀ over the normals a of the equations, and sets
// their weights ρ. That is positive definite if the problem is strictly convex
// where the equations hold, as in control with no cost on some states. It has the
// same minimizers, and adds ρ·aᵀx to the multiplier of each equation.
func (s *Solver) convexified() Operator {
	sum, typical := dense.NewSymmetric(s.n), 0.0
	for j := range s.n {
		s.h.addColumn(sum.Col(j), 1, j)
		typical += s.h.entry(j) / float64(s.n)
	}
	s.weight = make([]float64, len(s.value))
	for k, lower := range s.lower {
		if lower != s.upper[k] {
			continue
		}
		a := s.step
		clear(a)
		s.normals.addTo(a, 1, k)
		if length := kernels.Dot(a, a); length > 0 {
			s.weight[k], s.weighted = typical/length, append(s.weighted, k)
		}
		for j, v := range a {
			if v != 0 {
				s.normals.addTo(sum.Col(j), s.weight[k]*v, k)
			}
		}
	}
	return Operator{Full: sum}
}

// holdsWeighted reports whether every equation that convexified used is still an
// equation, and in the working set.
func (s *Solver) holdsWeighted() bool {
	for _, k := range s.weighted {
		if s.lower[k] != s.upper[k] || s.status[k] == inactive {
			return false
		}
	}
	return true
}

// added returns the part of λ that constraint k owes to convexified.
func (s *Solver) added(k int) float64 {
	if s.weight == nil {
		return 0
	}
	return s.weight[k] * s.value[k]
}
