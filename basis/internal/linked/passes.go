package linked

import (
	"math"
	"math/bits"
	"unsafe"

	"github.com/blocklu/blocklu/asm"
	"github.com/blocklu/blocklu/internal/cpu"
	"github.com/blocklu/blocklu/internal/work"
)

// The scheduler cannot preempt assembly, so a call takes about callEntries entries
// of a vector, or stops at the end of a block once it has followed many arcs.
const callEntries = 1 << 14

// fields returns g as the kernels take it. A test holds its type to package layout.
func (g *graph) fields() *uint64 { return (*uint64)(unsafe.Pointer(g)) }

// load sets x at places[i] to values[i] for each listed i, and returns the largest
// and the least work.Size among them.
func (g *graph) load(places, list []int32, values []float64) (largest, least uint64) {
	least, values = math.MaxUint64, values[:len(places)]
	for ; cpu.Vectorized() && len(list) > 0; list = list[min(len(list), callEntries):] {
		largest, least = asm.PlaceAVX2(g.fields(), &places[0], &list[0], min(len(list), callEntries), &values[0], largest, least)
	}
	for _, i := range list {
		g.set(places[i], values[i])
		largest, least = max(largest, work.Size(values[i])), min(least, work.Size(values[i]))
	}
	return largest, least
}

// passForward follows the forward arcs from every x above the drop tolerance.
func (g *graph) passForward(kind int) {
	for block := 0; block < len(g.summary); {
		switch {
		case !cpu.Vectorized():
			g.forwardBlock(kind, block)
			block++
		case kind == plain:
			block = asm.ForwardAVX2(g.fields(), block)
		default:
			block = asm.ForwardTransAVX2(g.fields(), block)
		}
	}
}

func (g *graph) forwardBlock(kind, block int) {
	for words := ^uint64(0); g.summary[block]&words != 0; {
		w := block<<6 + work.NextBit(g.summary[block], &words, false)
		for active := g.active[kind][w]; g.marks[w]&active != 0; {
			if n := &g.nodes[w<<6+work.NextBit(g.marks[w], &active, false)]; work.Size(n.x) > g.drop {
				g.follow(kind, n.first[kind][forward], n.x)
			}
		}
	}
}

// follow subtracts x times the arcs of a list from their targets.
func (g *graph) follow(kind int, next link, x float64) {
	nodes, arcs := work.Unchecked(g.nodes), work.Unchecked(g.arcs)
	for ; next != 0; g.steps++ {
		a := arcs.At(int(next / linksPerArc))
		target := a.target[kind&1]
		nodes.At(int(target)).x -= a.value * x
		g.mark(target)
		next = a.next[kind&1]
	}
}

// keep returns the x above the drop tolerance in the storage of list, and notes the largest.
func (g *graph) keep(list []kept) []kept {
	list, g.largest = list[:0], 0
	for block, words := range g.summary {
		if words == 0 {
			continue
		}
		count := len(list)
		list = work.Extended(list, 64*bits.OnesCount64(words)+1)
		if cpu.Vectorized() {
			count, words = asm.KeepAVX2(g.fields(), block, &list[0].place, count), 0
		}
		for ; words != 0; words &= words - 1 {
			w := block<<6 + bits.TrailingZeros64(words)
			for m := g.marks[w]; m != 0; m &= m - 1 {
				place := w<<6 + bits.TrailingZeros64(m)
				x := g.nodes[place].x
				list[count], g.largest = kept{int32(place), x}, max(g.largest, work.Size(x))
				count += work.Bit(work.Size(x) > g.drop)
			}
		}
		list = list[:count]
	}
	return list
}

// dot returns the product of x with a half-way result.
func (g *graph) dot(list []kept) (sum float64) {
	nodes := work.Unchecked(g.nodes)
	for _, e := range list {
		sum += e.value * nodes.At(int(e.place)).x
	}
	return sum
}

// passBackward follows the backward arcs. Each x is final when the pass comes to
// it, so it goes to its owner in dst at once, and the graph is left zero.
func (g *graph) passBackward(kind int, dst *work.Vector) {
	dst.Clear()
	values, list := dst.Buffer(), dst.ListSpace()
	g.count, g.largest = 0, 0
	for block := len(g.summary) - 1; block >= 0; {
		switch {
		case !cpu.Vectorized():
			g.backwardBlock(kind, block, values, list)
			block--
		case kind == plain:
			block = asm.BackwardAVX2(g.fields(), block, &values[work.Margin], &list[0])
		default:
			block = asm.BackwardTransAVX2(g.fields(), block, &values[work.Margin], &list[0])
		}
	}
	values[work.Margin+nobody] = 0
	dst.SetList(list[:g.count])
}

func (g *graph) backwardBlock(kind, block int, values []float64, list []int32) {
	for g.summary[block] != 0 {
		w, before := block<<6+bits.Len64(g.summary[block])-1, g.steps
		for g.marks[w] != 0 {
			bit := bits.Len64(g.marks[w]) - 1
			n := &g.nodes[w<<6+bit]
			x := n.x
			if n.x, g.marks[w] = 0, g.marks[w]&^(1<<(bit&63)); work.Size(x) <= g.drop {
				continue
			}
			g.follow(kind, n.first[kind][backward], x)
			if kind == plain {
				x *= n.scale
			}
			if g.largest = max(g.largest, work.Size(x)); x != 0 && n.owner[kind] != nobody {
				values[work.Margin+n.owner[kind]], list[g.count] = x, n.owner[kind]
				g.count++
			}
		}
		if g.summary[block] &^= 1 << (w & 63); w >= g.updateWord {
			g.carried += g.steps - before
		}
	}
}
