package simplex

import (
	"math"

	"github.com/blocklu/blocklu/model"
)

// rayCutoffs are the sizes, relative to the largest entry, below which the
// entries of a computed ray are tried as zeros.
var rayCutoffs = [...]float64{0, 1e-14, 1e-12, 1e-10, 1e-8}

// InfeasibilityRay turns the row multipliers y of this form into a certificate
// for p, or returns nil if p.Check confirms none. The sign of y is that of the
// multipliers in a minimization of the sum of infeasibilities.
func (f *Form) InfeasibilityRay(p *model.Problem, y []float64) []float64 {
	r := &model.Result{Status: model.Infeasible}
	return confirmRay(p, r, 0, y, f.Scaling.Row, func(i int, v float64) bool {
		lower, upper := p.RowBounds(i)
		return v > 0 && !math.IsInf(lower, 0) || v < 0 && !math.IsInf(upper, 0)
	})
}

// UnboundedRay turns the direction d of this form's variables into a
// certificate for p at the unscaled point x, or returns nil if p.Check confirms
// none at the tolerance tol.
func (f *Form) UnboundedRay(p *model.Problem, x, d []float64, tol float64) []float64 {
	r := &model.Result{Status: model.Unbounded, X: x}
	return confirmRay(p, r, tol, d[:f.Cols], f.Scaling.Column, func(j int, v float64) bool {
		lower, upper := p.Bounds(j)
		return v > 0 && math.IsInf(upper, 0) || v < 0 && math.IsInf(lower, 0)
	})
}

// confirmRay unscales a ray, without the entries whose sign is not allowed, and
// drops more and more of its rounding noise until the checker accepts it.
func confirmRay(p *model.Problem, r *model.Result, tol float64, ray, scale []float64, allowed func(k int, v float64) bool) []float64 {
	largest := 0.0
	for _, v := range ray {
		largest = max(largest, math.Abs(v))
	}
	r.Ray = make([]float64, len(ray))
	for _, cutoff := range rayCutoffs {
		for k, v := range ray {
			r.Ray[k] = 0
			if math.Abs(v) > cutoff*largest && allowed(k, v) {
				r.Ray[k] = v * scale[k]
			}
		}
		if p.Check(r, tol) == nil {
			return r.Ray
		}
	}
	return nil
}
