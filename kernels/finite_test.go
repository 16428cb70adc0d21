package kernels_test

import (
	"math"
	"slices"
	"testing"

	"github.com/blocklu/blocklu/kernels"
)

func TestFinite(t *testing.T) {
	for n := range 40 {
		x := slices.Repeat([]float64{1e300}, n)
		if !kernels.Finite(x) {
			t.Fatalf("%d large numbers are not finite", n)
		}
		for i := range x {
			for _, bad := range []float64{math.NaN(), math.Inf(-1)} {
				if x[i] = bad; kernels.Finite(x) {
					t.Fatalf("missed %g at %d of %d", bad, i, n)
				}
			}
			x[i] = 1
		}
	}
}
