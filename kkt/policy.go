package kkt

import (
	"cmp"
	"math"

	"github.com/blocklu/blocklu/internal/work"
	"github.com/blocklu/blocklu/kernels"
)

// policy is what the decision to refactorize knows of the present K0.
type policy struct {
	updates, appended int
	// overhead is the work spent on the borders that a fresh K0 would have saved.
	overhead int64
	// magnitudes[b]² is the size of the terms that formed entry (b, b) of C.
	magnitudes []float64
	probe      []float64
	// growth is the largest ratio of such terms to the entries of their border.
	growth float64
	// The largest growth and condition of C that have been audited.
	auditedGrowth, auditedCondition float64
	suspect                         bool // every change needs an audit
}

// borderWork is the cost of the products with Y and Z and of a solve with C.
func (s *System) borderWork() int64 {
	y, z := s.factors.Nonzeros()
	k := int64(len(s.borders))
	return int64(y+cmp.Or(z, y))/2 + k*k/4 + 8*k
}

func (s *System) charge(overhead, other int64) {
	s.policy.overhead += overhead
	s.stats.Work += overhead + other
}

// chargeSolve counts a solve whose result has the given number of nonzeros.
func (s *System) chargeSolve(nonzeros int) {
	s.charge(s.borderWork(), 100+s.base.solveWork*int64(nonzeros+1)/int64(s.layout.size+1))
}

func (s *System) chargeUpdate() {
	k := int64(len(s.borders))
	s.policy.updates++
	s.charge(s.borderWork()/2+k*k/2, s.halfSolveWork())
}

// halfSolveWork guesses the cost of the sparse solve that forms a column of Y.
func (s *System) halfSolveWork() int64 { return 200 + s.base.solveWork/8 }

// reasonBefore returns the counter of the reason, if any, not to border for items.
func (s *System) reasonBefore(items []int32) *int {
	appended := 0
	for _, item := range items {
		appended += work.Bit(s.borderOf[item] == none)
	}
	reasons, count := &s.stats.Reasons, int64(len(items))
	size := int64(len(s.borders) + 2*appended - len(items))
	// Borders pay until their overhead adds up to a factorization: the least
	// average cost if it grows steadily, and within twice the least in any case.
	cost := s.policy.overhead + (count-1)*(s.halfSolveWork()+s.borderWork()+size*size/2)
	switch {
	case s.policy.updates+len(items) > s.opts.MaxUpdates:
		return &reasons.Updates
	case s.policy.appended+appended > s.opts.MaxColumns:
		return &reasons.Columns
	case size > int64(s.opts.MaxSize):
		return &reasons.Size
	case cost > s.base.work && !s.opts.LimitsOnly:
		return &reasons.Costly
	}
	return nil
}

// reasonAfter returns the counter of the reason, if any, to drop the new borders.
func (s *System) reasonAfter() *int {
	limit := 1e10
	if s.layout.regularized {
		limit = 1e12
	}
	if y, z := s.factors.Nonzeros(); y+z > s.opts.MaxNonzeros {
		return &s.stats.Reasons.Nonzeros
	}
	switch condition := s.condition(); {
	case !(condition <= cmp.Or(s.opts.MaxCondition, limit)):
		return &s.stats.Reasons.Condition
	case !s.passesAudit(condition):
		return &s.stats.Reasons.Inaccurate
	}
	return nil
}

// condition estimates ‖T·C⁻¹·T‖ for T = diag(magnitudes), by one solve. The
// entries of T⁻¹·C·T⁻¹ are at most about 1 and are known to about the unit
// roundoff, so this is the factor by which C magnifies its own errors. Unlike
// the ratio of C's pivots it ignores the scale of the borders, and it sees
// cancellation in a 1×1 C.
func (s *System) condition() float64 {
	p := &s.policy
	p.probe = work.Sized(p.probe, len(p.magnitudes))
	random := sequence(p.updates)
	for b, t := range p.magnitudes {
		p.probe[b] = t * random.next()
	}
	if s.factors.SolveSchur(p.probe) != nil {
		return math.Inf(1)
	}
	for b, t := range p.magnitudes {
		p.probe[b] *= t
	}
	_, largest := kernels.MaxAbs(p.probe)
	return largest
}
