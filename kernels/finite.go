package kernels

import "github.com/blocklu/blocklu/internal/fault"

// Finite reports whether x is free of NaNs and infinities.
func Finite(x []float64) bool {
	if fault.Finite(Dot(x, x)) { // the quicker test, but the squares may overflow
		return true
	}
	_, largest := MaxAbs(x)
	return fault.Finite(largest)
}
