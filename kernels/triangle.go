package kernels

import (
	"github.com/blocklu/blocklu/asm"
	"github.com/blocklu/blocklu/internal/cpu"
)

// maxTriangle is the largest order solved by one call into assembly.
const maxTriangle = 512

// triangleISA returns the set for a triangle of order n. In a small one each load
// waits for a store just before it, which takes longer if that is wide or masked.
func triangleISA(n int) ISA {
	if n < 64 {
		return min(cpu.Active(), AVX2)
	}
	return cpu.Active()
}

// Diagonal says where a triangular solve finds the diagonal.
type Diagonal bool

const (
	// NonUnit uses the stored diagonal. The solves multiply by its reciprocals,
	// so a zero or subnormal entry can give infinities or NaN.
	NonUnit Diagonal = false
	// Unit takes the diagonal to be ones, and does not read it.
	Unit Diagonal = true
)

// SolveLower overwrites x with L⁻¹·x, where L is the lower triangle of the
// square matrix a. The other triangle is not read.
func SolveLower(a Matrix, x []float64, d Diagonal) {
	a.checkSquare(len(x))
	switch n, isa := len(x), triangleISA(len(x)); {
	case n > maxTriangle:
		h := half(n)
		SolveLower(a.View(0, 0, h, h), x[:h], d)
		SubMulVec(x[h:], a.View(h, 0, n-h, h), x[:h])
		SolveLower(a.View(h, h, n-h, n-h), x[h:], d)
	case isa == AVX2:
		asm.SolveLowerAVX2(first(a.Data), a.Stride, first(x), n, bool(d))
	case isa == AVX512:
		asm.SolveLowerAVX512(first(a.Data), a.Stride, first(x), n, bool(d))
	default:
		solveLowerGo(a.Data, a.Stride, x, bool(d))
	}
}

// SolveLowerTrans is SolveLower for L⁻ᵀ·x.
func SolveLowerTrans(a Matrix, x []float64, d Diagonal) {
	a.checkSquare(len(x))
	switch n, isa := len(x), triangleISA(len(x)); {
	case n > maxTriangle:
		h := half(n)
		SolveLowerTrans(a.View(h, h, n-h, n-h), x[h:], d)
		subMulTransVec(x[:h], a.View(h, 0, n-h, h), x[h:])
		SolveLowerTrans(a.View(0, 0, h, h), x[:h], d)
	case isa == AVX2:
		asm.SolveLowerTransAVX2(first(a.Data), a.Stride, first(x), n, bool(d))
	case isa == AVX512:
		asm.SolveLowerTransAVX512(first(a.Data), a.Stride, first(x), n, bool(d))
	default:
		solveLowerTransGo(a.Data, a.Stride, x, bool(d))
	}
}

// SolveUpper overwrites x with U⁻¹·x, where U is the upper triangle of the
// square matrix a. The other triangle is not read.
func SolveUpper(a Matrix, x []float64, d Diagonal) {
	a.checkSquare(len(x))
	switch n, isa := len(x), triangleISA(len(x)); {
	case n > maxTriangle:
		h := half(n)
		SolveUpper(a.View(h, h, n-h, n-h), x[h:], d)
		SubMulVec(x[:h], a.View(0, h, h, n-h), x[h:])
		SolveUpper(a.View(0, 0, h, h), x[:h], d)
	case isa == AVX2:
		asm.SolveUpperAVX2(first(a.Data), a.Stride, first(x), n, bool(d))
	case isa == AVX512:
		asm.SolveUpperAVX512(first(a.Data), a.Stride, first(x), n, bool(d))
	default:
		solveUpperGo(a.Data, a.Stride, x, bool(d))
	}
}

// SolveUpperTrans is SolveUpper for U⁻ᵀ·x.
func SolveUpperTrans(a Matrix, x []float64, d Diagonal) {
	a.checkSquare(len(x))
	switch n, isa := len(x), triangleISA(len(x)); {
	case n > maxTriangle:
		h := half(n)
		SolveUpperTrans(a.View(0, 0, h, h), x[:h], d)
		subMulTransVec(x[h:], a.View(0, h, h, n-h), x[:h])
		SolveUpperTrans(a.View(h, h, n-h, n-h), x[h:], d)
	case isa == AVX2:
		asm.SolveUpperTransAVX2(first(a.Data), a.Stride, first(x), n, bool(d))
	case isa == AVX512:
		asm.SolveUpperTransAVX512(first(a.Data), a.Stride, first(x), n, bool(d))
	default:
		solveUpperTransGo(a.Data, a.Stride, x, bool(d))
	}
}

func (a *Matrix) checkSquare(n int) {
	a.check()
	checkLength(a.Cols, a.Rows)
	checkLength(n, a.Rows)
}

// subMulTransVec computes z −= Aᵀ·x.
func subMulTransVec(z []float64, a Matrix, x []float64) {
	var buffer [64]float64
	for j := 0; j < len(z); j += len(buffer) {
		n := min(len(buffer), len(z)-j)
		MulTransVec(buffer[:n], a.View(0, j, a.Rows, n), x)
		Axpy(-1, buffer[:n], z[j:j+n])
	}
}
