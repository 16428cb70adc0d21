package linked

import (
	"math/bits"

	"github.com/blocklu/blocklu/internal/cpu"
	"github.com/blocklu/blocklu/internal/work"
)

// pass follows the arcs of one direction from every x above the drop tolerance.
func (g *graph) pass(direction int) {
	switch {
	case !cpu.Vectorized():
		g.passPortably(direction)
	case direction == forward:
		runForward(g)
	default:
		runBackward(g)
	}
}

func (g *graph) passPortably(direction int) {
	back := direction == backward
	for k, end, step := work.Direction(len(g.summary), back); k != end; k += step {
		for words := ^uint64(0); g.summary[k]&words != 0; {
			w := k<<6 + work.NextBit(g.summary[k], &words, back)
			for active := g.active[direction][w]; g.marks[w]&active != 0; {
				g.follow(w<<6+work.NextBit(g.marks[w], &active, back), direction)
			}
		}
	}
}

func (g *graph) follow(from, direction int) {
	nodes, arcs := work.Unchecked(g.nodes), work.Unchecked(g.arcs)
	x := nodes.At(from).x
	if size(x) <= g.drop {
		return
	}
	for a := &nodes.At(from).first[direction&1]; ; a = arcs.At(int(a.next / 2)) {
		nodes.At(a.place()).x -= a.value * x
		g.mark(int32(a.place()))
		g.steps++
		g.carried += work.Bit(direction == backward && from>>6 >= g.updateWord)
		if a.next == 0 {
			return
		}
	}
}

// stage keeps the x above the drop tolerance, and notes the largest.
func (g *graph) stage() {
	first := len(g.arcs)
	end := first
	g.largest = 0
	for block, words := range g.summary {
		if words == 0 {
			continue
		}
		if g.reserve(end - first + 64*bits.OnesCount64(words) + 1); cpu.Vectorized() {
			end = runStage(g, block, end)
			continue
		}
		for arcs := g.arcs[:cap(g.arcs)]; words != 0; words &= words - 1 {
			w := block<<6 + bits.TrailingZeros64(words)
			for m := g.marks[w]; m != 0; m &= m - 1 {
				place := w<<6 + bits.TrailingZeros64(m)
				x := g.nodes[place].x
				arcs[end], g.largest = arc{8 * uint32(place), 2 * uint32(end+1), x}, max(g.largest, size(x))
				end += work.Bit(size(x) > g.drop)
			}
		}
	}
	g.staged = end - first
}

// dot returns the product of x with what another graph has staged.
func (g *graph) dot(other *graph) (sum float64) {
	nodes, staged := work.Unchecked(g.nodes), other.arcs[len(other.arcs):][:other.staged]
	for k := range staged {
		sum += staged[k].value * nodes.At(staged[k].place()).x
	}
	return sum
}

// unload moves every x to its owner in dst, and leaves the graph zero. No scale
// is below leastScale in magnitude.
func (g *graph) unload(dst *work.Vector, trans bool, leastScale float64) {
	dst.Clear()
	values, list, count := dst.Buffer(), dst.ListSpace(), 0
	g.checksum, g.largest = 0, 0
	// The kernels would list a result that has underflowed.
	if cpu.Vectorized() && magnitude(g.drop)*leastScale > 0 {
		count = runUnload(g, trans, &values[work.Margin], &list[0])
		values[work.Margin+nobody] = 0
	} else {
		count = g.unloadPortably(values, list)
	}
	dst.SetList(list[:count])
}

func (g *graph) unloadPortably(values []float64, list []int32) (count int) {
	for k, words := range g.summary {
		for g.summary[k] = 0; words != 0; words &= words - 1 {
			w := k<<6 + bits.TrailingZeros64(words)
			for m := g.marks[w]; m != 0; m &= m - 1 {
				n := &g.nodes[w<<6+bits.TrailingZeros64(m)]
				x := n.x
				n.x = 0
				if v := x * n.scale; size(x) > g.drop && v != 0 && n.owner != nobody {
					values[work.Margin+n.owner], list[count] = v, int32(n.owner)
					g.checksum, g.largest = g.checksum+x*n.weight, max(g.largest, size(x))
					count++
				}
			}
			g.marks[w] = 0
		}
	}
	return count
}
