package kkt

import (
	"context"
	"errors"
	"fmt"
	"math"

	"github.com/blocklu/blocklu/border"
	"github.com/blocklu/blocklu/internal/work"
	"github.com/blocklu/blocklu/ldl"
	"github.com/blocklu/blocklu/lu"
	"github.com/blocklu/blocklu/sparse"
)

// care is how much a factorization trades sparsity for stability.
type care int

const (
	hasty care = iota
	usual
	careful
	// probing is usual with the margins of Repair. It is not a step between the others.
	probing
)

// tinyTolerance calls only an exact zero singular, in effect.
const tinyTolerance = 1e-30

// base is the factorization of K0. A failed factorization leaves it as it was.
type base struct {
	solver   border.Base
	form     border.Form // of the System's border.Matrix
	ldl      ldl.Factor
	care     care
	quick    bool // ldl holds factors made with hasty care
	diagonal []float64
	scale    []float64

	nonzeros        int
	work, solveWork int64
}

func (s *System) usesLDL() bool { return s.opts.Factorize == nil && s.opts.Base == LDL }

func (s *System) usualCare() care {
	if s.speed && s.usesLDL() {
		return hasty
	}
	return usual
}

// factorizeBase factorizes k0, whose layout is s.next.
func (s *System) factorizeBase(ctx context.Context, k0 *sparse.Matrix, c care) error {
	var err error
	switch {
	case s.opts.Factorize != nil:
		err = s.factorizeByUser(ctx, k0)
	case s.opts.Base == LU:
		err = s.factorizeByLU(ctx, k0, c)
	default:
		err = s.factorizeByLDL(ctx, k0, c)
	}
	s.stats.Factorizations++
	s.stats.Work += s.base.work
	// Rounding can hide the regularization from all but the careful pivots.
	if errors.Is(err, ErrSingular) && s.next.regularized && c < careful && s.opts.Factorize == nil {
		return s.factorizeBase(ctx, k0, c+1)
	}
	if err == nil {
		if s.base.care = c; c == probing {
			s.base.care = usual
		}
	}
	return err
}

func (s *System) factorizeByLDL(ctx context.Context, k0 *sparse.Matrix, c care) error {
	opts := ldl.Options{Threshold: s.opts.Threshold, FullRank: true}
	switch c {
	case hasty:
		opts.Strategy = ldl.QuasiDefinite
	case probing:
		opts.Threshold, opts.Tolerance = max(opts.Threshold, rankThreshold), rankTolerance
	case careful:
		opts.Strategy, opts.Threshold = ldl.Equilibrated, max(opts.Threshold, 0.1)
	}
	if s.next.regularized {
		opts.Tolerance = tinyTolerance
	}
	b := &s.base
	opts.Scale = s.startingScale()
	if err := b.ldl.Factorize(ctx, k0, opts); err != nil {
		if singular, ok := errors.AsType[*ldl.SingularError](err); ok {
			return s.next.singular(singular.Rows)
		}
		return fmt.Errorf("kkt: %w", err)
	}
	stats := b.ldl.Stats()
	b.solver, b.nonzeros, b.solveWork = &b.ldl, stats.Nonzeros+b.ldl.Size(), stats.SolveWork
	b.quick = c == hasty
	b.work = stats.Work + int64(4*k0.Nonzeros()+s.n)
	return nil
}

// replaceDiagonal is the short way to a new regularization under PreferSpeed,
// given the old one. It reports whether it applied and succeeded.
func (s *System) replaceDiagonal(ctx context.Context, oldPrimal []float64, oldDual float64) bool {
	b, l := &s.base, &s.layout
	if s.usualCare() != hasty || !b.quick || len(s.borders) > 0 || (s.dual == 0) != (oldDual == 0) {
		return false
	}
	b.diagonal = work.Filled(b.diagonal, l.size, -s.dual)
	for p, j := range l.variables {
		if (s.primal[j] == 0) != (oldPrimal[j] == 0) {
			return false
		}
		b.diagonal[p] = s.h.At(int(j), int(j)) + s.primal[j]
	}
	for k, u := range s.updates {
		r := len(l.variables) + s.m + 2*k
		b.diagonal[r], b.diagonal[r+1] = u.gamma, 0
	}
	if b.ldl.ReplaceDiagonal(ctx, b.diagonal) != nil {
		return false
	}
	stats := b.ldl.Stats()
	b.care, b.nonzeros, b.solveWork = hasty, stats.Nonzeros+l.size, stats.SolveWork
	s.stats.Factorizations++
	s.stats.Work += stats.Work
	s.resetBorder()
	return true
}

