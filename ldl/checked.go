package ldl

import (
	"context"
	"errors"
	"fmt"
	"math"
	"sync"

	"gonum.org/v1/gonum/mat"

	"github.com/blocklu/blocklu/internal/elimination/refine"
	"github.com/blocklu/blocklu/internal/elimination/substitute"
	"github.com/blocklu/blocklu/internal/work"
	"github.com/blocklu/blocklu/internal/work/memory"
	"github.com/blocklu/blocklu/kernels"
	"github.com/blocklu/blocklu/sparse"
)

// ErrInaccurate reports factors too inaccurate for refinement to mend. A larger
// Options.Threshold, or the strategy Equilibrated, is the cure.
var ErrInaccurate = refine.ErrInaccurate

// SolveTo solves A·dst = b. Since A is symmetric, trans makes no difference. If there are
// many solutions, dst is the one that Solve gives. The slices may be the same.
//
// The answer is checked against A, each equation by its own scale, and refined if need be.
// If its backward error stays above 1e-11 and 100 times Options.Tolerance, the error is a
// *SingularError when A is singular, so that b can be outside its range, and otherwise
// ErrInaccurate. It matches ErrSingular too if A is singular to working precision and the
// answer so large that b is lost in its rounding. A NaN or infinity in b, or an answer that
// overflows, gives sparse.ErrNotFinite. After an error dst is unchanged.
func (f *Factor) SolveTo(dst []float64, trans bool, b []float64) error {
	f.checkLength(len(dst))
	f.checkLength(len(b))
	s := f.system()
	defer s.release()
	return f.explain(s.checker.SolveTo(s, dst, true, b))
}

// Refine improves a solution x of A·x = b by iterative refinement with residuals in twice
// the working precision. Unless A is nearly singular, x ends up correct to its last digits
// in norm. The result is its backward error, ‖b − A·x‖ / (‖A‖·‖x‖ + ‖b‖) in the infinity
// norm. As in SolveTo, trans makes no difference.
func (f *Factor) Refine(x []float64, trans bool, b []float64) (backwardError float64, err error) {
	f.checkLength(len(x))
	f.checkLength(len(b))
	s := f.system()
	defer s.release()
	backwardError, err = s.checker.Refine(s, x, true, b)
	return backwardError, f.explain(err)
}

// SolveMany solves A·dst = b for all columns of b, each checked and refined as by SolveTo.
// An empty dst is given the right shape. dst may be b, or overlap it in any way.
//
// The error is that of the first column to fail, or of ctx. The columns before that one
// are solved, and the later ones may be.
func (f *Factor) SolveMany(ctx context.Context, dst *mat.Dense, trans bool, b mat.Matrix) error {
	rows, _ := b.Dims()
	f.checkLength(rows)
	return refine.Share(dst, rows, b, 1, func(b mat.Matrix, first, end int) error {
		s := f.system()
		defer s.release()
		column, err := s.checker.SolveColumns(ctx, s, dst, true, b, first, end)
		return refine.AtColumn(column, f.explain(err))
	})
}

// Cond estimates the condition number ‖A‖₁·‖A⁻¹‖₁ from a few solves. The estimate is a
// lower bound, and seldom off by more than a factor of 3. It is +Inf if A is singular.
func (f *Factor) Cond() float64 {
	switch {
	case f.Rank() < f.Size():
		return math.Inf(1)
	case f.Size() == 0:
		return 1
	}
	s := f.system()
	defer s.release()
	return s.checker.Cond(s)
}

func (f *Factor) checkLength(n int) {
	if n != f.Size() {
		panic(fmt.Sprintf("ldl: vector of length %d for a matrix of order %d", n, f.Size()))
	}
}

// explain turns an error of the checked solve into one of this package.
func (f *Factor) explain(err error) error {
	switch {
	case err == nil:
		return nil
	case errors.Is(err, ErrInaccurate) && f.Rank() < f.Size():
		return &SingularError{f.DependentRows()}
	}
	return fmt.Errorf("ldl: %w", err)
}

// system is the workspace of one goroutine for checked solves. They are made as if with
// Aᵀ, whose residuals are the quicker to compute.
type system struct {
	f       *Factor
	a       *sparse.Matrix
	checker refine.Solver
	v       sparse.Vector
	scratch []float64
}

var systems = sync.Pool{New: func() any { return new(system) }}

func (f *Factor) system() *system {
	s := systems.Get().(*system)
	z := f.factors()
	s.f, s.a, s.checker.Limit = f, z.matrix(), 100*z.tolerance
	*(*work.Vector)(&s.v).Spare(0).State() = work.State{} // or an answer would depend on another's history
	return s
}

func (s *system) release() {
	s.f, s.a = nil, nil
	systems.Put(s)
}

// Dims returns the shape of A.
func (s *system) Dims() (rows, cols int) { return s.a.Dims() }

// Column returns a column of A.
func (s *system) Column(j int) sparse.Column { return s.a.Column(j) }

// Equations returns A.
func (s *system) Equations(bool) *sparse.Matrix { return s.a }

// Solve sets x to the unchecked solution for b.
func (s *system) Solve(x []float64, _ bool, b []float64) {
	s.v.Resize(len(b))
	s.v.SetDense(b)
	s.f.Solve(&s.v)
	copy(x, s.v.Values())
}

// SolveBlock solves for a block of right-hand sides.
func (s *system) SolveBlock(x []float64, _ bool, b kernels.Matrix) {
	z := s.f.factors()
	s.scratch = memory.Sized(s.scratch, (len(z.rowOf)+z.stats.LargestFront)*substitute.Lanes)
	z.solveBlock(x, b, s.scratch)
}
