package denselu

import (
	"github.com/blocklu/blocklu/asm"
	"github.com/blocklu/blocklu/internal/cpu"
	"github.com/blocklu/blocklu/kernels"
)

// swapRows exchanges rows k and pivots[k] for each k in turn.
func swapRows(a kernels.Matrix, pivots []int32) {
	for j := 0; j < a.Cols && len(pivots) > 0; j += sliceWidth {
		n := min(sliceWidth, a.Cols-j)
		data := a.Data[j*a.Stride:][:(n-1)*a.Stride+a.Rows]
		if cpu.Active() != cpu.Generic {
			asm.SwapRowsAVX2(&data[0], a.Stride, n, &pivots[0], len(pivots))
			continue
		}
		for c := range n {
			col := data[c*a.Stride:][:a.Rows]
			for k, p := range pivots {
				col[k], col[p] = col[p], col[k]
			}
		}
	}
}

// block returns the rows×cols matrix that starts at data[0].
func block(data []float64, stride, rows, cols int) kernels.Matrix {
	return kernels.Matrix{Rows: rows, Cols: cols, Stride: stride, Data: data}
}

// solveUnitLower overwrites the k×n matrix B with L⁻¹·B.
func solveUnitLower(l []float64, lStride int, b []float64, bStride, k, n int) {
	switch isa := cpu.Active(); {
	case k > leafWidth:
		h := split(k)
		solveUnitLower(l, lStride, b, bStride, h, n)
		kernels.SubMul(block(b[h:], bStride, k-h, n), block(l[h:], lStride, k-h, h), block(b, bStride, h, n))
		solveUnitLower(l[h+h*lStride:], lStride, b[h:], bStride, k-h, n)
	case k == leafWidth && isa != cpu.Generic:
		var strict [leafWidth * leafWidth]float64
		for j := range k {
			for i := j + 1; i < k; i++ {
				strict[i+j*leafWidth] = l[i+j*lStride]
			}
		}
		if b = b[:(n-1)*bStride+k]; isa == cpu.AVX512 {
			asm.SolveEightAVX512(&strict, &b[0], bStride, n)
		} else {
			asm.SolveEightAVX2(&strict, &b[0], bStride, n)
		}
	case k > 1:
		for j := range n {
			kernels.SolveLower(block(l, lStride, k, k), b[j*bStride:][:k], kernels.Unit)
		}
	}
}
