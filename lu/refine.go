package lu

import (
	"fmt"
	"math"
	"slices"

	"github.com/blocklu/blocklu/kernels"
	"github.com/blocklu/blocklu/sparse"
)

const (
	epsilon        = 0x1p-52
	maxRefinements = 10
	// SolveTo refines an answer whose backward error is above goodError, and
	// refuses one that stays above badError and a multiple of the tolerance.
	goodError = 8 * epsilon
	badError  = 1e-11
)

var errResidualOverflow = fmt.Errorf("lu: the residual overflows: %w", sparse.ErrNotFinite)

// SolveTo solves A·dst = b, or Aᵀ·dst = b if trans is set, for a matrix of any
// shape and rank. If there are many solutions, dst is the one that Solve or
// SolveTrans gives. The slices may be the same.
//
// The answer is checked against A, and refined if need be. If its backward error
// stays above 1e-11 and 100 times Options.Tolerance, the error is a
// *SingularError when some equations depend on the others, so that b can
// contradict them (LeastSquares then applies), and otherwise ErrInaccurate. A NaN
// or infinity in b, or an answer that overflows, gives sparse.ErrNotFinite.
// After an error dst is unchanged.
func (f *Factor) SolveTo(dst []float64, trans bool, b []float64) error {
	s := f.newSystem(trans)
	checkLength(len(dst), len(s.x))
	checkLength(len(b), len(s.r))
	if err := s.solveChecked(b); err != nil {
		return err
	}
	copy(dst, s.x)
	return nil
}

// Refine improves a solution x of A·x = b, or of Aᵀ·x = b if trans is set, by
// iterative refinement with residuals in twice the working precision. Unless A
// is nearly singular, x ends up correct to its last digits in norm. The result
// is its backward error, ‖b − A·x‖ / (‖A‖·‖x‖ + ‖b‖) in the infinity norm.
func (f *Factor) Refine(x []float64, trans bool, b []float64) (backwardError float64, err error) {
	s := f.newSystem(trans)
	checkLength(len(x), len(s.x))
	checkLength(len(b), len(s.r))
	if err := checkFinite("right-hand side", b); err != nil {
		return 0, err
	}
	if err := checkFinite("solution", x); err != nil {
		return 0, err
	}
	copy(s.x, x)
	backwardError = s.refine(b, s.residual(b))
	if math.IsNaN(backwardError) {
		return 0, errResidualOverflow
	}
	copy(x, s.x)
	return backwardError, nil
}

// system is the workspace for checked solves with A or with Aᵀ.
type system struct {
	f      *Factor
	trans  bool
	norm   float64 // infinity norm of the matrix
	x      []float64
	r, low []float64 // the residual, and its rounding errors while it is summed
	v      *sparse.Vector
}

func (f *Factor) newSystem(trans bool) *system {
	m, n := f.Dims()
	if trans {
		m, n = n, m
	}
	return &system{
		f: f, trans: trans, norm: f.a.norm(trans), v: new(sparse.Vector),
		x: make([]float64, n), r: make([]float64, m), low: make([]float64, m),
	}
}

// solve returns the unchecked solution for b, valid until the next call.
func (s *system) solve(b []float64) []float64 {
	s.v.Resize(len(b))
	s.v.SetDense(b)
	if s.trans {
		s.f.SolveTrans(s.v)
	} else {
		s.f.Solve(s.v)
	}
	return s.v.Values()
}

// solveChecked sets s.x to the solution for b, refined if it needs it, and
// returns an error if that is not enough.
func (s *system) solveChecked(b []float64) error {
	if err := checkFinite("right-hand side", b); err != nil {
		return err
	}
	copy(s.x, s.solve(b))
	if err := checkFinite("the solution overflows", s.x); err != nil {
		return err
	}
	e := s.roughError(b)
	if !(e <= goodError) {
		e = s.refine(b, s.residual(b))
	}
	switch f := s.f; {
	case e <= max(badError, 100*f.opts.tolerance()):
		return nil
	case math.IsNaN(e):
		return errResidualOverflow
	case f.Rank() < len(b):
		return &SingularError{f.Rank(), f.DependentRows(), f.DependentColumns()}
	}
	return fmt.Errorf("lu: backward error %.1e after refinement: %w", e, ErrInaccurate)
}

// refine improves s.x, whose residual is in s.r and whose backward error is e,
// for as long as the corrections shrink. It returns the new backward error.
func (s *system) refine(b []float64, e float64) float64 {
	before, last := slices.Clone(s.x), math.Inf(1)
	for range maxRefinements {
		correction := s.solve(s.r)
		size := normInf(correction)
		if !(size < last/2) || size == 0 {
			break
		}
		copy(before, s.x)
		kernels.Axpy(1, correction, s.x)
		next := s.residual(b)
		if !(next <= max(e, epsilon)) {
			copy(s.x, before)
			break
		}
		if e, last = next, size; size <= epsilon*normInf(s.x) {
			break
		}
	}
	return e
}

// residual sets s.r to b − A·x, or b − Aᵀ·x, and returns the backward error, or
// NaN if that overflows.
func (s *system) residual(b []float64) float64 {
	copy(s.r, b)
	clear(s.low)
	for j := range s.f.a.cols {
		c := s.f.a.column(j)
		for k, row := range c.Index {
			to, from := int(row), j
			if s.trans {
				to, from = from, to
			}
			var lost float64
			s.r[to], lost = addProduct(s.r[to], -c.Value[k], s.x[from])
			s.low[to] += lost
		}
	}
	kernels.Axpy(1, s.low, s.r)
	return s.backwardError(b)
}

// roughError is residual in working precision, which is enough to pass an answer.
func (s *system) roughError(b []float64) float64 {
	copy(s.r, b)
	for j := range s.f.a.cols {
		if c := s.f.a.column(j); s.trans {
			s.r[j] -= c.Dot(s.x)
		} else {
			c.AddTo(s.r, -s.x[j])
		}
	}
	return s.backwardError(b)
}

func (s *system) backwardError(b []float64) float64 {
	size := normInf(s.r)
	if size == 0 {
		return 0
	}
	scale := s.norm*normInf(s.x) + normInf(b)
	if math.IsInf(scale, 0) {
		return math.NaN()
	}
	return size / scale
}

// addProduct returns c + a·b rounded, and what the rounding lost (Ogita, Rump
// and Oishi 2005).
func addProduct(c, a, b float64) (sum, lost float64) {
	p := float64(a * b) // the conversion forbids fusing
	sum = c + p
	z := sum - c
	return sum, (c - (sum - z)) + (p - z) + math.FMA(a, b, -p)
}

func normInf(x []float64) float64 {
	_, size := kernels.MaxAbs(x)
	return size
}
