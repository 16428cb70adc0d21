package kkt

import (
	"context"
	"errors"
	"math"

	"github.com/blocklu/blocklu/internal/work"
	"github.com/blocklu/blocklu/kernels"
	"github.com/blocklu/blocklu/sparse"
)

const (
	maxRefinements = 10
	// Refinement stops at goodError. Above badError the borders are dropped, and
	// above uselessError the base is factorized with more care.
	goodError    = 1e-14
	badError     = 1e-11
	uselessError = 1e-8
	// blockShare is the least part of the larger block of equations against which
	// the residual of the smaller is measured: a block that should be zero holds
	// only rounding errors.
	blockShare = 1e-5
)

// refiner holds vectors of length n+m.
type refiner struct {
	rhs, solution, best, residual, size []float64
}

func (r *refiner) resize(n int) {
	for _, v := range []*[]float64{&r.rhs, &r.solution, &r.best, &r.residual, &r.size} {
		*v = work.Sized(*v, n)
	}
}

// SolveRefined is Solve with iterative refinement. If that stalls, it drops the
// borders, and then factorizes with more care. It returns the best answer that
// it found, and its backward error: the largest residual relative to the largest
// sum of the magnitudes of an equation's terms.
func (s *System) SolveRefined(ctx context.Context, x, y []float64) (backwardError float64, err error) {
	checkLength("x", len(x), s.n)
	checkLength("y", len(y), s.m)
	if !s.ready {
		return 0, ErrNotFactorized
	}
	r := &s.refiner
	r.resize(s.n + s.m)
	copy(r.rhs, x)
	copy(r.rhs[s.n:], y)
	backwardError = math.Inf(1)
	for {
		if backwardError, err = s.refine(backwardError); errors.Is(err, sparse.ErrNotFinite) && len(s.borders) == 0 {
			return 0, err
		}
		again, cancelled := s.improveFactors(ctx, backwardError)
		if cancelled != nil {
			return 0, cancelled
		}
		if !again {
			break
		}
	}
	if math.IsInf(backwardError, 1) {
		return 0, errors.Join(errSolutionNotFinite, err)
	}
	copy(x, r.best)
	copy(y, r.best[s.n:])
	return backwardError, nil
}

// refine solves and refines with the present factors. An answer whose error is
// below best replaces refiner.best; the least error is returned.
func (s *System) refine(best float64) (float64, error) {
	r := &s.refiner
	clear(r.solution)
	copy(r.residual, r.rhs)
	previous, own := math.Inf(1), math.Inf(1)
	for step := 0; ; step++ {
		if err := s.Solve(r.residual[:s.n], r.residual[s.n:]); err != nil {
			return best, err
		}
		kernels.Axpy(1, r.residual, r.solution)
		overall, byBlock := s.measureResidual()
		if overall < best || byBlock < own && overall <= goodError {
			best, own = overall, byBlock
			copy(r.best, r.solution)
		}
		if byBlock <= goodError || !(byBlock < previous/2) || step == maxRefinements {
			return best, nil
		}
		previous = byBlock
		s.stats.Refinements++
	}
}

// improveFactors reports whether the error called for better factors and got them.
func (s *System) improveFactors(ctx context.Context, backwardError float64) (bool, error) {
	c := s.base.care
	switch {
	case len(s.borders) > 0 && backwardError > badError:
		c = s.usualCare()
	case backwardError > uselessError && c < careful && s.opts.Factorize == nil:
		c++
	default:
		return false, nil
	}
	if err := s.factorize(ctx, s.free, c); err != nil {
		s.base.care = careful // do not try again with this K0
		return false, ctx.Err()
	}
	s.stats.Reasons.Inaccurate++
	return true, nil
}

// measureResidual computes the residual of refiner.solution, and its backward
// error for the whole system and for the worse of the two blocks of equations.
func (s *System) measureResidual() (overall, byBlock float64) {
	r, n := &s.refiner, s.n
	x, y, top, bottom, size := r.solution[:n], r.solution[n:], r.residual[:n], r.residual[n:], r.size[n:]
	for i, b := range r.rhs[n:] {
		bottom[i], size[i] = b+s.dual*y[i], math.Abs(b)+math.Abs(s.dual*y[i])
	}
	updated := r.size[:n]
	clear(updated)
	for _, u := range s.updates {
		u.addTo(updated, kernels.Dot(u.uBar, x), kernels.Dot(u.v, x))
	}
	topSize, entries := 0.0, 0
	for j, free := range s.free {
		if top[j] = 0; !free {
			continue
		}
		xj, h, a := x[j], s.h.Column(j), s.a.Column(j)
		sum := updated[j] + s.primal[j]*xj
		magnitude := math.Abs(r.rhs[j]) + math.Abs(updated[j]) + math.Abs(s.primal[j]*xj)
		for k, i := range h.Index {
			t := h.Value[k] * x[i]
			sum, magnitude = sum+t, magnitude+math.Abs(t)
		}
		for k, i := range a.Index {
			t, u := a.Value[k]*y[i], a.Value[k]*xj
			sum, magnitude = sum+t, magnitude+math.Abs(t)
			bottom[i] -= u
			size[i] += math.Abs(u)
		}
		top[j], entries = r.rhs[j]-sum, entries+len(h.Index)+2*len(a.Index)
		if magnitude > topSize {
			topSize = magnitude
		}
	}
	s.stats.Work += int64(entries + 2*(n+s.m))
	_, topError := kernels.MaxAbs(top)
	_, bottomError := kernels.MaxAbs(bottom)
	_, bottomSize := kernels.MaxAbs(size)
	whole := max(topSize, bottomSize, math.SmallestNonzeroFloat64/blockShare)
	return max(topError, bottomError) / whole,
		max(topError/max(topSize, blockShare*whole), bottomError/max(bottomSize, blockShare*whole))
}
