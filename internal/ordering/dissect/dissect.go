// Package dissect finds the top separators of a nested dissection, by multilevel
// bisection (Karypis and Kumar, 1998). A minimum degree ordering that leaves
// them for last does the rest.
package dissect

import (
	"context"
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
	opposite []int32 // of a separator vertex: the weight that moving it would pull in
	log      []int32
}

// Stages returns, for each vertex of the graph whose neighbours are
// index[start[v]:start[v+1]], 0 if it is in no separator, and otherwise a number
// that is larger for a separator nearer the top. It also counts its work.
func Stages(ctx context.Context, start, index, weight []int32) (stage []int32, counted int64, err error) {
	n := len(weight)
	d := dissector{random: rand.New(rand.NewPCG(1, 1)), stage: make([]int32, n), opposite: make([]int32, n)}
	names := make([]int32, n)
	for v := range names {
		names[v] = int32(v)
	}
	err = d.dissect(ctx, &graph{start, index, work.Filled([]int32(nil), len(index), 1), weight}, names, depth)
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
	for _, p := range [2]part{left, right} {
		sub, subNames := d.extract(g, names, c.part, p)
		if err := d.dissect(ctx, sub, subNames, stage-1); err != nil {
			return err
		}
	}
	return nil
}

func (d *dissector) extract(g *graph, names []int32, parts []part, p part) (*graph, []int32) {
	sub, local := &graph{start: []int32{0}, index: make([]int32, 0, len(g.index))}, make([]int32, len(names))
	var subNames []int32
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

// coarsen merges the ends of heavy edges, and says where each vertex went.
func (d *dissector) coarsen(g *graph) (coarse *graph, into []int32) {
	n := len(g.weight)
	into = work.Filled(into, n, none)
	pairs := make([][2]int32, 0, n)
	for _, next := range d.random.Perm(n) {
		v, mate, best := int32(next), int32(none), float32(0)
		if into[v] != none {
			continue
		}
		for k := g.start[v]; k < g.start[v+1]; k++ {
			// Dividing by the weight keeps the merged vertices of one size.
			if u := g.index[k]; into[u] == none && float32(g.edgeWeight[k]) > best*float32(g.weight[u]) {
				mate, best = u, float32(g.edgeWeight[k])/float32(g.weight[u])
			}
		}
		if into[v] = int32(len(pairs)); mate != none {
			into[mate] = into[v]
		}
		pairs = append(pairs, [2]int32{v, mate})
	}
	d.work += 6 * int64(len(g.index)+n)
	return contract(g, pairs, into), into
}

func contract(g *graph, pairs [][2]int32, into []int32) *graph {
	start, weight := make([]int32, len(pairs)+1), make([]int32, len(pairs))
	index, edgeWeight := make([]int32, 0, len(g.index)), make([]int32, 0, len(g.index))
	at := work.Filled([]int32(nil), len(pairs), none) // where the edge to each vertex last stood
	for w, pair := range pairs {
		for _, v := range pair {
			if v == none {
				break
			}
			weight[w] += g.weight[v]
			for k := g.start[v]; k < g.start[v+1]; k++ {
				if u := into[g.index[k]]; at[u] >= start[w] {
					edgeWeight[at[u]] += g.edgeWeight[k]
				} else if int(u) != w {
					at[u] = int32(len(index))
					index, edgeWeight = append(index, u), append(edgeWeight, g.edgeWeight[k])
				}
			}
		}
		start[w+1] = int32(len(index))
	}
	return &graph{start, index, edgeWeight, weight}
}
