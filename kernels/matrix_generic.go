package kernels

import "github.com/blocklu/blocklu/asm/layout"

// In these portable forms a matrix is its data and stride. Its shape follows
// from the vectors, and it has at least one row.

func subMulVecGo(y, a []float64, stride int, z []float64) {
	m, j := len(y), 0
	for ; j < len(z)-3; j += 4 {
		subFour(y, a[j*stride:], stride, z[j], z[j+1], z[j+2], z[j+3])
	}
	for ; j < len(z); j++ {
		axpyGo(-z[j], a[j*stride:][:m], y)
	}
}

// subFour subtracts from y a combination of the first four columns of a.
func subFour(y, a []float64, stride int, z0, z1, z2, z3 float64) {
	m := len(y)
	a0, a1, a2, a3 := a[:m], a[stride:][:m], a[2*stride:][:m], a[3*stride:][:m]
	for i := range y {
		y[i] -= (a0[i]*z0 + a1[i]*z1) + (a2[i]*z2 + a3[i]*z3)
	}
}

func mulTransVecGo(z, a []float64, stride int, x []float64) {
	m, j := len(x), 0
	for ; j < len(z)-3; j += 4 {
		b := a[j*stride:]
		a0, a1, a2, a3 := b[:m], b[stride:][:m], b[2*stride:][:m], b[3*stride:][:m]
		var s0, s1, s2, s3 float64
		for i, v := range x {
			s0 += a0[i] * v
			s1 += a1[i] * v
			s2 += a2[i] * v
			s3 += a3[i] * v
		}
		z[j], z[j+1], z[j+2], z[j+3] = s0, s1, s2, s3
	}
	for ; j < len(z); j++ {
		z[j] = dotGo(a[j*stride:][:m], x)
	}
}

func rankOneGo(a []float64, stride int, alpha float64, x, y []float64) {
	for j, v := range y {
		axpyGo(alpha*v, x, a[j*stride:])
	}
}

// subMulGo computes C −= A·B, where C is m×n and B(p, j) is b[p*down+j*across].
func subMulGo(c []float64, cStride int, a []float64, aStride int, b []float64, down, across, m, n, k int) {
	for j := range n {
		y, z, p := c[j*cStride:][:m], b[j*across:], 0
		for ; p < k-3; p += 4 {
			subFour(y, a[p*aStride:], aStride, z[p*down], z[(p+1)*down], z[(p+2)*down], z[(p+3)*down])
		}
		for ; p < k; p++ {
			axpyGo(-z[p*down], a[p*aStride:][:m], y)
		}
	}
}

func solveLowerGo(a []float64, stride int, x []float64, unit bool) {
	for j := range x {
		col := a[j*stride:][:len(x)]
		if !unit {
			x[j] *= 1 / col[j]
		}
		axpyGo(-x[j], col[j+1:], x[j+1:])
	}
}

func solveUpperGo(a []float64, stride int, x []float64, unit bool) {
	for j := len(x) - 1; j >= 0; j-- {
		col := a[j*stride:]
		if !unit {
			x[j] *= 1 / col[j]
		}
		axpyGo(-x[j], col[:j], x)
	}
}

func solveLowerTransGo(a []float64, stride int, x []float64, unit bool) {
	for j := len(x) - 1; j >= 0; j-- {
		col := a[j*stride:][:len(x)]
		x[j] -= dotGo(col[j+1:], x[j+1:])
		if !unit {
			x[j] *= 1 / col[j]
		}
	}
}

func solveUpperTransGo(a []float64, stride int, x []float64, unit bool) {
	for j := range x {
		col := a[j*stride:]
		x[j] -= dotGo(col[:j], x)
		if !unit {
			x[j] *= 1 / col[j]
		}
	}
}

func transformGo(a []float64, stride int, y []float64, steps []Step) {
	for _, step := range steps {
		switch x := a[int(step.column)*stride:][:len(y)]; step.kind {
		case layout.Eliminates:
			axpyGo(step.c, x, y)
		case layout.SwapsAndEliminates:
			swapAxpyGo(step.c, x, y)
		case layout.Rotates:
			rotateGo(x, y, step.c, step.s)
		case layout.EliminatesBack:
			axpyGo(step.c, y, x)
		case layout.SwapsAndEliminatesBack:
			swapAxpyGo(step.c, y, x)
		}
	}
}
