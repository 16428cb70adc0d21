package main

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"time"

	"github.com/blocklu/blocklu/internal/tool/residual"
	"github.com/blocklu/blocklu/kernels"
	"github.com/blocklu/blocklu/ldl"
	"github.com/blocklu/blocklu/lu"
	"github.com/blocklu/blocklu/sparse"
)

// factors is what the factor command needs of LU and LDLᵀ factors.
type factors interface {
	Solve(x *sparse.Vector)
	// solveChecked overwrites x, an unrefined solution, with a checked one.
	solveChecked(x, b []float64) error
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
	if errors.Is(err, sparse.ErrNotFinite) || errors.Is(err, sparse.ErrTooLarge) || errors.Is(err, ldl.ErrFrontTooLarge) {
		return noAnswer(err)
	}
	return err
}

type luFactors struct {
	*lu.Factor
	ctx context.Context
}

func (f *factorFlags) factorizeLU(s *session, a *sparse.Matrix, r *factorRecord) (factors, error) {
	options := f.options
	options.Progress = func(pivots, total int) { s.progress("%s: %d of %d pivots", r.Name, pivots, total) }
	start := time.Now()
	factor, err := lu.New(s.ctx, a, options)
	if err != nil {
		return nil, factorError(err)
	}
	r.Seconds = time.Since(start).Seconds()
	l, u := factor.Nonzeros()
	r.Rank, r.FactorNonzeros, r.Condition = factor.Rank(), l+u, number(factor.Cond())
	return luFactors{factor, s.ctx}, nil
}

func (f luFactors) solveChecked(x, b []float64) error { return f.SolveTo(x, false, b) }

func (f luFactors) leastSquares(x, b []float64) error {
	_, err := f.LeastSquares(f.ctx, x, b, lu.LeastSquaresOptions{})
	return err
}

func (f luFactors) panels() ([]spyPanel, error) {
	l, u, _ := f.Export()
	return []spyPanel{{"L", l}, {"U", u}}, nil
}

type ldlFactors struct {
	*ldl.Factor
	a *sparse.Matrix
}

func (f *factorFlags) factorizeLDL(s *session, a *sparse.Matrix, r *factorRecord) (factors, error) {
	if err := checkSymmetric(a); err != nil {
		return nil, err
	}
	start := time.Now()
	factor, err := ldl.New(s.ctx, a, ldl.Options{Threshold: f.options.Threshold, Tolerance: f.options.Tolerance})
	if err != nil {
		return nil, factorError(err)
	}
	r.Seconds = time.Since(start).Seconds()
	inertia, stats := factor.Inertia(), factor.Stats()
	r.Rank, r.Inertia = factor.Rank(), []int{inertia.Positive, inertia.Negative, inertia.Zero}
	r.FactorNonzeros, r.Condition = stats.Nonzeros+r.Rank+stats.TwoByTwo, number(math.NaN())
	return ldlFactors{factor, a}, nil
}

// checkSymmetric also refuses one triangle, which package ldl would mirror: a
// file that means that says so in its header.
func checkSymmetric(a *sparse.Matrix) (err error) {
	if rows, cols := a.Dims(); rows != cols {
		return fmt.Errorf("-ldl needs a symmetric matrix, and this one is %d×%d", rows, cols)
	}
	a.DoNonZero(func(i, j int, v float64) {
		if err == nil && a.At(j, i) != v {
			err = fmt.Errorf("-ldl needs a symmetric matrix, but entry (%d, %d) is %g and (%d, %d) is %g", i+1, j+1, v, j+1, i+1, a.At(j, i))
		}
	})
	return err
}

// solveChecked refines x for as long as that halves its backward error.
func (f ldlFactors) solveChecked(x, b []float64) error {
	const roundoff, acceptable = 0x1p-52, 1e-10
	e := residual.BackwardError(f.a, x, b)
	for e > roundoff {
		next := solveOnce(f, residual.Of(f.a, x, b))
		kernels.Axpy(1, x, next)
		smaller := residual.BackwardError(f.a, next, b)
		if !(smaller < e/2) {
			break
		}
		e = smaller
		copy(x, next)
	}
	switch {
	case e <= acceptable:
		return nil
	case f.Rank() < f.Size():
		return ldl.ErrSingular
	}
	return fmt.Errorf("backward error %.1e after refinement: try a larger -threshold", e)
}

func (f ldlFactors) leastSquares(_, _ []float64) error {
	return fmt.Errorf("%w and the equations contradict each other: leave out -ldl for a least-squares solution", ldl.ErrSingular)
}

func (f ldlFactors) panels() ([]spyPanel, error) {
	l, d, _, err := f.Export()
	return []spyPanel{{"L", l}, {"D", d}}, err
}
