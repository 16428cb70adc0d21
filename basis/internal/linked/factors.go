package linked

import (
	"math"

	"github.com/blocklu/blocklu/internal/cpu"
	"github.com/blocklu/blocklu/internal/elimination/factor"
	"github.com/blocklu/blocklu/internal/elimination/markowitz"
	"github.com/blocklu/blocklu/internal/work"
)

// Factors is R·B = L·U·D in pivot order, with R the scales of the rows and unit
// diagonals in L and U, and the updates made since. Update j retires the place of
// the leaving column and opens a new one after all others, as package basis
// describes. The zero value is ready for Reset. It is not safe for concurrent use.
type Factors struct {
	// plain solves with B: its forward arcs are L and the etas, and its backward
	// arcs U and the spikes. trans has the same arcs, reversed.
	plain, trans graph

	rowPlace, colPlace []int32   // by the caller's row, and position
	rowScale           []float64 // by the caller's row; empty for ones
	leastScale         float64   // a lower bound on the magnitudes of the nodes' scales
	next               int32     // the place that the next update opens

	// Nonzeros counts the entries of L, U and D as they were factorized, and
	// EtaNonzeros and SpikeNonzeros those that updates have added.
	Nonzeros, EtaNonzeros, SpikeNonzeros int
}

// Reset takes the factors of a square matrix of full rank, with room for some
// updates. It changes r, and keeps rowScale. A solve with B sums its result times
// the weights, which are by position.
func (f *Factors) Reset(r *markowitz.Result, rowScale, weights []float64, room int) {
	m := r.Rank
	r.SpreadCorner()
	first, arcs := (m+63)&^63, len(r.L)+len(r.U)
	f.plain.reset(first+(room+63)&^63, first, arcs)
	f.trans.reset(len(f.plain.nodes), first, arcs)
	f.rowPlace, r.RowPlace, f.colPlace, r.ColPlace = r.RowPlace, f.rowPlace, r.ColPlace, f.colPlace
	f.rowScale, f.next = rowScale, int32(first)

	f.leastScale = 1 / magnitude(f.plain.setColumns(r.Diagonal, r.Cols, weights))
	trans := f.trans.nodes[:m]
	for k, row := range r.Rows[:m] {
		trans[k].scale, trans[k].owner = 1, int64(row)
	}
	for i, scale := range rowScale {
		trans[f.rowPlace[i]].scale, f.leastScale = scale, min(f.leastScale, scale)
	}
	factor.DividePivots(r.U, r.Diagonal)
	f.plain.link(forward, r.L, false)
	f.plain.link(backward, r.U, false)
	f.trans.link(forward, r.U, true)
	f.trans.link(backward, r.L, true)
	f.Nonzeros, f.EtaNonzeros, f.SpikeNonzeros = m+arcs, 0, 0
}

// setColumns describes the results of a solve with B. It overwrites the pivots
// with their reciprocals, and returns the largest size among them and 1.
func (g *graph) setColumns(pivots []float64, positions []int32, weights []float64) uint64 {
	nodes, positions, largest := g.nodes[:len(pivots)], positions[:len(pivots)], size(1)
	for k, d := range pivots {
		n, position, reciprocal := &nodes[k], positions[k], 1/d
		pivots[k], n.scale, n.weight, n.owner = reciprocal, reciprocal, reciprocal*weights[position], int64(position)
		largest = max(largest, size(d))
	}
	return largest
}

// Scale returns the reciprocal of the pivot at a position.
func (f *Factors) Scale(position int) float64 { return f.plain.nodes[f.colPlace[position]].scale }

func (f *Factors) graph(trans bool) *graph {
	if trans {
		return &f.trans
	}
	return &f.plain
}

// LoadColumn sets the right-hand side of a solve with B to a packed vector.
func (f *Factors) LoadColumn(index []int32, value []float64) {
	for k, i := range index {
		f.plain.set(f.scaled(i, value[k]))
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
	g, most, fewest := &f.plain, uint64(0), uint64(math.MaxUint64)
	if len(f.rowScale) == 0 && cpu.Vectorized() {
		most, fewest = runLoad(g, f.rowPlace, list, values)
		return magnitude(most), magnitude(fewest)
	}
	for _, i := range list {
		place, v := f.scaled(i, values[i])
		g.set(place, v)
		most, fewest = max(most, size(v)), min(fewest, size(v))
	}
	return magnitude(most), magnitude(fewest)
}

// LoadTrans sets one entry of the right-hand side of a solve with Bᵀ.
func (f *Factors) LoadTrans(position int, v float64) {
	place := f.colPlace[position]
	f.trans.set(place, v*f.plain.nodes[place].scale)
}

// Discard zeroes a right-hand side that is not to be solved for.
func (f *Factors) Discard(trans bool) {
	g := f.graph(trans)
	for k := range g.nodes {
		g.nodes[k].x = 0
	}
	clear(g.marks)
	clear(g.summary)
}

// Begin makes the first half of a solve for what has been loaded. Entries of at
// most drop count as zero.
func (f *Factors) Begin(trans bool, drop float64) {
	g := f.graph(trans)
	g.drop, g.steps, g.carried = size(drop), 0, 0
	g.pass(forward)
}

// Stage keeps the half-way result for Replace: the spike, or if trans is set the
// eta times the Scale of its position. It returns the largest magnitude.
func (f *Factors) Stage(trans bool) float64 {
	g := f.graph(trans)
	g.stage()
	return magnitude(g.largest)
}

// Product returns that of the half-way result with what the other kind of solve
// has staged.
func (f *Factors) Product(trans bool) float64 { return f.graph(trans).dot(f.graph(!trans)) }

// Outcome describes a solve.
type Outcome struct {
	// Checksum is the result of a solve with B times the weights. Largest is the
	// largest magnitude in that of a solve with Bᵀ, for the scaled rows.
	Checksum, Largest float64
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
		return Outcome{}
	}
	g := f.graph(trans)
	g.pass(backward)
	g.unload(dst, trans, f.leastScale)
	return Outcome{g.checksum, magnitude(g.largest), g.steps, g.carried}
}

// Replace makes the update that has been staged, for which there must be room.
// reciprocal is that of the new pivot, and weight that of the new column.
func (f *Factors) Replace(position int, reciprocal, weight float64) {
	plain, trans, old, opened := &f.plain, &f.trans, f.colPlace[position], f.next
	leaving, entering := &plain.nodes[old], &plain.nodes[opened]
	eta, spike := trans.attach(opened, -1/leaving.scale), plain.attach(opened, reciprocal)
	f.EtaNonzeros, f.SpikeNonzeros = f.EtaNonzeros+len(eta), f.SpikeNonzeros+len(spike)
	plain.reverse(eta, opened)
	trans.reverse(spike, opened)

	// Row and column old leave U. In both graphs an arc from that place to itself
	// then leaves it zero after the forward pass, and so out of later updates.
	plain.unlink(backward, old)
	trans.unlink(forward, old)
	plain.prepend(forward, int(old), old, 1)
	trans.prepend(forward, int(old), old, 1)

	if math.Abs(reciprocal) < f.leastScale {
		f.leastScale = math.Abs(reciprocal)
	}
	leaving.owner, leaving.weight = nobody, 0
	entering.scale, entering.weight, entering.owner = reciprocal, reciprocal*weight, int64(position)
	trans.nodes[opened].owner = nobody
	f.colPlace[position], f.next = opened, opened+1
}
