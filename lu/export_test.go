package lu

import "github.com/blocklu/blocklu/sparse"

// FactorWork returns the counted work of the last factorization.
func (f *Factor) FactorWork() int64 { return f.base.result.Work }

// UpdateWork returns the counted work of the updates since the last call.
func (f *Factor) UpdateWork() int64 { return f.updatable().TakeWork() }

// SolveWork returns the counted work of one solve.
func SolveWork(solve func(*sparse.Vector), x *sparse.Vector) int64 {
	state := raw(x).Spare(0).State()
	state.Work = 0
	solve(x)
	return state.Work
}
