package model

import (
	"fmt"
	"slices"

	"github.com/blocklu/blocklu/internal/enum"
)

// Status is the outcome of a solve.
type Status uint8

// The outcomes of a solve. The zero value claims nothing.
const (
	// NumericalFailure means that no answer passed Problem.Check.
	NumericalFailure Status = iota
	// Optimal means a global optimum of a linear or convex problem.
	Optimal
	// LocallyOptimal means that the KKT conditions of a nonconvex problem hold
	// and its reduced Hessian is positive semidefinite.
	LocallyOptimal
	// Infeasible means that no point satisfies the constraints.
	Infeasible
	// Unbounded means that feasible points improve the objective without end.
	Unbounded
	// Limit means that time or iterations ran out, or the solve was cancelled.
	Limit
	// CutOff means that no feasible point, if there is one, is as good as the
	// cutoff that the caller set. It is returned only to a caller who set one.
	CutOff
)

var statusNames = enum.Names[Status]{"numerical_failure", "optimal", "locally_optimal", "infeasible", "unbounded", "limit", "cut_off"}

// IsAnswer reports whether s settles the problem: every status but Limit and
// NumericalFailure does.
func (s Status) IsAnswer() bool { return s >= Optimal && s <= Unbounded || s == CutOff }

// String returns the name in lower case, as in "locally_optimal".
func (s Status) String() string { return statusNames.String(s) }

// MarshalText returns the name that String gives.
func (s Status) MarshalText() ([]byte, error) { return []byte(s.String()), nil }

// UnmarshalText accepts the names that String gives.
func (s *Status) UnmarshalText(text []byte) error { return statusNames.Parse(s, "status", text) }

// BasisStatus is the place of a column or row in a basis or working set. For a
// row, the bounds meant are those on its activity.
type BasisStatus uint8

// The places of a column or row.
const (
	// AtLower is nonbasic at the lower bound, or at both if they are equal.
	AtLower BasisStatus = iota
	// AtUpper is nonbasic at the upper bound.
	AtUpper
	// Basic is determined by the others through the constraints.
	Basic
	// Superbasic is off its bounds and moves with the reduced gradient. Only
	// quadratic programs have these.
	Superbasic
	// Free is nonbasic but held off its bounds: a free variable at zero, or a
	// temporary constraint.
	Free
)

var basisStatusNames = enum.Names[BasisStatus]{"lower", "upper", "basic", "superbasic", "free"}

// String returns "lower", "upper", "basic", "superbasic" or "free".
func (s BasisStatus) String() string { return basisStatusNames.String(s) }

// MarshalText returns the name that String gives.
func (s BasisStatus) MarshalText() ([]byte, error) { return []byte(s.String()), nil }

// UnmarshalText accepts the names that String gives.
func (s *BasisStatus) UnmarshalText(text []byte) error {
	return basisStatusNames.Parse(s, "basis status", text)
}

// Basis gives the place of every column and row. It is the starting point of a
// warm start.
type Basis struct {
	Columns, Rows []BasisStatus
}

// Validate returns an error unless b has a known status for each column and row
// of p. The number of basic ones may be wrong: solvers repair that.
func (b Basis) Validate(p *Problem) error {
	m, n := p.Dims()
	if len(b.Rows) != m || len(b.Columns) != n {
		return invalid("the basis has %d rows and %d columns, the problem %d and %d", len(b.Rows), len(b.Columns), m, n)
	}
	if all := slices.Concat(b.Columns, b.Rows); len(all) > 0 && slices.Max(all) > Free {
		return fmt.Errorf("model: %w: unknown basis status %d", ErrInvalid, slices.Max(all))
	}
	return nil
}
