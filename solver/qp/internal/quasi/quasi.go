// Package quasi solves with a run of quasi-definite matrices that differ only in
// their diagonals, as an interior-point method needs.
//
// Such a matrix has factors in any order (Vanderbei, 1995), so the pattern of L
// is found once. Where L is thin that is several times faster than package ldl,
// which takes over if L is thick or if pivoting is needed.
package quasi

import (
	"context"
	"errors"
	"math"
	"slices"

	"github.com/blocklu/blocklu/internal/work"
	"github.com/blocklu/blocklu/kernels"
	"github.com/blocklu/blocklu/ldl"
	"github.com/blocklu/blocklu/sparse"
)

// Absent is the magnitude of a diagonal entry that takes its row and column out
// of the matrix, in effect.
const Absent = 1e40

const (
	// thick is the ratio of the work of a factorization to that of a solve from
	// which dense fronts pay.
	thick = 24
	// blockSaving is the most by which block updates are expected to divide the work.
	blockSaving = 3
	// exactZero is the tolerance at which package ldl calls no pivot zero.
	exactZero      = 1e-60
	maxRefinements = 6
)

// Matrix is a square matrix by columns.
type Matrix struct {
	Start, Index []int32
	Value        []float64
}

func (a *Matrix) order() int { return len(a.Start) - 1 }

func (a *Matrix) column(j int) ([]int32, []float64) {
	from, to := a.Start[j], a.Start[j+1]
	return a.Index[from:to], a.Value[from:to:to]
}

// System is the matrix with its factors.
type System struct {
	// Diagonal is set by the user before Factorize. No entry may be zero.
	Diagonal []float64
	// Work is the counted work so far.
	Work int64

	a        Matrix
	static   *static     // or else
	fronts   *ldl.Factor // nil until the first factorization
	pivoting bool
	vector   *sparse.Vector

	rhs, residual []float64
}

// New plans the factors of a symmetric matrix, given the entries off its diagonal
// with their rows rising in each column. The only error is that of the context.
func New(ctx context.Context, a Matrix) (*System, error) {
	n := a.order()
	s := &System{Diagonal: make([]float64, n), a: a, static: new(static), rhs: make([]float64, n), residual: make([]float64, n)}
	if err := s.static.order(ctx, a); err != nil {
		return nil, err
	}
	s.Work = 30*int64(len(a.Index)) + s.static.solveWork
	// Block updates may yet save most of the work, which only the pattern shows.
	if !s.static.isThick(blockSaving) {
		s.static.analyse()
	}
	if s.static.isThick(1) {
		s.static = nil
	} else {
		s.static.listRows()
	}
	return s, nil
}

// isThick reports whether the work on the head, over a discount, calls for fronts.
func (f *static) isThick(discount int64) bool {
	tail := int64(len(f.rowOf) - f.head)
	return (f.factorWork-tail*tail*tail/(6*blockDiscount))/discount > thick*f.solveWork || f.solveWork > math.MaxInt32
}

// UsePivoting makes later factorizations stable and slower. It reports whether
// that is a change.
func (s *System) UsePivoting() bool {
	was := s.pivoting
	s.pivoting, s.static = true, nil
	return !was
}

// Factorize computes the factors for the present diagonal.
func (s *System) Factorize(ctx context.Context) error {
	if s.static != nil {
		s.Work += s.static.factorWork
		return s.static.factorize(ctx, s.Diagonal)
	}
	err := ldl.ErrReorder
	if s.fronts == nil {
		s.fronts, s.vector = new(ldl.Factor), sparse.NewVector(len(s.Diagonal))
	} else if !s.pivoting {
		err = s.fronts.ReplaceDiagonal(ctx, s.Diagonal)
	}
	if errors.Is(err, ldl.ErrReorder) {
		var whole *sparse.Matrix
		if whole, err = s.assemble(); err != nil {
			return err
		}
		opts := ldl.Options{Strategy: ldl.QuasiDefinite, Tolerance: exactZero}
		if s.pivoting {
			opts.Strategy = ldl.Auto
		}
		err = s.fronts.Factorize(ctx, whole, opts)
	}
	s.Work += s.fronts.Stats().Work
	return err
}

// assemble returns the matrix with its diagonal. Under pivoting, which orders
// each matrix afresh, it leaves out the entries of absent rows.
func (s *System) assemble() (*sparse.Matrix, error) {
	n, room := len(s.Diagonal), len(s.Diagonal)+len(s.a.Index)
	k := Matrix{make([]int32, 1, n+1), make([]int32, 0, room), make([]float64, 0, room)}
	keep := func(j int, index []int32, value []float64) {
		for e, i := range index {
			if !s.pivoting || max(math.Abs(s.Diagonal[i]), math.Abs(s.Diagonal[j])) < Absent {
				k.Index, k.Value = append(k.Index, i), append(k.Value, value[e])
			}
		}
	}
	for j, d := range s.Diagonal {
		index, value := s.a.column(j)
		above, _ := slices.BinarySearch(index, int32(j))
		keep(j, index[:above], value)
		k.Index, k.Value = append(k.Index, int32(j)), append(k.Value, d)
		keep(j, index[above:], value[above:])
		k.Start = append(k.Start, int32(len(k.Index)))
	}
	return sparse.FromColumns(n, n, k.Start, k.Index, k.Value)
}

// Solve overwrites x with the solution for that right-hand side.
func (s *System) Solve(x []float64) {
	if s.static != nil {
		s.static.solve(x)
		s.Work += s.static.solveWork
		return
	}
	copy((*work.Vector)(s.vector).Forget(), x)
	s.fronts.Solve(s.vector)
	copy(x, s.vector.Values())
	s.Work += s.fronts.Stats().SolveWork
}

// SolveRefined is Solve with iterative refinement, until no residual exceeds its
// allowance or they stop falling. The first allowance is for the rows before
// split. It returns the largest ratio of a residual to its allowance.
func (s *System) SolveRefined(x []float64, split int, allowance [2]float64) (excess float64) {
	copy(s.rhs, x)
	s.Solve(x)
	previous := math.Inf(1)
	for step := 0; ; step++ {
		s.computeResidual(x)
		_, top := kernels.MaxAbs(s.residual[:split])
		_, bottom := kernels.MaxAbs(s.residual[split:])
		if excess = max(top/allowance[0], bottom/allowance[1]); excess <= 1 || !(excess < previous/2) || step == maxRefinements {
			return excess
		}
		previous = excess
		s.Solve(s.residual)
		kernels.Axpy(1, s.residual, x)
	}
}

// computeResidual takes as zero what the rounding of an equation's terms explains.
func (s *System) computeResidual(x []float64) {
	const rounding = 1e-14
	index, value, p := s.a.Index, s.a.Value[:len(s.a.Index)], 0
	for j, d := range s.Diagonal {
		sum := s.rhs[j] - d*x[j]
		size := math.Abs(s.rhs[j]) + math.Abs(sum)
		for end := int(s.a.Start[j+1]); p < end; p++ {
			term := value[p] * x[index[p]]
			sum, size = sum-term, size+math.Abs(term)
		}
		if math.Abs(sum) <= rounding*size {
			sum = 0
		}
		s.residual[j] = sum
	}
	s.Work += int64(len(index) + 2*len(x))
}
