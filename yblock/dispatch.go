package yblock

import (
	"unsafe"

	"github.com/blocklu/blocklu/asm"
	"github.com/blocklu/blocklu/internal/cpu"
	"github.com/blocklu/blocklu/internal/work"
)

func runScatter(s *Store, width int, x, z *float64, columns []stored) {
	c, n := &columns[0].blockStart, len(columns)
	blockRow, blockValue, singleRow, singleValue := unsafe.SliceData(s.blockRow), &s.blockValue[0][0], unsafe.SliceData(s.singleRow), unsafe.SliceData(s.singleValue)
	switch {
	case width == 1:
		asm.SubColumnsAVX2(x, z, c, n, blockRow, blockValue, singleRow, singleValue)
	case cpu.Active() == cpu.AVX512:
		asm.SubColumnsPairAVX512(x, z, c, n, blockRow, blockValue, singleRow, singleValue)
	default:
		asm.SubColumnsPairAVX2(x, z, c, n, blockRow, blockValue, singleRow, singleValue)
	}
}

func runDots(s *Store, width int, x, z *float64, columns []stored) {
	c, n := &columns[0].blockStart, len(columns)
	blockRow, blockValue, singleRow, singleValue := unsafe.SliceData(s.blockRow), &s.blockValue[0][0], unsafe.SliceData(s.singleRow), unsafe.SliceData(s.singleValue)
	switch {
	case width == 1:
		asm.SubDotsAVX2(x, z, c, n, blockRow, blockValue, singleRow, singleValue)
	case cpu.Active() == cpu.AVX512:
		asm.SubDotsPairAVX512(x, z, c, n, blockRow, blockValue, singleRow, singleValue)
	default:
		asm.SubDotsPairAVX2(x, z, c, n, blockRow, blockValue, singleRow, singleValue)
	}
}

func runExtract(s *Store, width int, x *float64, first int, marks, skip *uint64, words uint64, drop float64) (blocks, singles, nonzeros int, largest float64) {
	c := &s.staged
	blockRow, blockValue := &s.blockRow[c.blockEnd], &s.blockValue[c.blockEnd][0]
	singleRow, singleValue := &s.singleRow[c.singleEnd], &s.singleValue[c.singleEnd]
	if width == 1 {
		return asm.ExtractAVX2(x, first, marks, skip, words, drop, blockRow, blockValue, singleRow, singleValue)
	}
	return asm.ExtractPairAVX2(x, first, marks, skip, words, drop, blockRow, blockValue, singleRow, singleValue)
}

func runSubMarked(s *Store, v *work.Vector, z *float64, columns []stored, from int, pending *uint64, allowed uint64) (spent, marked int) {
	marks, summary := v.FirstMarks()
	x, drop, c := unsafe.SliceData(v.Buffer()), &v.State().Drop[0], &columns[0].blockStart
	blockRow, blockValue, singleRow, singleValue := unsafe.SliceData(s.blockRow), &s.blockValue[0][0], unsafe.SliceData(s.singleRow), unsafe.SliceData(s.singleValue)
	if v.Width() == 1 {
		return asm.SubMarkedAVX2(x, z, c, from, blockRow, blockValue, singleRow, singleValue, marks, summary, pending, allowed, drop)
	}
	return asm.SubMarkedPairAVX2(x, z, c, from, blockRow, blockValue, singleRow, singleValue, marks, summary, pending, allowed, drop)
}
