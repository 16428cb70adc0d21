package ldl

import (
	"math"

	"github.com/blocklu/blocklu/internal/ordering/amd"
	"github.com/blocklu/blocklu/internal/ordering/matching"
	"github.com/blocklu/blocklu/internal/work"
	"github.com/blocklu/blocklu/internal/work/memory"
)

// strongDiagonal is the scaled size from which a diagonal entry is expected to
// serve as a 1×1 pivot.
const strongDiagonal = 0.05

// pairing turns a matching into constraints on the ordering. Of two matched
// rows with weak diagonals, the ordering sees one vertex, so that they meet in
// one front as a 2×2 pivot (Duff and Pralet, 2005). A weak row matched to a
// strong one only waits for it, which leaves the ordering more freedom.
type pairing struct {
	// By core index.
	twin     []int32 // the other half of a 2×2 pivot, or none
	releases []int32 // the weak row that waits for this one, or none
	vertex   []int32
	diagonal []float64 // scaled magnitude
	visited  []bool

	chain []int32
	first []int32 // vertex → its first core index
	seen  []int32
	graph amd.Graph
}

func (p *pairing) release() {
	g := &p.graph
	memory.Release(p.twin, p.releases, p.vertex, p.first, p.seen, g.Start, g.Index, g.Weight, g.Releases)
	memory.Release(p.diagonal)
	*p = pairing{}
}

func (p *pairing) reset(n int) {
	p.twin, p.releases = work.Sized(p.twin, n), work.Sized(p.releases, n)
	for j := range n {
		p.twin[j], p.releases[j] = none, none
	}
}

// choose cuts the paths and cycles of the matching into pairs.
func (p *pairing) choose(core *columns, scale []float64, m *matching.Matcher) {
	n := core.count()
	p.diagonal, p.visited = work.Zeroed(p.diagonal, n), work.Zeroed(p.visited, n)
	for j := range int32(n) {
		index, value := core.column(j)
		for k, i := range index {
			if i == j {
				p.diagonal[j] = math.Abs(value[k]) * scale[j] * scale[j]
			}
		}
	}
	for j := range int32(n) {
		if m.ColumnOf[j] == matching.None {
			p.pairOff(p.follow(j, m.RowOf), false)
		}
	}
	for j := range int32(n) {
		if !p.visited[j] {
			p.pairOff(p.follow(j, m.RowOf), true)
		}
	}
}

func (p *pairing) follow(j int32, next []int32) []int32 {
	p.chain = p.chain[:0]
	for ; j != matching.None && !p.visited[j]; j = next[j] {
		p.visited[j] = true
		p.chain = append(p.chain, j)
	}
	return p.chain
}

// pairOff pairs neighbours. An odd cycle leaves out its largest diagonal.
func (p *pairing) pairOff(chain []int32, cycle bool) {
	n, from := len(chain), 0
	if cycle && n%2 == 1 {
		for k, j := range chain {
			if p.diagonal[j] > p.diagonal[chain[from]] {
				from = k
			}
		}
		from++
	}
	for k := from; k+1 < from+n; k += 2 {
		i, j := chain[k%n], chain[(k+1)%n]
		if p.diagonal[i] < p.diagonal[j] {
			i, j = j, i
		}
		switch {
		case p.diagonal[i] < strongDiagonal:
			p.twin[i], p.twin[j] = j, i
		case p.diagonal[j] < strongDiagonal:
			p.releases[i] = j
		}
	}
}

// compress returns the graph of the core with each pair of twins as one vertex.
func (p *pairing) compress(core *columns) amd.Graph {
	p.vertex, p.first = work.Sized(p.vertex, core.count()), work.Sized(p.first, core.count())[:0]
	for j, twin := range p.twin {
		if twin != none && int(twin) < j {
			p.vertex[j] = p.vertex[twin]
			continue
		}
		p.vertex[j] = int32(len(p.first))
		p.first = append(p.first, int32(j))
	}
	g, n := &p.graph, len(p.first)
	g.Start, g.Index = append(work.Sized(g.Start, n+1)[:0], 0), work.Sized(g.Index, len(core.index))[:0]
	g.Weight, g.Releases, p.seen = work.Zeroed(g.Weight, n), work.Sized(g.Releases, n), work.Zeroed(p.seen, n)
	for v, j := range p.first {
		stamp := int32(v + 1)
		p.seen[v] = stamp
		for _, half := range [2]int32{j, p.twin[j]} {
			if half == none {
				break
			}
			g.Weight[v]++
			index, _ := core.column(half)
			for _, i := range index {
				if w := p.vertex[i]; p.seen[w] != stamp {
					p.seen[w] = stamp
					g.Index = append(g.Index, w)
				}
			}
		}
		g.Start, g.Releases[v] = append(g.Start, int32(len(g.Index))), amd.None
		if w := p.releases[j]; w != none {
			g.Releases[v] = p.vertex[w]
		}
	}
	return *g
}
