package sweep

import (
	"unsafe"

	"github.com/blocklu/blocklu/asm"
	"github.com/blocklu/blocklu/internal/cpu"
	"github.com/blocklu/blocklu/internal/work"
)

func runSlices(kernel sliceKernel, width int, x *float64, heads, index *int32, value *float64) {
	switch {
	case width == 2 && kernel == gather8:
		asm.SlicesPairAVX512(x, heads, index, value)
	case width == 2:
		asm.SlicesPairAVX2(x, heads, index, value)
	case kernel == loads4:
		asm.SlicesAVX2(x, heads, index, value)
	case kernel == gather4:
		asm.SlicesGatherAVX2(x, heads, index, value)
	default:
		asm.SlicesGatherAVX512(x, heads, index, value)
	}
}

func runScatter(s *Store, width int, x, z *float64, columns []stored) {
	c, n := unsafe.Pointer(&columns[0]), len(columns)
	blockRow, blockValue, singleRow, singleValue := &s.blockRow[0], &s.blockValue[0][0], &s.singleRow[0], &s.singleValue[0]
	switch {
	case width == 1:
		asm.SubColumnsAVX2(x, z, (*int32)(c), n, blockRow, blockValue, singleRow, singleValue)
	case cpu.Active() == cpu.AVX512:
		asm.SubColumnsPairAVX512(x, z, (*int32)(c), n, blockRow, blockValue, singleRow, singleValue)
	default:
		asm.SubColumnsPairAVX2(x, z, (*int32)(c), n, blockRow, blockValue, singleRow, singleValue)
	}
}

func runDots(s *Store, width int, x, z *float64, columns []stored) {
	c, n := unsafe.Pointer(&columns[0]), len(columns)
	blockRow, blockValue, singleRow, singleValue := &s.blockRow[0], &s.blockValue[0][0], &s.singleRow[0], &s.singleValue[0]
	switch {
	case width == 1:
		asm.SubDotsAVX2(x, z, (*int32)(c), n, blockRow, blockValue, singleRow, singleValue)
	case cpu.Active() == cpu.AVX512:
		asm.SubDotsPairAVX512(x, z, (*int32)(c), n, blockRow, blockValue, singleRow, singleValue)
	default:
		asm.SubDotsPairAVX2(x, z, (*int32)(c), n, blockRow, blockValue, singleRow, singleValue)
	}
}

func runExtract(width int, x *float64, first, groups int, drop float64,
	blockRow *int32, blockValue *float64, singleRow *int32, singleValue *float64) (blocks, singles, nonzeros int) {
	if width == 1 {
		return asm.ExtractAVX2(x, first, groups, drop, blockRow, blockValue, singleRow, singleValue)
	}
	return asm.ExtractPairAVX2(x, first, groups, drop, blockRow, blockValue, singleRow, singleValue)
}

func runUnload(width int, x *float64, o *Order, from, to int, targets *[2]unloadTarget) {
	t := (*uint64)(unsafe.Pointer(targets))
	if width == 1 {
		asm.UnloadAVX2(x, &o.offset[0], &o.Scale[0], &o.Unit[0], from, to, t)
	} else {
		asm.UnloadPairAVX2(x, &o.offset[0], &o.Scale[0], &o.Unit[0], from, to, t)
	}
}

func runMarked(c *columns, v *work.Vector, marks, summary *uint64, block int, backward bool) int {
	x, drop := &v.Values()[0], &v.State().Drop[0]
	active, start, entries := &c.active[0], &c.start[0], &c.entries[0].Row
	switch {
	case v.Width() == 1 && backward:
		return asm.MarkedBackwardAVX2(x, marks, summary, active, block, start, entries, drop)
	case v.Width() == 1:
		return asm.MarkedForwardAVX2(x, marks, summary, active, block, start, entries, drop)
	case backward:
		return asm.MarkedBackwardPairAVX2(x, marks, summary, active, block, start, entries, drop)
	}
	return asm.MarkedForwardPairAVX2(x, marks, summary, active, block, start, entries, drop)
}
