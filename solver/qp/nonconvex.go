package qp

import (
	"math"

	"github.com/blocklu/blocklu/model"
	"github.com/blocklu/blocklu/sparse"
)

const (
	// convexMargin multiplies the shift that makes H diagonally dominant.
	convexMargin = 1.01
	// secondStartWork bounds the work of a second start, over that of the first.
	secondStartWork = 2
)

// twoStarts runs the active-set method on a nonconvex problem. A cold solve then
// starts again, from the minimizer of the problem with H shifted until it is
// convex, and returns the better local optimum.
func (r *run) twoStarts() (*model.Result, error) {
	first, err := r.activeSet(SQIC, r.until)
	if first == nil || first.Status != model.LocallyOptimal || r.warm || len(r.updates) > 0 {
		return first, err
	}
	weak, until := r.stats.Weak, r.afterMore(secondStartWork)
	start := r.convexStart()
	if start == nil {
		return first, nil
	}
	r.state.warmStart(start)
	r.best, r.active.loaded = nil, false
	second, _ := r.activeSet(SQIC, until) // whatever went wrong, the first answer stands
	sign, margin := r.problem.Sense.Sign(), aim*(1+math.Abs(first.Objective))
	if second != nil && second.Status == model.LocallyOptimal && sign*second.Objective < sign*first.Objective-margin {
		return second, nil
	}
	r.state.warmStart(&Start{X: first.X, Dual: first.Dual, Basis: first.Basis})
	r.stats.Weak, r.active.loaded = weak, false
	return first, nil
}

// convexStart returns the minimizer for H + σI, or nil if it finds none.
func (r *run) convexStart() *Start {
	p, sign, shift := *r.problem, r.problem.Sense.Sign(), 0.0
	identity := make([]sparse.Triplet, len(p.Cost))
	for j := range identity {
		identity[j] = sparse.Triplet{Row: j, Col: j, Value: 1}
		diagonal, sum := p.H.At(j, j), 0.0
		for _, v := range p.H.Column(j).Value {
			sum += math.Abs(v)
		}
		shift = max(shift, sum-math.Abs(diagonal)-sign*diagonal)
	}
	unit, err := sparse.FromTriplets(len(identity), len(identity), identity)
	if err == nil {
		p.H, err = sparse.Add(1, p.H, sign*convexMargin*shift, unit)
	}
	if err != nil {
		return nil
	}
	found, err := r.delegate(r.state.ctx, &Solver{problem: &p, convexity: convex}, r.opts)
	r.state.iterations = r.stats.iterations()
	if err != nil || found.Status != model.Optimal {
		return nil
	}
	return &Start{X: found.X, Basis: found.Basis}
}
