package dissect

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/blocklu/blocklu/internal/work"
)

func fromEdges(n int, edges [][2]int) *graph {
	lists := make([][]int32, n)
	for _, e := range edges {
		if e[0] != e[1] && !slices.Contains(lists[e[0]], int32(e[1])) {
			lists[e[0]], lists[e[1]] = append(lists[e[0]], int32(e[1])), append(lists[e[1]], int32(e[0]))
		}
	}
	g := &graph{start: []int32{0}, weight: work.Filled([]int32(nil), n, 1)}
	for _, list := range lists {
		g.index = append(g.index, list...)
		g.start = append(g.start, int32(len(g.index)))
	}
	g.edgeWeight = work.Filled(g.edgeWeight, len(g.index), 1)
	return g
}

func TestCutsSeparate(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	for range 60 {
		n := 2 + rng.IntN(600)
		edges := make([][2]int, rng.IntN(4*n))
		for k := range edges {
			edges[k] = [2]int{rng.IntN(n), rng.IntN(n)}
		}
		g := fromEdges(n, edges)
		c := newDissector(n, len(g.index)).bisect(g)
		var weight [3]int32
		for _, p := range c.part {
			weight[p]++
		}
		crossing := slices.IndexFunc(edges, func(e [2]int) bool { return c.part[e[0]]+c.part[e[1]] == left+right })
		if weight != c.weight || crossing >= 0 {
			t.Fatalf("weights %v recorded as %v; crossing edge %d", weight, c.weight, crossing)
		}
	}
}

func TestTopSeparatorOfAGridIsAboutALine(t *testing.T) {
	const side = 50
	var edges [][2]int
	for v := range side * side {
		edges = append(edges, [2]int{v, v - min(v%side, 1)}, [2]int{v, max(v-side, v%side)})
	}
	g := fromEdges(side*side, edges)
	stage, _, err := Stages(t.Context(), g.start, g.index, g.weight)
	top := len(slices.DeleteFunc(stage, func(s int32) bool { return s != depth }))
	if err != nil || top < side/2 || top > side+side/10 {
		t.Errorf("a separator of %d vertices; error %v", top, err)
	}
}
