package model

import (
	"errors"
	"fmt"
	"math"

	"github.com/blocklu/blocklu/internal/work/certify"
)

// ErrUnconfirmed reports a Result whose status its data do not bear out.
var ErrUnconfirmed = errors.New("status not confirmed")

func unconfirmed(format string, args ...any) error {
	return fmt.Errorf("model: %w: %s", ErrUnconfirmed, fmt.Sprintf(format, args...))
}

// Residuals measure how far a point is from the KKT conditions. Each violation
// is relative to one plus the magnitudes of the terms summed to compute it.
type Residuals struct {
	// Primal is the largest violation of a bound: relative to 1 + |xⱼ| for a
	// column, and to 1 + Σⱼ|aᵢⱼxⱼ| for a row.
	Primal float64
	// Dual covers signs and complementarity. Each reduced cost is taken
	// relative to 1 + |cⱼ| + Σₖ|hⱼₖxₖ| + Σᵢ|aᵢⱼyᵢ|, and each row multiplier as
	// its largest share of such a sum. It counts in full, or as the relative
	// distance from the bound that its sign calls for, whichever is less.
	Dual float64
}

// Check confirms the status of r from p's own data, trusting only r.X, r.Dual,
// r.Ray and r.Bound. The problem must be valid.
//
// An optimum must have both residuals at most tol; that is a first-order test,
// and convexity or curvature is the solver's to establish. An unbounded problem
// needs a point feasible to tol. In a linear program, no row of such a point may
// be off by more than 1000·tol, unless that is within 1e-11 of the row's terms.
//
// A ray must be exact for a matrix whose entries are each within a relative
// 1e-12 of those of A, or 1e-9 in a quadratic program. For CutOff, Dual must
// prove Bound. Limit and NumericalFailure claim nothing and pass.
//
// If r.IgnoredEntries is not zero, the status may instead hold for the problem
// without its round-off, which Check finds for itself.
func (p *Problem) Check(r *Result, tol float64) error {
	if !r.Status.IsAnswer() || r.Status == Infeasible && p.HasCrossedBounds() {
		return nil
	}
	view := p.view()
	err := p.check(view, r, tol)
	if err != nil && r.IgnoredEntries > 0 {
		if clean, ignored := view.WithoutRoundOff(); ignored > 0 {
			return p.check(&clean, r, tol)
		}
	}
	return err
}

// view returns the numbers of p as the checker takes them.
func (p *Problem) view() *certify.Problem {
	return &certify.Problem{
		Sign: p.Sense.Sign(), Offset: p.Offset, Cost: p.Cost, H: p.H, A: certify.Borrow(p.A, len(p.Cost)),
		Lower: p.Lower, Upper: p.Upper, RowLower: p.RowLower, RowUpper: p.RowUpper,
	}
}

func (p *Problem) check(view *certify.Problem, r *Result, tol float64) error {
	var checker certify.Checker
	m, n := p.Dims()
	at := certify.Point{X: r.X, Y: r.Dual, Activity: make([]float64, m), Reduced: make([]float64, n)}
	switch r.Status {
	case Infeasible:
		return p.describe(checker.Infeasible(view, r.Ray), m)
	case Unbounded:
		at.Y = make([]float64, m)
	case CutOff:
		at.X = make([]float64, n)
	}
	if len(at.X) != n || len(at.Y) != m {
		return unconfirmed("%d values and %d duals for %d columns and %d rows", len(r.X), len(r.Dual), n, m)
	}
	switch got := checker.Measure(view, at); {
	case r.Status == CutOff:
		bound := checker.Bound(view, at, tol)
		if p.IsQuadratic() || math.IsNaN(got.Dual) || !(view.Sign*(bound-r.Bound) >= -tol*(1+math.Abs(r.Bound))) {
			return unconfirmed("the multipliers bound the objective by %g, not %g", bound, r.Bound)
		}
	case r.Status == Unbounded && !got.IsFeasible(view, tol):
		return unconfirmed("the ray starts from a point with primal residual %.2g and a row off by %.2g, tolerance %.2g", got.Primal, got.RowViolation, tol)
	case r.Status == Unbounded:
		return p.describe(checker.Unbounded(view, r.X, r.Ray), n)
	case !(got.Primal <= tol && got.Dual <= tol):
		return unconfirmed("primal residual %.2g and dual residual %.2g, tolerance %.2g", got.Primal, got.Dual, tol)
	case !got.IsOptimal(view, tol):
		return unconfirmed("a row is off by %.2g, which is more than rounding error, tolerance %.2g", got.Excess, tol)
	}
	return nil
}

// describe puts the flaw of a ray, which should have the given length, in words.
func (p *Problem) describe(f certify.Flaw, length int) error {
	switch f.Defect {
	case certify.Malformed:
		return unconfirmed("the proof needs a finite ray with %d entries", length)
	case certify.OpenRow:
		return unconfirmed("the ray has %.2g for row %q, which has no bound on that side", f.Value, p.RowName(f.Index))
	case certify.OpenColumn:
		return unconfirmed("the ray leaves %.2g on column %q, which has no bound on that side", f.Value, p.ColumnName(f.Index))
	case certify.NoSeparation:
		return unconfirmed("the ray separates the bounds by %.2g, with terms of size %.2g", f.Value, f.Size)
	case certify.BlockedColumn:
		return unconfirmed("the ray runs into a bound of column %q", p.ColumnName(f.Index))
	case certify.BlockedRow:
		return unconfirmed("the ray runs into a bound of row %q at rate %.2g", p.RowName(f.Index), f.Value)
	case certify.NoDescent:
		return unconfirmed("the objective has slope %.2g and curvature %.2g along the ray", f.Value, f.Size)
	}
	return nil
}
