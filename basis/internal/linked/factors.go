package linked

import (
	"math"
	"math/bits"

	"github.com/blocklu/blocklu/internal/elimination/factor"
	"github.com/blocklu/blocklu/internal/elimination/markowitz"
	"github.com/blocklu/blocklu/internal/work"
)

// Factors is R·B = L·U·D in pivot order, with R the scales of the rows and unit
// diagonals in L and U, and the updates made since. Each update opens a place after
// all others, as package basis describes. The zero value is ready for Reset. It is
// not safe for concurrent use.
type Factors struct {
	graph
	staged [2][]kept // by kind of solve: the spike, and the eta

	rowPlace, colPlace []int32   // by the caller's row, and position
	rowScale           []float64 // by the caller's row; empty for ones
	next               int32     // the place that the next update opens

	// Nonzeros counts the entries of L, U and D as they were factorized, and
	// EtaNonzeros and SpikeNonzeros those that updates have added.
	Nonzeros, EtaNonzeros, SpikeNonzeros int
}

// Reset takes the factors of a square matrix of full rank, with room for some
// updates. It changes r, and keeps rowScale. Its arrays come from the arena, which
// must be nil always or never.
func (f *Factors) Reset(r *markowitz.Result, rowScale []float64, room int, arena *work.Arena) {
	f.arena = arena
	m := r.Rank
	r.SpreadCorner()
	first, arcs := (m+63)&^63, len(r.L)+len(r.U)
	f.reset(first+room, first, arcs+arcsPerUpdate*room)
	f.rowPlace = append(work.SizedIn(arena, f.rowPlace, m+room)[:0], r.RowPlace...)
	f.colPlace = append(work.SizedIn(arena, f.colPlace, m+room)[:0], r.ColPlace...)
	f.rowScale, f.next = rowScale, int32(first)
	nodes, rows, positions, reciprocals := f.nodes[:m], r.Rows[:m], r.Cols[:m], r.Diagonal[:m]
	for k := range nodes {
		n := &nodes[k]
		reciprocals[k] = 1 / reciprocals[k]
		n.x, n.scale, n.owner[plain], n.owner[transposed], n.first = 0, reciprocals[k], positions[k], rows[k], [2][2]link{}
	}
	factor.DividePivots(r.U, r.U, reciprocals)
	f.linkEntries(lower, r.L)
	f.linkEntries(upper, r.U)
	f.Nonzeros, f.EtaNonzeros, f.SpikeNonzeros = m+arcs, 0, 0
}

// arcsPerUpdate is the room for arcs that a graph starts with. Hypersparse cycles
// end before they have used their places, so it is seldom outgrown.
const arcsPerUpdate = 8

// Scale returns the reciprocal of the pivot at a position.
func (f *Factors) Scale(position int) float64 { return f.nodes[f.colPlace[position]].scale }

// LoadColumn sets the right-hand side of a solve with B to a packed vector.
func (f *Factors) LoadColumn(index []int32, value []float64) {
	for k, i := range index {
		f.set(f.scaled(i, value[k]))
	}
}

// scaled returns the place of the caller's row i, and v times its scale.
func (f *Factors) scaled(i int32, v float64) (int32, float64) {
	if len(f.rowScale) > 0 {
		v *= f.rowScale[i]
	}
	return f.rowPlace[i], v
}

// Load sets the right-hand side of a solve with B to the listed entries of a dense
// vector. It returns their largest and least magnitudes, for the scaled rows. The
// first is finite if they all are.
func (f *Factors) Load(list []int32, values []float64) (largest, least float64) {
	most, fewest := uint64(0), uint64(math.MaxUint64)
	if len(f.rowScale) == 0 {
		most, fewest = f.load(f.rowPlace, list, values)
		list = nil
	}
	for _, i := range list {
		place, v := f.scaled(i, values[i])
		f.set(place, v)
		most, fewest = max(most, work.Size(v)), min(fewest, work.Size(v))
	}
	return work.Magnitude(most), work.Magnitude(fewest)
}

// LoadTrans sets one entry of the right-hand side of a solve with Bᵀ.
func (f *Factors) LoadTrans(position int, v float64) {
	place := f.colPlace[position]
	f.set(place, v*f.nodes[place].scale)
}

// Discard zeroes a right-hand side, or a half-way result, that is not to be finished.
func (f *Factors) Discard() {
	for block, words := range f.summary {
		for f.summary[block] = 0; words != 0; words &= words - 1 {
			w := block<<6 + bits.TrailingZeros64(words)
			for ; f.marks[w] != 0; f.marks[w] &= f.marks[w] - 1 {
				f.nodes[w<<6+bits.TrailingZeros64(f.marks[w])].x = 0
			}
		}
	}
}

// Begin makes the first half of a solve for what has been loaded. Entries of at
// most drop count as zero.
func (f *Factors) Begin(trans bool, drop float64) {
	f.drop, f.steps, f.carried = work.Size(drop), 0, 0
	f.passForward(work.Bit(trans))
}

// Stage keeps the half-way result for an update: the spike, or if trans is set the
// eta times the Scale of its position. It returns the largest magnitude.
func (f *Factors) Stage(trans bool) float64 {
	staged := &f.staged[work.Bit(trans)]
	*staged = f.keep(*staged)
	return work.Magnitude(f.largest)
}

// Product returns that of the half-way result with what the other kind of solve
// has staged.
func (f *Factors) Product(trans bool) float64 { return f.dot(f.staged[work.Bit(!trans)]) }

// Outcome describes a solve.
type Outcome struct {
	// Largest is about the largest magnitude in the result, for the scaled rows. It
	// is finite if the result is.
	Largest float64
	// Steps counts the arcs followed, and Carried those among them that lead
	// backward from an update.
	Steps, Carried int
}

// Finish makes the second half of a solve, into a vector with the rows of B.
func (f *Factors) Finish(trans bool, dst *work.Vector) Outcome {
	if dst.Len() != len(f.rowPlace) {
		panic("linked: vector of the wrong length")
	}
	if dst.Len() == 0 {
		f.Discard()
		return Outcome{}
	}
	f.passBackward(work.Bit(trans), dst)
	o := Outcome{work.Magnitude(f.largest), f.steps, f.carried}
	if trans && len(f.rowScale) > 0 {
		values, list := dst.Values(), dst.List()[:0]
		for _, i := range dst.List() {
			if values[i] *= f.rowScale[i]; values[i] != 0 {
				list, o.Largest = append(list, i), o.Largest+0*values[i] // NaN after an overflow
			}
		}
		dst.SetList(list)
	}
	return o
}
