package yblock_test

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/blocklu/blocklu/sparse"
	"github.com/blocklu/blocklu/yblock"
)

// BenchmarkThreshold gives the time of both products for one packed entry and
// for one dense group of four. Their ratio, over four, is the density from which
// dense storage is the faster.
func BenchmarkThreshold(b *testing.B) {
	const rows, cols, groups = 2000, 50, 100
	for form, lanes := range map[string]int{"packed": 1, "dense": 4} {
		b.Run(form, func(b *testing.B) {
			rng, y, x := rand.New(rand.NewPCG(1, 1)), yblock.New(rows), sparse.NewVector(rows)
			for range cols {
				x.Reset()
				for _, g := range rng.Perm(rows / 4)[:groups] {
					for lane := range lanes {
						x.Set(4*g+lane, rng.Float64())
					}
				}
				if err := y.Append(x); err != nil {
					b.Fatal(err)
				}
			}
			x.SetDense(slices.Repeat([]float64{1}, rows))
			z, products := slices.Repeat([]float64{1e-9}, cols), make([]float64, cols)
			for b.Loop() {
				y.MulTransVec(products, x)
				y.SubMulVec(x, z)
			}
			b.ReportMetric(float64(b.Elapsed())/float64(b.N*cols*groups), "ns/item")
		})
	}
}
