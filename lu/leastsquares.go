package lu

import (
	"cmp"
	"context"
	"fmt"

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
// of x in dependent columns are zero: this is not the solution of least norm.
//
// If the iterations run out (ErrNoConvergence) or ctx ends, x and the result
// hold the best answer so far.
func (f *Factor) LeastSquares(ctx context.Context, x, b []float64, opts LeastSquaresOptions) (LeastSquaresResult, error) {
	var result LeastSquaresResult
	s := f.newSystem(false)
	checkLength(len(x), len(s.x))
	checkLength(len(b), len(s.r))
	if !(opts.Tolerance >= 0 && opts.Tolerance < 1) || opts.MaxIterations < 0 {
		return result, fmt.Errorf("lu: least squares with Tolerance %g and MaxIterations %d: want a value in (0, 1) and a count",
			opts.Tolerance, opts.MaxIterations)
	}
	if err := checkFinite("right-hand side", b); err != nil {
		return result, err
	}
	limit := cmp.Or(opts.MaxIterations, 100+20*f.Rank())
	it := lsmr.Start(f.preconditioned(s.v), f.Rank(), b)
	var stop error
	for !it.Converged(cmp.Or(opts.Tolerance, 1e-13)) {
		if stop = ctx.Err(); stop == nil && result.Iterations == limit {
			stop = ErrNoConvergence
		}
		if stop != nil {
			stop = fmt.Errorf("lu: least squares after %d iterations: %w", result.Iterations, stop)
			break
		}
		it.Step()
		if result.Iterations++; opts.Progress != nil {
			opts.Progress(result.Iterations, it.Residual())
		}
	}
	setPrefix(s.v, it.X)
	f.SolveU(s.v)
	if err := checkFinite("the solution overflows", s.v.Values()); err != nil {
		return result, err
	}
	copy(s.x, s.v.Values())
	s.residual(b)
	copy(x, s.x)
	result.Residual = floats.Norm(s.r, 2)
	return result, stop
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
