package sweep

import (
	"unsafe"

	"github.com/blocklu/blocklu/asm"
	"github.com/blocklu/blocklu/internal/cpu"
	"github.com/blocklu/blocklu/internal/work"
)

func hasAssembly() bool { return cpu.Active() != cpu.Generic }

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

func runScan(width int, x *float64, octets int, drop float64, marks *uint64) {
	if width == 1 {
		asm.ScanAVX2(x, octets, drop, marks)
	} else {
		asm.ScanPairAVX2(x, octets, drop, marks)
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

func runLoad(width int, x *float64, offset *int32, source *float64, n int) (largest uint64) {
	if width == 1 {
		return asm.LoadAVX2(x, offset, source, n)
	}
	return asm.LoadPairAVX2(x, offset, source, n)
}

func runUnloadMarked(width int, x *float64, marks *uint64, words uint64, slots *slot, targets *[2]unloadTarget) {
	t := (*uint64)(unsafe.Pointer(targets))
	if width == 1 {
		asm.UnloadMarkedAVX2(x, marks, words, &slots.scale, t)
	} else {
		asm.UnloadMarkedPairAVX2(x, marks, words, &slots.scale, t)
	}
}

func runUnload(width int, x *float64, o *Order, from, to int, targets *[2]unloadTarget) {
	offset, scale, unit, t := unsafe.SliceData(o.offset), unsafe.SliceData(o.scale), unsafe.SliceData(o.unit), (*uint64)(unsafe.Pointer(targets))
	switch wide := cpu.Active() == cpu.AVX512; {
	case width == 1 && wide:
		asm.UnloadAVX512(x, offset, scale, unit, from, to, t)
	case width == 1:
		asm.UnloadAVX2(x, offset, scale, unit, from, to, t)
	case wide:
		asm.UnloadPairAVX512(x, offset, scale, unit, from, to, t)
	default:
		asm.UnloadPairAVX2(x, offset, scale, unit, from, to, t)
	}
}

func runMarked(l *lists, v *work.Vector, block int, backward bool) (spent, marked int) {
	marks, summary := v.FirstMarks()
	x, drop := unsafe.SliceData(v.Values()), &v.State().Drop[0]
	active, spans, entries := unsafe.SliceData(l.active), &l.spans[0].start, &l.entries[0].Row
	switch {
	case v.Width() == 1 && backward:
		return asm.MarkedBackwardAVX2(x, marks, summary, active, block, len(l.active)>>6, spans, entries, drop)
	case v.Width() == 1:
		return asm.MarkedForwardAVX2(x, marks, summary, active, block, len(l.active)>>6, spans, entries, drop)
	case backward:
		return asm.MarkedBackwardPairAVX2(x, marks, summary, active, block, len(l.active)>>6, spans, entries, drop)
	}
	return asm.MarkedForwardPairAVX2(x, marks, summary, active, block, len(l.active)>>6, spans, entries, drop)
}