// startingScale returns nil, or a scale that makes ldl take its pivots from A.
// Pivots on H form A·H⁻¹·Aᵀ, which is sparser but squares the condition of A.
// The sign that this matters is that C is often ill-conditioned.
func (s *System) startingScale() []float64 {
	const factor = 256
	if failures := s.stats.Reasons.Condition; s.next.regularized || failures < 2 || 16*failures < s.stats.Factorizations {
		return nil
	}
	s.base.scale = work.Filled(s.base.scale, s.next.size, 1.0/factor)
	work.Filled(s.base.scale[len(s.next.variables):], s.m, factor)
	return s.base.scale
}

func (s *System) factorizeByLU(ctx context.Context, k0 *sparse.Matrix, c care) error {
	// A planned order would be found sooner, but leaves Z several times as full.
	opts := lu.Options{Method: lu.Markowitz, Threshold: s.opts.Threshold, NoScaling: true}
	if c == careful {
		opts.Pivoting, opts.Threshold = lu.Rook, 0
	}
	if s.next.regularized {
		opts.Tolerance = tinyTolerance
	}
	f, err := lu.New(ctx, k0, opts)
	if err != nil {
		return fmt.Errorf("kkt: %w", err)
	}
	if f.Rank() < s.next.size {
		return s.next.singular(f.DependentColumns())
	}
	l, u := f.Nonzeros()
	s.adopt(f, l+u)
	return nil
}

func (s *System) factorizeByUser(ctx context.Context, k0 *sparse.Matrix) error {
	f, err := s.opts.Factorize(ctx, k0)
	switch {
	case errors.Is(err, ErrSingular):
		return new(SingularError)
	case err != nil:
		return fmt.Errorf("kkt: Options.Factorize: %w", err)
	case f == nil || f.Size() != s.next.size:
		return fmt.Errorf("kkt: Options.Factorize did not return factors of order %d", s.next.size)
	}
	if ranked, ok := f.(interface{ Rank() int }); ok && ranked.Rank() < f.Size() {
		return new(SingularError)
	}
	s.adopt(f, k0.Nonzeros())
	return nil
}

// adopt takes a base that does not count its own work, and guesses that from its
// entries as if they were spread evenly over its columns.
func (s *System) adopt(f border.Base, nonzeros int) {
	b, n, entries := &s.base, int64(f.Size()), int64(nonzeros)
	b.solver, b.nonzeros, b.solveWork = f, nonzeros, entries+4*n
	b.work = 40*(entries+n) + entries*entries/(4*n+1) + int64(s.n)
}

// resetBorder starts the block-LU factors from a new base.
func (s *System) resetBorder() {
	s.policy = policy{magnitudes: s.policy.magnitudes[:0], probe: s.policy.probe}
	solver, form := s.gauge.watch(s.base.solver, s.opts.Unsplit)
	if s.factors != nil && form == s.base.form {
		s.factors.Reset(solver)
		return
	}
	s.factors, s.base.form = border.New(solver, border.Options{Form: form, Schur: s.opts.Schur}), form
}

// appendBorder appends s.column, s.coupling and corner, on both sides.
func (s *System) appendBorder(corner float64) error {
	s.gauge = gauge{on: true, product: 1}
	err := s.factors.Append(s.column, s.column, s.coupling, s.coupling, corner)
	if s.gauge.on = false; err != nil {
		return fmt.Errorf("kkt: %w", err)
	}
	s.policy.appended++
	s.noteGrowth(s.gauge.product, corner)
	s.policy.magnitudes = append(s.policy.magnitudes, math.Sqrt(math.Abs(corner)+s.gauge.product))
	return nil
}
