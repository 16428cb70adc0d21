// Package dual solves small or dense, strictly convex quadratic programs by the
// dual active-set method of Goldfarb and Idnani (1983), in its range-space form.
//
// Let C hold the normals of the working set, b their bounds, and λ their
// multipliers. The minimizer on the working set is
//
//	x = x0 + U·λ,  with  x0 = −H⁻¹c,  U = H⁻¹Cᵀ  and  (C·U)·λ = b − C·x0.
//
// The method keeps every multiplier on the right side of zero, and adds violated
// constraints until none is left. Any such λ is a valid start, whatever the costs
// and bounds have become, so a hot start needs no first phase.
package dual

import (
	"context"
	"math"
	"slices"

	"github.com/blocklu/blocklu/internal/work"
	"github.com/blocklu/blocklu/kernels"
	"github.com/blocklu/blocklu/model"
	"github.com/blocklu/blocklu/solver/qp/internal/dense"
)

const (
	// dependent is the share of its squared length that a normal must keep
	// outside the span of the working set.
	dependent = 1e-11
	// A constraint is violated beyond the lesser of maxSlack and of slackShare
	// times the largest value that it could have at a point of this size.
	maxSlack   = 1e-10
	slackShare = 1e-13
	epsilon    = 0x1p-52
	// patience bounds the iterations of a solve, for each constraint.
	patience = 10
)

// inactive is the status of a constraint outside the working set.
const inactive = model.Basic

// An Ending says why Solve returned.
type Ending uint8

// The endings. GaveUp covers infeasible problems as well as lost accuracy.
const (
	Solved Ending = iota
	Stopped
	GaveUp
)

// member is a constraint of the working set.
type member struct {
	k int
	// sign is that which the multiplier must have: +1 at a lower bound, −1 at an
	// upper one, and 0 for an equation.
	sign  float64
	bound float64
}

// Solver holds a working set with its factors. After Prepare it allocates nothing.
type Solver struct {
	// Iterations and Work count the last solve.
	Iterations int
	Work       int64

	p          *model.Problem
	n          int
	sense      float64
	h, inverse Operator // H, negated for a maximum, and its inverse
	normals    normals
	reach      []float64 // by constraint: 1/√(aᵀH⁻¹a) for its normal a
	root       []float64 // by column: √hⱼⱼ

	// By constraint.
	lower, upper []float64
	origin       []float64 // the values at x0
	value        []float64 // the values at x
	status       []model.BasisStatus

	weight   []float64 // see convexified; nil if that was not needed
	weighted []int     // the constraints that have one

	// By position in the working set.
	members        []member
	lambda         []float64
	u              kernels.Matrix // −U, with room for a candidate
	r              dense.Cholesky // RᵀR = C·U
	half           []float64      // R⁻ᵀ(b − C·x0), if it has the full length
	target, column []float64

	staleCosts, staleBounds bool
	originSize, size        float64   // ‖x0‖ and a bound on ‖x‖, in the norm of H
	gradient, reduced, step []float64 // by column
	dual                    []float64 // by row
}

// New returns a solver for p with the Hessian h, which is that of p negated for a
// maximum. It keeps p, and reads the costs and bounds again once it is told that
// they have changed. It returns nil unless h is positive definite, at least where
// the equations of p hold. The only error is that of the context.
func New(ctx context.Context, p *model.Problem, h Operator) (*Solver, error) {
	s := allocate(p, h)
	ok, err := s.factorize(ctx, h)
	if !ok && err == nil && s.n <= maxConvexified && s.loadBounds() && s.countEquations() > 0 {
		ok, err = s.factorize(ctx, s.convexified())
	}
	if !ok {
		return nil, err
	}
	return s, nil
}

// IsCrowded reports whether more than limit constraints are equations, or are
// violated at the minimizer on the equations. The final working set is seldom
// smaller than their number, or over twice as large. It may precede Prepare,
// and costs far less.
func (s *Solver) IsCrowded(limit int) bool {
	if !s.loadBounds() || s.countEquations() > limit {
		return true
	}
	s.u = kernels.NewMatrix(s.n, s.countEquations()+1)
	s.load()
	kernels.Axpy(1, s.solveMultipliers(), s.lambda)
	s.movePoint()
	count := len(s.members)
	for k, v := range s.value {
		count += work.Bit(s.status[k] == inactive && (v < s.lower[k] || v > s.upper[k]))
	}
	s.dropAll()
	s.staleCosts, s.staleBounds = true, true
	return count > limit
}

// Prepare must precede the first Restart or Solve. It inverts H, and makes room
// for any working set. The only error is that of the context.
func (s *Solver) Prepare(ctx context.Context) error {
	if factor := s.inverse.factor; factor != nil {
		inverse, err := factor.Inverse(ctx)
		if err != nil {
			return err
		}
		s.inverse, s.r = Operator{Full: inverse}, *factor // R takes over its storage
		s.r.Reset()
	}
	if err := s.normals.keepImages(ctx, &s.inverse); err != nil {
		return err
	}
	s.u = kernels.NewMatrix(s.n, s.n+1)
	s.r.Reserve(s.n)
	for k := range s.reach {
		length := 0.0
		if k < s.n {
			length = s.inverse.entry(k)
		} else {
			s.normals.negatedImage(s.step, &s.inverse, k)
			length = -s.normals.dot(k, s.step)
		}
		s.reach[k] = 1 / math.Sqrt(max(length, math.SmallestNonzeroFloat64))
	}
	return nil
}

