// Package marked applies sparse operations to a vector in the order of its marks.
// It serves the hypersparse solves of package trisolve and the row index of
// package yblock.
package marked

import (
	"math"
	"unsafe"

	"github.com/blocklu/blocklu/asm"
	"github.com/blocklu/blocklu/asm/layout"
	"github.com/blocklu/blocklu/internal/cpu"
	"github.com/blocklu/blocklu/internal/work"
)

// Lists is the layout of hypersparse work: for each source j, the list of the
// operations x[Row] −= Value·x[j]. The marks of a vector stand in pivot order,
// so the next set bit is the next list to apply and no depth-first search is
// needed. The kernels of gen/kernels know this layout.
type Lists struct {
	spans   []span // by source; meaningful only if it is active
	entries []work.Entry
	// active has a bit for each source that a solve must stop at, in whole blocks
	// of 4096. One with an empty list is deleted: the solve zeroes it.
	active  []uint64
	sources int // that add has given a list
}

// The work of Build for each source and for each entry.
const sourceWork, entryWork = 5, 12

type span struct{ start, end int32 }

// Reset leaves n sources with nothing to do.
func (l *Lists) Reset(n int) {
	l.spans, l.entries, l.sources = work.Sized(l.spans, n), l.entries[:0], 0
	l.active = work.Zeroed(l.active, (max(n-1, 0)>>12+1)<<6)
}

// Build groups entries by column, or by row if trans is set, and returns the
// work done. The arena must be nil always or never.
func (l *Lists) Build(arena *work.Arena, n int, entries []work.Entry, trans bool) int64 {
	l.spans, l.entries = work.ZeroedIn(arena, l.spans, n), work.SizedIn(arena, l.entries, len(entries))
	l.Reset(n)
	l.entries = l.entries[:len(entries)]
	spans, sorted := work.Unchecked(l.spans), work.Unchecked(l.entries)
	for k := range entries {
		_, j := work.Ends(&entries[k], trans)
		spans.At(j).end++
	}
	sum := int32(0)
	for w := 0; w<<6 < n; w++ {
		word := uint64(0)
		for j := min(w<<6+64, n) - 1; j >= w<<6; j-- {
			s := spans.At(j)
			word = word<<1 + uint64(uint32(-s.end)>>31)
			s.start, s.end, sum = sum, sum, sum+s.end
		}
		l.active[w] = word
	}
	for k := range entries {
		i, j := work.Ends(&entries[k], trans)
		s := spans.At(j)
		to := sorted.At(int(s.end))
		s.end++
		to.Row, to.Value = int32(i), entries[k].Value
	}
	return int64(sourceWork*n + entryWork*len(entries))
}

// Add appends an operation to the list of source j. A list moves to the end of
// the storage, with twice the room, when its length is a power of two, so it
// needs no record of its capacity.
func (l *Lists) Add(j int, row int32, value float64) {
	const least = 2
	s, word := &l.spans[j], work.Unchecked(l.active).At(j>>6)
	n := (s.end - s.start) * int32(*word>>(j&63)&1) // the span of an inactive source is stale
	if full := n&(n-1) == 0 && n != 1; full {
		start, room := len(l.entries), max(2*int(n), least)
		if start+room > cap(l.entries) {
			work.CheckCount(start + room)
			l.entries = append(make([]work.Entry, 0, 2*(start+room)+512), l.entries...)
		}
		l.entries = l.entries[:start+room]
		if n > 0 {
			copy(l.entries[start:], l.entries[s.start:s.end])
		} else {
			l.sources++
		}
		*word |= 1 << (j & 63)
		*s = span{int32(start), int32(start) + n}
	}
	to := work.Unchecked(l.entries).At(int(s.end))
	to.Row, to.Value = row, value
	s.end++
}

// Sources returns the number of sources that Add has given a list.
func (l *Lists) Sources() int { return l.sources }

// Delete empties the list of source j, and has every solve zero that entry.
func (l *Lists) Delete(j int32) {
	l.spans[j] = span{}
	l.active[j>>6] |= 1 << (j & 63)
}

// Solve applies the lists to x in place, in blocks of 4096 sources: one word of
// the summary each. It returns the work done.
func (l *Lists) Solve(x *work.Vector, backward bool) int64 {
	if !cpu.Vectorized() || len(l.entries) == 0 {
		return l.Walk(x, x.Values(), backward, true)
	}
	_, summary := x.Marks()
	total := 0
	for k, end, step := work.Direction(l.blocks(x), backward); k != end; k += step {
		if summary[k] != 0 {
			spent, marked := runMarked(l, x, k, backward)
			total += spent
			x.CountMarks(marked)
		}
	}
	return int64(total)
}

// Walk is the portable solve if inPlace is set. Otherwise the operations go to
// the separate values in to.
func (l *Lists) Walk(x *work.Vector, to []float64, backward, inPlace bool) int64 {
	marks, summary := x.Marks()
	spent := 0
	for k, end, step := work.Direction(l.blocks(x), backward); k != end; k += step {
		for words := ^uint64(0); summary[k]&words != 0; {
			w := k<<6 + work.NextBit(summary[k], &words, backward)
			for live := l.active[w]; marks[w]&live != 0; {
				spent += l.apply(x, to, w<<6+work.NextBit(marks[w], &live, backward), inPlace)
			}
		}
	}
	return int64(spent)
}

// apply runs the list of source j and returns the work done.
func (l *Lists) apply(x *work.Vector, to []float64, j int, marking bool) int {
	values, shift, drop := x.Values(), (x.Width()-1)&1, &x.State().Drop
	a, b, entries := values[j<<shift], values[j<<shift+shift], l.entries[l.spans[j].start:l.spans[j].end]
	if len(entries) == 0 || math.Abs(a) <= drop[0] && math.Abs(b) <= drop[shift] {
		values[j<<shift], values[j<<shift+shift] = 0, 0
		return layout.ListWork
	}
	for _, e := range entries {
		if i := int(e.Row); shift == 0 {
			to[i] -= e.Value * a
		} else {
			to[2*i+1] -= e.Value * b
			to[2*i] -= e.Value * a
		}
		if marking {
			x.Mark(int(e.Row))
		}
	}
	return layout.ListWork + layout.ListEntryWork*len(entries)
}

func runMarked(l *Lists, v *work.Vector, block int, backward bool) (spent, marked int) {
	marks, summary := v.FirstMarks()
	x, drop := unsafe.SliceData(v.Values()), &v.State().Drop[0]
	active, spans, entries := unsafe.SliceData(l.active), &l.spans[0].start, &l.entries[0].Row
	switch {
	case v.Width() == 1 && backward:
		return asm.MarkedBackwardAVX2(x, marks, summary, active, block, l.blocks(v), spans, entries, drop)
	case v.Width() == 1:
		return asm.MarkedForwardAVX2(x, marks, summary, active, block, l.blocks(v), spans, entries, drop)
	case backward:
		return asm.MarkedBackwardPairAVX2(x, marks, summary, active, block, l.blocks(v), spans, entries, drop)
	}
	return asm.MarkedForwardPairAVX2(x, marks, summary, active, block, l.blocks(v), spans, entries, drop)
}

// blocks returns the number of blocks that both the lists and x cover.
func (l *Lists) blocks(x *work.Vector) int { return min(len(l.active)>>6, x.Len()>>12+1) }
