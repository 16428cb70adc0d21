package bgr

import (
	"math"
	"math/bits"

	"github.com/blocklu/blocklu/asm/layout"
	"github.com/blocklu/blocklu/internal/cpu"
	"github.com/blocklu/blocklu/internal/work"
)

// The work of a dense pass for each entry and each stretch; what a Dense result
// costs the later passes for each place; and what a marked one costs for each mark.
const entryWork, stretchWork, densePlaceWork, markWork = 2, 30, 3, 12

// solve overwrites x with U⁻¹·x, by the way that has been cheaper for right-hand
// sides of its size.
func (u *upper) solve(x *work.Vector) {
	// Each dense pass lowers the mean, so that the sparse way is tried again.
	const weight, decay = 1.0 / 8, 1.0 / 128
	dense := int64(entryWork*len(u.entries) + stretchWork*len(u.stretches))
	if x.Form() != work.Dense {
		mean := &u.sparseWork[x.Width()-1][min(bits.Len(uint(x.Count())>>1), work.SizeClasses-1)]
		if *mean <= float32(dense+int64(densePlaceWork*x.Len())) {
			spent := u.followColumns(x)
			*mean += weight * (float32(spent+int64(markWork*x.Count())) - *mean)
			u.book(x, spent)
			return
		}
		*mean -= decay * *mean
	}
	u.passBack(x.Forget(), x.Width())
	x.State().Work += dense
	x.State().Fixed += int64(entryWork * u.fresh)
}

// book counts the work of a sparse solve, as carrying the share by which U has grown.
func (u *upper) book(x *work.Vector, spent int64) {
	x.State().Work += spent
	x.State().Fixed += int64(float32(spent) * float32(u.fresh+1) / float32(len(u.entries)))
}

// passBack is the dense solve with U.
func (u *upper) passBack(x []float64, width int) {
	vectorized := cpu.Vectorized()
	for k := len(u.stretches) - 1; k >= 0; k-- {
		s := u.stretches[k]
		if entries := u.entries[s.start:s.end]; vectorized {
			runBack(x, width, entries, s.isRow())
		} else {
			applyBack(work.Unchecked(x), width, entries)
		}
	}
}

// applyBack computes x[row] −= value·x[column] for each entry, last first.
func applyBack(x work.Raw[float64], width int, entries []entry) {
	if width == 1 {
		for k := len(entries) - 1; k >= 0; k-- {
			e := &entries[k]
			*x.At(int(e.line[byRow])) -= e.value * *x.At(int(e.line[byColumn]))
		}
		return
	}
	for k := len(entries) - 1; k >= 0; k-- {
		i, j, v := 2*int(entries[k].line[byRow]), 2*int(entries[k].line[byColumn]), entries[k].value
		*x.At(i) -= v * *x.At(j)
		*x.At(i + 1) -= v * *x.At(j + 1)
	}
}

// followColumns is the sparse solve with U. It returns the work done.
func (u *upper) followColumns(x *work.Vector) (spent int64) {
	_, summary := x.Marks()
	for block := len(summary) - 1; block >= 0; block-- {
		if summary[block] != 0 {
			n, _ := u.follow(x, byColumn, block<<12|4095, math.Inf(1))
			spent += int64(n)
		}
	}
	return spent
}

// nowhere is a place that does not exist.
const nowhere = -1

// followRows solves with Uᵀ from the given place on, for an x of width 1. It stops
// before the first place whose result exceeds limit, and returns that, or nowhere.
func (u *upper) followRows(x *work.Vector, from int, limit float64) (stop int) {
	_, summary := x.Marks()
	for stop = nowhere; stop == nowhere && from>>12 < len(summary); from = (from>>12 + 1) << 12 {
		if summary[from>>12] != 0 {
			var spent int
			spent, stop = u.follow(x, byRow, from, limit)
			u.book(x, int64(spent))
		}
	}
	return stop
}

