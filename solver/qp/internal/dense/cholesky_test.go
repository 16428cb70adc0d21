package dense

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
)

// TestCholeskyFollowsZ keeps R for explicit columns Z and H = I, through random
// additions, deletions and exchanges, and checks that RᵀR·x = ZᵀZ·x.
func TestCholeskyFollowsZ(t *testing.T) {
	const length = 40
	rng := rand.New(rand.NewPCG(1, 2))
	random := func(n int) []float64 {
		v := make([]float64, n)
		for i := range v {
			v[i] = rng.Float64() - 0.5
		}
		return v
	}
	products := func(z [][]float64, x []float64) (out []float64) {
		for _, column := range z {
			out = append(out, floats.Dot(column, x))
		}
		return out
	}
	var c Cholesky
	var z [][]float64
	for step := range 400 {
		if n := len(z); n < 2 || n < length/2 && rng.IntN(5) < 3 {
			next := random(length)
			column := products(z, next)
			c.SolveTrans(column)
			c.Push(column, math.Sqrt(floats.Dot(next, next)-floats.Dot(column, column)))
			z = append(z, next)
		} else {
			q := rng.IntN(n)
			var v []float64
			if step%2 == 0 {
				v = random(n)
				v[q] = 0
				for j := range z {
					floats.AddScaled(z[j], v[j], z[q])
				}
			}
			c.Remove(q, v)
			z = slices.Delete(z, q, q+1)
		}
		want, zx := random(len(z)), make([]float64, length)
		for j, column := range z {
			floats.AddScaled(zx, want[j], column)
		}
		got := products(z, zx)
		c.SolveTrans(got)
		if c.Solve(got); !floats.EqualApprox(got, want, 1e-9) {
			t.Fatalf("step %d: got %v, want %v", step, got, want)
		}
	}
}
