package lp

import (
	"math"
	"slices"

	"github.com/blocklu/blocklu/solver/lp/internal/pricing"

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
	// lowerD and upperD bound the reduced costs that are feasible.
	lowerD, upperD []float64
	ranking        ranking
	entering       float64 // the true weight of the entering variable
	misses         int     // entering variables whose weight was far off
}

const (
	minGamma     = pricing.MinWeight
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
	e.lowerD, e.upperD = work.Sized(e.lowerD, len(e.x)), work.Sized(e.upperD, len(e.x))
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
	n, tol := len(e.x), e.dualTol
	priced, move, d, gamma, lower, upper := e.rows.priced[:n], e.move[:n], e.d[:n], e.gamma[:n], e.lowerD[:n], e.upperD[:n]
	for j, merit := 0, e.ranking.merit[:n]; j < n; j++ {
		lower[j], upper[j] = feasibleCosts(priced[j], move[j])
		merit[j] = pricing.Merit(d[j], lower[j], upper[j], gamma[j], tol)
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
	e.lowerD[j], e.upperD[j] = feasibleCosts(e.rows.priced[j], e.move[j])
	e.rank(j)
}

// feasibleCosts returns the range in which a reduced cost calls for no step.
func feasibleCosts(priced bool, move float64) (lower, upper float64) {
	if !priced || move < 0 {
		lower = math.Inf(-1)
	}
	if !priced || move > 0 {
		upper = math.Inf(1)
	}
	return lower, upper
}

func (e *edgePricer) rank(j int) {
	e.ranking.set(j, pricing.Merit(e.d[j], e.lowerD[j], e.upperD[j], e.gamma[j], e.dualTol))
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
	if !e.exact {
		sum, alpha, head, reference := 0.0, e.alpha.Values(), e.head, e.reference
		for _, i := range e.alpha.Pattern() {
			sum += alpha[i] * alpha[i] * float64(work.Bit(reference[head[i]]))
		}
		e.entering += sum
		return e.rows.product[q]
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
	e.note(e.factors.SolveTrans(e.tau, e.tau))
	return e.rows.product[q]
}

func (e *edgePricer) abandon() { e.rows.discard() }

// commit updates d and γ. Edge j becomes ηⱼ − r·η_q, where r is its entry of the
// pivot row over the pivot, so γⱼ becomes γⱼ − 2r·aⱼᵀσ + r²γ_q.
func (e *edgePricer) commit(p, q int) {
	inverse := 1 / e.alpha.Values()[p]
	if g := e.gamma[q]; g != unknownGamma && (g > missFactor*max(e.entering, minGamma) || e.entering > missFactor*g) {
		e.misses++
	}
	step := pricing.Step{Primal: e.d[q] * inverse, Square: e.entering * inverse * inverse, Cross: -2 * inverse, Tolerance: e.dualTol}
	if !e.rows.listed {
		e.stepAll(&step)
	} else {
		e.stepListed(&step)
	}
	e.lowerD[q], e.upperD[q] = math.Inf(-1), math.Inf(1)
	e.postpone(q)
	floor := minGamma
	if !e.exact {
		floor = 1
	}
	e.gamma[e.head[p]] = max(step.Square, floor)
}

// stepAll is the update for a dense pivot row. It has the form of the dual method's.
// Devex leaves out the term with σ, and so adds where it would take a maximum.
func (e *edgePricer) stepAll(step *pricing.Step) {
	if e.exact {
		e.rows.multiplyAll(e.sums, e.tau)
		defer clear(e.sums)
	}
	step.All(&pricing.Rows{X: e.d, Lower: e.lowerD, Upper: e.upperD, Weight: e.gamma, Merit: e.ranking.merit}, e.rows.product, e.sums)
	e.ranking.invalidate()
	e.rows.discard()
}

func (e *edgePricer) stepListed(step *pricing.Step) {
	row, sigma := e.rows.product, e.tau.Values()
	for _, j := range e.rows.pattern() {
		a := row[j]
		if row[j] = 0; math.Abs(a) < negligible {
			continue
		}
		if e.d[j] -= step.Primal * a; e.exact {
			e.gamma[j] = step.Weight(e.gamma[j], a, e.Column(int(j)).Dot(sigma))
		} else if gamma := step.Square * a * a; gamma > e.gamma[j] {
			e.gamma[j] = gamma
		}
		e.rank(int(j))
	}
	e.rows.list = e.rows.list[:0]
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