// follow applies the rows, forward, or the columns, backward, of the marked places
// from the given one to the end of its block of 4096, and marks what they reach.
func (u *upper) follow(x *work.Vector, way, from int, limit float64) (spent, stop int) {
	if cpu.Vectorized() {
		return runFollow(u, x, way, from, limit)
	}
	marks, summary := x.Marks()
	values, shift, drop := x.Values(), (x.Width()-1)&1, &x.State().Drop
	block, backward, words := from>>12, way == byColumn, ^uint64(0)
	if !backward {
		words <<= from >> 6 & 63
	}
	for summary[block]&words != 0 {
		w := block<<6 + work.NextBit(summary[block], &words, backward)
		pending := u.active[way][w]
		if !backward {
			pending &= work.RangeMask(w, from, w<<6+64)
		}
		for marks[w]&pending != 0 {
			k := w<<6 + work.NextBit(marks[w], &pending, backward)
			a, b := values[k<<shift], values[k<<shift+shift]
			switch {
			case math.Abs(a) <= drop[0] && math.Abs(b) <= drop[shift]:
				values[k<<shift], values[k<<shift+shift] = 0, 0
			case math.Abs(a) > limit:
				return spent, k
			default:
				spent += layout.ListWork + layout.ListEntryWork*u.subtract(x, way, u.first[k][way], a, b)
			}
		}
	}
	return spent, nowhere
}

// subtract takes a list times a from side 0 of x, and times b from any other. It
// returns the length of the list.
func (u *upper) subtract(x *work.Vector, way int, at int32, a, b float64) (length int) {
	values, entries, pair := work.Unchecked(x.Values()), work.Unchecked(u.entries), x.Width() == 2
	for ; at != 0; length++ {
		e := entries.At(int(at))
		i := int(e.line[^way&1])
		if pair {
			*values.At(2 * i) -= e.value * a
			*values.At(2*i + 1) -= e.value * b
		} else {
			*values.At(i) -= e.value * a
		}
		x.Mark(i)
		at = e.next[way&1]
	}
	return length
}

// item is an entry of a packed row or column.
type item struct {
	place int32
	value float64
}

// pack appends the entries of side 0 of x that exceed its drop tolerance, in order,
// from the given place on. It leaves out the places that have no pivot.
func (u *upper) pack(dst []item, x *work.Vector, from int) []item {
	before := len(dst)
	if x.Form() != work.Dense {
		marks, summary := x.Marks()
		for block := from >> 12; block < len(summary); block++ {
			if words := summary[block] & work.RangeMask(block, from>>6, block<<6+64); words != 0 {
				dst = u.packBlock(dst, x, from, block, marks[block<<6:], words)
			}
		}
	} else {
		var marks [64]uint64
		for block := from >> 12; block<<12 < x.Len(); block++ {
			count := min(x.Len()-block<<12, 4096)
			scan(&marks, x, block<<12, count)
			dst = u.packBlock(dst, x, from, block, marks[:], work.RangeMask(block, from>>6, block<<6+(count+63)>>6))
		}
		x.State().AddFixed(int64(x.Len() / 2))
	}
	x.State().AddFixed(int64(markWork * (len(dst) - before)))
	return dst
}

// packBlock is pack for the given words of the marks of one block.
func (u *upper) packBlock(dst []item, x *work.Vector, from, block int, marks []uint64, words uint64) []item {
	n, shift, drop := len(dst), (x.Width()-1)&1, work.Size(x.State().Drop[0])
	dst = work.Extended(dst, min(64*bits.OnesCount64(words), x.Count()+1))
	values, to := work.Unchecked(x.Values()), work.Unchecked(dst)
	for ; words != 0; words &= words - 1 {
		w := block<<6 + bits.TrailingZeros64(words)
		for m := marks[w&63] & u.active[byRow][w] & (^uint64(0) << (max(from-w<<6, 0) & 63)); m != 0; m &= m - 1 {
			k := w<<6 + bits.TrailingZeros64(m)
			e, v := to.At(n), *values.At(k << shift)
			e.place, e.value = int32(k), v
			n += work.Bit(work.Size(v) > drop)
		}
	}
	return dst[:n]
}

// scan marks the nonzeros of side 0 among count ≤ 4096 entries of x. It may leave
// out those within the drop tolerance.
func scan(marks *[64]uint64, x *work.Vector, from, count int) {
	width := x.Width()
	values := x.Buffer()[(work.Margin+from)*width:]
	marks[(count-1)>>6] = 0
	if cpu.Vectorized() {
		runScan(width, &values[0], (count+7)/8, x.State().Drop[0], &marks[0])
		return
	}
	for w := 0; w<<6 < count; w++ {
		word := uint64(0)
		for i := min(w<<6+64, count) - 1; i >= w<<6; i-- {
			word = word<<1 + uint64(work.Bit(math.Float64bits(values[i*width])<<1 != 0))
		}
		marks[w] = word
	}
}
