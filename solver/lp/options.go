package lp

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"time"

	"github.com/blocklu/blocklu/basis"
	"github.com/blocklu/blocklu/format/trace"
	"github.com/blocklu/blocklu/internal/enum"
	"github.com/blocklu/blocklu/internal/fault"
	"github.com/blocklu/blocklu/model"
)

// Algorithm chooses between the simplex methods.
type Algorithm uint8

// The algorithms. Either one may finish with a few iterations of the other.
const (
	// Auto is Dual, except that a warm start which is primal feasible goes on
	// with Primal.
	Auto Algorithm = iota
	// Dual is the dual simplex method with steepest edge, bound flipping and
	// cost perturbation.
	Dual
	// Primal is the two-phase primal simplex method with EXPAND.
	Primal
)

var algorithmNames = enum.Names[Algorithm]{"auto", "dual", "primal"}

// String returns "auto", "dual" or "primal".
func (a Algorithm) String() string { return algorithmNames.String(a) }

// MarshalText returns the name that String gives.
func (a Algorithm) MarshalText() ([]byte, error) { return []byte(a.String()), nil }

// UnmarshalText accepts the names that String gives.
func (a *Algorithm) UnmarshalText(text []byte) error {
	return algorithmNames.Parse(a, "algorithm", text)
}

// Pricing chooses how the primal method picks the entering variable.
type Pricing uint8

// The pricing rules, from the fewest iterations to the cheapest.
const (
	// SteepestEdge is the projected steepest edge of Forrest and Goldfarb (1992).
	SteepestEdge Pricing = iota
	// Devex is Harris's (1973) estimate of it, which saves a solve.
	Devex
	// Partial takes the largest reduced cost in a tenth of the variables.
	Partial
)

var pricingNames = enum.Names[Pricing]{"steepest", "devex", "partial"}

// String returns "steepest", "devex" or "partial".
func (p Pricing) String() string { return pricingNames.String(p) }

// MarshalText returns the name that String gives.
func (p Pricing) MarshalText() ([]byte, error) { return []byte(p.String()), nil }

// UnmarshalText accepts the names that String gives.
func (p *Pricing) UnmarshalText(text []byte) error { return pricingNames.Parse(p, "pricing", text) }

// Options control one solve. The zero value is the good default.
type Options struct {
	Algorithm Algorithm
	Pricing   Pricing

	// Method is the basis update, and Interval a fixed number of updates
	// between factorizations; see basis.Options.
	Method   basis.Method
	Interval int

	// Tolerance bounds both model.Residuals of an optimum. Zero means 1e-7.
	Tolerance float64
	// TimeLimit and MaxIterations end the solve with model.Limit. Zero means
	// no limit.
	TimeLimit     time.Duration
	MaxIterations int

	// Cutoff, if not nil, lets the dual method end with model.CutOff as soon as it
	// proves that no point has an objective as good as *Cutoff. A solve that
	// reaches the optimum first reports that as usual.
	Cutoff *float64

	// NoPresolve turns off the reductions that a first solve makes before the
	// simplex method. A solve with Start or Trace, or from a Solver's last basis,
	// never makes them.
	NoPresolve bool
	// KeepTinyEntries takes every entry of A, cost and bound for data. Otherwise those
	// that look like round-off are ignored, and counted in model.Result.IgnoredEntries.
	KeepTinyEntries bool

	// Start is the basis to begin with. It is repaired if it is singular or has
	// the wrong number of basic variables. With nil, a Solver goes on from its
	// last basis.
	Start *model.Basis

	// Progress is called from the solving goroutine about ten times a second.
	Progress func(model.Progress)
	// Trace, if not nil, is overwritten with the scaled matrix, the first basis
	// and the pivots. It ends early if a basis has to be repaired or abandoned.
	Trace *trace.Trace
}

const defaultTolerance = 1e-7

var (
	// ErrOptions reports an option that is out of range.
	ErrOptions = fault.ErrOptions
	// ErrQuadratic reports a problem with a Hessian, which package qp solves.
	ErrQuadratic = errors.New("the objective is quadratic")
)

func (o *Options) validate(p *model.Problem) error {
	var cause string
	switch {
	case !algorithmNames.Has(o.Algorithm):
		cause = fmt.Sprintf("Algorithm is %v", o.Algorithm)
	case !pricingNames.Has(o.Pricing):
		cause = fmt.Sprintf("Pricing is %v", o.Pricing)
	case o.Method != basis.Auto && !slices.Contains(basis.Methods(), o.Method):
		cause = fmt.Sprintf("Method is %v", o.Method)
	case !(o.Tolerance >= 0 && o.Tolerance < 1):
		cause = fmt.Sprintf("Tolerance is %g, not in [0, 1)", o.Tolerance)
	case o.TimeLimit < 0 || o.MaxIterations < 0 || o.Interval < 0:
		cause = fmt.Sprintf("TimeLimit %v, MaxIterations %d and Interval %d must not be negative", o.TimeLimit, o.MaxIterations, o.Interval)
	case o.Cutoff != nil && math.IsNaN(*o.Cutoff):
		cause = "Cutoff is NaN"
	case o.Start != nil:
		return o.Start.Validate(p)
	default:
		return nil
	}
	return fault.Option("lp", "%s", cause)
}
