package lu

import (
	"gonum.org/v1/gonum/mat"

	"github.com/blocklu/blocklu/internal/elimination/substitute"
	"github.com/blocklu/blocklu/sparse"
)

// FactorWork returns the counted work of the last factorization.
func (f *Factor) FactorWork() int64 { return f.base.explicit().Work }

// UpdateWork returns the counted work of the updates since the last call.
func (f *Factor) UpdateWork() int64 { return f.updatable().TakeWork() }

// SolveWork returns the counted work of one solve.
func SolveWork(solve func(*sparse.Vector), x *sparse.Vector) int64 {
	state := raw(x).Spare(0).State()
	state.Work = 0
	solve(x)
	return state.Work
}

// SolveBlock returns the unchecked solutions for the first block of columns of b.
func (f *Factor) SolveBlock(b *mat.Dense, trans bool) *mat.Dense {
	x, s := mat.DenseCopyOf(b.Slice(0, f.Size(), 0, substitute.Lanes)), f.system()
	defer s.release()
	s.SolveBlock(x.RawMatrix().Data, trans, substitute.Block(x.RawMatrix().Data))
	return x
}

// ForgetSolves makes the next solve count as the first.
func (f *Factor) ForgetSolves() { f.base.solves.Store(0) }
