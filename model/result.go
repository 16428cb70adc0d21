package model

import (
	"time"

	"github.com/blocklu/blocklu/internal/work/certify"
)

// Result is the outcome of a solve, in the units and sense of the problem.
// Unless the status is an optimum, the point is where the solver stopped.
type Result struct {
	Status Status
	// Detail says which limit was reached, what failed, or that a local
	// optimum is weak. It is for people, and usually empty.
	Detail string
	// Notes say what the solver assumed or ignored, one sentence each. They are
	// for people, and usually there are none.
	Notes []string
	// IgnoredEntries counts the entries of A, costs and bounds that were taken for
	// round-off. The status holds for the problem with zeros in their place.
	IgnoredEntries int

	// Objective is the value at X, with the offset.
	Objective float64
	// X holds the columns' values and Activity is AX.
	X, Activity []float64
	// Dual is y: the objective's rate of change with each row's active bound.
	// ReducedCost is c + HX − Aᵀy. At a minimum both are nonnegative at lower
	// bounds and nonpositive at upper bounds; at a maximum, the reverse.
	Dual, ReducedCost []float64
	// Basis is the final basis or working set.
	Basis Basis

	// Ray is the certificate of an infeasible or unbounded problem.
	//
	// If Infeasible it has a multiplier y for each row, such that the least
	// yᵀr over activities r within the row bounds exceeds the greatest yᵀAx
	// over x within the column bounds. It is nil if a pair of bounds is crossed.
	//
	// If Unbounded it has an entry for each column: X + t·Ray is feasible for
	// all t ≥ 0, and the objective improves without end.
	Ray []float64

	// Bound is set with the status CutOff: Dual proves that no feasible point has
	// a better objective.
	Bound float64

	// Residuals are those of X and Dual.
	Residuals Residuals
	// Violations are the same measures in the problem's own units.
	Violations Violations
	// Gap is the duality gap: the distance between Objective and the objective of
	// the dual at Dual, in the objective's units. It sums each multiplier times
	// the distance from the bound that its sign calls for. A multiplier that
	// calls for an absent bound counts in the dual residual instead.
	Gap float64
	// Iterations and Elapsed count this solve alone.
	Iterations int
	Elapsed    time.Duration
}

// Progress is a snapshot of a running solve.
type Progress struct {
	// Phase names what the solver is doing, for people.
	Phase      string
	Iterations int
	Elapsed    time.Duration
	// Objective is that of the current point, which may be infeasible.
	Objective float64
	// PrimalInfeasibility and DualInfeasibility are sums of violations in the
	// solver's scaled form.
	PrimalInfeasibility, DualInfeasibility float64
}

// Evaluate returns a Result with the point x, the row multipliers y, and all
// that follows from them. It keeps both slices, and leaves the status, basis,
// ray and counts to the caller. It panics if a length is wrong.
func (p *Problem) Evaluate(x, y []float64) *Result {
	if m, n := p.Dims(); len(x) != n || len(y) != m {
		panic("model: point or multipliers of the wrong length")
	}
	r := &Result{X: x, Dual: y, Activity: make([]float64, len(y)), ReducedCost: make([]float64, len(x))}
	got := new(certify.Checker).Measure(p.view(), certify.Point{X: x, Y: y, Activity: r.Activity, Reduced: r.ReducedCost})
	r.Objective, r.Gap, r.Residuals = got.Objective, got.Gap, Residuals{got.Primal, got.Dual}
	r.Violations = Violations{got.ColumnViolation, got.RowViolation, got.DualViolation}
	return r
}
