package lu

import (
	"cmp"
	"context"
	"fmt"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/blocklu/blocklu/kernels"
	"github.com/blocklu/blocklu/lu/internal/lsmr"
	"github.com/blocklu/blocklu/sparse"
)

// LeastSquaresOptions control LeastSquares. The zero value is a good default.
type LeastSquaresOptions struct {
	// Tolerance is the relative change of the preconditioned matrix and of b for
	// which the answer must be exact. The default is 1e-13.
	Tolerance float64
	// MaxIterations defaults to 100 plus 20 times the rank.
	MaxIterations int
	// Progress, if set, is called after each iteration with ‖b − A·x‖₂.
	Progress func(iteration int, residual float64)
}

// LeastSquaresResult describes the answer of LeastSquares.
type LeastSquaresResult struct {
	Iterations int
	// Residual is ‖b − A·x‖₂, computed from A.
	Residual float64
}

// LeastSquares sets x to minimize ‖b − A·x‖₂, by LSMR with U as right
// preconditioner. What remains of A is then L, so the number of iterations does
// not depend on the condition of A; it falls as Options.Threshold rises. Entries
// of x in dependent columns are zero: this is not the solution of least norm. If A
// was scaled and has dependent rows, each call factorizes its independent columns again.
//
// If the iterations run out (ErrNoConvergence) or ctx ends, x and the result
// hold the best answer so far.
func (f *Factor) LeastSquares(ctx context.Context, x, b []float64, opts LeastSquaresOptions) (LeastSquaresResult, error) {
	var result LeastSquaresResult
	checkLength(len(x), f.a.cols)
	checkLength(len(b), f.a.rows)
	if !(opts.Tolerance >= 0 && opts.Tolerance < 1) || opts.MaxIterations < 0 {
		return result, fmt.Errorf("lu: least squares with Tolerance %g and MaxIterations %d: want a value in (0, 1) and a count",
			opts.Tolerance, opts.MaxIterations)
	}
	if err := checkFinite("right-hand side", b); err != nil {
		return result, err
	}
	answer := new(sparse.Vector)
	var stop error
	switch unscaled := len(f.base.rowScale) == 0; {
	case unscaled && !f.base.isPlanned:
		result.Iterations, stop = f.iterate(ctx, answer, b, opts)
	case f.Rank() == f.a.rows: // there is a solution
		answer.Resize(len(b))
		answer.SetDense(b)
		f.Solve(answer)
	default:
		independent, columns, err := f.independent(ctx, Partial)
		if err != nil {
			return result, err
		}
		result.Iterations, stop = independent.iterate(ctx, answer, b, opts)
		values := slices.Clone(answer.Values())
		answer.Resize(len(x))
		for k, c := range columns {
			raw(answer).Forget()[c.index] = values[k] * c.scale
		}
	}
	if err := checkFinite("the solution overflows", answer.Values()); err != nil {
		return result, err
	}
	s := f.system()
	defer s.release()
	result.Residual = floats.Norm(s.checker.Residual(s, answer.Values(), b), 2)
	copy(x, answer.Values())
	return result, stop
}

// iterate sets v to the solution by LSMR, or to the best so far if it returns an error.
func (f *Factor) iterate(ctx context.Context, v *sparse.Vector, b []float64, opts LeastSquaresOptions) (iterations int, stop error) {
	limit := cmp.Or(opts.MaxIterations, 100+20*f.Rank())
	it := lsmr.Start(f.preconditioned(v), f.Rank(), b)
	for !it.Converged(cmp.Or(opts.Tolerance, 1e-13)) {
		if stop = ctx.Err(); stop == nil && iterations == limit {
			stop = ErrNoConvergence
		}
		if stop != nil {
			stop = fmt.Errorf("lu: least squares after %d iterations: %w", iterations, stop)
			break
		}
		it.Step()
		if iterations++; opts.Progress != nil {
			opts.Progress(iterations, it.Residual())
		}
	}
	setPrefix(v, it.X)
	f.SolveU(v)
	return iterations, stop
}

// preconditioned returns A·U⁻¹, the first Rank columns of L, working in v.
func (f *Factor) preconditioned(v *sparse.Vector) lsmr.Operator {
	v.Resize(f.a.rows)
	return func(dst []float64, trans bool, x []float64) {
		setPrefix(v, x)
		if trans {
			f.MulLTrans(v)
		} else {
			f.MulL(v)
		}
		kernels.Axpy(1, v.Values()[:len(dst)], dst)
	}
}

// setPrefix makes v the vector x followed by zeros.
func setPrefix(v *sparse.Vector, x []float64) {
	values := raw(v).Forget()
	clear(values[copy(values, x):])
}
