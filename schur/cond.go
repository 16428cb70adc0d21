package schur

import (
	"math"

	"gonum.org/v1/gonum/lapack/gonum"

	"github.com/blocklu/blocklu/kernels"
)

// changed ends every update: it measures and inverts the diagonal of U. Magnitudes
// are compared by their bits, which needs no branch.
func (f *Factor) changed() {
	f.hasProduct = false
	clear(f.reciprocal[f.k:f.wholeVectors()])
	smallest, largest := uint64(math.MaxUint64), uint64(0)
	for i := range f.k {
		pivot := f.u[i*(f.stride+1)]
		f.reciprocal[i] = 1 / pivot
		size := math.Float64bits(pivot) &^ (1 << 63)
		smallest, largest = min(smallest, size), max(largest, size)
	}
	f.smallest, f.largest = math.Float64frombits(smallest), math.Float64frombits(largest)
}

// DiagonalRatio returns the largest magnitude on the diagonal of U divided by
// the smallest: 1 if C is 0×0, and +Inf if it is singular. It costs nothing, but
// unlike Cond it can be small for an ill-conditioned matrix.
func (f *Factor) DiagonalRatio() float64 {
	if f.k == 0 {
		return 1
	}
	if ratio := f.largest / f.smallest; !math.IsNaN(ratio) {
		return ratio
	}
	return math.Inf(1)
}

type condWork struct {
	v, x  []float64
	signs []int
}

func newCondWork(n int) condWork {
	return condWork{make([]float64, n), make([]float64, n), make([]int, n)}
}

// Cond estimates ‖C‖₁·‖C⁻¹‖₁ from below with a few solves (Higham, 1988). It is 1
// if C is 0×0, and +Inf if a solve fails.
func (f *Factor) Cond() float64 {
	if f.k == 0 {
		return 1
	}
	x := f.cond.x[:f.k]
	clear(x)
	for i := range f.k {
		for j, v := range f.row(f.c, i) {
			x[j] += math.Abs(v)
		}
	}
	_, norm := kernels.MaxAbs(x)
	var (
		inverseNorm float64
		request     int
		state       [3]int
		err         error
	)
	for err == nil {
		inverseNorm, request = gonum.Implementation{}.Dlacn2(f.k, f.cond.v, x, f.cond.signs, inverseNorm, request, &state)
		switch request {
		case 0:
			return norm * inverseNorm
		case 1:
			err = f.Solve(x)
		default:
			err = f.SolveTrans(x)
		}
	}
	return math.Inf(1)
}
