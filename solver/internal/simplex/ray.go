package simplex

import (
	"math"

	"github.com/blocklu/blocklu/internal/work"
	"github.com/blocklu/blocklu/internal/work/certify"
	"github.com/blocklu/blocklu/kernels"

	"github.com/blocklu/blocklu/model"
)

// rayCutoffs are the sizes, relative to the largest entry, below which the
// entries of a computed ray are tried as zeros.
var rayCutoffs = [...]float64{0, 1e-14, 1e-12, 1e-10, 1e-8}

// UnboundedRay turns the direction d of this form's variables into a
// certificate for p at the unscaled point x, or returns nil if p.Check confirms
// none at the tolerance tol.
func (f *Form) UnboundedRay(p *model.Problem, x, d []float64, tol float64) []float64 {
	r := &model.Result{Status: model.Unbounded, X: x}
	if view := View(p); !FindRay(&view, r.Status, &r.Ray, d[:f.Cols], f.Scaling.Column, rayCutoffs[:], func() bool { return p.Check(r, tol) == nil }) {
		return nil
	}
	return r.Ray
}

// FindRay unscales into dst a ray that is to prove p infeasible or unbounded, without
// the entries whose sign the bounds do not allow. It drops the ray's rounding noise at
// one cutoff after another, and reports whether holds has accepted it.
func FindRay(p *certify.Problem, status model.Status, dst *[]float64, ray, scale, cutoffs []float64, holds func() bool) bool {
	allowed := func(k int, v float64) bool {
		if status == model.Infeasible {
			return v > 0 && p.RowLower[k] > -model.Infinity || v < 0 && p.RowUpper[k] < model.Infinity
		}
		return v > 0 && p.Upper[k] >= model.Infinity || v < 0 && p.Lower[k] <= -model.Infinity
	}
	_, largest := kernels.MaxAbs(ray)
	before := -1
	for _, cutoff := range cutoffs {
		*dst = work.Zeroed(*dst, len(ray))
		count := 0
		for k, v := range ray {
			if math.Abs(v) > cutoff*largest && allowed(k, v) {
				(*dst)[k] = v * scale[k]
				count++
			}
		}
		if count != before && holds() {
			return true
		}
		before = count
	}
	return false
}
