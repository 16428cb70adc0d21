package lu

import (
	"context"

	"gonum.org/v1/gonum/mat"

	"github.com/blocklu/blocklu/internal/elimination/refine"
	"github.com/blocklu/blocklu/internal/elimination/substitute"
	"github.com/blocklu/blocklu/internal/work/memory"
	"github.com/blocklu/blocklu/kernels"
	"github.com/blocklu/blocklu/sparse"
)

// SolveMany solves A·dst = b, or Aᵀ·dst = b if trans is set, for all columns of
// b, each checked and refined as by SolveTo, on Options.Threads goroutines. An
// empty dst is given the right shape. dst may be b, or overlap it in any way.
//
// The error is that of the first column to fail, or of ctx. The columns before
// that one are solved, and the later ones may be.
func (f *Factor) SolveMany(ctx context.Context, dst *mat.Dense, trans bool, b mat.Matrix) error {
	m, n := f.shape(trans)
	rows, _ := b.Dims()
	checkLength(rows, m)
	return refine.Share(dst, n, b, f.opts.Threads, func(b mat.Matrix, first, end int) error {
		s := f.system()
		defer s.release()
		column, err := s.checker.SolveColumns(ctx, s, dst, trans, b, first, end)
		return refine.AtColumn(column, f.explain(err, trans))
	})
}

// Equations returns the matrix whose columns are the equations, if blocks can be solved.
func (s *system) Equations(trans bool) *sparse.Matrix {
	f, b := s.f, s.f.base
	if !f.vectorized() || f.a.source == nil {
		return nil
	}
	if trans {
		return f.a.source
	}
	b.transposing.Do(func() { b.byRows = f.a.source.Transpose() })
	return b.byRows
}

// SolveBlock solves for a block of right-hand sides.
func (s *system) SolveBlock(x []float64, trans bool, b kernels.Matrix) {
	s.scratch = memory.Sized(s.scratch, s.f.base.scratch()*substitute.Lanes)
	s.f.base.solveDirect(x, substitute.Lanes, trans, b.Data, b.Stride, s.scratch)
}
