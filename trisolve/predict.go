package trisolve

import (
	"math/bits"

	"github.com/blocklu/blocklu/asm/layout"
	"github.com/blocklu/blocklu/internal/work"
	"github.com/blocklu/blocklu/sparse"
)

// costs are the parts of a prediction that depend on the triangle alone.
type costs struct{ perRow, sliced, layout float32 }

func costsOf(rows, entries int) costs {
	n, e := float32(rows), float32(entries)
	return costs{e / max(n, 1), slicedRow*n + slicedEntry*e, layoutShare * (n + 3*e)}
}

// Prepare chooses the path of the next solve of v, which must be one with t and
// the same trans. A solve does that itself; Prepare is for a caller who first applies
// updates to v, so that those need not track its nonzeros if the solve will not.
//
// The results of a simplex code are often either tiny or dense, and the size of
// the right-hand side tells which, so each size class has its own history. The
// cost of each path includes what it commits the later passes over x to.
func (t *Triangle) Prepare(v *sparse.Vector, trans bool) {
	x := raw(v)
	x.State().Expected = work.Expectation{Made: true}
	if t.opts.Path == Sliced {
		x.Forget()
	}
	if t.opts.Path != Predicted || x.Form() == work.Dense || t.n == 0 {
		return
	}
	count, kind, costs := x.Count(), 2*work.Bit(t.upper)+work.Bit(trans), &t.costs
	class := min(bits.Len(uint(count)>>1), work.SizeClasses-1)
	density, perNonzero := &x.State().Density[kind][class], &x.State().Entries[kind]
	hypersparse := work.AtLeast(*density*float32(t.n), float32(count)) * (markedRow + markedEntry*work.AtLeast(*perNonzero, costs.perRow))
	sliced := costs.sliced
	// A layout that does not exist yet must pay for a share of its making.
	made := &t.layouts[work.Bit(trans)]
	if !made.hasSchedule.Load() {
		sliced += 2 * costs.layout
	}
	if !made.hasLists.Load() {
		hypersparse += costs.layout
	}
	if hypersparse > sliced {
		x.Forget()
	}
	x.State().Expected = work.Expectation{Made: true, Learns: true, Kind: uint8(kind), Class: uint8(class)}
}

// learn corrects the prediction from the marks of the result and the work spent
// on it. Larger results weigh more in the cost of a nonzero. A Dense result is
// sampled instead, one time in four.
func learn(x *work.Vector, n int, spent int64) {
	const weight, samples = 1.0 / 8, 32
	state := x.State()
	expected := state.Expected
	if state.Expected.Made = false; !expected.Learns {
		return
	}
	density, entries := &state.Density[expected.Kind][expected.Class], &state.Entries[expected.Kind]
	if x.Form() != work.Dense {
		count := float32(x.Count())
		*density += weight * (count/float32(n) - *density)
		*entries += (float32(spent)/layout.ListEntryWork - count**entries) / (count + float32(n))
		return
	}
	if state.Turn += 0x9e3779b9; state.Turn >= 1<<30 {
		return
	}
	values, shift, step := x.Values(), x.Width()-1, max(n/samples, 1)
	nonzeros, seen := 0, 0
	for i := int(uint64(state.Turn) * uint64(step) >> 30); i < n; i += step {
		nonzeros += work.Bit(values[i<<shift]+values[i<<shift+shift] != 0)
		seen++
	}
	*density += 2 * weight * (float32(nonzeros)/float32(seen) - *density)
}