// ProvesConvexity reports whether H itself was found to be positive definite.
func (s *Solver) ProvesConvexity() bool { return s.weight == nil }

func allocate(p *model.Problem, h Operator) *Solver {
	m, n := p.Dims()
	floats := make([]float64, 6*(n+m)+8*(n+1))
	take := func(count int) (part []float64) {
		part, floats = floats[:count:count], floats[count:]
		return part
	}
	return &Solver{
		p: p, n: n, sense: p.Sense.Sign(), h: h, normals: newNormals(p.A, m, n),
		reach: take(n + m), lower: take(n + m), upper: take(n + m), origin: take(n + m), value: take(n + m),
		root: take(n), gradient: take(n), reduced: take(n), step: take(n), dual: take(m),
		lambda: take(n + 1)[:0], half: take(n + 1)[:0], target: take(n + 1), column: take(n + 1),
		status: slices.Repeat([]model.BasisStatus{inactive}, n+m), members: make([]member, 0, n),
		staleCosts: true, staleBounds: true,
	}
}

// CostsChanged says that the costs of the problem have changed.
func (s *Solver) CostsChanged() { s.staleCosts = true }

// BoundsChanged says that bounds of its columns or rows have changed.
func (s *Solver) BoundsChanged() { s.staleBounds = true }

// Freedom returns the number of columns less that of the working set.
func (s *Solver) Freedom() int { return s.n - len(s.members) }

// Restart replaces the working set by the independent constraints of a basis,
// which may be empty.
func (s *Solver) Restart(b model.Basis) {
	s.dropAll()
	if s.staleBounds = true; !s.loadBounds() {
		return
	}
	s.addEquations()
	for k, status := range slices.Concat(b.Columns, b.Rows) {
		if (status == model.AtLower || status == model.AtUpper) && s.status[k] == inactive {
			if pivot := s.measure(k); pivot > 0 {
				s.push(k, status, pivot, 0)
			}
		}
	}
}

// Solve goes on from the last working set, and asks stop before each change of
// it. If it solves the problem it fills in the point, the basis and the
// residuals of dst.
func (s *Solver) Solve(dst *model.Result, stop func(iterations int) bool) Ending {
	s.Iterations, s.r.Work = 0, 0
	if !s.load() {
		return GaveUp
	}
	end := s.iterate(stop)
	if end == Solved && !s.finish(dst) {
		end = GaveUp
	}
	s.Work = s.r.Work + int64(s.Iterations+2)*(s.normals.work()+int64(len(s.value)+s.n*len(s.members)/dense.Discount))
	return end
}

// load reads what has changed. It returns false if two bounds are crossed, or if
// an equation that made the problem strictly convex is gone.
func (s *Solver) load() bool {
	if s.staleCosts {
		x0 := s.origin[:s.n]
		s.inverse.mul(x0, s.p.Cost)
		kernels.Scale(-s.sense, x0)
		s.normals.extend(s.origin)
		s.originSize, s.staleCosts = math.Sqrt(math.Abs(kernels.Dot(x0, s.p.Cost))), false
	}
	if s.half = s.half[:0]; !s.staleBounds {
		return true
	}
	if !s.loadBounds() {
		return false
	}
	for q := len(s.members) - 1; q >= 0; q-- {
		k := s.members[q].k
		if s.members[q].sign == 0 && s.lambda[q] < 0 {
			s.status[k] = model.AtUpper // in case it is an equation no more
		} else if s.members[q].sign == 0 && s.lambda[q] > 0 {
			s.status[k] = model.AtLower
		}
		if s.members[q] = s.memberAt(k); math.IsInf(s.members[q].bound, 0) {
			s.drop(q)
		}
	}
	if len(s.members) == 0 {
		s.addEquations()
	}
	s.staleBounds = !s.holdsWeighted()
	return !s.staleBounds
}

func (s *Solver) loadBounds() bool {
	return copyBounds(s.lower, s.upper, s.p.Lower, s.p.Upper) && copyBounds(s.lower[s.n:], s.upper[s.n:], s.p.RowLower, s.p.RowUpper)
}

func (s *Solver) countEquations() (count int) {
	for k, lower := range s.lower {
		count += work.Bit(lower == s.upper[k])
	}
	return count
}

// copyBounds makes absent bounds infinite, and reports whether none are crossed.
func copyBounds(lower, upper, fromLower, fromUpper []float64) bool {
	for k, l := range fromLower {
		u := fromUpper[k]
		if l > u {
			return false
		}
		if l <= -model.Infinity {
			l = math.Inf(-1)
		}
		if u >= model.Infinity {
			u = math.Inf(1)
		}
		lower[k], upper[k] = l, u
	}
	return true
}

func (s *Solver) addEquations() {
	for k, lower := range s.lower {
		if lower == s.upper[k] {
			if pivot := s.measure(k); pivot > 0 {
				s.push(k, model.AtLower, pivot, 0)
			}
		}
	}
}

// memberAt describes constraint k at the bound that its status names.
func (s *Solver) memberAt(k int) member {
	switch {
	case s.lower[k] == s.upper[k]:
		return member{k, 0, s.lower[k]}
	case s.status[k] == model.AtLower:
		return member{k, 1, s.lower[k]}
	}
	return member{k, -1, s.upper[k]}
}
