package kernels

import (
	"github.com/blocklu/blocklu/asm"
	"github.com/blocklu/blocklu/internal/cpu"
)

// One call into assembly takes a block of at most this shape: about 0.2 ms of
// work, on a part of B that stays in the second-level cache.
const (
	blockRows  = 120 // whole strips on both vector sets
	blockCols  = 256
	blockDepth = 128 // the most that the assembly has room for
)

// SubMul computes C −= A·B, the block update of a dense LU factorization.
func SubMul(c, a, b Matrix) {
	b.check()
	checkLength(b.Rows, a.Cols)
	checkLength(b.Cols, c.Cols)
	subMul(&c, &a, b.Data, 1, b.Stride)
}

// SubMulTrans computes C −= A·Bᵀ, the block update of a dense LDLᵀ
// factorization.
func SubMulTrans(c, a, b Matrix) {
	b.check()
	checkLength(b.Cols, a.Cols)
	checkLength(b.Rows, c.Cols)
	subMul(&c, &a, b.Data, b.Stride, 1)
}

// subMul computes C −= A·B, where B(p, j) is b[p*down+j*across].
func subMul(c, a *Matrix, b []float64, down, across int) {
	c.check()
	a.check()
	checkLength(a.Rows, c.Rows)
	isa := cpu.Active()
	for j := 0; j < c.Cols; j += blockCols {
		n := min(blockCols, c.Cols-j)
		for p := 0; p < a.Cols; p += blockDepth {
			k := min(blockDepth, a.Cols-p)
			for i := 0; i < c.Rows; i += blockRows {
				m := min(blockRows, c.Rows-i)
				switch cb, ab, bb := c.Data[i+j*c.Stride:], a.Data[i+p*a.Stride:], b[p*down+j*across:]; isa {
				case AVX2:
					asm.SubMulAVX2(first(cb), c.Stride, first(ab), a.Stride, first(bb), down, across, m, n, k)
				case AVX512:
					asm.SubMulAVX512(first(cb), c.Stride, first(ab), a.Stride, first(bb), down, across, m, n, k)
				default:
					subMulGo(cb, c.Stride, ab, a.Stride, bb, down, across, m, n, k)
				}
			}
		}
	}
}
