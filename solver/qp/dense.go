package qp

import (
	"fmt"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/blocklu/blocklu/internal/fault"
	"github.com/blocklu/blocklu/kernels"
	"github.com/blocklu/blocklu/model"
	"github.com/blocklu/blocklu/solver/qp/internal/dense"
	"github.com/blocklu/blocklu/sparse"
)

// denseShare is the reciprocal of the density from which H is kept in full.
const denseShare = 4

// NewDense returns a Solver for a copy of p with the Hessian h, such as a
// *mat.SymDense, which it copies too. p.H must be nil. New also keeps a dense H
// dense, so this only saves the building of a sparse.Matrix.
func NewDense(p *model.Problem, h mat.Symmetric) (*Solver, error) {
	s, err := New(p)
	switch {
	case err != nil:
		return nil, err
	case p.H != nil || h == nil:
		return nil, fmt.Errorf("qp: %w: NewDense takes the Hessian as its argument, and Problem.H must be nil", model.ErrInvalid)
	case h.SymmetricDim() != len(p.Cost):
		return nil, fmt.Errorf("qp: %w: H has order %d, but there are %d costs", model.ErrInvalid, h.SymmetricDim(), len(p.Cost))
	}
	s.full = dense.FromGonum(h)
	for j := range p.Cost {
		column := s.full.Col(j)[j:]
		if k, largest := kernels.MaxAbs(column); !fault.Finite(largest) {
			return nil, fmt.Errorf("qp: %w: H(%d, %d) = %g: %w", model.ErrInvalid, j, j+k, column[k], fault.ErrNotFinite)
		}
	}
	minimized(s.full, p.Sense)
	return s, nil
}

// minimized negates h in place if the sense is a maximum.
func minimized(h *dense.Symmetric, sense model.Sense) *dense.Symmetric {
	if sense == model.Maximize {
		kernels.Scale(-1, h.Data)
	}
	return h
}

// densify makes the full copy of an H that is dense enough.
func (s *Solver) densify() {
	p := s.problem
	if n := int64(len(p.Cost)); s.full == nil && p.H != nil && denseShare*(int64(p.H.Nonzeros())-n) > n*n {
		s.full = minimized(dense.FromSparse(p.H), p.Sense)
	}
}

// needSparse fills in the H of a problem from NewDense.
func (s *Solver) needSparse() (err error) {
	if s.full != nil && s.problem.H == nil {
		s.problem.H, err = minimized(s.full, s.problem.Sense).Sparse()
		minimized(s.full, s.problem.Sense)
	}
	return err
}

// outline returns the problem with only the diagonal of a dense, convex H. No
// other entry exceeds the geometric mean of its two diagonal entries, so this is
// all that scaling needs.
func (s *Solver) outline() (*model.Problem, error) {
	if s.full == nil {
		return s.problem, nil
	}
	p, n := *s.problem, s.full.Cols
	entries := make([]sparse.Triplet, n)
	for j := range entries {
		entries[j] = sparse.Triplet{Row: j, Col: j, Value: s.full.Diagonal(j)}
	}
	var err error
	p.H, err = sparse.FromTriplets(n, n, entries)
	return &p, err
}

// tangent returns the problem with a dense H replaced by the tangent of the
// objective at x. That has the same value, gradient and KKT conditions there,
// and costs only the columns of H at which x is not zero. Its residuals are
// relative to |c + Hx| and not to the terms of that sum, so they are no smaller.
func (s *Solver) tangent(x []float64) *model.Problem {
	if s.full == nil {
		return s.problem
	}
	p, hx := *s.problem, make([]float64, len(x))
	s.full.AddProduct(hx, p.Sense.Sign(), x)
	p.H, p.Cost, p.Offset = nil, slices.Clone(p.Cost), p.Offset-kernels.Dot(hx, x)/2
	kernels.Axpy(1, hx, p.Cost)
	return &p
}
