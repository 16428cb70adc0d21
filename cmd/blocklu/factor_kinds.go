package main

import (
	"context"
	"errors"
	"fmt"
	"math"
	"runtime"
	"slices"
	"time"

	"github.com/blocklu/blocklu/ldl"
	"github.com/blocklu/blocklu/lu"
	"github.com/blocklu/blocklu/sparse"
)

// factors is what the factor command needs of LU and LDLᵀ factors.
type factors interface {
	Solve(x *sparse.Vector)
	SolveTo(dst []float64, trans bool, b []float64) error
	leastSquares(x, b []float64) error
	panels() ([]spyPanel, error)
}

func solveOnce(f factors, b []float64) []float64 {
	v := sparse.NewVector(len(b))
	v.SetDense(b)
	f.Solve(v)
	return slices.Clone(v.Values())
}

// factorError tells a factorization that broke down from options that are bad.
func factorError(err error) error {
	if errors.Is(err, lu.ErrMemoryLimit) {
		return noAnswer(fmt.Errorf("%w; -max-memory sets it", err))
	}
	if errors.Is(err, sparse.ErrNotFinite) || errors.Is(err, sparse.ErrTooLarge) || errors.Is(err, ldl.ErrFrontTooLarge) {
		return noAnswer(err)
	}
	return err
}

// measure starts to count a factorization's time and memory, until stop is called.
func (r *factorRecord) measure() (stop func()) {
	var before, after runtime.MemStats
	runtime.ReadMemStats(&before)
	start := time.Now()
	return func() {
		r.Seconds = time.Since(start).Seconds()
		runtime.ReadMemStats(&after)
		r.AllocatedBytes = after.TotalAlloc - before.TotalAlloc
	}
}

func (r *factorRecord) progress(s *session) func(pivots, total int) {
	return func(pivots, total int) { s.progress("%s: %d of %d pivots", r.Name, pivots, total) }
}

type luFactors struct {
	*lu.Factor
	ctx context.Context
}

func (f *factorFlags) factorizeLU(s *session, a *sparse.Matrix, r *factorRecord) (factors, error) {
	options := f.options
	options.Progress = r.progress(s)
	stop := r.measure()
	factor, err := lu.New(s.ctx, a, options)
	if stop(); err != nil {
		return nil, factorError(err)
	}
	stats := factor.Stats()
	r.Method, r.FactorBytes = stats.Method.String(), stats.Bytes
	l, u := factor.Nonzeros()
	r.Rank, r.FactorNonzeros, r.Condition = factor.Rank(), l+u, number(factor.Cond())
	return luFactors{factor, s.ctx}, nil
}

func (f luFactors) leastSquares(x, b []float64) error {
	_, err := f.LeastSquares(f.ctx, x, b, lu.LeastSquaresOptions{})
	return err
}

func (f luFactors) panels() ([]spyPanel, error) {
	l, u, _ := f.Export()
	return []spyPanel{{"L", l}, {"U", u}}, nil
}

type ldlFactors struct{ *ldl.Factor }

func (f *factorFlags) factorizeLDL(s *session, a *sparse.Matrix, r *factorRecord) (factors, error) {
	if r.Rows != r.Columns {
		return nil, fmt.Errorf("-ldl needs a symmetric matrix, and this one is %d×%d", r.Rows, r.Columns)
	}
	// Package ldl would mirror one triangle, but a file that means that says so in its header.
	var above, below bool
	if a.DoNonZero(func(i, j int, _ float64) { above, below = above || i < j, below || i > j }); above != below {
		return nil, asymmetry(a)
	}
	stop := r.measure()
	factor, err := ldl.New(s.ctx, a, ldl.Options{
		Threshold: f.options.Threshold, Tolerance: f.options.Tolerance, MemoryLimit: f.options.MemoryLimit, Progress: r.progress(s),
	})
	if stop(); errors.Is(err, ldl.ErrNotSymmetric) {
		return nil, asymmetry(a)
	} else if err != nil {
		return nil, factorError(err)
	}
	inertia, stats := factor.Inertia(), factor.Stats()
	r.Method, r.FactorBytes = "ldl", stats.Bytes
	r.Rank, r.Inertia = factor.Rank(), []int{inertia.Positive, inertia.Negative, inertia.Zero}
	r.FactorNonzeros, r.Condition = stats.Nonzeros+r.Rank+stats.TwoByTwo, number(factor.Cond())
	return ldlFactors{factor}, nil
}

// asymmetry names the mirror images that differ most, counting from 1 as files do.
func asymmetry(a *sparse.Matrix) error {
	row, col, worst := 0, 0, 0.0
	a.DoNonZero(func(i, j int, v float64) {
		if gap := math.Abs(v - a.At(j, i)); gap > worst {
			row, col, worst = i, j, gap
		}
	})
	return fmt.Errorf("-ldl needs a symmetric matrix, but entry (%d, %d) is %g and (%d, %d) is %g", row+1, col+1, a.At(row, col), col+1, row+1, a.At(col, row))
}

func (f ldlFactors) leastSquares(_, _ []float64) error {
	return fmt.Errorf("%w and the equations contradict each other: leave out -ldl for a least-squares solution", ldl.ErrSingular)
}

func (f ldlFactors) panels() ([]spyPanel, error) {
	l, d, _, err := f.Export()
	return []spyPanel{{"L", l}, {"D", d}}, err
}
