package kernels

// Dot returns xᵀ·y.
func Dot(x, y []float64) float64 {
	checkLength(len(y), len(x))
	return dotGo(x, y)
}

// Axpy computes y += alpha·x.
func Axpy(alpha float64, x, y []float64) {
	checkLength(len(y), len(x))
	axpyGo(alpha, x, y)
}

// Scale computes x *= alpha.
func Scale(alpha float64, x []float64) { scaleGo(alpha, x) }

// MaxAbs returns the first index of the largest magnitude in x, and that
// magnitude. NaN counts as larger than any number. An empty x gives -1 and 0.
func MaxAbs(x []float64) (index int, magnitude float64) { return maxAbsGo(x) }

// Rotate applies a plane rotation: x, y = c·x + s·y, c·y − s·x.
func Rotate(x, y []float64, c, s float64) {
	checkLength(len(y), len(x))
	rotateGo(x, y, c, s)
}

// Eliminate applies a stabilized elimination: x and y are exchanged if swap is
// set, and then y += m·x.
func Eliminate(x, y []float64, m float64, swap bool) {
	if !swap {
		Axpy(m, x, y)
		return
	}
	checkLength(len(y), len(x))
	swapAxpyGo(m, x, y)
}
