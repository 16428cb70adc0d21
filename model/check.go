package model

import (
	"errors"
	"fmt"
	"math"

	"github.com/blocklu/blocklu/sparse"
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

// Check confirms the status of r from p's own data, trusting only r.X, r.Dual
// and r.Ray. An optimum must have both residuals at most tol; that is a
// first-order test, and convexity or curvature is the solver's to establish.
// An unbounded problem needs a point feasible to tol. Rays must be exact for
// a matrix within 1e-9 of A, entry by entry, apart from rounding noise.
// Limit and NumericalFailure claim nothing and pass. The problem must be valid.
func (p *Problem) Check(r *Result, tol float64) error {
	m, n := p.Dims()
	switch r.Status {
	case Optimal, LocallyOptimal:
		if len(r.X) != n || len(r.Dual) != m {
			return unconfirmed("%d values and %d duals for %d columns and %d rows", len(r.X), len(r.Dual), n, m)
		}
		if res := p.Evaluate(r.X, r.Dual).Residuals; !(res.Primal <= tol && res.Dual <= tol) {
			return unconfirmed("primal residual %.2g and dual residual %.2g, tolerance %.2g", res.Primal, res.Dual, tol)
		}
	case Infeasible:
		return p.checkInfeasible(r.Ray)
	case Unbounded:
		if len(r.X) != n {
			return unconfirmed("%d values for %d columns", len(r.X), n)
		}
		if res := p.primalResidual(r.X, p.activities(r.X)); !(res <= tol) {
			return unconfirmed("the ray starts from a point with primal residual %.2g, tolerance %.2g", res, tol)
		}
		return p.checkUnbounded(r.X, r.Ray)
	}
	return nil
}

// sums is a vector of sums, each with the total magnitude of its terms.
type sums struct{ sum, size []float64 }

func newSums(n int) sums { return sums{make([]float64, n), make([]float64, n)} }

// dot returns cᵀx and Σ|cᵢxᵢ|.
func dot(c sparse.Column, x []float64) (sum, size float64) {
	for k, i := range c.Index {
		term := c.Value[k] * x[i]
		sum += term
		size += math.Abs(term)
	}
	return sum, size
}

// activities returns Ax.
func (p *Problem) activities(x []float64) sums {
	s := newSums(len(p.RowLower))
	for j, xj := range x {
		if xj == 0 {
			continue
		}
		c := p.Column(j)
		for k, i := range c.Index {
			s.sum[i] += c.Value[k] * xj
			s.size[i] += math.Abs(c.Value[k] * xj)
		}
	}
	return s
}

// gradient returns entry j of c + Hx, and the magnitude of its terms.
func (p *Problem) gradient(j int, x []float64) (sum, size float64) {
	if p.H != nil {
		sum, size = dot(p.H.Column(j), x)
	}
	return sum + p.Cost[j], size + math.Abs(p.Cost[j])
}

// reducedCosts returns c + Hx − Aᵀy.
func (p *Problem) reducedCosts(x, y []float64) sums {
	s := newSums(len(x))
	for j := range x {
		g, gSize := p.gradient(j, x)
		ay, aySize := dot(p.Column(j), y)
		s.sum[j], s.size[j] = g-ay, gSize+aySize
	}
	return s
}

// primalResidual returns Residuals.Primal. Here and in dualResidual, max and
// min carry a NaN through to the result.
func (p *Problem) primalResidual(x []float64, activity sums) float64 {
	worst := 0.0
	for j, v := range x {
		lower, upper := p.Bounds(j)
		worst = max(worst, max(lower-v, v-upper)/(1+math.Abs(v)))
	}
	for i, v := range activity.sum {
		lower, upper := p.RowBounds(i)
		worst = max(worst, max(lower-v, v-upper)/(1+activity.size[i]))
	}
	return worst
}

// dualResidual returns Residuals.Dual.
func (p *Problem) dualResidual(x, y []float64, activity, reduced sums) float64 {
	sign, worst := p.Sense.Sign(), 0.0
	// share[i]·|yᵢ| is the most that dropping yᵢ would disturb a reduced cost.
	share := make([]float64, len(y))
	for j, z := range reduced.sum {
		weight := 1 / (1 + reduced.size[j])
		lower, upper := p.Bounds(j)
		worst = max(worst, min(math.Abs(z)*weight, slack(sign*z, x[j], lower, upper)/(1+math.Abs(x[j]))))
		c := p.Column(j)
		for k, i := range c.Index {
			if s := math.Abs(c.Value[k]) * weight; s > share[i] {
				share[i] = s
			}
		}
	}
	for i, yi := range y {
		lower, upper := p.RowBounds(i)
		worst = max(worst, min(math.Abs(yi)*share[i], slack(sign*yi, activity.sum[i], lower, upper)/(1+activity.size[i])))
	}
	return worst
}

// slack returns the distance of v from the bound that a multiplier of a
// minimization calls for.
func slack(multiplier, v, lower, upper float64) float64 {
	if multiplier > 0 {
		return v - lower
	}
	return upper - v
}
