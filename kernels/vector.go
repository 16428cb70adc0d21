package kernels

import (
	"math"
	"unsafe"

	"github.com/blocklu/blocklu/asm"
	"github.com/blocklu/blocklu/internal/cpu"
)

// chunk is the most values that one call into assembly, which cannot be
// preempted, works on: about 0.1 ms at the speed of main memory. Longer
// operations call themselves on halves, and each such call can be preempted.
const chunk = 1 << 16

// half returns where to cut n > 16 values so that the first part has no tail.
func half(n int) int { return (n/2 + 15) &^ 15 }

func first[T float64 | int32](x []T) *T { return unsafe.SliceData(x) }

// Dot returns xᵀ·y.
func Dot(x, y []float64) float64 {
	n := len(x)
	checkLength(len(y), n)
	switch isa := cpu.Active(); {
	case n > chunk:
		h := half(n)
		return Dot(x[:h], y[:h]) + Dot(x[h:], y[h:])
	case isa == AVX2:
		return asm.DotAVX2(first(x), first(y), n)
	case isa == AVX512:
		return asm.DotAVX512(first(x), first(y), n)
	}
	return dotGo(x, y)
}

// Axpy computes y += alpha·x.
func Axpy(alpha float64, x, y []float64) {
	n := len(x)
	checkLength(len(y), n)
	switch isa := cpu.Active(); {
	case n > chunk:
		h := half(n)
		Axpy(alpha, x[:h], y[:h])
		Axpy(alpha, x[h:], y[h:])
	case isa == AVX2:
		asm.AxpyAVX2(alpha, first(x), first(y), n)
	case isa == AVX512:
		asm.AxpyAVX512(alpha, first(x), first(y), n)
	default:
		axpyGo(alpha, x, y)
	}
}

// Scale computes x *= alpha.
func Scale(alpha float64, x []float64) {
	switch n, isa := len(x), cpu.Active(); {
	case n > chunk:
		Scale(alpha, x[:half(n)])
		Scale(alpha, x[half(n):])
	case isa == AVX2:
		asm.ScaleAVX2(alpha, first(x), n)
	case isa == AVX512:
		asm.ScaleAVX512(alpha, first(x), n)
	default:
		scaleGo(alpha, x)
	}
}

// MaxAbs returns the first index of the largest magnitude in x, and that
// magnitude. NaN counts as larger than any number. An empty x gives -1 and 0.
func MaxAbs(x []float64) (index int, magnitude float64) {
	index = -1
	switch n, isa := len(x), cpu.Active(); {
	case n > chunk:
		h := half(n)
		index, magnitude = MaxAbs(x[:h])
		if i, m := MaxAbs(x[h:]); !(m <= magnitude) && !math.IsNaN(magnitude) {
			return h + i, m
		}
	case n == 0:
	case isa == AVX2:
		index, magnitude = asm.MaxAbsAVX2(first(x), n)
	case isa == AVX512:
		index, magnitude = asm.MaxAbsAVX512(first(x), n)
	}
	if index < 0 { // the assembly leaves NaNs to Go
		return maxAbsGo(x)
	}
	return index, magnitude
}
