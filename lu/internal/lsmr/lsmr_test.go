package lsmr

import (
	"math"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
)

func operator(a mat.Matrix) Operator {
	return func(dst []float64, trans bool, x []float64) {
		m := a
		if trans {
			m = a.T()
		}
		var y mat.VecDense
		y.MulVec(m, mat.NewVecDense(len(x), x))
		floats.Add(dst, y.RawVector().Data)
	}
}

// The solution is that of a dense QR or LQ, and the recurrence follows the true
// residual all the way.
func TestAgainstDenseLeastSquares(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	normal := func(n int) []float64 {
		x := make([]float64, n)
		for i := range x {
			x[i] = rng.NormFloat64()
		}
		return x
	}
	for range 100 {
		m, n := 1+rng.IntN(20), 1+rng.IntN(20)
		a, b := mat.NewDense(m, n, normal(m*n)), normal(m)
		it := Start(operator(a), n, b)
		for steps := 0; !it.Converged(1e-14); steps++ {
			it.Step()
			r := floats.ScaleTo(make([]float64, m), -1, b)
			operator(a)(r, false, it.X)
			if norm := floats.Norm(r, 2); steps > 200 || !(math.Abs(norm-it.Residual()) <= 1e-9) {
				t.Fatalf("%d×%d, step %d: residual %g, recurrence %g", m, n, steps, norm, it.Residual())
			}
		}
		var want mat.VecDense
		if err := want.SolveVec(a, mat.NewVecDense(m, b)); err != nil {
			t.Fatal(err)
		}
		if !floats.EqualApprox(it.X, want.RawVector().Data, 1e-8) {
			t.Fatalf("%d×%d: have %v, want %v", m, n, it.X, want.RawVector().Data)
		}
	}
}
