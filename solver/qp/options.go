package qp

import (
	"errors"
	"fmt"
	"reflect"
	"slices"
	"time"

	"github.com/blocklu/blocklu/basis"
	"github.com/blocklu/blocklu/internal/enum"
	"github.com/blocklu/blocklu/internal/fault"
	"github.com/blocklu/blocklu/kkt"
	"github.com/blocklu/blocklu/model"
	"github.com/blocklu/blocklu/sparse"
)

// Algorithm chooses how a problem is solved.
type Algorithm uint8

// The algorithms. QPBLU, QPBLUR and BCL are for convex problems only.
const (
	// Auto chooses by the shape of the problem: a dual active-set method for a
	// strictly convex one that is small or dense, SQIC where few changes of the
	// working set are likely, and otherwise an interior method that ends exactly
	// on a working set. A nonconvex problem gets SQIC from two starts.
	Auto Algorithm = iota
	// QPBLU is the inertia-controlling active-set method of Huynh (2008), on
	// block-LU updates of the KKT matrix.
	QPBLU
	// QPBLUR reduces primal and dual regularization in stages (Maes, 2010),
	// with many changes of the working set in an iteration. QPBLU finishes.
	QPBLUR
	// BCL is the bound-constrained augmented Lagrangian form of QPBLUR. QPBLU
	// finishes if the residuals stop short of rounding error.
	BCL
	// BlockLU is QPBLU for any H: it also follows negative curvature.
	BlockLU
	// ReducedGradient is the inertia-controlling method on a basis and a dense
	// Cholesky factor of the reduced Hessian. It suits few degrees of freedom.
	ReducedGradient
	// SQIC is the inertia-controlling method in both of those modes (Gill and
	// Wong, 2015). It switches between them by counted work.
	SQIC
)

var algorithmNames = enum.Names[Algorithm]{"auto", "qpblu", "qpblur", "bcl", "block-lu", "reduced-gradient", "sqic"}

// String returns "auto", "qpblu", "qpblur", "bcl", "block-lu",
// "reduced-gradient" or "sqic".
func (a Algorithm) String() string { return algorithmNames.String(a) }

// MarshalText returns the name that String gives.
func (a Algorithm) MarshalText() ([]byte, error) { return []byte(a.String()), nil }

// UnmarshalText accepts the names that String gives.
func (a *Algorithm) UnmarshalText(text []byte) error {
	return algorithmNames.Parse(a, "algorithm", text)
}

func (a Algorithm) needsConvexity() bool { return a == QPBLU || a == QPBLUR || a == BCL }

// Options control one solve. The zero value is the good default.
type Options struct {
	Algorithm Algorithm

	// Tolerance bounds both model.Residuals of an optimum. Zero means 1e-7. The
	// methods aim at 1e-9 or better whatever it is.
	Tolerance float64
	// TimeLimit and MaxIterations end the solve with model.Limit. Zero means
	// no limit.
	TimeLimit     time.Duration
	MaxIterations int

	// Start, if not nil, makes a warm start. With nil, a Solver goes on from its
	// last point and factors.
	Start *Start

	// KKT controls the factors of the KKT matrix, and Method is the basis update
	// of the reduced-gradient mode. A Solver keeps those of its first solve.
	KKT    kkt.Options
	Method basis.Method

	// Progress is called from the solving goroutine about ten times a second.
	Progress func(model.Progress)
}

// Start is an estimate of the solution, such as the fields of the same names in
// the model.Result of a similar problem. Any of them may be left out. It need
// not be feasible, and a working set that is singular or hides negative
// curvature is repaired without leaving the point.
type Start struct {
	X, Dual []float64
	// Basis is the working set. Without it, X is projected on its bounds, and
	// the bounds and rows that it reaches or violates form the working set.
	Basis model.Basis
}

const defaultTolerance = 1e-7

var (
	// ErrOptions reports an option that is out of range, or a bad options file.
	ErrOptions = fault.ErrOptions
	// ErrNotConvex reports a nonconvex problem given to QPBLU, QPBLUR or BCL.
	ErrNotConvex = errors.New("the problem is not convex")
)

func (o *Options) validate() error {
	var cause string
	switch {
	case !algorithmNames.Has(o.Algorithm):
		cause = fmt.Sprintf("Algorithm is %v", o.Algorithm)
	case !slices.Contains(basis.Methods(), o.Method):
		cause = fmt.Sprintf("Method is %v", o.Method)
	case !(o.Tolerance >= 0 && o.Tolerance < 1):
		cause = fmt.Sprintf("Tolerance is %g, not in [0, 1)", o.Tolerance)
	case o.TimeLimit < 0 || o.MaxIterations < 0:
		cause = fmt.Sprintf("TimeLimit %v and MaxIterations %d must not be negative", o.TimeLimit, o.MaxIterations)
	default:
		return nil
	}
	return fault.Option("qp", "%s", cause)
}

// validateKKT asks package kkt, unless the options are its defaults: that would
// add a fifth to the solve of a tiny problem.
func validateKKT(opts kkt.Options) error {
	if reflect.ValueOf(opts).IsZero() {
		return nil
	}
	if _, err := kkt.New(nil, new(sparse.Matrix), opts); err != nil {
		return fmt.Errorf("qp: %w", err)
	}
	return nil
}

func (s *Start) hasBasis() bool { return len(s.Basis.Columns)+len(s.Basis.Rows) > 0 }

func (s *Start) validate(p *model.Problem) error {
	m, n := p.Dims()
	if s.X != nil {
		if err := checkVector("Start.X", s.X, n); err != nil {
			return err
		}
	}
	if s.Dual != nil {
		if err := checkVector("Start.Dual", s.Dual, m); err != nil {
			return err
		}
	}
	if s.hasBasis() {
		return s.Basis.Validate(p)
	}
	return nil
}

// checkVector returns an error unless x has n finite entries.
func checkVector(name string, x []float64, n int) error {
	if len(x) != n {
		return fmt.Errorf("qp: %w: %s has %d entries, not %d", model.ErrInvalid, name, len(x), n)
	}
	for k, v := range x {
		if !fault.Finite(v) {
			return fmt.Errorf("qp: %w: %s[%d] = %g: %w", model.ErrInvalid, name, k, v, fault.ErrNotFinite)
		}
	}
	return nil
}
