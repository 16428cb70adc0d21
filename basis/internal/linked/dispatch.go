package linked

import (
	"unsafe"

	"github.com/blocklu/blocklu/asm"
	"github.com/blocklu/blocklu/internal/work"
)

// The scheduler cannot preempt assembly, so a call takes about callEntries
// entries, or one block of a graph.
const callEntries = 1 << 14

func (g *graph) fields() *uint64 { return (*uint64)(unsafe.Pointer(g)) }

func runLink(g *graph, direction int, entries []work.Entry, trans bool) (count int) {
	first, arcs, active := &g.nodes[0].first[direction].to, &g.arcs[0].to, &g.active[direction][0]
	for count = len(g.arcs); len(entries) > 0; {
		n := min(len(entries), callEntries)
		if trans {
			count = asm.LinkRowsAVX2(first, arcs, active, count, &entries[0].Row, n)
		} else {
			count = asm.LinkColumnsAVX2(first, arcs, active, count, &entries[0].Row, n)
		}
		entries = entries[n:]
	}
	return count
}

func runReverse(g *graph, list []arc, place int32) (count int) {
	for count = len(g.arcs); len(list) > 0; {
		n := min(len(list), callEntries)
		count = asm.LinkReversedAVX2(&g.nodes[0].first[forward].to, &g.arcs[0].to, &g.active[forward][0], count, &list[0].to, n, 8*int(place))
		list = list[n:]
	}
	return count
}

func runForward(g *graph) {
	for block := 0; block < len(g.summary); {
		block = asm.FollowForwardAVX2(g.fields(), block)
	}
}

func runBackward(g *graph) {
	for block := len(g.summary) - 1; block >= 0; {
		block = asm.FollowBackwardAVX2(g.fields(), block)
	}
}

func runStage(g *graph, block, end int) int { return asm.KeepAVX2(g.fields(), block, end) }

func runUnload(g *graph, trans bool, values *float64, list *int32) (count int) {
	for block, words := range g.summary {
		switch {
		case words == 0:
		case trans:
			count = asm.DeliverTransAVX2(g.fields(), block, values, list, count)
		default:
			count = asm.DeliverAVX2(g.fields(), block, values, list, count)
		}
	}
	return count
}

func runLoad(g *graph, places, list []int32, values []float64) (largest, least uint64) {
	if len(values) != len(places) {
		panic("linked: vector of the wrong length")
	}
	for least = ^uint64(0); len(list) > 0; {
		n := min(len(list), callEntries)
		largest, least = asm.PlaceAVX2(g.fields(), &places[0], &list[0], n, &values[0], largest, least)
		list = list[n:]
	}
	return largest, least
}
