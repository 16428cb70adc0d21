package planned

import (
	"github.com/blocklu/blocklu/internal/ordering/amd"
	"github.com/blocklu/blocklu/internal/work"
)

// graph builds the graph of B + Bᵀ for a diagonal block B.
type graph struct {
	amd.Graph
	entries        int     // of B, off its diagonal
	rowEnd, byRows []int32 // B by rows, without its diagonal
	seen           []int32
}

// isSymmetric reports whether the pattern of a is. If so, going through the columns in
// order meets the mirror images in each column in order too.
func (g *graph) isSymmetric(a *work.Compressed) bool {
	n := a.Columns()
	g.seen = append(g.seen[:0], a.Start[:n]...)
	next := g.seen
	for j := range int32(n) {
		for _, i := range a.Index[next[j]:a.Start[j+1]] {
			if i < j || next[i] == a.Start[i+1] || a.Index[next[i]] != j {
				return false
			}
			next[i]++
		}
	}
	return true
}

// ofBlock returns the graph of the block that has the given columns of a and starts at
// position first.
func (g *graph) ofBlock(a *work.Compressed, columns, rowPosition []int32, first int32, symmetric bool) amd.Graph {
	n, room := len(columns), len(a.Index)
	g.Start, g.Weight = work.Sized(g.Start, n+1), work.Filled(g.Weight, n, 1)
	if !symmetric {
		g.entries = g.transpose(a, columns, rowPosition, first)
		g.seen, room = work.Filled(g.seen, n, none), 2*g.entries
	}
	index, count := work.Sized(g.Index, room+1), 0
	for at, j := range columns {
		v, own := int32(at), count
		for _, i := range a.Rows(j) {
			u := rowPosition[i] - first
			index[count] = u
			count += work.Bit(u >= 0) & work.Bit(u != v)
		}
		if !symmetric {
			for _, u := range index[own:count] {
				g.seen[u] = v
			}
			for _, u := range g.byRows[g.rowEnd[v]:g.rowEnd[v+1]] {
				index[count] = u
				count += work.Bit(g.seen[u] != v)
			}
		}
		g.Start[v+1] = int32(count)
	}
	if g.Index = index[:count]; symmetric {
		g.entries = count
	}
	return g.Graph
}

// transpose lists the block by rows, and returns its number of entries.
func (g *graph) transpose(a *work.Compressed, columns, rowPosition []int32, first int32) int {
	n := len(columns)
	g.rowEnd = work.Zeroed(g.rowEnd, n+2)
	next := g.rowEnd
	for v, j := range columns {
		for _, i := range a.Rows(j) {
			if u := rowPosition[i] - first; u >= 0 {
				next[u+2] += int32(work.Bit(u != int32(v)))
			}
		}
	}
	for v := range n {
		next[v+2] += next[v+1]
	}
	g.byRows = work.Sized(g.byRows, int(next[n+1]))
	for v, j := range columns {
		for _, i := range a.Rows(j) {
			if u := rowPosition[i] - first; u >= 0 && u != int32(v) {
				g.byRows[next[u+1]] = int32(v)
				next[u+1]++
			}
		}
	}
	return len(g.byRows)
}
