package kkt

import (
	"context"
	"fmt"
	"slices"

	"github.com/blocklu/blocklu/internal/fault"
	"github.com/blocklu/blocklu/kernels"
	"github.com/blocklu/blocklu/sparse"
)

// hessianUpdate adds ū·vᵀ + v·ūᵀ + γ·v·vᵀ to H, where ū = H·u and γ = uᵀ·H·u. In K
// it is the two rows and columns
//
//	⎡ H   ū   v ⎤
//	⎢ ūᵀ  γ  −1 ⎥
//	⎣ vᵀ −1   0 ⎦
//
// which are borders at first, and part of K0 after the next factorization.
type hessianUpdate struct {
	uBar, v []float64
	gamma   float64
}

// updateRow returns row r of the updates, by variable.
func (s *System) updateRow(r int) []float64 {
	if r%2 == 0 {
		return s.updates[r/2].uBar
	}
	return s.updates[r/2].v
}

// withoutUpdateRows corrects an inertia for the updates' blocks [γ −1; −1 0].
func (s *System) withoutUpdateRows(in Inertia) Inertia {
	in.Positive -= len(s.updates)
	in.Negative -= len(s.updates)
	return in
}

// UpdateHessian replaces H by (I + v·uᵀ)·H·(I + u·vᵀ), the product form of a
// quasi-Newton update, without forming it. It needs no factors. Each update adds
// two dense rows to every later factorization, so start a new System after some
// tens of them.
func (s *System) UpdateHessian(ctx context.Context, u, v []float64) error {
	checkLength("u", len(u), s.n)
	checkLength("v", len(v), s.n)
	if err := checkFinite("u", u); err != nil {
		return err
	}
	if err := checkFinite("v", v); err != nil {
		return err
	}
	update := hessianUpdate{uBar: make([]float64, s.n), v: slices.Clone(v)}
	s.MulHessian(update.uBar, u)
	if update.gamma = kernels.Dot(u, update.uBar); !fault.Finite(update.gamma) {
		return fmt.Errorf("kkt: uᵀ·H·u overflows: %w", sparse.ErrNotFinite)
	}
	count := len(s.updates)
	s.updates = append(s.updates, update)
	if !s.ready {
		return nil
	}
	s.borderOf = append(s.borderOf, none, none)
	s.toggled = append(s.toggled[:0], int32(s.n+2*count), int32(s.n+2*count+1))
	if err := s.apply(ctx, s.toggled); err != nil {
		s.updates, s.borderOf = s.updates[:count], s.borderOf[:s.n+2*count]
		return err
	}
	s.observe(1)
	return nil
}

// MulHessian computes dst = H·x, with the updates and without the
// regularization. The slices must not overlap.
func (s *System) MulHessian(dst, x []float64) {
	s.h.MulVecTo(dst, false, x)
	for _, u := range s.updates {
		u.addTo(dst, kernels.Dot(u.uBar, x), kernels.Dot(u.v, x))
	}
}

// AddHessianColumn adds alpha times column j of H, as in MulHessian, to dst.
func (s *System) AddHessianColumn(dst []float64, alpha float64, j int) {
	checkLength("dst", len(dst), s.n)
	s.h.Column(j).AddTo(dst, alpha)
	for _, u := range s.updates {
		u.addTo(dst, alpha*u.uBar[j], alpha*u.v[j])
	}
}

// addTo adds the update's product with x to dst, given ūᵀ·x and vᵀ·x.
func (u hessianUpdate) addTo(dst []float64, uBarX, vX float64) {
	kernels.Axpy(vX, u.uBar, dst)
	kernels.Axpy(uBarX+u.gamma*vX, u.v, dst)
}
