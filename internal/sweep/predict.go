package sweep

import (
	"math/bits"

	"github.com/blocklu/blocklu/internal/work"
)

// Prediction is the running mean that a choice of path went by, to be corrected
// once the result is known. The zero value has nothing to correct.
type Prediction struct{ density, entries *float32 }

// The work of each path for a row and for an entry, and the share of the making
// of a layout that one solve is charged, fitted to the public pivot traces.
const (
	markedRow, markedEntry = 28, 8
	slicedRow, slicedEntry = 5, 1.5
	layoutShare            = 0.7
)

// costs are the parts of a prediction that depend on the triangle alone.
type costs struct{ perRow, sliced, layout float32 }

func costsOf(rows, entries int) costs {
	n, e := float32(rows), float32(entries)
	return costs{e / max(n, 1), slicedRow*n + slicedEntry*e, layoutShare * (n + 3*e)}
}

// atLeast is max without its care for NaN and the sign of zero.
func atLeast(v, floor float32) float32 {
	if v < floor {
		return floor
	}
	return v
}

// Predict chooses the path for a solve, and leaves x Dense if that is Sliced.
//
// The results of a simplex code are often either tiny or dense, and the size of
// the right-hand side tells which, so each size class has its own history. The
// cost of each path includes what it commits the later passes over x to.
func (t *Triangle) Predict(x *work.Vector, trans bool) Prediction {
	if t.Path == Sliced {
		x.Forget()
	}
	if t.Path != Predicted || x.Form() == work.Dense || t.n == 0 {
		return Prediction{}
	}
	count, kind, costs := x.Count(), 2*work.Bit(t.upper)+work.Bit(trans), &t.costs
	class := min(bits.Len(uint(count)>>1), work.SizeClasses-1)
	density, perNonzero := &x.State().Density[kind][class], &x.State().Entries[kind]
	hypersparse := atLeast(*density*float32(t.n), float32(count)) * (markedRow + markedEntry*atLeast(*perNonzero, costs.perRow))
	sliced := costs.sliced
	// A layout that does not exist yet must pay for a share of its making.
	side := &t.sides[work.Bit(trans)]
	if !side.hasSchedule.Load() {
		sliced += 2 * costs.layout
	}
	if !side.hasLists.Load() {
		hypersparse += costs.layout
	}
	if hypersparse > sliced {
		x.Forget()
	}
	return Prediction{density, perNonzero}
}

// learn corrects the prediction from the marks of the result and the work spent
// on it. Larger results weigh more in the cost of a nonzero. A Dense result is
// sampled instead, one time in four.
func (p Prediction) learn(x *work.Vector, n int, spent int64) {
	const weight, samples = 1.0 / 8, 32
	if p.density == nil {
		return
	}
	if x.Form() != work.Dense {
		count := float32(x.Count())
		*p.density += weight * (count/float32(n) - *p.density)
		*p.entries += (float32(spent)/listEntryWork - count**p.entries) / (count + float32(n))
		return
	}
	state := x.State()
	if state.Turn += 0x9e3779b9; state.Turn >= 1<<30 {
		return
	}
	values, shift, step := x.Values(), x.Width()-1, max(n/samples, 1)
	nonzeros, seen := 0, 0
	for i := int(uint64(state.Turn) * uint64(step) >> 30); i < n; i += step {
		nonzeros += work.Bit(values[i<<shift]+values[i<<shift+shift] != 0)
		seen++
	}
	*p.density += 2 * weight * (float32(nonzeros)/float32(seen) - *p.density)
}
