package residual

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/blocklu/blocklu/sparse"
)

func TestBackwardError(t *testing.T) {
	a, _ := sparse.FromMat(mat.NewDense(2, 2, []float64{1, -3, 0, 2}))
	b := []float64{-5, 4}
	for x, want := range map[[2]float64]float64{{1, 2}: 0, {2, 2}: 1.0 / (4*2 + 5), {0, 0}: 1} {
		if got := BackwardError(a, x[:], b); got != want {
			t.Errorf("x = %v: %g, want %g", x, got, want)
		}
	}
	for _, v := range []float64{math.NaN(), math.Inf(1), 5e307} {
		if got := BackwardError(a, []float64{1, v}, b); !math.IsNaN(got) {
			t.Errorf("x[1] = %g: %g, want NaN", v, got)
		}
	}
}
