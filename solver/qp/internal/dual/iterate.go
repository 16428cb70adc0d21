package dual

import (
	"math"
	"slices"

	"github.com/blocklu/blocklu/kernels"
	"github.com/blocklu/blocklu/model"
)

const none = -1

// iterate changes the working set until its minimizer is feasible.
func (s *Solver) iterate(stop func(iterations int) bool) Ending {
	for ; s.Iterations < patience*(len(s.value)+1); s.Iterations++ {
		direction := s.solveMultipliers()
		leaving, step := s.ratio(direction, 1)
		kernels.Axpy(step, direction, s.lambda)
		entering, side := none, model.Basic
		if leaving == none {
			s.movePoint()
			if entering, side = s.mostViolated(); entering == none {
				return Solved
			}
		}
		switch {
		case stop(s.Iterations):
			return Stopped
		case leaving != none:
			s.drop(leaving)
		case !s.add(entering, side):
			return GaveUp
		}
	}
	return GaveUp
}

// solveMultipliers returns the step from λ to the multipliers of the minimizer
// on the working set.
func (s *Solver) solveMultipliers() []float64 {
	if len(s.half) != len(s.members) {
		s.half = s.half[:len(s.members)]
		for q, m := range s.members {
			s.half[q] = m.bound - s.origin[m.k]
		}
		s.r.SolveTrans(s.half)
	}
	target := append(s.target[:0], s.half...)
	s.r.Solve(target)
	for q, lambda := range s.lambda {
		target[q] -= lambda
	}
	return target
}

// ratio returns the position whose multiplier first reaches zero along a
// direction, and the step to there; or none and the limit.
func (s *Solver) ratio(direction []float64, limit float64) (leaving int, step float64) {
	leaving, step = none, limit
	for q, d := range direction {
		sign := s.members[q].sign
		if fall, room := -sign*d, sign*s.lambda[q]; fall > 0 && room < step*fall {
			leaving, step = q, max(room, 0)/fall
		}
	}
	return leaving, step
}

// movePoint computes x = x0 + U·λ, and the rows' values there.
func (s *Solver) movePoint() {
	copy(s.value[:s.n], s.origin)
	s.addImages(s.value[:s.n], s.lambda)
	s.normals.extend(s.value)
	s.size = s.originSize + math.Sqrt(kernels.Dot(s.half, s.half))
}

// addImages computes x += U·lambda.
func (s *Solver) addImages(x, lambda []float64) {
	u := s.u
	u.Cols = len(lambda)
	kernels.SubMulVec(x, u, lambda)
}

// mostViolated returns the constraint that is furthest from x in the norm of H,
// and the bound that it violates.
func (s *Solver) mostViolated() (worst int, side model.BasisStatus) {
	worst, distance := none, 0.0
	lower, upper := s.lower[:len(s.value)], s.upper[:len(s.value)]
	for k, v := range s.value {
		if v >= lower[k] && v <= upper[k] || s.status[k] != inactive {
			continue
		}
		excess, at := lower[k]-v, model.AtLower
		if excess < 0 {
			excess, at = v-upper[k], model.AtUpper
		}
		if d := excess * s.reach[k]; d > distance && (excess > maxSlack || d > slackShare*s.size) && excess > 4*epsilon*math.Abs(v) {
			worst, side, distance = k, at, d
		}
	}
	return worst, side
}

// measure computes the columns that constraint k would add to U and R, and
// returns the diagonal entry of the latter, or 0 if k depends on the working set.
func (s *Solver) measure(k int) (pivot float64) {
	count := len(s.members)
	image := s.u.Col(count)
	s.normals.negatedImage(image, &s.inverse, k)
	s.column = s.column[:count]
	for q, m := range s.members {
		if m.k < s.n { // spares the call in the usual case
			s.column[q] = -image[m.k]
		} else {
			s.column[q] = -s.normals.dot(m.k, image)
		}
	}
	s.r.SolveTrans(s.column)
	length := -s.normals.dot(k, image)
	if left := length - kernels.Dot(s.column, s.column); left > dependent*length && count < s.n {
		return math.Sqrt(left)
	}
	return 0
}

// push appends the constraint that was last measured.
func (s *Solver) push(k int, side model.BasisStatus, pivot, lambda float64) {
	s.status[k] = side
	m := s.memberAt(k)
	if len(s.half) == len(s.members) {
		s.half = append(s.half, (m.bound-s.origin[k]-kernels.Dot(s.column, s.half))/pivot)
	}
	s.r.Push(s.column, pivot)
	s.members, s.lambda = append(s.members, m), append(s.lambda, lambda)
}

// add puts a violated constraint in the working set. While it depends on the
// others its multiplier can grow without moving x, until one of them leaves. If
// none does the problem looks infeasible, and add returns false.
func (s *Solver) add(k int, side model.BasisStatus) bool {
	sign, lambda := 1.0, 0.0
	if side == model.AtUpper {
		sign = -1
	}
	for {
		if pivot := s.measure(k); pivot > 0 {
			s.push(k, side, pivot, lambda)
			return true
		}
		direction := s.column
		s.r.Solve(direction)
		for q, d := range direction {
			if direction[q] = -sign * d; math.Abs(d)*s.reach[k] < dependent*s.reach[s.members[q].k] {
				direction[q] = 0 // rounding error
			}
		}
		leaving, step := s.ratio(direction, math.MaxFloat64)
		if leaving == none {
			return false
		}
		kernels.Axpy(step, direction, s.lambda)
		lambda += sign * step
		s.drop(leaving)
	}
}

// drop takes position q out of the working set.
func (s *Solver) drop(q int) {
	s.status[s.members[q].k] = inactive
	copy(s.u.Data[q*s.n:], s.u.Data[(q+1)*s.n:len(s.members)*s.n])
	s.r.Remove(q, nil)
	s.members, s.lambda, s.half = slices.Delete(s.members, q, q+1), slices.Delete(s.lambda, q, q+1), s.half[:0]
}

// dropAll empties the working set.
func (s *Solver) dropAll() {
	for _, m := range s.members {
		s.status[m.k] = inactive
	}
	s.r.Reset()
	s.members, s.lambda, s.half = s.members[:0], s.lambda[:0], s.half[:0]
}
