package sweep

import (
	"math"
	"math/bits"
	"slices"

	"github.com/blocklu/blocklu/internal/work"
)

// lists is the layout of hypersparse work: for each source j, the list of the
// operations x[Row] −= Value·x[j]. The marks of a vector stand in pivot order,
// so the next set bit is the next list to apply and no depth-first search is
// needed. The kernels of gen/kernels know this layout.
type lists struct {
	spans   []span // by source; meaningful only if it is active
	entries []work.Entry
	// active has a bit for each source that a solve must stop at, in whole blocks
	// of 4096. One with an empty list is deleted: the solve zeroes it.
	active []uint64
}

type span struct{ start, end int32 }

// reset leaves n sources with nothing to do.
func (l *lists) reset(n int) {
	l.spans, l.entries = work.Sized(l.spans, n), l.entries[:0]
	l.active = work.Zeroed(l.active, (n>>12+1)<<6)
}

// build groups entries by column, or by row if trans is set, and returns the
// work done.
func (l *lists) build(n int, entries []work.Entry, trans bool) int64 {
	l.reset(n)
	spans := l.spans
	clear(spans)
	for _, e := range entries {
		if trans {
			e.Col = e.Row
		}
		spans[e.Col].end++
	}
	sum := int32(0)
	for w := 0; w<<6 < n; w++ {
		word, part := uint64(0), spans[w<<6:min(w<<6+64, n)]
		for b := len(part) - 1; b >= 0; b-- {
			count := part[b].end
			word = word<<1 + uint64(uint32(-count)>>31)
			part[b] = span{sum, sum}
			sum += count
		}
		l.active[w] = word
	}
	sorted := work.Sized(l.entries, len(entries))
	for _, e := range entries {
		if trans {
			e.Row, e.Col = e.Col, e.Row
		}
		end := &spans[e.Col].end
		sorted[*end] = e
		*end++
	}
	l.entries = sorted
	return int64(4*n + 10*len(entries))
}

// add appends an operation to the list of source j, and reports whether it is
// the first. A list moves to the end of the storage, with twice the room, when
// its length is a power of two, so it needs no record of its capacity.
func (l *lists) add(j int, row int32, value float64) (first bool) {
	const least = 4
	s, bit := &l.spans[j], uint64(1)<<(j&63)
	if first = l.active[j>>6]&bit == 0; first {
		l.active[j>>6] |= bit
		*s = span{}
	}
	if n := s.end - s.start; n&(n-1) == 0 && (n == 0 || n >= least) {
		start, room := len(l.entries), max(2*int(n), least)
		checkOffset(start + room)
		l.entries = slices.Grow(l.entries, room)[:start+room]
		if n > 0 {
			copy(l.entries[start:], l.entries[s.start:s.end])
		}
		*s = span{int32(start), int32(start) + n}
	}
	l.entries[s.end] = work.Entry{Row: row, Value: value}
	s.end++
	return first
}

func (l *lists) delete(j int32) {
	l.spans[j] = span{}
	l.active[j>>6] |= 1 << (j & 63)
}

// solve applies the lists to x in place, in blocks of 4096 sources: one word of
// the summary each.
func (l *lists) solve(x *work.Vector, backward bool) {
	if !hasAssembly() || len(l.entries) == 0 {
		l.walk(x, x.Values(), backward, true)
		return
	}
	marks, summary := x.Marks()
	blocks := len(l.active) >> 6
	for k := range blocks {
		if backward {
			k = blocks - 1 - k
		}
		if summary[k] != 0 {
			spent, marked := runMarked(l, x, &marks[0], &summary[0], k, backward)
			x.State().Work += int64(spent)
			x.CountMarks(marked)
		}
	}
}

// walk is the portable solve if inPlace is set. Otherwise the operations go to
// the separate values in to.
func (l *lists) walk(x *work.Vector, to []float64, backward, inPlace bool) {
	marks, summary := x.Marks()
	blocks, spent := len(l.active)>>6, 0
	for k := range blocks {
		if backward {
			k = blocks - 1 - k
		}
		for words := ^uint64(0); summary[k]&words != 0; {
			w := k<<6 + nextBit(summary[k], &words, backward)
			for live := l.active[w]; marks[w]&live != 0; {
				spent += l.apply(x, to, w<<6+nextBit(marks[w], &live, backward), inPlace)
			}
		}
	}
	x.State().Work += int64(spent)
}

// nextBit returns the first or last bit of pending that is also allowed, and
// disallows it and those before it.
func nextBit(pending uint64, allowed *uint64, backward bool) int {
	if backward {
		bit := bits.Len64(pending&*allowed) - 1
		*allowed &= 1<<(bit&63) - 1
		return bit
	}
	bit := bits.TrailingZeros64(pending & *allowed)
	*allowed &= ^uint64(1) << (bit & 63)
	return bit
}

// apply runs the list of source j and returns the work done.
func (l *lists) apply(x *work.Vector, to []float64, j int, marking bool) int {
	values, shift, drop := x.Values(), (x.Width()-1)&1, &x.State().Drop
	a, b, entries := values[j<<shift], values[j<<shift+shift], l.entries[l.spans[j].start:l.spans[j].end]
	if len(entries) == 0 || math.Abs(a) <= drop[0] && math.Abs(b) <= drop[shift] {
		values[j<<shift], values[j<<shift+shift] = 0, 0
		return 25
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
	return 25 + 4*len(entries)
}
