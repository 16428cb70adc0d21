package sweep

import (
	"sync"
	"sync/atomic"

	"github.com/blocklu/blocklu/internal/work"
	"github.com/blocklu/blocklu/kernels"
)

// Path names a way to solve with a Triangle.
type Path uint8

const (
	// Predicted chooses for each solve from the density expected of the result.
	Predicted Path = iota
	// Sliced runs through the whole triangle, level by level.
	Sliced
	// Hypersparse visits only the columns whose entry of the result is nonzero.
	Hypersparse
)

// Triangle is a frozen triangular matrix with a unit diagonal. It lays itself
// out for each way of solving when that is first used. Solves may run
// concurrently, each with its own vector.
type Triangle struct {
	// Path is the way to solve.
	Path Path

	n       int
	upper   bool
	entries []work.Entry
	corner  kernels.Matrix
	costs   costs

	building sync.Mutex
	sides    [2]side // for the matrix, and for its transpose
	scratch  scheduler
	deleted  []int32
	work     atomic.Int64 // spent on layouts
}

// side holds the layouts for one direction of solving.
type side struct {
	schedule schedule
	lists    lists

	hasSchedule, hasLists atomic.Bool
}

// Reset makes t the n×n triangle with the given off-diagonal entries, and with
// the strict triangle of corner as its trailing block. It keeps both. The
// entries must be in range, and in an order in which a forward substitution
// with the matrix (if lower) or its transpose (if upper) may apply them.
func (t *Triangle) Reset(n int, upper bool, entries []work.Entry, corner kernels.Matrix) {
	t.n, t.upper, t.entries, t.corner, t.deleted = n, upper, entries, corner, t.deleted[:0]
	for i := range t.sides {
		t.sides[i].hasSchedule.Store(false)
		t.sides[i].hasLists.Store(false)
	}
	t.costs = costsOf(n, len(entries))
	t.work.Store(0)
}

// Entries returns the entries outside the corner, as given to Reset.
func (t *Triangle) Entries() []work.Entry { return t.entries }

// Nonzeros returns the number of off-diagonal entries stored.
func (t *Triangle) Nonzeros() int { return len(t.entries) + t.corner.Rows*(t.corner.Rows-1)/2 }

// LayoutWork returns the work spent on layouts since Reset.
func (t *Triangle) LayoutWork() int64 { return t.work.Load() }

// Solve overwrites the first n entries of x with T⁻¹·x, or T⁻ᵀ·x if trans is set.
func (t *Triangle) Solve(x *work.Vector, trans bool) { t.SolveAs(t.Predict(x, trans), x, trans) }

// SolveAs is Solve after Predict. Steps in between can follow the form of x.
func (t *Triangle) SolveAs(p Prediction, x *work.Vector, trans bool) {
	if x.Len() < t.n {
		panic("sweep: vector is shorter than the triangle")
	}
	if t.Path == Hypersparse {
		x.Marks()
	}
	backward, spent := t.upper != trans, int64(0)
	if backward && t.corner.Rows > 0 {
		t.solveCorner(x, trans)
	}
	switch {
	case len(t.entries) == 0:
	case x.Form() == work.Dense:
		t.zeroDeleted(x)
		t.schedule(trans).solve(x)
	default:
		spent = t.lists(trans).solve(x, backward)
		x.State().AddFixed(spent)
	}
	if !backward && t.corner.Rows > 0 {
		t.solveCorner(x, trans)
	}
	p.learn(x, t.n, spent)
}

func (t *Triangle) zeroDeleted(x *work.Vector) {
	values, shift := x.Values(), x.Width()-1
	for _, i := range t.deleted {
		values[int(i)<<shift], values[int(i)<<shift+shift] = 0, 0
	}
}

func (t *Triangle) schedule(trans bool) *schedule {
	s := &t.sides[work.Bit(trans)]
	if !s.hasSchedule.Load() {
		t.building.Lock()
		defer t.building.Unlock()
		if !s.hasSchedule.Load() {
			t.work.Add(t.scratch.build(&s.schedule, t, trans))
			for _, i := range t.deleted {
				s.schedule.clearRow(i)
			}
			s.hasSchedule.Store(true)
		}
	}
	return &s.schedule
}

func (t *Triangle) lists(trans bool) *lists {
	s := &t.sides[work.Bit(trans)]
	if !s.hasLists.Load() {
		t.building.Lock()
		defer t.building.Unlock()
		if !s.hasLists.Load() {
			t.work.Add(s.lists.build(t.n, t.entries, trans))
			for _, i := range t.deleted {
				s.lists.delete(i)
			}
			s.hasLists.Store(true)
		}
	}
	return &s.lists
}

// Delete takes row and column i out of the triangle. A solve then ignores entry
// i of its right-hand side, and if that was zero it stays so. Delete must not
// run beside a solve.
func (t *Triangle) Delete(i int) {
	t.deleted = append(t.deleted, int32(i))
	for k := range t.sides {
		s := &t.sides[k]
		if s.hasSchedule.Load() {
			s.schedule.clearRow(int32(i))
		}
		if s.hasLists.Load() {
			s.lists.delete(int32(i))
		}
	}
	t.deleteFromCorner(i)
}
