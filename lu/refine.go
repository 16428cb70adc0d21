package lu

import (
	"errors"
	"fmt"
	"sync"

	"github.com/blocklu/blocklu/internal/elimination/refine"
	"github.com/blocklu/blocklu/internal/work"
	"github.com/blocklu/blocklu/kernels"
	"github.com/blocklu/blocklu/sparse"
)

const epsilon = 0x1p-52

// SolveTo solves A·dst = b, or Aᵀ·dst = b if trans is set, for a matrix of any
// shape and rank. If there are many solutions, dst is the one that Solve or
// SolveTrans gives. The slices may be the same.
//
// The answer is checked against A, each equation by its own scale, and refined if
// need be. If its backward error stays above 1e-11 and 100 times Options.Tolerance, the
// error is a *SingularError when some equations depend on the others, so that b can
// contradict them (LeastSquares then applies), and otherwise ErrInaccurate. It is a
// *SingularError too if A is singular to working precision and the answer so large that
// b is lost in its rounding. A NaN or infinity in b, or an answer that overflows, gives
// sparse.ErrNotFinite. After an error dst is unchanged.
func (f *Factor) SolveTo(dst []float64, trans bool, b []float64) error {
	f.checkMade()
	m, n := f.shape(trans)
	checkLength(len(dst), n)
	checkLength(len(b), m)
	s := f.system()
	defer s.release()
	return f.explain(s.checker.SolveTo(s, dst, trans, b), trans)
}

// Refine improves a solution x of A·x = b, or of Aᵀ·x = b if trans is set, by
// iterative refinement with residuals in twice the working precision. Unless A
// is nearly singular, x ends up correct to its last digits in norm. The result
// is its backward error, ‖b − A·x‖ / (‖A‖·‖x‖ + ‖b‖) in the infinity norm.
func (f *Factor) Refine(x []float64, trans bool, b []float64) (backwardError float64, err error) {
	m, n := f.shape(trans)
	checkLength(len(x), n)
	checkLength(len(b), m)
	s := f.system()
	defer s.release()
	backwardError, err = s.checker.Refine(s, x, trans, b)
	return backwardError, f.explain(err, trans)
}

// shape returns the numbers of equations and unknowns.
func (f *Factor) shape(trans bool) (equations, unknowns int) {
	if trans {
		return f.a.cols, f.a.rows
	}
	return f.a.rows, f.a.cols
}

// explain turns an error of the checked solve into one of this package.
func (f *Factor) explain(err error, trans bool) error {
	if err == nil {
		return nil
	}
	if ill, ok := errors.AsType[*refine.IllConditionedError](err); ok {
		return &SingularError{f.Rank(), f.DependentRows(), f.DependentColumns(), ill.Condition}
	}
	if equations, _ := f.shape(trans); errors.Is(err, ErrInaccurate) && f.Rank() < equations {
		return &SingularError{Rank: f.Rank(), Rows: f.DependentRows(), Columns: f.DependentColumns()}
	}
	return fmt.Errorf("lu: %w", err)
}

// system is the workspace of one goroutine for checked solves.
type system struct {
	f       *Factor
	checker refine.Solver
	v       sparse.Vector
	scratch []float64
}

var systems = sync.Pool{New: func() any { return new(system) }}

func (f *Factor) system() *system {
	s := systems.Get().(*system)
	s.f, s.checker.Limit = f, 100*f.opts.tolerance()
	*raw(&s.v).Spare(0).State() = work.State{} // or an answer would depend on another's history
	return s
}

func (s *system) release() {
	s.f = nil
	systems.Put(s)
}

// Dims returns the shape of A.
func (s *system) Dims() (rows, cols int) { return s.f.Dims() }

// Column returns a column of A.
func (s *system) Column(j int) sparse.Column { return s.f.a.Column(j) }

// Solve sets x to the unchecked solution for b.
func (s *system) Solve(x []float64, trans bool, b []float64) {
	if f := s.f; f.goesDirect(len(b)) {
		s.scratch = work.Sized(s.scratch, f.base.scratch())
		f.base.solveDirect(x, 1, trans, b, 1, s.scratch)
		return
	}
	s.v.Resize(len(b))
	s.v.SetDense(b)
	s.f.solveLaidOut(raw(&s.v), trans)
	copy(x, s.v.Values())
}

func normInf(x []float64) float64 {
	_, size := kernels.MaxAbs(x)
	return size
}
