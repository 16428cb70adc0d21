// Package dissect finds the top separators of a nested dissection, by multilevel
// bisection (Karypis and Kumar, 1998). A minimum degree ordering that leaves
// them for last does the rest.
package dissect

import (
	"context"
	"math"
	"math/rand/v2"

	"github.com/blocklu/blocklu/internal/ordering/minheap"
	"github.com/blocklu/blocklu/internal/work"
)

const (
	none = -1
	// depth is the number of levels of separators. More gain little on minimum degree.
	depth = 5
	// leastPart is the number of vertices below which a part is not worth cutting.
	leastPart = 200
	// coarsest is the number of vertices at which coarsening stops.
	coarsest = 100
	// window is the number of consecutive vertices that look for mates in a random order. A
	// whole graph in a random order would miss the cache at each vertex.
	window = 512
)

// graph is an undirected graph with weights on its vertices and edges.
type graph struct {
	start, index []int32
	edgeWeight   []int32
	weight       []int32
}

func (g *graph) neighbours(v int32) []int32 { return g.index[g.start[v]:g.start[v+1]] }

type dissector struct {
	random   *rand.Rand
	stage    []int32
	work     int64
	heap     minheap.Heap
	opposite []int32 // of a separator vertex: the weight that moving it would pull in; scratch between cuts
	log      []int32
	stack    stack
}

func newDissector(vertices, edges int) *dissector {
	return &dissector{
		random: rand.New(rand.NewPCG(1, 1)), stage: make([]int32, vertices), opposite: make([]int32, vertices),
		stack: stack{chunkSize: 2*edges + vertices + 1},
	}
}

// Stages returns, for each vertex of the graph whose neighbours are
// index[start[v]:start[v+1]], 0 if it is in no separator, and otherwise a number
// that is larger for a separator nearer the top. It also counts its work.
func Stages(ctx context.Context, start, index, weight []int32) (stage []int32, counted int64, err error) {
	n := len(weight)
	d := newDissector(n, len(index))
	defer d.stack.release()
	names, ones := d.stack.take(n), work.Filled(d.stack.take(len(index)), len(index), 1)
	for v := range names {
		names[v] = int32(v)
	}
	err = d.dissect(ctx, &graph{start, index, ones, weight}, names, depth)
	return d.stage, d.work, err
}

// dissect cuts g, whose vertices have the given names in the whole graph.
func (d *dissector) dissect(ctx context.Context, g *graph, names []int32, stage int32) error {
	if err := ctx.Err(); err != nil || stage == 0 || len(names) < leastPart {
		return err
	}
	c := d.bisect(g)
	for v, p := range c.part {
		if p == separator {
			d.stage[names[v]] = stage
		}
	}
	if stage == 1 {
		return nil
	}
	for _, p := range [2]part{left, right} {
		top := d.stack.top
		sub, subNames := d.extract(g, names, c.part, p)
		if err := d.dissect(ctx, sub, subNames, stage-1); err != nil {
			return err
		}
		d.stack.top = top
	}
	return nil
}

func (d *dissector) extract(g *graph, names []int32, parts []part, p part) (*graph, []int32) {
	vertices, edges, local := 0, 0, d.opposite
	for v := range int32(len(names)) {
		if parts[v] == p {
			vertices, edges = vertices+1, edges+len(g.neighbours(v))
		}
	}
	sub := &graph{start: append(d.stack.take(vertices + 1)[:0], 0), index: d.stack.take(edges)[:0], weight: d.stack.take(vertices)[:0]}
	subNames := d.stack.take(vertices)[:0]
	for v, name := range names {
		if parts[v] == p {
			local[v] = int32(len(subNames))
			subNames, sub.weight = append(subNames, name), append(sub.weight, g.weight[v])
		}
	}
	for v := range int32(len(names)) {
		if parts[v] != p {
			continue
		}
		for _, u := range g.neighbours(v) {
			if parts[u] == p {
				sub.index = append(sub.index, local[u])
			}
		}
		sub.start = append(sub.start, int32(len(sub.index)))
	}
	sub.edgeWeight = g.edgeWeight[:len(sub.index)] // all ones
	d.work += int64(len(g.index))
	return sub, subNames
}

// bisect cuts a coarser graph, and refines that cut on g.
func (d *dissector) bisect(g *graph) cut {
	n := len(g.weight)
	if n <= coarsest {
		return d.firstCut(g)
	}
	defer func(top place) { d.stack.top = top }(d.stack.top)
	coarse, into := d.coarsen(g)
	if 20*len(coarse.weight) > 19*n {
		return d.firstCut(g)
	}
	c := d.bisect(coarse)
	parts := make([]part, n)
	for v := range parts {
		parts[v] = c.part[into[v]]
	}
	c.part = parts
	d.refine(g, &c)
	return c
}

// coarsen merges the ends of heavy edges, and says where each vertex went. The coarse
// vertices keep the order of the fine ones, and so their locality.
func (d *dissector) coarsen(g *graph) (coarse *graph, into []int32) {
	mates, into := d.findMates(g), d.stack.take(len(g.weight))
	count := 0
	for v, mate := range mates {
		if int(mate) >= v {
			into[v], into[mate] = int32(count), int32(count)
			count++
		}
	}
	d.work += 6 * int64(len(g.index)+len(g.weight))
	return d.contract(g, mates, into, count), into
}

// findMates pairs the vertices. One that is left over is its own mate.
func (d *dissector) findMates(g *graph) []int32 {
	n := len(g.weight)
	mates := work.Filled(d.opposite, n, none)
	var buffer [window]int32
	for first := 0; first < n; first += window {
		order := buffer[:min(window, n-first)]
		for k := range order {
			other := d.random.IntN(k + 1)
			order[k] = order[other]
			order[other] = int32(first + k)
		}
		for _, v := range order {
			if mates[v] != none {
				continue
			}
			mate, best, edgeWeight := v, float32(0), g.edgeWeight[g.start[v]:]
			for k, u := range g.neighbours(v) {
				// Dividing by the weight keeps the merged vertices of one size.
				if mates[u] == none && float32(edgeWeight[k]) > best*float32(g.weight[u]) {
					mate, best = u, float32(edgeWeight[k])/float32(g.weight[u])
				}
			}
			mates[v], mates[mate] = mate, v
		}
	}
	return mates
}

func (d *dissector) contract(g *graph, mates, into []int32, count int) *graph {
	start, weight := d.stack.take(count+1), d.stack.take(count)
	at := work.Filled(d.stack.take(count), count, none) // where the edge to each vertex last stood
	// Both lists of edges are one array, which shrinks to fit.
	room := len(g.index)
	both := d.stack.take(2 * room)
	index, edgeWeight, edges := both[:room], both[room:], int32(0)
	start[0] = edges
	for first, mate := range mates {
		if int(mate) < first {
			continue
		}
		w, own := into[first], edges
		weight[w], at[w] = 0, math.MaxInt32
		for _, v := range []int32{int32(first), mate}[:1+work.Bit(int(mate) != first)] {
			weight[w] += g.weight[v]
			given := g.edgeWeight[g.start[v]:]
			for k, fine := range g.neighbours(v) {
				if u := into[fine]; at[u] < own {
					at[u], index[edges], edgeWeight[edges] = edges, u, given[k]
					edges++
				} else if u != w {
					edgeWeight[at[u]] += given[k]
				}
			}
		}
		start[w+1], at[w] = edges, none
	}
	copy(both[edges:], edgeWeight[:edges])
	d.stack.top.used -= 2 * (room - int(edges))
	return &graph{start, index[:edges], both[edges : 2*edges], weight}
}
