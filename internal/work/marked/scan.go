package marked

import (
	"github.com/blocklu/blocklu/asm"
	"github.com/blocklu/blocklu/internal/cpu"
	"github.com/blocklu/blocklu/internal/work"
)

// Scan marks the nonzeros of one side among count ≤ 4096 entries of x, and
// perhaps of a few more. It may leave out those of at most drop, and the portable
// form marks whole groups of four.
func Scan(marks *[64]uint64, x *work.Vector, side, from, count int, drop float64) {
	width := x.Width()
	values := x.Buffer()[(work.Margin+from)*width+side:]
	marks[(count-1)>>6] = 0
	switch {
	case !cpu.Vectorized():
		for w := 0; w<<6 < count; w++ {
			word, entries := uint64(0), work.Unchecked(values)
			for i := (min(w<<6+64, count) - 1) &^ 3; i >= w<<6; i -= 4 { // the margin covers the last group
				group := work.Size(*entries.At(i * width)) | work.Size(*entries.At((i + 1) * width)) | work.Size(*entries.At((i + 2) * width)) | work.Size(*entries.At((i + 3) * width))
				word = word<<4 + 15*uint64(work.Bit(group != 0))
			}
			marks[w] = word
		}
	case width == 1:
		asm.ScanAVX2(&values[0], (count+7)/8, drop, &marks[0])
	default:
		asm.ScanPairAVX2(&values[0], (count+7)/8, drop, &marks[0])
	}
}
