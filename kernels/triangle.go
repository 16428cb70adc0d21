package kernels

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
	solveLowerGo(a.Data, a.Stride, x, bool(d))
}

// SolveLowerTrans is SolveLower for L⁻ᵀ·x.
func SolveLowerTrans(a Matrix, x []float64, d Diagonal) {
	a.checkSquare(len(x))
	solveLowerTransGo(a.Data, a.Stride, x, bool(d))
}

// SolveUpper overwrites x with U⁻¹·x, where U is the upper triangle of the
// square matrix a. The other triangle is not read.
func SolveUpper(a Matrix, x []float64, d Diagonal) {
	a.checkSquare(len(x))
	solveUpperGo(a.Data, a.Stride, x, bool(d))
}

// SolveUpperTrans is SolveUpper for U⁻ᵀ·x.
func SolveUpperTrans(a Matrix, x []float64, d Diagonal) {
	a.checkSquare(len(x))
	solveUpperTransGo(a.Data, a.Stride, x, bool(d))
}

func (a *Matrix) checkSquare(n int) {
	a.check()
	checkLength(a.Cols, a.Rows)
	checkLength(n, a.Rows)
}
