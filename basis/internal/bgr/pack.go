package bgr

import (
	"math/bits"

	"github.com/blocklu/blocklu/internal/work"
	"github.com/blocklu/blocklu/internal/work/marked"
)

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
			marked.Scan(&marks, x, 0, block<<12, count, x.State().Drop[0])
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
