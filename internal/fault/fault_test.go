package fault

import (
	"math"
	"testing"
)

var third = 1.0 / 3 // a variable, so that the product below is not a constant

// The product is inexact, which shows where multiplications are fused, as on arm64.
func TestFinite(t *testing.T) {
	if !Finite(third*third) || !Finite(-math.MaxFloat64) || Finite(math.Inf(-1)) || Finite(math.NaN()) {
		t.Error("a value is misjudged")
	}
}
