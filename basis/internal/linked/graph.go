// Package linked holds a factorization and its Forrest-Tomlin updates for bases
// whose results have a handful of nonzeros.
//
// There the vector unit is idle, and the time goes to calls, to passes over all
// rows, and to cache misses. So a solve is just two passes over one graph, whose
// arcs are the operations x[to] −= value·x[from]: forward through the first
// triangle and the updates that follow it, then backward through the other
// updates and the second triangle. An update only adds arcs, no layout is ever
// sorted, and all that a solve needs of a place lies in one cache line.
package linked

import (
	"math"

	"github.com/blocklu/blocklu/internal/cpu"
	"github.com/blocklu/blocklu/internal/work"
)

// The directions of a pass, and of the arcs that it follows.
const (
	forward  = 0
	backward = 1
)

// arc is the operation x[to] −= value·x[from], in the list of its place from. It
// names a node and an arc by where they begin in their arrays, in units of 8
// bytes, which an address can use as they are.
type arc struct {
	to    uint32 // 8 times the place
	next  uint32 // 2 times the index in graph.arcs; 0 ends the list
	value float64
}

func (a *arc) place() int { return int(a.to >> 3) }

// MaxRows and MaxEntries keep the fields of an arc in range, with room to spare
// for updates.
const MaxRows, MaxEntries = 1 << 28, 1 << 28

// node is one place in pivot order. It fills a cache line.
type node struct {
	x      float64 // zero between solves
	scale  float64 // multiplies x on the way out
	weight float64 // of x in the checksum of a result
	owner  int64   // the caller's index that x goes to, or nobody
	first  [2]arc  // by direction; meaningful only if the node is active
}

// nobody is an index in the margin of a work.Vector.
const nobody = -1

// graph is a solve with B, or one with Bᵀ. The kernels of gen/kernels know the
// layout of arc, node, and the fields down to largest.
type graph struct {
	nodes []node
	arcs  []arc // the rest of every list; the first is not used
	// marks has a bit for each x that may be nonzero, and summary one for each word
	// of marks. The bits stand in pivot order, so the next one is the next list to
	// apply. A word of the summary covers a block of 4096 places.
	marks, summary []uint64
	active         [2][]uint64 // by direction: a bit for each node that has a list
	updateWord     int         // of marks: where the places of the updates begin
	drop           uint64      // the size at or below which an x counts as zero

	// The passes count the arcs that they follow, and those among them that leave
	// the place of an update backward.
	steps, carried int
	// An unload sums x·weight, or in a solve with Bᵀ finds the largest size of x.
	checksum float64
	largest  uint64

	// staged is the length of the half-way result that was last kept. It stands as
	// a list behind the arcs, which an update has only to take in.
	staged int
}

// size returns a number that orders as |v| does, with NaN as the largest.
func size(v float64) uint64 { return math.Float64bits(v) << 1 }

func magnitude(size uint64) float64 { return math.Float64frombits(size >> 1) }

// reset leaves the given number of places, a multiple of 64, with no arcs and
// room for some.
func (g *graph) reset(places, firstUpdate, arcs int) {
	words := places >> 6
	g.nodes, g.arcs, g.updateWord = work.Sized(g.nodes, places), g.arcs[:0], firstUpdate>>6
	g.marks, g.summary = work.Zeroed(g.marks, words), work.Zeroed(g.summary, (words+63)>>6)
	for direction, active := range g.active {
		g.active[direction] = work.Zeroed(active, words)
	}
	g.staged = 0
	g.reserve(1 + arcs)
	g.arcs = g.arcs[:1]
}

// reserve makes room for n more arcs, and keeps what is staged.
func (g *graph) reserve(n int) {
	if need := len(g.arcs) + n; need > cap(g.arcs) {
		g.grow(need)
	}
}

func (g *graph) grow(need int) {
	if need > math.MaxInt32/2 {
		panic("linked: the updates exceed 32-bit offsets")
	}
	g.arcs = append(make([]arc, 0, need+need/2+256), g.arcs[:cap(g.arcs)]...)[:len(g.arcs)]
}

// link adds an arc for each entry, from its column to its row, or the other way
// if trans is set. There must be room.
func (g *graph) link(direction int, entries []work.Entry, trans bool) {
	if cpu.Vectorized() {
		g.arcs = g.arcs[:runLink(g, direction, entries, trans)]
		return
	}
	for _, e := range entries {
		if trans {
			e.Row, e.Col = e.Col, e.Row
		}
		g.prepend(direction, int(e.Col), e.Row, e.Value)
	}
}

// prepend puts an arc at the front of its list. The old front moves out of the
// node in any case, and is kept if there was one.
func (g *graph) prepend(direction, from int, to int32, value float64) {
	first, word, count := &work.Unchecked(g.nodes).At(from).first[direction&1], work.Unchecked(g.active[direction&1]).At(from>>6), len(g.arcs)
	had := int(*word >> (from & 63) & 1)
	*word |= 1 << (from & 63)
	g.arcs[:count+1][count], *first = *first, arc{8 * uint32(to), uint32(2 * count & -had), value}
	g.arcs = g.arcs[:count+had]
}

// attach makes scale times the staged result the backward list of a new place.
func (g *graph) attach(place int32, scale float64) []arc {
	list := g.arcs[len(g.arcs) : len(g.arcs)+g.staged]
	if g.staged = 0; len(list) == 0 {
		return nil
	}
	for k := range list {
		list[k].value *= scale
	}
	list[len(list)-1].next = 0
	g.arcs, g.nodes[place].first[backward] = g.arcs[:len(g.arcs)+len(list)], list[0]
	g.active[backward][place>>6] |= 1 << (place & 63)
	return list
}

// reverse adds the arcs of such a list, from the other graph, as forward ones.
func (g *graph) reverse(list []arc, place int32) {
	g.reserve(len(list) + 1)
	if cpu.Vectorized() && len(list) > 0 {
		g.arcs = g.arcs[:runReverse(g, list, place)]
		return
	}
	for k := range list {
		g.prepend(forward, list[k].place(), place, list[k].value)
	}
}

// unlink empties a list.
func (g *graph) unlink(direction int, place int32) {
	g.active[direction][place>>6] &^= 1 << (place & 63)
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
