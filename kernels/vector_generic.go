package kernels

import "math"

// The portable forms. Like the assembly, they trust their callers' checks.

func dotGo(x, y []float64) float64 {
	var s0, s1, s2, s3 float64
	y = y[:len(x)]
	i := 0
	for ; i < len(x)-3; i += 4 {
		s0 += x[i] * y[i]
		s1 += x[i+1] * y[i+1]
		s2 += x[i+2] * y[i+2]
		s3 += x[i+3] * y[i+3]
	}
	for ; i < len(x); i++ {
		s0 += x[i] * y[i]
	}
	return (s0 + s1) + (s2 + s3)
}

func axpyGo(alpha float64, x, y []float64) {
	y = y[:len(x)]
	for i, v := range x {
		y[i] += alpha * v
	}
}

func scaleGo(alpha float64, x []float64) {
	for i := range x {
		x[i] *= alpha
	}
}

func maxAbsGo(x []float64) (index int, magnitude float64) {
	if len(x) == 0 {
		return -1, 0
	}
	for i, v := range x {
		if v = math.Abs(v); !(v <= magnitude) {
			index, magnitude = i, v
			if math.IsNaN(v) {
				break
			}
		}
	}
	return index, magnitude
}

func rotateGo(x, y []float64, c, s float64) {
	y = y[:len(x)]
	for i, v := range x {
		x[i], y[i] = c*v+s*y[i], c*y[i]-s*v
	}
}

func swapAxpyGo(m float64, x, y []float64) {
	y = y[:len(x)]
	for i, v := range x {
		x[i], y[i] = y[i], v+m*y[i]
	}
}
