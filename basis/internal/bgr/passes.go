package bgr

import (
	"math"
	"math/bits"

	"github.com/blocklu/blocklu/asm/layout"
	"github.com/blocklu/blocklu/internal/cpu"
	"github.com/blocklu/blocklu/internal/work"
)

// The work of a dense pass for each stretch; what a Dense result costs the later
// passes for each place; and what a marked one costs for each mark.
const stretchWork, densePlaceWork, markWork = 30, 3, 12

// entryWork is that of a dense pass for each entry. In a solve with Uᵀ the entries of
// a column all change one unknown, so each waits for the one before.
var entryWork = [2]int64{byRow: 4, byColumn: 2}

// solve overwrites x with U⁻¹·x, by columns, or with U⁻ᵀ·x, by rows. It makes the
// sparse or the dense pass, whichever has been cheaper for right-hand sides of that size.
func (u *upper) solve(x *work.Vector, way int) {
	// Each dense pass lowers the mean, so that the sparse one is tried again.
	const weight, decay = 1.0 / 8, 1.0 / 128
	dense := entryWork[way]*int64(len(u.entries)) + stretchWork*int64(len(u.stretches))
	if x.Form() != work.Dense {
		mean := &u.sparseWork[way][x.Width()-1][min(bits.Len(uint(x.Count())>>1), work.SizeClasses-1)]
		if *mean <= float32(dense+densePlaceWork*int64(x.Len())) {
			before := x.State().Work
			if way == byColumn {
				u.followColumns(x)
			} else {
				u.followRows(x, 0, math.Inf(1))
			}
			*mean += weight * (float32(x.State().Work-before+markWork*int64(x.Count())) - *mean)
			return
		}
		*mean -= decay * *mean
	}
	u.pass(x.Forget(), x.Width(), way)
	x.State().Work += dense
	x.State().Fixed += entryWork[way] * int64(u.fresh)
}

// book counts the work of a sparse solve, as carrying the share by which U has grown.
func (u *upper) book(x *work.Vector, spent int64) {
	x.State().Work += spent
	x.State().Fixed += int64(float32(spent) * float32(u.fresh+1) / float32(len(u.entries)))
}

// pass is the dense solve.
func (u *upper) pass(x []float64, width, way int) {
	vectorized := cpu.Vectorized()
	for k, end, step := work.Direction(len(u.stretches), way == byColumn); k != end; k += step {
		s := u.stretches[k]
		switch entries := u.entries[s.start:s.end]; {
		case way == byRow: // bound by its chains of sums, which assembly would not shorten
			applyForward(work.Unchecked(x), entries)
		case vectorized:
			runBack(x, width, entries, s.isRow())
		default:
			applyBack(work.Unchecked(x), width, entries)
		}
	}
}

// applyForward computes x[column] −= value·x[row] for each entry, in order.
func applyForward(x work.Raw[float64], entries []entry) {
	for k := range entries {
		e := &entries[k]
		*x.At(int(e.line[byColumn])) -= e.value * *x.At(int(e.line[byRow]))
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

// followColumns is the sparse solve with U.
func (u *upper) followColumns(x *work.Vector) {
	_, summary := x.Marks()
	spent := 0
	for block := len(summary) - 1; block >= 0; block-- {
		if summary[block] != 0 {
			n, _ := u.follow(x, byColumn, block<<12|4095, math.Inf(1))
			spent += n
		}
	}
	u.book(x, int64(spent))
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
