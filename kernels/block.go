package kernels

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
	if c.Rows == 0 || c.Cols == 0 || a.Cols == 0 {
		return
	}
	subMulGo(c, a, b, down, across)
}
