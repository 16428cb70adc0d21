package yblock

import (
	"fmt"
	"math"
	"math/bits"

	"github.com/blocklu/blocklu/internal/cpu"
	"github.com/blocklu/blocklu/internal/work"
	"github.com/blocklu/blocklu/internal/work/marked"
	"github.com/blocklu/blocklu/sparse"
)

// Stage makes a copy of v the staged column, in place of any other. It leaves out
// retired rows, and entries within the drop tolerance of v.
func (s *Store) Stage(v *sparse.Vector) {
	x, n := raw(v), v.Len()
	if n > s.rows {
		panic(fmt.Sprintf("yblock: column of length %d in a store of %d rows", n, s.rows))
	}
	s.extent = max(s.extent, n)
	c := &s.staged
	c.blockEnd, c.singleEnd, c.scale, s.count, s.largest = c.blockStart, c.singleStart, 1, 0, 0
	groups := min(x.Count(), (n+63)/64*16)
	s.reserve(groups, groups)
	if x.Form() == work.Dense {
		for from := 0; from < n; from += 4096 {
			count := min(n-from, 4096)
			marked.Scan(&s.marks, x, 0, from, count, x.State().Drop[0])
			s.extract(x, from, s.marks[:], ^uint64(0)>>(63-(count-1)>>6))
		}
		x.State().AddFixed(int64(n / scannedPerWork))
	} else {
		marks, summary := x.Marks()
		for block, words := range summary[:(n+4095)>>12] {
			// The last word may lie beyond the rows of s.
			if words &= work.RangeMask(block, 0, (n+63)>>6); words != 0 {
				s.extract(x, block<<12, marks[block<<6:], words)
			}
		}
	}
	x.State().AddFixed(int64(stageWork + stageItemWork*c.entries()))
	if c.blockEnd&1 != 0 {
		s.blockRow[c.blockEnd], s.blockValue[c.blockEnd] = s.blockRow[c.blockEnd-1], [4]float64{}
		c.blockEnd++
	}
	if c.singleEnd&1 != 0 {
		s.singleRow[c.singleEnd], s.singleValue[c.singleEnd] = s.singleRow[c.singleEnd-1], 0
		c.singleEnd++
	}
}

// Largest returns about the largest magnitude in the staged column. It is finite
// if they all are.
func (s *Store) Largest() float64 { return s.largest }

// extract appends to the staged column the marked entries among the 4096 that
// start at from. words says which of their marks to look at.
func (s *Store) extract(x *work.Vector, from int, marks []uint64, words uint64) {
	c, width, drop, skip := &s.staged, x.Width(), x.State().Drop[0], s.isRetired[from>>6:]
	if cpu.Vectorized() {
		blocks, singles, count, largest := runExtract(s, width, &x.Buffer()[0], int(work.Offset(int32(from))), &marks[0], &skip[0], words, drop)
		c.blockEnd, c.singleEnd, s.count = c.blockEnd+int32(blocks), c.singleEnd+int32(singles), s.count+int32(count)
		s.largest = work.Larger(s.largest, largest)
		return
	}
	values, limit, largest := work.Unchecked(x.Buffer()), work.Size(drop), work.Size(s.largest)
	for ; words != 0; words &= words - 1 {
		w := bits.TrailingZeros64(words)
		for m := marks[w] &^ skip[w]; m != 0; {
			first := bits.TrailingZeros64(m) & 60
			row, lanes, block, kept := from+w<<6+first, m>>first, &s.blockValue[c.blockEnd], uint8(0)
			for lane := range block {
				v := math.Float64bits(*values.At((work.Margin + row + lane) * width)) & -(lanes >> lane & 1)
				keep := work.Bit(v<<1 > limit)
				block[lane], kept, largest = math.Float64frombits(v&-uint64(keep)), kept|uint8(keep)<<lane, max(largest, v<<1)
			}
			m &^= 15 << first
			count, lane := bits.OnesCount8(kept), bits.TrailingZeros8(kept)&3
			s.blockRow[c.blockEnd] = work.Offset(int32(row))
			s.singleRow[c.singleEnd], s.singleValue[c.singleEnd] = work.Offset(int32(row+lane)), block[lane]
			c.blockEnd += int32(work.Bit(count > 1))
			c.singleEnd += int32(work.Bit(count == 1))
			s.count += int32(count)
		}
	}
	s.largest = work.Magnitude(largest)
}
