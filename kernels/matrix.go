package kernels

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

// SubMulVec computes y −= A·z, several columns at a time.
func SubMulVec(y []float64, a Matrix, z []float64) {
	a.check()
	checkLength(len(y), a.Rows)
	checkLength(len(z), a.Cols)
	if a.Rows > 0 {
		subMulVecGo(y, a.Data, a.Stride, z)
	}
}

// MulTransVec computes z = Aᵀ·x, several columns at a time.
func MulTransVec(z []float64, a Matrix, x []float64) {
	a.check()
	checkLength(len(z), a.Cols)
	checkLength(len(x), a.Rows)
	if a.Rows == 0 {
		clear(z)
		return
	}
	mulTransVecGo(z, a.Data, a.Stride, x)
}

// RankOne computes A += alpha·x·yᵀ.
func RankOne(a Matrix, alpha float64, x, y []float64) {
	a.check()
	checkLength(len(x), a.Rows)
	checkLength(len(y), a.Cols)
	if a.Rows > 0 {
		rankOneGo(a.Data, a.Stride, alpha, x, y)
	}
}
