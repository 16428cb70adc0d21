package qp

import (
	"context"
	"errors"
	"math"
	"slices"

	"github.com/blocklu/blocklu/ldl"
	"github.com/blocklu/blocklu/model"
	"github.com/blocklu/blocklu/sparse"
)

type convexity uint8

const (
	unknown convexity = iota
	convex
	// rounded is an H whose negative eigenvalues the rounding of its entries explains.
	rounded
	nonconvex
)

// convexShift is the negative eigenvalue that H may have, once its diagonal is
// scaled to 1, and still count as positive semidefinite.
const convexShift = 1e-10

// findConvexity classifies H, once.
func (s *Solver) findConvexity(ctx context.Context) error {
	if s.convexity != unknown {
		return nil
	}
	if yes, err := s.isConvex(ctx, convexShift); yes || err != nil {
		if yes {
			s.convexity = convex
		}
		return err
	}
	if err := s.needSparse(); err != nil {
		return err
	}
	verdict := nonconvex
	if s.rounding = findRounding(s.problem.H); s.rounding.shift > convexShift {
		yes, err := s.isConvex(ctx, s.rounding.shift)
		if err != nil {
			return err
		}
		if yes {
			verdict = rounded
		}
	}
	s.convexity, s.full = verdict, nil // the dense forms rely on convexity
	return nil
}

// isConvex reports whether H + shift·diag(H) is positive definite, apart from
// its zero columns.
func (s *Solver) isConvex(ctx context.Context, shift float64) (bool, error) {
	if s.full != nil {
		factor, err := s.full.Factorize(ctx, shift, 0)
		return factor != nil, err
	}
	p := s.problem
	root, dominant := make([]float64, len(p.Cost)), true
	for j := range root {
		c, sum := hessianColumn(p, j), 0.0
		if len(c.Index) == 0 {
			continue
		}
		d := p.Sense.Sign() * p.H.At(j, j)
		if d <= 0 {
			return false, nil
		}
		for _, v := range c.Value {
			sum += math.Abs(v)
		}
		root[j], dominant = math.Sqrt(d), dominant && sum <= 2*d
	}
	if dominant {
		return true, nil
	}
	unit, err := unitTriangle(p, root, shift)
	if err != nil {
		return false, nil // an entry overflowed, so it dwarfs its two diagonals
	}
	// Positive pivots in any order prove definiteness, and are stable.
	f, err := ldl.New(ctx, unit, ldl.Options{Strategy: ldl.QuasiDefinite})
	if errors.Is(err, sparse.ErrNotFinite) {
		return false, nil
	}
	return err == nil && f.Inertia().Positive == f.Size(), err
}

// unitTriangle returns the lower triangle of the nonzero columns of H, scaled
// to the diagonal 1 + shift.
func unitTriangle(p *model.Problem, root []float64, shift float64) (*sparse.Matrix, error) {
	at, order := make([]int32, len(root)), 0
	for j, r := range root {
		if at[j] = int32(order); r > 0 {
			order++
		}
	}
	count := (p.H.Nonzeros() + order) / 2
	start, index, value := make([]int32, 1, order+1), make([]int32, 0, count), make([]float64, 0, count)
	for j, r := range root {
		if r == 0 {
			continue
		}
		c := p.H.Column(j)
		own, _ := slices.BinarySearch(c.Index, int32(j))
		index, value = append(index, at[j]), append(value, 1+shift)
		for k, i := range c.Index[own+1:] {
			index, value = append(index, at[i]), append(value, p.Sense.Sign()*c.Value[own+1+k]/(root[i]*r))
		}
		start = append(start, int32(len(index)))
	}
	return sparse.FromColumns(order, order, start, index, value)
}
