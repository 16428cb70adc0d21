// Package reid keeps sparse LU factors up to date by the stabilized sweeps of
// Bartels and Golub (1969), Reid (1982), and Gill, Murray, Saunders and Wright
// (1987). The factors are A = L0·M·U. L0 is frozen and is the caller's business;
// M is a product of eliminations with bounded multipliers; U is stored by rows.
//
// There are three index spaces. Columns are the caller's. A slot names a row of
// U for as long as that lives: the slots start as the pivot order of L0, and a
// new row gets a new one. A position is a place in the present triangular order
// of slots and columns. The first Rank positions hold the pivots, and the rows
// of U at the others are empty.
package reid

import (
	"math"

	"github.com/blocklu/blocklu/internal/elimination/markowitz"
	"github.com/blocklu/blocklu/internal/work"
	"github.com/blocklu/blocklu/sparse"
)

// Options control the updates.
type Options struct {
	// Threshold is the least size of a pivot relative to the entry that it
	// eliminates; below it the two rows are interchanged.
	Threshold float64
	// Tolerance is the size, relative to the scale of its column, at or below
	// which an entry is no pivot.
	Tolerance float64
	// Shared gives every column, for Tolerance, the scale of the largest.
	Shared bool
}

// Form holds M and U. Solves and products only read it.
type Form struct {
	opts Options
	rank int

	rowAt, colAt   []int32 // by position: the slot and the column
	rowPos, colPos []int32 // their inverses; −1 for a dead slot
	dead           []int32 // slots of deleted rows

	diag []float64 // by slot: the pivot
	rows Lines     // by slot: the other entries, by column
	// cols lists for each column the slots that hold it. A list may also name a
	// slot twice, or one that has since lost its entry.
	cols Lines
	etas etas

	scale    []float64 // by column: the largest magnitude that A has had there
	floor    float64   // the largest scale at Load if Options.Shared, else 0
	headroom float64   // growth over scale that raises doubt
	doubt    bool
	work     int

	spike  []float64 // see sweep.go
	live   []uint64
	packed sparse.Column
	order  []int32
	weak   []int32
}

// Load starts from fresh factors of a matrix whose column j has the largest
// magnitude scale(j).
func (f *Form) Load(r *markowitz.Result, opts Options, scale func(j int) float64) {
	m, n := len(r.Rows), len(r.Cols)
	f.opts, f.rank, f.floor, f.doubt = opts, r.Rank, 0, false
	f.rowAt, f.rowPos = work.Sized(f.rowAt, m), work.Sized(f.rowPos, m)
	for s := range int32(m) {
		f.rowAt[s], f.rowPos[s] = s, s
	}
	f.colAt, f.colPos = append(f.colAt[:0], r.Cols...), append(f.colPos[:0], r.ColPlace...)
	f.diag, f.dead = work.Zeroed(f.diag, m), f.dead[:0]
	copy(f.diag, r.Diagonal)
	f.scale = work.Sized(f.scale, n)
	for j := range n {
		f.scale[j] = scale(j)
	}
	if opts.Shared {
		f.floor = Largest(f.scale)
	}
	f.etas.reset()
	f.sizeSpike()
	f.loadRows(r)
	f.indexColumns()
	f.work = 6*(m+n) + 6*f.rows.Entries()
}

// cyclesPerOp converts entries visited to the module's unit of work.
const cyclesPerOp = 3

// slack is the room that each row and column starts with for new entries.
const slack = 2

// growthLimit is the growth of U that is tolerated beyond what the
// factorization itself had.
const growthLimit = 1e3

func (f *Form) loadRows(r *markowitz.Result) {
	f.rows.Reset(len(r.Rows))
	for k := range r.U {
		f.rows.spans[r.U[k].Row].room++
	}
	corner := r.Rank - r.Corner.Cols
	for k := range r.Corner.Cols {
		f.rows.spans[corner+k].room += int32(r.Corner.Cols - k - 1)
	}
	f.rows.layOut(slack)
	growth := 1.0
	put := func(s, j int32, v float64) {
		f.rows.Push(s, j, v)
		if abs(v) > growth*f.scale[j] {
			growth = abs(v) / f.scale[j]
		}
	}
	for _, e := range r.U {
		if e.Value != 0 {
			put(e.Row, r.Cols[e.Col], e.Value)
		}
	}
	for k := range r.Corner.Cols {
		for i, v := range r.Corner.Col(k)[:k] {
			if v != 0 {
				put(int32(corner+i), r.Cols[corner+k], v)
			}
		}
	}
	f.headroom = growthLimit * growth
}

