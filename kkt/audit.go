package kkt

import (
	"math"

	"github.com/blocklu/blocklu/kernels"
)

// Borders can turn a nearly singular K0 into a well-conditioned K. Solves then
// pass through huge intermediate values, and lose the digits that cancel. Such
// borders are large or C is ill-conditioned, but either can also be harmless. So
// these signs only call for an audit: one solve, whose backward error decides.

const (
	// trustedGrowth is the growth of rounding errors that needs no audit. After a
	// passed audit the next is due when the growth has risen by auditStep.
	trustedGrowth = 1e4
	auditStep     = 4
	// Beyond doubtfulGrowth, with an ill-conditioned C, one audit says little about
	// the next change, and one solve may be accurate by luck. So every change is
	// audited, by doubtfulSamples solves.
	doubtfulGrowth  = 1e8
	doubtfulSamples = 3
	// freshMargin is how much worse than fresh factors bordered ones may be.
	freshMargin = 100
	// suspectResidual is for a right-hand side whose entries are near 1.
	suspectResidual = 5e-10
)

// passesAudit reports whether the bordered factors solve accurately, given the
// condition of C. Factors made under PreferSpeed are left to SolveRefined.
func (s *System) passesAudit(condition float64) bool {
	p := &s.policy
	if len(s.borders) == 0 || s.base.care == hasty {
		return true
	}
	doubtful := p.growth > doubtfulGrowth && condition > trustedGrowth
	audited := !doubtful && condition <= auditStep*p.auditedCondition && p.growth <= auditStep*p.auditedGrowth
	if !p.suspect && (audited || max(condition, p.growth) <= trustedGrowth) {
		return true
	}
	p.auditedCondition, p.auditedGrowth = max(p.auditedCondition, condition), max(p.auditedGrowth, p.growth)
	backwardError := s.sampleError(0)
	for sample := 1; doubtful && sample < doubtfulSamples; sample++ {
		backwardError = max(backwardError, s.sampleError(sequence(sample)<<28))
	}
	// A large residual with a small backward error means that K is still nearly
	// singular. Any change may end that, and the residual would stay.
	_, residual := kernels.MaxAbs(s.refiner.residual)
	p.suspect = residual > suspectResidual
	return backwardError <= max(badError, freshMargin*s.freshError)
}

// sampleError returns the backward error of an unrefined solve for a right-hand
// side from the sequence.
func (s *System) sampleError(random sequence) float64 {
	r := &s.refiner
	r.resize(s.n + s.m)
	for k := range r.rhs {
		r.rhs[k] = random.next()
	}
	copy(r.solution, r.rhs)
	if s.Solve(r.solution[:s.n], r.solution[s.n:]) != nil {
		return math.Inf(1)
	}
	overall, _ := s.measureResidual()
	return overall
}

// noteGrowth records how far the terms of a new diagonal entry of C, of the
// given size, exceed the entries of its border.
func (s *System) noteGrowth(terms, corner float64) {
	if _, largest := kernels.MaxAbs(s.column.Value); largest > 0 {
		s.policy.growth = max(s.policy.growth, terms/max(largest, math.Abs(corner)))
	}
}

// sequence is a linear congruential generator.
type sequence uint32

// next returns a number of either sign with a magnitude in [½, 1½).
func (q *sequence) next() float64 {
	*q = *q*1664525 + 1013904223
	return (0.5 + float64(*q>>8&0xffff)/0x10000) * float64(1-2*int(*q>>31))
}
