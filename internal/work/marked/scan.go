package marked

import (
	"math"

	"github.com/blocklu/blocklu/asm"
	"github.com/blocklu/blocklu/internal/cpu"
	"github.com/blocklu/blocklu/internal/work"
)

// Scan marks the nonzeros of one side among count ≤ 4096 entries of x, and
// perhaps of a few more. It may leave out those of at most drop.
func Scan(marks *[64]uint64, x *work.Vector, side, from, count int, drop float64) {
	width := x.Width()
	values := x.Buffer()[(work.Margin+from)*width+side:]
	marks[(count-1)>>6] = 0
	switch {
	case !cpu.Vectorized():
		for w := 0; w<<6 < count; w++ {
			word := uint64(0)
			for i := min(w<<6+64, count) - 1; i >= w<<6; i-- {
				word = word<<1 + uint64(work.Bit(math.Float64bits(values[i*width])<<1 != 0))
			}
			marks[w] = word
		}
	case width == 1:
		asm.ScanAVX2(&values[0], (count+7)/8, drop, &marks[0])
	default:
		asm.ScanPairAVX2(&values[0], (count+7)/8, drop, &marks[0])
	}
}
