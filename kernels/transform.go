package kernels

import (
	"math"

	"github.com/blocklu/blocklu/asm"
	"github.com/blocklu/blocklu/asm/layout"
	"github.com/blocklu/blocklu/internal/cpu"
)

// Rotate applies a plane rotation: x, y = c·x + s·y, c·y − s·x.
func Rotate(x, y []float64, c, s float64) {
	n := len(x)
	checkLength(len(y), n)
	switch isa := cpu.Active(); {
	case n > chunk:
		h := half(n)
		Rotate(x[:h], y[:h], c, s)
		Rotate(x[h:], y[h:], c, s)
	case isa == AVX2:
		asm.RotateAVX2(first(x), first(y), n, c, s)
	case isa == AVX512:
		asm.RotateAVX512(first(x), first(y), n, c, s)
	default:
		rotateGo(x, y, c, s)
	}
}

// Eliminate applies a stabilized elimination: x and y are exchanged if swap is
// set, and then y += m·x.
func Eliminate(x, y []float64, m float64, swap bool) {
	n := len(x)
	checkLength(len(y), n)
	switch isa := cpu.Active(); {
	case !swap:
		Axpy(m, x, y)
	case n > chunk:
		h := half(n)
		Eliminate(x[:h], y[:h], m, swap)
		Eliminate(x[h:], y[h:], m, swap)
	case isa == AVX2:
		asm.SwapAxpyAVX2(m, first(x), first(y), n)
	case isa == AVX512:
		asm.SwapAxpyAVX512(m, first(x), first(y), n)
	default:
		swapAxpyGo(m, x, y)
	}
}

// Step is one 2×2 transformation for Transform. The assembly reads its fields.
type Step struct {
	kind, column uint32
	c, s         float64
}

// Elimination returns the step Eliminate(a.Col(j), y, m, swap).
func Elimination(j int, m float64, swap bool) Step {
	step := Step{kind: layout.Eliminates, column: saturate(j), c: m}
	if swap {
		step.kind = layout.SwapsAndEliminates
	}
	return step
}

// BackElimination returns the step Eliminate(y, a.Col(j), m, swap).
func BackElimination(j int, m float64, swap bool) Step {
	step := Elimination(j, m, swap)
	step.kind += layout.EliminatesBack
	return step
}

// Rotation returns the step Rotate(a.Col(j), y, c, s).
func Rotation(j int, c, s float64) Step { return Step{layout.Rotates, saturate(j), c, s} }

// saturate keeps a column that no matrix has from wrapping to one that it does.
func saturate(j int) uint32 { return uint32(min(uint(j), math.MaxUint32)) }

// Transform applies the steps in order, each to y and to one column of a. It is
// faster than a call for each, because y stays in registers.
func Transform(a Matrix, y []float64, steps []Step) {
	a.check()
	checkLength(len(y), a.Rows)
	for i := range steps {
		if steps[i].column >= uint32(a.Cols) {
			panic("kernels: column out of range")
		}
	}
	if len(y) > 0 && len(steps) > 0 {
		transform(a.Data, a.Stride, y, steps)
	}
}

func transform(a []float64, stride int, y []float64, steps []Step) {
	switch m, n, isa := len(y), len(steps), cpu.Active(); {
	case m > chunk:
		h := half(m)
		transform(a, stride, y[:h], steps)
		transform(a[h:], stride, y[h:], steps)
	case tooLong(m, n):
		transform(a, stride, y, steps[:n/2])
		transform(a, stride, y, steps[n/2:])
	case isa == AVX2:
		asm.TransformAVX2(first(a), stride, first(y), m, &steps[0].kind, n)
	case isa == AVX512:
		asm.TransformAVX512(first(a), stride, first(y), m, &steps[0].kind, n)
	default:
		transformGo(a, stride, y, steps)
	}
}
