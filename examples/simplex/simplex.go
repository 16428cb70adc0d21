package main

import (
	"cmp"
	"errors"
	"math"
	"slices"

	"github.com/blocklu/blocklu/basis"
	"github.com/blocklu/blocklu/sparse"
)

const (
	tolerance = 1e-9 // for reduced costs, pivots and steps
	// patience is the number of pivots without progress after which Bland's rule
	// takes over, which is slow but cannot cycle.
	patience = 50
)

var errUnbounded = errors.New("the objective is unbounded")

// problem is to maximize cᵀ·x subject to A·x ≤ b and x ≥ 0, where b ≥ 0.
type problem struct {
	a    *sparse.Matrix
	b, c []float64
}

// solution has the optimal point, and the prices of the rows.
type solution struct {
	x, y   []float64
	pivots int
}

// simplex is the state of the revised primal simplex method. With n columns in A,
// variable n+i is the slack of row i.
type simplex struct {
	problem
	factors *basis.Basis
	basic   []int     // by position in the basis: its variable
	value   []float64 // by position: the value of that
	gain    []float64 // by variable: its reduced cost, which is zero if it is basic
	stalled int       // pivots since the objective last rose

	alpha, rho *sparse.Vector // a column of B⁻¹·A, and a row of B⁻¹
	row        *sparse.Vector // rhoᵀ·A
}

// solve starts from the basis of all slacks, which is feasible.
func solve(p problem) (solution, error) {
	m, n := p.a.Dims()
	s := &simplex{
		problem: p, factors: basis.Identity(m, basis.Options{}),
		value: slices.Clone(p.b), gain: slices.Concat(p.c, make([]float64, m)),
		alpha: sparse.NewVector(m), rho: sparse.NewVector(m), row: sparse.NewVector(n),
	}
	for i := range m {
		s.basic = append(s.basic, n+i)
	}
	for pivots := 0; ; pivots++ {
		q := s.entering()
		if q < 0 {
			return s.finish(pivots)
		}
		if err := s.pivot(q); err != nil {
			return solution{}, err
		}
	}
}

// entering returns the variable that gains most, or −1 if none gains.
func (s *simplex) entering() int {
	q, best := -1, tolerance
	for j, gain := range s.gain {
		if gain > best {
			if q, best = j, gain; s.stalled > patience {
				break
			}
		}
	}
	return q
}

// leaving returns the position whose variable first falls to zero as the entering
// one rises, and that step. Ties go to the lowest variable.
func (s *simplex) leaving() (p int, step float64) {
	p, step = -1, math.Inf(1)
	for _, i := range s.alpha.Pattern() {
		if rate := s.alpha.AtVec(int(i)); rate > tolerance {
			if room := max(s.value[i], 0) / rate; room < step || room == step && s.basic[i] < s.basic[p] {
				p, step = int(i), room
			}
		}
	}
	return p, step
}

// pivot brings variable q into the basis. Its work follows the nonzeros throughout.
func (s *simplex) pivot(q int) error {
	n := len(s.c)
	column := sparse.Column{Index: []int32{int32(q - n)}, Value: []float64{1}}
	if q < n {
		column = s.a.Column(q)
	}
	if err := s.factors.SolveColumn(s.alpha, column); err != nil {
		return err
	}
	p, step := s.leaving()
	if p < 0 {
		return errUnbounded
	}
	// Replace reuses the work of both solves, and refactorizes when that pays.
	if err := cmp.Or(s.factors.SolveRow(s.rho, p), s.factors.Replace(p, column)); err != nil {
		return err
	}
	s.a.MulSparseTo(s.row, true, s.rho)
	rate := s.gain[q] / s.alpha.AtVec(p)
	subtract(s.gain[:n], rate, s.row)
	subtract(s.gain[n:], rate, s.rho)
	subtract(s.value, step, s.alpha)
	s.basic[p], s.value[p], s.gain[q] = q, step, 0
	if s.stalled++; step > tolerance {
		s.stalled = 0
	}
	return nil
}

// subtract computes x −= factor·v.
func subtract(x []float64, factor float64, v *sparse.Vector) {
	for _, i := range v.Pattern() {
		x[i] -= factor * v.AtVec(int(i))
	}
}

// finish solves for the point and the prices afresh, free of the rounding errors
// that the pivots have added up.
func (s *simplex) finish(pivots int) (solution, error) {
	m, n := s.a.Dims()
	x, y := make([]float64, n), make([]float64, m)
	if err := s.factors.SolveTo(s.value, false, s.b); err != nil {
		return solution{}, err
	}
	for p, j := range s.basic {
		if j < n {
			x[j], y[p] = s.value[p], s.c[j]
		}
	}
	return solution{x, y, pivots}, s.factors.SolveTo(y, true, y)
}