// indexColumns builds exact column lists.
func (f *Form) indexColumns() {
	f.cols.bare = true
	f.cols.Reset(len(f.colAt))
	for s := range int32(f.rows.Len()) {
		for _, j := range f.rows.pattern(s) {
			f.cols.spans[j].room++
		}
	}
	f.cols.layOut(slack)
	for s := range int32(f.rows.Len()) {
		for _, j := range f.rows.pattern(s) {
			f.cols.Push(j, s, 0)
		}
	}
}

// drift is the change in the scale of the matrix after which a shared tolerance
// no longer means what it did for the pivots accepted and refused so far.
const drift = 16

// tidy ends an update. It rebuilds column lists that are mostly out of date.
func (f *Form) tidy() {
	if f.opts.Shared {
		size := Largest(f.scale)
		f.doubt = f.doubt || size > drift*f.floor || drift*size < f.floor
	}
	if f.cols.Entries() > 2*f.rows.Entries()+len(f.colAt) {
		f.work += 6*f.rows.Entries() + 2*len(f.colAt)
		f.indexColumns()
	}
}

func (f *Form) sizeSpike() {
	f.spike = work.Zeroed(f.spike, len(f.colAt))
	f.live = work.Zeroed(f.live, len(f.colAt)>>6+1)
}

// Rank returns the number of pivots.
func (f *Form) Rank() int { return f.rank }

// Slots returns the number of slots, dead ones included.
func (f *Form) Slots() int { return len(f.rowPos) }

// SlotAt returns the slot at each position. The slice must not be modified.
func (f *Form) SlotAt() []int32 { return f.rowAt }

// PositionOf returns the position of each slot, −1 for a dead one. The slice
// must not be modified.
func (f *Form) PositionOf() []int32 { return f.rowPos }

// ColumnAt returns the column at each position. The slice must not be modified.
func (f *Form) ColumnAt() []int32 { return f.colAt }

// Nonzeros returns the number of multipliers in M and of entries in U.
func (f *Form) Nonzeros() (m, u int) { return len(f.etas.mu), f.rows.Entries() + f.rank }

// Doubtful reports whether an update has met a pivot close to the tolerance, or
// large growth. The rank and the accuracy are then best settled by factorizing.
func (f *Form) Doubtful() bool { return f.doubt }

// TakeWork returns the work of Load and the updates since the last call.
func (f *Form) TakeWork() int64 {
	w := cyclesPerOp * int64(f.work)
	f.work = 0
	return w
}

// Scale returns the magnitude that rounding errors in column j are relative to.
func (f *Form) Scale(j int32) float64 { return f.scale[j] }

// Widen declares that column j of A holds an entry of the given magnitude.
func (f *Form) Widen(j int32, size float64) { f.scale[j] = max(f.scale[j], size) }

// Largest returns the largest magnitude in a vector without NaNs.
func Largest(x []float64) float64 {
	size := uint64(0)
	for _, v := range x {
		size = max(size, math.Float64bits(v)&^(1<<63))
	}
	return math.Float64frombits(size)
}

// insert adds an entry that U does not yet hold.
func (f *Form) insert(s, j int32, v float64) {
	f.rows.Push(s, j, v)
	f.cols.Push(j, s, 0)
	f.watchGrowth(j, v)
	f.work += 6
}

func (f *Form) watchGrowth(j int32, v float64) {
	if !(abs(v) <= f.headroom*f.scale[j]) {
		f.doubt = true
	}
}

// negligible reports whether v is far enough below the rounding errors of
// column j to be dropped even if the rows are badly scaled.
func (f *Form) negligible(j int32, v float64) bool { return abs(v) <= 0x1p-66*f.scale[j] }

// Between these multiples of the tolerance, an update cannot tell a small pivot
// from accumulated rounding error.
const (
	doubtBelow = 0.25
	doubtAbove = 1e4
)

// significance returns |v| as a multiple of the tolerance of column j.
func (f *Form) significance(j int32, v float64) float64 {
	if v == 0 {
		return 0
	}
	return abs(v) / max(f.scale[j], f.floor) / f.opts.Tolerance
}

// accept reports whether v may be the pivot of column j.
func (f *Form) accept(j int32, v float64) bool {
	size := f.significance(j, v)
	if !(size <= doubtBelow || size > doubtAbove) {
		f.doubt = true
	}
	f.watchGrowth(j, v)
	return size > 1
}

func abs(v float64) float64 { return math.Abs(v) }
