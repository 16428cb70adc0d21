package trisolve

import (
	"fmt"
	"sync"
	"sync/atomic"

	"github.com/blocklu/blocklu/internal/work"
	"github.com/blocklu/blocklu/internal/work/marked"
	"github.com/blocklu/blocklu/kernels"
	"github.com/blocklu/blocklu/sparse"
)

// Triangle is a frozen triangular matrix T. Many goroutines may solve with it at
// once, each with its own vector, as long as none changes it. The zero value is 0×0.
type Triangle struct {
	opts Options

	// T·D⁻¹, where D is the diagonal.
	n          int
	upper      bool
	entries    []Entry
	corner     kernels.Matrix
	reciprocal []float64 // of D; empty if it is ones
	deleted    []int32

	fromMatrix bool    // entries is own, and by columns
	own        []Entry // storage that no caller has lent
	isSource   []bool  // for Adopt

	costs    costs
	building sync.Mutex
	layouts  [2]layouts // for the matrix, and for its transpose
	scratch  scheduler
	arena    *work.Arena  // of the layouts; nil if they have their own storage
	work     atomic.Int64 // spent on layouts

	self       [1]*Triangle // spares SolveTo an allocation
	workspaces work.FreeList[workspace]
}

// layouts are those for one direction of solving.
type layouts struct {
	schedule schedule
	lists    marked.Lists

	hasSchedule, hasLists atomic.Bool
}

// start takes a valid triangle, and forgets the layouts of the last.
func (t *Triangle) start(u Unit) {
	t.n, t.upper, t.entries, t.corner, t.deleted = u.Size, u.Upper, u.Entries, u.Corner, t.deleted[:0]
	t.dropLayouts()
	t.self[0], t.costs = t, costsOf(t.n, len(t.entries))
	t.work.Store(0)
}

// Size returns the number of rows.
func (t *Triangle) Size() int { return t.n }

// Nonzeros returns the number of off-diagonal entries stored.
func (t *Triangle) Nonzeros() int { return len(t.entries) + t.corner.Rows*(t.corner.Rows-1)/2 }

// LayoutWork returns the work spent so far on laying out the present triangle, in
// units of about one processor cycle. It is counted, not timed, so a policy that
// goes by it repeats exactly.
func (t *Triangle) LayoutWork() int64 { return t.work.Load() }

// Solve overwrites x with T⁻¹·x. A NaN in x reaches only the entries of the
// result that depend on it.
func (t *Triangle) Solve(x *sparse.Vector) {
	checkLength(x.Len(), t.n)
	t.SolveLeading(x, false)
}

// SolveTrans overwrites x with T⁻ᵀ·x.
func (t *Triangle) SolveTrans(x *sparse.Vector) {
	checkLength(x.Len(), t.n)
	t.SolveLeading(x, true)
}

// SolvePair is SolveLeading for both vectors of a pair. Dense results share one
// pass through the triangle, for little more than the cost of one.
func (t *Triangle) SolvePair(p *sparse.Pair, trans bool) { t.SolveLeading((*sparse.Vector)(p), trans) }

// SolveLeading is Solve, or SolveTrans if trans is set, on the first Size entries
// of a vector that may be longer. The others belong to the caller's updates.
func (t *Triangle) SolveLeading(v *sparse.Vector, trans bool) {
	x := raw(v)
	if x.Len() < t.n {
		checkLength(x.Len(), t.n)
	}
	if trans && len(t.reciprocal) > 0 {
		scaleBy(x, t.reciprocal)
	}
	t.solveUnit(x, trans)
	if !trans && len(t.reciprocal) > 0 {
		scaleBy(x, t.reciprocal)
	}
}

// solveUnit solves with T·D⁻¹ or its transpose.
func (t *Triangle) solveUnit(x *work.Vector, trans bool) {
	if !x.State().Expected.Made {
		t.Prepare((*sparse.Vector)(x), trans)
	}
	if t.opts.Path == Hypersparse {
		x.Marks()
	}
	backward, spent := t.upper != trans, int64(0)
	if backward && t.corner.Rows > 0 {
		t.solveCorner(x, trans)
	}
	switch {
	case len(t.entries) == 0 && len(t.deleted) == 0:
	case x.Form() == work.Dense:
		t.zeroDeleted(x)
		t.schedule(trans).solve(x)
	default:
		spent = t.lists(trans).Solve(x, backward)
		x.State().AddFixed(spent)
	}
	if !backward && t.corner.Rows > 0 {
		t.solveCorner(x, trans)
	}
	learn(x, t.n, spent)
}

func (t *Triangle) zeroDeleted(x *work.Vector) {
	values, shift := x.Values(), x.Width()-1
	for _, i := range t.deleted {
		values[int(i)<<shift], values[int(i)<<shift+shift] = 0, 0
	}
}

// scaleBy multiplies entry i of x by factors[i], at a cost that follows the nonzeros.
func scaleBy(x *work.Vector, factors []float64) {
	values, shift := x.Values(), x.Width()-1
	if x.Form() == work.Dense {
		multiplyEach(values, x.Width(), factors)
		x.State().AddFixed(int64(len(factors)))
		return
	}
	x.Marks() // a product may underflow, and a list must be exact
	for side := range x.Width() {
		for _, i := range x.AppendNonzeros(x.ListSpace()[:0], side) {
			if int(i) < len(factors) {
				values[int(i)<<shift+side] *= factors[i]
			}
		}
	}
	x.State().AddFixed(int64(listedEntryWork * x.Count()))
}

func (t *Triangle) schedule(trans bool) *schedule {
	l := &t.layouts[work.Bit(trans)]
	if !l.hasSchedule.Load() {
		t.building.Lock()
		defer t.building.Unlock()
		if !l.hasSchedule.Load() {
			t.work.Add(t.scratch.build(&l.schedule, t, trans))
			for _, i := range t.deleted {
				l.schedule.clearRow(i)
			}
			l.hasSchedule.Store(true)
		}
	}
	return &l.schedule
}

func (t *Triangle) lists(trans bool) *marked.Lists {
	l := &t.layouts[work.Bit(trans)]
	if !l.hasLists.Load() {
		t.building.Lock()
		defer t.building.Unlock()
		if !l.hasLists.Load() {
			t.work.Add(l.lists.Build(t.arena, t.n, t.entries, trans))
			for _, i := range t.deleted {
				l.lists.Delete(i)
			}
			l.hasLists.Store(true)
		}
	}
	return &l.lists
}

// Delete takes row and column i out of the triangle, without a new layout. The
// indices stay as they are: a solve ignores entry i of its right-hand side, and
// gives zero there.
func (t *Triangle) Delete(i int) {
	if uint(i) >= uint(t.n) {
		panic(fmt.Sprintf("trisolve: row %d of %d", i, t.n))
	}
	t.deleted = append(t.deleted, int32(i))
	for k := range t.layouts {
		l := &t.layouts[k]
		if l.hasSchedule.Load() {
			l.schedule.clearRow(int32(i))
		}
		if l.hasLists.Load() {
			l.lists.Delete(int32(i))
		}
	}
	t.deleteFromCorner(i)
}

func checkLength(have, want int) {
	if have != want {
		panic(fmt.Sprintf("trisolve: vector of length %d, want %d", have, want))
	}
}

func raw(v *sparse.Vector) *work.Vector { return (*work.Vector)(v) }
