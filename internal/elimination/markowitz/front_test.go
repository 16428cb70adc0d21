package markowitz

import (
	"math"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/mat"
)

// Overlapping cliques make fronts with closed lines; a dense last column is
// updated through its map; graded rows make closed columns fail the threshold.
func TestFronts(t *testing.T) {
	rng := rand.New(rand.NewPCG(7, 8))
	var f Factorizer
	for trial := range 40 {
		n := 80 + rng.IntN(40)
		a := mat.NewDense(n, n, nil)
		for first := 0; first < n; first += 6 + rng.IntN(6) {
			for i := first; i < min(first+14, n); i++ {
				size := math.Pow(30, -float64(trial%2*(i%3)))
				for j := first; j < min(first+14, n); j++ {
					a.Set(i, j, size*rng.NormFloat64())
				}
				a.Set(i, n-1, size*rng.NormFloat64())
			}
		}
		r := f.Factorize(n, columnsOf(t, a), Options{Threshold: 0.5, DenseFrom: 1})
		if e := productError(a, r); r.Rank != n || !(e < 1e-12) {
			t.Fatalf("trial %d: rank %d of %d, product off by %g", trial, r.Rank, n, e)
		}
		for _, e := range r.L {
			if math.Abs(e.Value) > 2 {
				t.Fatalf("trial %d: multiplier %g", trial, e.Value)
			}
		}
	}
}
