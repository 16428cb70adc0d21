package qp

import (
	"cmp"
	"slices"
)

// projectedSearch minimizes the subproblem's objective along the projection of
// x + αp on the bounds, for 0 ≤ α ≤ 1.
//
// Since x + p is the subspace minimizer, the objective at x + p + e exceeds the
// minimum by ½eᵀMe, where M = H + γI + AᵀA/δ. Between two breakpoints
// e = e0 + αd, with d the part of p that has not met its bound.
type projectedSearch struct {
	points []breakpoint
	e0, d  product
}

type breakpoint struct {
	step     float64
	variable int
}

// product is a vector v with H·v and A·v.
type product struct{ v, h, a []float64 }

func newProjectedSearch(s *state) projectedSearch {
	vectors := func() product {
		return product{make([]float64, s.vars), make([]float64, s.vars), make([]float64, s.Rows)}
	}
	return projectedSearch{e0: vectors(), d: vectors()}
}

// entry returns (M·v)ⱼ.
func (v product) entry(r *regularized, j int) float64 {
	return v.h[j] + r.gammaOf(j)*v.v[j] + r.Column(j).Dot(v.a)/r.delta
}

// add computes v += alpha·eⱼ.
func (v product) add(r *regularized, alpha float64, j int) {
	v.v[j] += alpha
	r.kkt.AddHessianColumn(v.h, alpha, j)
	r.Column(j).AddTo(v.a, alpha)
	r.ownWork += int64(2*len(r.Column(j).Index) + r.hess.updates*r.vars + 20)
}

// run moves x, and fixes the variables that reach a bound. It returns their
// number.
func (s *projectedSearch) run(r *regularized) (fixed int) {
	s.points = s.points[:0]
	for j, p := range r.p {
		if to := r.x[j] + p; to < r.Lower[j] || to > r.Upper[j] {
			s.points = append(s.points, breakpoint{(min(max(to, r.Lower[j]), r.Upper[j]) - r.x[j]) / p, j})
		}
	}
	step := 1.0
	if len(s.points) > 0 {
		slices.SortFunc(s.points, func(a, b breakpoint) int { return cmp.Or(cmp.Compare(a.step, b.step), a.variable-b.variable) })
		step, fixed = s.bestStep(r)
	}
	for j, p := range r.p {
		if p != 0 {
			r.x[j] = min(max(r.x[j]+step*p, r.Lower[j]), r.Upper[j])
		}
	}
	for _, point := range s.points[:fixed] {
		if j := point.variable; r.p[j] < 0 {
			r.x[j], r.status[j] = r.Lower[j], atLower
		} else {
			r.x[j], r.status[j] = r.Upper[j], atUpper
		}
	}
	return fixed
}

// bestStep returns the global minimizer over the pieces after the first, and
// the number of breakpoints up to it.
func (s *projectedSearch) bestStep(r *regularized) (step float64, passed int) {
	copy(s.d.v, r.p)
	r.hess.mulDense(s.d.h, r.p)
	r.mulA(s.d.a, r.p)
	// eᵀMe = ee + 2α·ed + α²·dd.
	var dd float64
	for j, p := range r.p {
		s.e0.v[j], s.e0.h[j] = -p, -s.d.h[j]
		dd += p * (s.d.h[j] + r.gammaOf(j)*p)
	}
	for i, a := range s.d.a {
		s.e0.a[i] = -a
		dd += a * a / r.delta
	}
	ee, ed, best := dd, -dd, 0.0
	for k, point := range s.points {
		j, alpha := point.variable, point.step
		p := r.p[j]
		// d loses p·eⱼ, and e0 gains α·p·eⱼ.
		eBefore, dBefore := s.e0.entry(r, j), s.d.entry(r, j)
		s.e0.add(r, alpha*p, j)
		s.d.add(r, -p, j)
		eAfter, dAfter := s.e0.entry(r, j), s.d.entry(r, j)
		ee += alpha * p * (eBefore + eAfter)
		ed += alpha*p*dBefore - p*eAfter
		dd -= p * (dBefore + dAfter)

		end := 1.0
		if k+1 < len(s.points) {
			end = s.points[k+1].step
		}
		if end == alpha && k+1 < len(s.points) {
			continue // ties are fixed together
		}
		if dd > 0 {
			alpha = min(max(-ed/dd, alpha), end)
		}
		if value := ee + alpha*(2*ed+alpha*dd); passed == 0 || value <= best {
			best, step, passed = value, alpha, k+1
		}
	}
	return step, passed
}
