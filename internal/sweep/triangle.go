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

	building sync.Mutex
	sides    [2]side // for the matrix, and for its transpose
	scratch  scheduler
	deleted  []int32
	work     atomic.Int64 // spent on layouts
}

// side holds the layouts for one direction of solving.
type side struct {
	schedule schedule
	columns  columns

	hasSchedule, hasColumns atomic.Bool
}

// Reset makes t the n×n triangle with the given off-diagonal entries, and with
// the strict triangle of corner as its trailing block. It keeps both. The
// entries must be in range, and in an order in which a forward substitution
// with the matrix (if lower) or its transpose (if upper) may apply them.
func (t *Triangle) Reset(n int, upper bool, entries []work.Entry, corner kernels.Matrix) {
	t.n, t.upper, t.entries, t.corner, t.deleted = n, upper, entries, corner, t.deleted[:0]
	for i := range t.sides {
		t.sides[i].hasSchedule.Store(false)
		t.sides[i].hasColumns.Store(false)
	}
	t.work.Store(0)
}

// Entries returns the entries outside the corner, as given to Reset.
func (t *Triangle) Entries() []work.Entry { return t.entries }

// Nonzeros returns the number of off-diagonal entries stored.
func (t *Triangle) Nonzeros() int { return len(t.entries) + t.corner.Rows*(t.corner.Rows-1)/2 }

// LayoutWork returns the work spent on layouts since Reset.
func (t *Triangle) LayoutWork() int64 { return t.work.Load() }

// Solve overwrites the first n entries of x with T⁻¹·x, or T⁻ᵀ·x if trans is set.
func (t *Triangle) Solve(x *work.Vector, trans bool) {
	if x.Len() < t.n {
		panic("sweep: vector is shorter than the triangle")
	}
	backward := t.upper != trans
	density := &x.State().Density[2*work.Bit(t.upper)+work.Bit(trans)]
	sliced := t.prefersSlices(x, *density)
	if sliced {
		x.Forget()
	}
	if backward {
		t.solveCorner(x, trans)
	}
	if sliced {
		t.schedule(trans).solve(x)
	} else {
		t.columns(trans).solve(x, backward)
	}
	if !backward {
		t.solveCorner(x, trans)
	}
	if t.Path == Predicted && t.n > 0 {
		*density += (measureDensity(x, t.n) - *density) / 8
	}
}

// Tuning.
var (
	CostMarkedRow   = float32(40)
	CostMarkedEntry = float32(8)
	CostDenseRow    = float32(4)
	CostDenseEntry  = float32(1.5)
)

// prefersSlices compares the predicted costs of the two ways to solve. Each
// includes what it commits the later passes over the vector to.
func (t *Triangle) prefersSlices(x *work.Vector, density float32) bool {
	if t.Path != Predicted {
		return t.Path == Sliced
	}
	n, entries := float32(t.n), float32(len(t.entries))
	sliced := CostDenseEntry * entries
	hypersparse := float32(0)
	if x.Form() == work.Dense {
		hypersparse = 3 * n
		density = max(density, measureDensity(x, t.n))
	} else {
		sliced += CostDenseRow * n
		density = max(density, float32(x.Count())/max(n, 1))
	}
	return sliced < hypersparse+density*(CostMarkedRow*n+CostMarkedEntry*entries)
}

// measureDensity counts the marks of x, or samples its first n values.
func measureDensity(x *work.Vector, n int) float32 {
	if x.Form() != work.Dense || n == 0 {
		return float32(x.Count()) / float32(max(n, 1))
	}
	const samples = 16
	state, values, width := x.State(), x.Values(), x.Width()
	state.Turn += 0x9e3779b9
	step := max(n/samples, 1)
	nonzeros, seen := 0, 0
	for i := int(uint64(state.Turn) * uint64(step) >> 32); i < n; i += step {
		nonzeros += work.Bit(values[i*width] != 0) | work.Bit(values[i*width+width-1] != 0)
		seen++
	}
	return float32(nonzeros) / float32(seen)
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

func (t *Triangle) columns(trans bool) *columns {
	s := &t.sides[work.Bit(trans)]
	if !s.hasColumns.Load() {
		t.building.Lock()
		defer t.building.Unlock()
		if !s.hasColumns.Load() {
			t.work.Add(s.columns.build(t.n, t.entries, trans))
			for _, i := range t.deleted {
				s.columns.skip(i)
			}
			s.hasColumns.Store(true)
		}
	}
	return &s.columns
}

// Delete takes row and column i out of the triangle. Entry i of later right-hand
// sides must be zero if they are Dense; entry i of later results means nothing.
// It must not run beside a solve.
func (t *Triangle) Delete(i int) {
	t.deleted = append(t.deleted, int32(i))
	for k := range t.sides {
		s := &t.sides[k]
		if s.hasSchedule.Load() {
			s.schedule.clearRow(int32(i))
		}
		if s.hasColumns.Load() {
			s.columns.skip(int32(i))
		}
	}
	t.deleteFromCorner(i)
}
