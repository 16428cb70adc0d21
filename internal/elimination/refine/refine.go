// Package refine is the checked solve of every factorization in the module.
//
// An answer x to A·x = b is judged equation by equation: the residual of each
// is compared with its terms, |A|·|x| + |b| (Oettli and Prager, 1964), which no
// scaling of rows or columns changes. An answer that falls short is refined with
// residuals in doubled precision.
package refine

import (
	"errors"
	"fmt"
	"math"

	"github.com/blocklu/blocklu/internal/elimination/balance"
	"github.com/blocklu/blocklu/internal/fault"
	"github.com/blocklu/blocklu/internal/work"
	"github.com/blocklu/blocklu/kernels"
	"github.com/blocklu/blocklu/sparse"
)

// System is a matrix A of any shape together with its factors. A pointer type
// that implements it is passed without allocation.
type System interface {
	Dims() (rows, cols int)
	Column(j int) sparse.Column
	// Solve sets x to A⁻¹·b, or to A⁻ᵀ·b if trans is set, with no check. It must
	// not change b. The slices do not overlap.
	Solve(x []float64, trans bool, b []float64)
}

const (
	epsilon        = 0x1p-52
	maxRefinements = 10
	// An answer needs no refinement if each residual is within goodInEach of its
	// own terms, and the largest within goodInNorm of the largest terms.
	goodInEach = 1024 * epsilon
	goodInNorm = 8 * epsilon
	// badError is the default of Solver.Limit.
	badError = 1e-11
)

// ErrInaccurate is what an *InaccurateError matches.
var ErrInaccurate = errors.New("factors are too inaccurate")

// InaccurateError reports an answer that refinement could not mend. Either the
// factors are poor, or they are of deficient rank and b is not in their range.
type InaccurateError struct{ BackwardError float64 }

// Error gives the backward error.
func (e *InaccurateError) Error() string {
	return fmt.Sprintf("backward error %.1e after refinement: %v", e.BackwardError, ErrInaccurate)
}

// Unwrap returns ErrInaccurate.
func (e *InaccurateError) Unwrap() error { return ErrInaccurate }

// IllConditionedError reports an answer that is all rounding error: it satisfies
// the equations only because it is so large that b is lost among their terms.
type IllConditionedError struct {
	// Condition estimates the condition number of A in its best scaling.
	Condition float64
}

// Error gives the condition number.
func (e *IllConditionedError) Error() string {
	return fmt.Sprintf("%v to working precision, with a condition number of about %.0e", fault.ErrSingular, e.Condition)
}

// Unwrap returns fault.ErrSingular.
func (e *IllConditionedError) Unwrap() error { return fault.ErrSingular }

var errResidualOverflow = fmt.Errorf("the residual overflows: %w", fault.ErrNotFinite)

// Solver is the workspace of one goroutine. The zero value is ready, and it
// allocates nothing once warm, unless it returns an error.
type Solver struct {
	// Limit is the backward error above which SolveTo refuses an answer, if that
	// is more than 1e-11.
	Limit float64

	a     System
	trans bool
	// By unknown.
	x, before, correction []float64
	// By equation: the residual, its rounding errors while it is summed, and
	// |A|·|x| + |b|; and the weights of a combination of the equations.
	r, low, terms, combination []float64

	scales    balance.Scales
	estimator estimator
	blocks    blocks
}

func (s *Solver) start(a System, trans bool) {
	m, n := a.Dims()
	if trans {
		m, n = n, m
	}
	s.a, s.trans = a, trans
	s.x, s.r, s.terms = work.Sized(s.x, n), work.Sized(s.r, m), work.Sized(s.terms, m)
}

// SolveTo solves A·dst = b, or Aᵀ·dst = b if trans is set. The caller has checked
// the lengths. The slices may be the same, and after an error dst is unchanged.
//
// The error is an *InaccurateError, an *IllConditionedError, or one that matches
// fault.ErrNotFinite. It does not name a package.
func (s *Solver) SolveTo(a System, dst []float64, trans bool, b []float64) error {
	if err := CheckFinite("right-hand side", b); err != nil {
		return err
	}
	s.start(a, trans)
	a.Solve(s.x, trans, b)
	if err := CheckFinite("the solution overflows", s.x); err != nil {
		return err
	}
	s.roughResidual(b)
	q := s.judge(b)
	if !q.good() {
		q = s.refine(b, false)
	}
	if !q.finite() {
		return errResidualOverflow
	}
	if err := s.illConditioned(q, b); err != nil {
		return err
	}
	if limit := max(s.Limit, badError); q.inEach > limit {
		if e := s.balancedError(); !(e <= limit) {
			return &InaccurateError{e}
		}
		if e := s.contradiction(limit); e > limit {
			return &InaccurateError{e}
		}
	}
	copy(dst, s.x)
	return nil
}

// Refine improves x for as long as the corrections shrink, and returns its
// backward error ‖b − A·x‖ / (‖A‖·‖x‖ + ‖b‖) in the infinity norm.
func (s *Solver) Refine(a System, x []float64, trans bool, b []float64) (backwardError float64, err error) {
	if err := CheckFinite("right-hand side", b); err != nil {
		return 0, err
	}
	if err := CheckFinite("solution", x); err != nil {
		return 0, err
	}
	s.start(a, trans)
	copy(s.x, x)
	q := s.refine(b, true)
	scale := normInf(s.rowSums(nil))*normInf(s.x) + normInf(b)
	if !q.finite() || q.residual > 0 && !fault.Finite(scale) {
		return 0, errResidualOverflow
	}
	copy(x, s.x)
	if q.residual == 0 {
		return 0, nil
	}
	return q.residual / scale, nil
}

// Residual returns b − A·x, summed in doubled precision. It is valid until the next call.
func (s *Solver) Residual(a System, x, b []float64) []float64 {
	s.start(a, false)
	copy(s.x, x)
	s.exactResidual(b)
	return s.r
}

// refine improves s.x while the corrections shrink: to the end if fully is set,
// and otherwise until it is good. It leaves the residual and terms of the result.
func (s *Solver) refine(b []float64, fully bool) quality {
	s.before, s.correction = work.Sized(s.before, len(s.x)), work.Sized(s.correction, len(s.x))
	s.exactResidual(b)
	q, last := s.judge(b), math.Inf(1)
	for step := 0; step < maxRefinements && (fully || !q.good()); step++ {
		s.a.Solve(s.correction, s.trans, s.r)
		size := normInf(s.correction)
		if !(size < last/2) || size == 0 {
			break
		}
		copy(s.before, s.x)
		kernels.Axpy(1, s.correction, s.x)
		s.exactResidual(b)
		next := s.judge(b)
		if !next.noWorse(q) {
			copy(s.x, s.before)
			s.exactResidual(b)
			break
		}
		if q, last = next, size; size <= epsilon*normInf(s.x) {
			break
		}
	}
	return q
}

// CheckFinite returns an error that names the first NaN or infinity in x.
func CheckFinite(what string, x []float64) error {
	if i, size := kernels.MaxAbs(x); !fault.Finite(size) {
		return fmt.Errorf("%s: %w", what, &sparse.EntryError{Row: i, Value: x[i], Err: fault.ErrNotFinite})
	}
	return nil
}

func normInf(x []float64) float64 {
	_, size := kernels.MaxAbs(x)
	return size
}
