package kkt

import (
	"context"
	"fmt"
	"slices"

	"github.com/blocklu/blocklu/border"
	"github.com/blocklu/blocklu/internal/fault"
	"github.com/blocklu/blocklu/internal/work"
	"github.com/blocklu/blocklu/internal/work/symmetry"
	"github.com/blocklu/blocklu/ldl"
	"github.com/blocklu/blocklu/sparse"
)

const none = -1

// Inertia counts the eigenvalues of K by sign.
type Inertia = ldl.Inertia

// System is a KKT matrix with its factors. It is not safe for concurrent use.
// Its methods panic on a wrong length or an index out of range. Unless a method
// says otherwise, an error leaves the System as it was, and usable.
type System struct {
	n, m    int
	h, a    *sparse.Matrix
	updates []hessianUpdate
	primal  []float64
	dual    float64
	opts    Options
	speed   bool

	free    []bool
	numFree int

	layout   layout // of K0
	next     layout // of the matrix being built
	base     base
	factors  *border.Matrix
	ready    bool
	borders  []int32 // border → its variable; n+r for row r of the updates of H
	borderOf []int32 // the inverse, or none
	policy   policy
	gauge    gauge
	stats    Stats
	// freshError is the backward error of K0 itself, if it follows a failed audit.
	freshError float64

	builder  builder
	column   sparse.Column // a new border, in K0's order
	coupling []float64     // and its entries in the other borders
	toggled  []int32
	inner    sparse.Vector // in K0's order
	tail     []float64     // by border
	refiner  refiner
}

// New returns the system of the n×n matrix h, which holds both triangles or is
// nil for zero, and the m×n matrix a. Nothing is factorized yet.
func New(h, a *sparse.Matrix, opts Options) (*System, error) {
	opts, err := opts.resolved()
	if err != nil {
		return nil, err
	}
	m, n := a.Dims()
	if h == nil {
		if h, err = sparse.FromTriplets(n, n, nil); err != nil {
			return nil, err
		}
	}
	if rows, cols := h.Dims(); rows != n || cols != n {
		return nil, fmt.Errorf("kkt: %w: H is %d×%d and A is %d×%d", sparse.ErrStructure, rows, cols, m, n)
	}
	if i, j, found := symmetry.Mismatch(n, h.Column); found {
		return nil, fmt.Errorf("kkt: %w: H(%d, %d) is %g and H(%d, %d) is %g; give both triangles", ldl.ErrNotSymmetric, i, j, h.At(i, j), j, i, h.At(j, i))
	}
	return &System{n: n, m: m, h: h, a: a, opts: opts, primal: make([]float64, n), free: make([]bool, n)}, nil
}

// Factorize makes the variables marked in free the working set, and factorizes
// its matrix. A singular one gives a *SingularError.
func (s *System) Factorize(ctx context.Context, free []bool) error {
	checkLength("free", len(free), s.n)
	return s.factorize(ctx, free, s.usualCare())
}

// Refactorize factorizes the current matrix afresh, which drops the borders.
func (s *System) Refactorize(ctx context.Context) error {
	if !s.ready {
		return ErrNotFactorized
	}
	return s.Factorize(ctx, s.free)
}

func (s *System) factorize(ctx context.Context, free []bool, c care) error {
	k0, err := s.build(&s.next, free)
	if err != nil {
		return err
	}
	if err := s.factorizeBase(ctx, k0, c); err != nil {
		return err
	}
	s.layout, s.next, s.freshError = s.next, s.layout, 0
	copy(s.free, free)
	s.numFree, s.ready = len(s.layout.variables), true
	s.borders, s.borderOf = s.borders[:0], work.Filled(s.borderOf, s.n+2*len(s.updates), none)
	s.inner.Resize(s.layout.size)
	s.resetBorder()
	return nil
}

// Reset drops the working set and its factors. H, with its updates, and the
// regularization stay.
func (s *System) Reset() {
	clear(s.free)
	s.numFree, s.ready, s.borders = 0, false, s.borders[:0]
}

// SetRegularization sets P to the diagonal primal, or to zero if that is nil,
// and δ to dual. Neither may be negative. It refactorizes if there are factors.
//
// A free slack with a zero in P takes its row out of K at no cost, so it is best
// left unregularized.
func (s *System) SetRegularization(ctx context.Context, primal []float64, dual float64) error {
	if primal == nil {
		primal = make([]float64, s.n)
	} else {
		checkLength("primal", len(primal), s.n)
		primal = slices.Clone(primal)
	}
	if err := checkFinite("primal regularization", primal); err != nil {
		return err
	}
	if j := slices.IndexFunc(primal, func(v float64) bool { return v < 0 }); j >= 0 {
		return fmt.Errorf("kkt: the primal regularization of variable %d is negative, %g", j, primal[j])
	}
	if !fault.Finite(dual) || dual < 0 {
		return fmt.Errorf("kkt: the dual regularization is %g, want a finite number, at least 0", dual)
	}
	s.primal, s.dual, primal, dual = primal, dual, s.primal, s.dual
	if !s.ready {
		return nil
	}
	if s.replaceDiagonal(ctx, primal, dual) {
		return nil
	}
	err := s.Refactorize(ctx)
	if err != nil {
		s.primal, s.dual = primal, dual
	}
	return err
}

// PreferSpeed says whether later factorizations by LDL may treat K as
// quasi-definite, as ldl.QuasiDefinite describes, and keep their ordering while
// the pattern stays. It suits a run of regularized matrices that are solved by
// SolveRefined, which falls back on threshold pivoting when it must.
func (s *System) PreferSpeed(on bool) { s.speed = on }

// IsFree reports whether variable j is free.
func (s *System) IsFree(j int) bool { return s.free[j] }

// NumFree returns the number of free variables.
func (s *System) NumFree() int { return s.numFree }

// Stats returns the counts so far, at a constant cost.
func (s *System) Stats() Stats {
	stats := s.stats
	if s.ready {
		stats.BorderSize, stats.NonzerosBase = len(s.borders), s.base.nonzeros
		stats.NonzerosY, stats.NonzerosZ = s.factors.Nonzeros()
	}
	return stats
}

// Inertia returns the inertia of K. The reduced Hessian is positive definite
// exactly when that is (NumFree, m, 0). It costs a factorization unless the
// base is LDL and there are no borders.
func (s *System) Inertia(ctx context.Context) (Inertia, error) {
	if !s.ready {
		return Inertia{}, ErrNotFactorized
	}
	if s.usesLDL() && (len(s.borders) == 0 || s.Refactorize(ctx) == nil) {
		return s.withoutUpdateRows(s.base.ldl.Inertia()), nil
	}
	f, err := s.examine(ctx, s.free, ldl.Options{})
	if err != nil {
		return Inertia{}, err
	}
	return s.withoutUpdateRows(f.Inertia()), nil
}
