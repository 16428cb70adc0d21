package sweep

import (
	"math"
	"math/bits"

	"github.com/blocklu/blocklu/internal/cpu"
	"github.com/blocklu/blocklu/internal/work"
)

// columns is the layout of the hypersparse solve: x[Row] −= Value·x[Col],
// grouped by Col. The marks of the vector stand in pivot order, so the next set
// bit is the next column to apply and no depth-first search is needed.
type columns struct {
	start   []int32 // column j is entries[start[j]:start[j+1]]
	entries []work.Entry
	active  []uint64 // bit j: column j has entries and is not deleted
}

// build groups the entries and returns the work done.
func (c *columns) build(n int, entries []work.Entry, trans bool) int64 {
	start := work.Zeroed(c.start, n+1)
	active := work.Zeroed(c.active, (n>>12+1)<<6)
	for _, e := range entries {
		j := e.Col
		if trans {
			j = e.Row
		}
		start[j]++
	}
	sum, word := int32(0), uint64(0)
	for j, count := range start {
		word = word&-uint64(work.Bit(j&63 != 0)) | uint64(work.Bit(count != 0))<<(j&63)
		active[j>>6] = word
		sum += count
		start[j] = sum
	}
	sorted := work.Sized(c.entries, len(entries))
	for _, e := range entries {
		if trans {
			e.Row, e.Col = e.Col, e.Row
		}
		start[e.Col]--
		sorted[start[e.Col]] = e
	}
	c.start, c.entries, c.active = start, sorted, active
	return int64(3*n + 10*len(entries))
}

func (c *columns) skip(j int32) { c.active[j>>6] &^= 1 << (j & 63) }

// solve takes the columns in blocks of 4096, one word of the summary each.
func (c *columns) solve(x *work.Vector, backward bool) {
	marks, summary := x.Marks()
	blocks := len(c.active) >> 6
	for k := range blocks {
		block := k
		if backward {
			block = blocks - 1 - k
		}
		if summary[block] == 0 || len(c.entries) == 0 {
			continue
		}
		if cpu.Active() == cpu.Generic {
			x.State().Work += int64(c.solveBlock(x, block, backward))
		} else {
			x.State().Work += int64(runMarked(c, x, &marks[0], &summary[0], block, backward))
		}
	}
}

func (c *columns) solveBlock(x *work.Vector, block int, backward bool) (spent int) {
	marks, summary := x.Marks()
	for words := ^uint64(0); summary[block]&words != 0; {
		w := block<<6 + nextBit(summary[block], &words, backward)
		for live := c.active[w]; marks[w]&live != 0; {
			spent += c.apply(x, w<<6+nextBit(marks[w], &live, backward))
		}
	}
	return spent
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

// apply subtracts column j from a Marked vector and returns the work done.
func (c *columns) apply(x *work.Vector, j int) int {
	values, drop := x.Values(), &x.State().Drop
	marks, summary := x.Marks()
	entries := c.entries[c.start[j]:c.start[j+1]]
	if x.Width() == 1 {
		a := values[j]
		if math.Abs(a) <= drop[0] {
			values[j] = 0
			return 20
		}
		for _, e := range entries {
			values[e.Row] -= e.Value * a
			mark(marks, summary, e.Row)
		}
		return 25 + 4*len(entries)
	}
	a, b := values[2*j], values[2*j+1]
	if math.Abs(a) <= drop[0] && math.Abs(b) <= drop[1] {
		values[2*j], values[2*j+1] = 0, 0
		return 20
	}
	for _, e := range entries {
		values[2*e.Row+1] -= e.Value * b
		values[2*e.Row] -= e.Value * a
		mark(marks, summary, e.Row)
	}
	return 25 + 4*len(entries)
}

func mark(marks, summary []uint64, i int32) {
	marks[i>>6] |= 1 << (i & 63)
	summary[i>>12] |= 1 << (i >> 6 & 63)
}
