package lp

import (
	"math"
	"slices"

	"github.com/blocklu/blocklu/internal/work"

	"github.com/blocklu/blocklu/sparse"
)

// edgePricer updates every reduced cost from the pivot row, and ranks the
// variables by d²/γ. The weight γ is the squared length of a variable's edge in
// the space of the reference variables: exactly so for steepest edge, and an
// estimate for Devex.
type edgePricer struct {
	*engine
	exact     bool
	current   bool      // the weights are those of the present basis
	sums      []float64 // by variable: σᵀN, and zero between iterations
	gamma     []float64 // by variable
	reference []bool    // by variable
	ranking   ranking
	entering  float64 // the true weight of the entering variable
	misses    int     // entering variables whose weight was far off
}

const (
	minGamma     = 1e-6
	unknownGamma = 1 + 0x1p-52 // unlike any weight that is set
	// The reference framework is renewed after maxMisses weights that were off
	// by a factor of missFactor.
	maxMisses  = 5
	missFactor = 9
)

func (e *edgePricer) start(engine *engine, exact bool) {
	if e.engine = engine; !e.current || e.exact != exact {
		e.gamma, e.reference = work.Sized(e.gamma, len(e.x)), work.Sized(e.reference, len(e.x))
		e.renew()
	}
	e.current, e.exact, e.sums = true, exact, work.Zeroed(e.sums, len(e.x))
}

// addColumns makes room for so many columns after the first. They are not in the
// framework, and their weights are found when they enter.
func (e *edgePricer) addColumns(first, count int) {
	for range count * work.Bit(e.current) {
		e.gamma, e.reference = slices.Insert(e.gamma, first, unknownGamma), slices.Insert(e.reference, first, false)
	}
}

// renew makes the nonbasic variables the reference framework.
func (e *edgePricer) renew() {
	for j, p := range e.position {
		e.gamma[j], e.reference[j] = 1, p < 0
	}
	e.misses = 0
}

func (e *edgePricer) reset() {
	e.ranking.resize(len(e.x))
	for j := range e.x {
		e.revise(j)
	}
}

func (e *edgePricer) choose() int {
	if e.misses >= maxMisses {
		e.renew()
		e.reset()
	}
	return e.ranking.best()
}

func (e *edgePricer) revise(j int) {
	if e.rows.priced[j] {
		e.rank(j)
	} else {
		e.postpone(j)
	}
}

func (e *edgePricer) rank(j int) {
	merit := 0.0
	if v := e.dualViolation(j); v > e.dualTol {
		merit = v * v / e.gamma[j]
	}
	e.ranking.set(j, merit)
}

func (e *edgePricer) postpone(j int) { e.ranking.merit[j] = 0 }

// prepare forms the pivot row and, for steepest edge, leaves in tau the vector
// σ = B⁻ᵀu, where u is α at the reference variables.
func (e *edgePricer) prepare(p, q int) float64 {
	e.rows.multiply(e.rho)
	e.entering = 0
	if e.reference[q] {
		e.entering = 1
	}
	u := raw(e.tau)
	u.Clear()
	alpha, values, list := e.alpha.Values(), u.Values(), u.ListSpace()[:0]
	for _, i := range e.alpha.Pattern() {
		if e.reference[e.head[i]] {
			e.entering += alpha[i] * alpha[i]
			values[i], list = alpha[i], append(list, i)
		}
	}
	u.SetList(list)
	if e.exact {
		e.note(e.factors.SolveTrans(e.tau, e.tau))
	}
	return e.rows.product[q]
}

func (e *edgePricer) abandon() { e.rows.discard() }

// commit updates d and γ. Edge j becomes ηⱼ − r·η_q, where r is its entry of the
// pivot row over the pivot, so γⱼ becomes γⱼ − 2r·aⱼᵀσ + r²γ_q.
func (e *edgePricer) commit(p, q int) {
	row, sigma, inverse := e.rows.product, e.tau.Values(), 1/e.alpha.Values()[p]
	if g := e.gamma[q]; g != unknownGamma && (g > missFactor*max(e.entering, minGamma) || e.entering > missFactor*g) {
		e.misses++
	}
	dq, pattern := e.d[q], e.rows.pattern()
	together := e.exact && len(pattern) > len(row)/4 // it pays to form all of σᵀN at once
	if together {
		e.rows.multiplyAll(e.sums, e.tau)
	}
	for _, j := range pattern {
		r := row[j] * inverse
		row[j] = 0
		if math.Abs(r) < negligible {
			continue
		}
		e.d[j] -= r * dq
		gamma := r * r * e.entering
		if e.exact {
			sum := e.sums[j]
			if !together {
				sum = e.Column(int(j)).Dot(sigma)
			}
			gamma += e.gamma[j] - 2*r*sum
			if gamma < 1 && e.reference[j] {
				gamma = 1
			} else if gamma < minGamma {
				gamma = minGamma
			}
			e.gamma[j] = gamma
		} else if gamma > e.gamma[j] {
			e.gamma[j] = gamma
		}
		e.rank(int(j))
	}
	if together {
		clear(e.sums)
	}
	e.rows.list = e.rows.list[:0]
	e.postpone(q)
	floor := minGamma
	if !e.exact {
		floor = 1
	}
	e.gamma[e.head[p]] = max(e.entering*inverse*inverse, floor)
}

func (e *edgePricer) shift(dy *sparse.Vector) {
	e.rows.multiply(dy)
	row := e.rows.product
	for _, j := range e.rows.pattern() {
		e.d[j] -= row[j]
		e.rank(int(j))
	}
	e.rows.discard()
}
