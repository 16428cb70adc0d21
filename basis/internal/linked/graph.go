// Package linked holds a factorization and its updates for bases whose results
// have a handful of nonzeros.
//
// There the vector unit is idle, and the time goes to calls, to passes over all
// rows, and to memory. So every entry of L and U is an arc of one graph, linked
// into the list of its column and that of its row. A solve is two passes: forward
// through the first triangle and the updates that follow it, then backward through
// the other updates and the second triangle. An update only adds arcs, and no
// layout is ever sorted.
//
// A place is an index in pivot order. The factorization has the first ones, and
// each update opens another.
package linked

import (
	"github.com/blocklu/blocklu/asm/layout"
	"github.com/blocklu/blocklu/internal/work"
)

// The kinds of solve, and the directions of their passes.
const (
	plain, transposed = 0, 1
	forward, backward = 0, 1
)

// A triangle is named by the direction in which a plain solve passes through it.
// A transposed solve takes it in the other.
const lower, upper = forward, backward

// arc is an entry of L or U. Its arrays are by kind of solve: a plain solve finds
// it in the list of its column and changes x at its row, and a transposed solve
// does the reverse.
type arc struct {
	target [2]int32
	next   [2]link
	value  float64
}

// link names an arc by where it begins in graph.arcs, in units of 8 bytes, which
// an address can use as it is. Zero ends a list.
type link uint32

const linksPerArc = layout.ArcSize / 8

// MaxRows and MaxEntries keep a link in range, with room to spare for updates.
const MaxRows, MaxEntries = 1 << 28, 1 << 28

// node is one place.
type node struct {
	x     float64    // zero between solves
	scale float64    // the reciprocal of the pivot
	owner [2]int32   // by kind of solve: the position, or row, that x goes to, or nobody
	first [2][2]link // by kind of solve and direction
}

// nobody is an index in the margin of a work.Vector.
const nobody = -1

// kept is an entry of a half-way result.
type kept struct {
	place int32
	value float64
}

// graph holds L and U. Package layout gives the kernels the fields down to largest.
type graph struct {
	nodes []node
	arcs  []arc // the first is not used
	// marks has a bit for each x that may be nonzero, and summary one for each word
	// of marks. The bits stand in pivot order, so the next one is the next list to
	// apply. A word of the summary covers a block of 4096 places.
	marks, summary []uint64
	active         [2][]uint64 // by kind of solve: a bit for each node with a forward list
	updateWord     int         // of marks: where the places of the updates begin
	drop           uint64      // the work.Size at or below which an x counts as zero

	// The passes count the arcs that they follow, and those among them that lead
	// backward from an update.
	steps, carried int
	count          int    // nonzeros delivered
	largest        uint64 // about the largest work.Size kept or delivered

	arena *work.Arena
}

// reset leaves no nodes and no arcs, and room for the given numbers of them.
func (g *graph) reset(places, firstUpdate, arcs int) {
	words := (places + 63) >> 6
	g.nodes, g.arcs, g.updateWord = work.SizedIn(g.arena, g.nodes, places), work.SizedIn(g.arena, g.arcs, 1+arcs)[:1], firstUpdate>>6
	g.marks, g.summary = work.ZeroedIn(g.arena, g.marks, words), work.ZeroedIn(g.arena, g.summary, (words+63)>>6)
	for kind, active := range g.active {
		g.active[kind] = work.ZeroedIn(g.arena, active, words)
	}
}

// extend returns room for n more arcs, and the link of the first.
func (g *graph) extend(n int) ([]arc, link) {
	first := len(g.arcs)
	work.CheckCount(first + n)
	g.arcs = work.ExtendedIn(g.arena, g.arcs, n)
	return g.arcs[first:], link(linksPerArc * first)
}

// linkEntries adds the entries of a triangle, whose places must be valid.
func (g *graph) linkEntries(triangle int, entries []work.Entry) {
	arcs, at := g.extend(len(entries))
	nodes, active := work.Unchecked(g.nodes), work.Unchecked(g.active[triangle&1])
	for k, e := range entries[:len(arcs)] {
		ofColumn, ofRow := &nodes.At(int(e.Col)).first[plain][triangle&1], &nodes.At(int(e.Row)).first[transposed][^triangle&1]
		a := &arcs[k]
		a.target[plain], a.target[transposed], a.value = e.Row, e.Col, e.Value
		a.next[plain], a.next[transposed] = *ofColumn, *ofRow
		*ofColumn, *ofRow, at = at, at, at+linksPerArc
		source := min(e.Row, e.Col) // of the solve that passes forward
		*active.At(int(source >> 6)) |= 1 << (source & 63)
	}
}

// attach makes scale times a half-way result the backward list of a new place, in
// solves of the given kind. The other kind meets its arcs going forward.
func (g *graph) attach(kind int, place int32, entries []kept, scale float64) {
	kind, other := kind&1, ^kind&1
	arcs, at := g.extend(len(entries))
	nodes, active, rest := work.Unchecked(g.nodes), work.Unchecked(g.active[other]), link(0)
	for k, e := range entries[:len(arcs)] {
		a, first := &arcs[k], &nodes.At(int(e.place)).first[other][forward]
		a.target[kind], a.target[other], a.value = e.place, place, scale*e.value
		a.next[kind], a.next[other] = rest, *first
		rest, *first, at = at, at, at+linksPerArc
		*active.At(int(e.place >> 6)) |= 1 << (e.place & 63)
	}
	g.nodes[place].first[kind][backward] = rest
}

// retire takes the row and column of a place out of U. An arc from the place to
// itself then leaves it zero after either forward pass, and so out of later updates.
func (g *graph) retire(place int32) {
	arcs, at := g.extend(1)
	first := &g.nodes[place].first
	arcs[0] = arc{[2]int32{place, place}, [2]link{plain: first[plain][forward]}, 1}
	first[plain][forward], first[plain][backward], first[transposed][forward] = at, 0, at
	for _, active := range g.active {
		active[place>>6] |= 1 << (place & 63)
	}
}

// set stores an entry of the right-hand side.
func (g *graph) set(place int32, v float64) {
	g.nodes[place].x = v
	g.mark(place)
}

// mark records that x at a place may be nonzero.
func (g *graph) mark(place int32) {
	*work.Unchecked(g.marks).At(int(place >> 6)) |= 1 << (place & 63)
	*work.Unchecked(g.summary).At(int(place >> 12)) |= 1 << (place >> 6 & 63)
}
