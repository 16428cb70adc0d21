package kernels

import (
	"github.com/blocklu/blocklu/asm"
	"github.com/blocklu/blocklu/internal/cpu"
)

// Matrix is a view of a dense column-major matrix: entry (i, j) is
// Data[i+j*Stride], with Rows ≤ Stride < 2³¹. A row-major matrix, such as
// gonum's, is the Matrix of its transpose.
type Matrix struct {
	Rows, Cols, Stride int
	Data               []float64
}

// NewMatrix returns a zero matrix with contiguous columns.
func NewMatrix(rows, cols int) Matrix {
	a := Matrix{rows, cols, rows, make([]float64, rows*cols)}
	a.check()
	return a
}

// Col returns column j, sharing a's storage.
func (a Matrix) Col(j int) []float64 {
	if uint(j) >= uint(a.Cols) {
		panic("kernels: column out of range")
	}
	if a.Rows == 0 {
		return nil
	}
	return a.Data[j*a.Stride:][:a.Rows]
}

// View returns the rows×cols block whose first entry is (i, j), sharing a's
// storage.
func (a Matrix) View(i, j, rows, cols int) Matrix {
	if i|j|rows|cols < 0 || rows > a.Rows-i || cols > a.Cols-j {
		panic("kernels: view out of range")
	}
	return Matrix{rows, cols, a.Stride, a.Data[min(i+j*a.Stride, len(a.Data)):]}
}

// tooLong reports whether n columns of m rows are too much for one call into
// assembly, and can be cut into fewer columns.
func tooLong(m, n int) bool { return n > 1 && int64(m+8)*int64(n) > 2*chunk }

// cutRows reports whether an operation must be cut into fewer rows. Up to 16
// columns stay together, so that they still share their passes over the vector.
func cutRows(m, n int) bool { return m > chunk || n <= 16 && tooLong(m, n) }

// SubMulVec computes y −= A·z, several columns at a time.
func SubMulVec(y []float64, a Matrix, z []float64) {
	a.check()
	m, n := a.Rows, a.Cols
	checkLength(len(y), m)
	checkLength(len(z), n)
	switch isa := cpu.Active(); {
	case m == 0:
	case cutRows(m, n):
		h := half(m)
		SubMulVec(y[:h], a.View(0, 0, h, n), z)
		SubMulVec(y[h:], a.View(h, 0, m-h, n), z)
	case tooLong(m, n):
		h := half(n)
		SubMulVec(y, a.View(0, 0, m, h), z[:h])
		SubMulVec(y, a.View(0, h, m, n-h), z[h:])
	case isa == AVX2:
		asm.SubMulVecAVX2(first(y), m, first(a.Data), a.Stride, first(z), n)
	case isa == AVX512:
		asm.SubMulVecAVX512(first(y), m, first(a.Data), a.Stride, first(z), n)
	default:
		subMulVecGo(y, a.Data, a.Stride, z)
	}
}

// MulTransVec computes z = Aᵀ·x, several columns at a time.
func MulTransVec(z []float64, a Matrix, x []float64) {
	a.check()
	m, n := a.Rows, a.Cols
	checkLength(len(z), n)
	checkLength(len(x), m)
	switch isa := cpu.Active(); {
	case m == 0 || n == 0:
		clear(z)
	case n > 16 && tooLong(m, n):
		h := half(n)
		MulTransVec(z[:h], a.View(0, 0, m, h), x)
		MulTransVec(z[h:], a.View(0, h, m, n-h), x)
	case cutRows(m, n):
		var rest [16]float64
		h := half(m)
		MulTransVec(z, a.View(0, 0, h, n), x[:h])
		MulTransVec(rest[:n], a.View(h, 0, m-h, n), x[h:])
		Axpy(1, rest[:n], z)
	case isa == AVX2:
		asm.MulTransVecAVX2(first(z), n, first(a.Data), a.Stride, first(x), m)
	case isa == AVX512:
		asm.MulTransVecAVX512(first(z), n, first(a.Data), a.Stride, first(x), m)
	default:
		mulTransVecGo(z, a.Data, a.Stride, x)
	}
}

// RankOne computes A += alpha·x·yᵀ.
func RankOne(a Matrix, alpha float64, x, y []float64) {
	a.check()
	m, n := a.Rows, a.Cols
	checkLength(len(x), m)
	checkLength(len(y), n)
	switch isa := cpu.Active(); {
	case m == 0:
	case cutRows(m, n):
		h := half(m)
		RankOne(a.View(0, 0, h, n), alpha, x[:h], y)
		RankOne(a.View(h, 0, m-h, n), alpha, x[h:], y)
	case tooLong(m, n):
		h := half(n)
		RankOne(a.View(0, 0, m, h), alpha, x, y[:h])
		RankOne(a.View(0, h, m, n-h), alpha, x, y[h:])
	case isa == AVX2:
		asm.RankOneAVX2(first(a.Data), a.Stride, alpha, first(x), m, first(y), n)
	case isa == AVX512:
		asm.RankOneAVX512(first(a.Data), a.Stride, alpha, first(x), m, first(y), n)
	default:
		rankOneGo(a.Data, a.Stride, alpha, x, y)
	}
}
