package trisolve

import (
	"unsafe"

	"github.com/blocklu/blocklu/asm"
	"github.com/blocklu/blocklu/internal/cpu"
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
