package symmetry

import (
	"math/rand/v2"
	"testing"
)

func TestMismatchIsFoundAndReal(t *testing.T) {
	const n = 5
	rng := rand.New(rand.NewPCG(1, 1))
	for range 2000 {
		var a, transpose [n][n]float64
		for range 6 {
			i, j := rng.IntN(n), rng.IntN(n)
			a[i][j], a[j][i] = 1, 1
		}
		for range rng.IntN(3) {
			a[rng.IntN(n)][rng.IntN(n)] = float64(rng.IntN(3))
		}
		i, j, found := Mismatch(n, func(j int) (c column) {
			for i := range n {
				if transpose[j][i] = a[i][j]; a[i][j] != 0 {
					c.Index, c.Value = append(c.Index, int32(i)), append(c.Value, a[i][j])
				}
			}
			return c
		})
		if found != (a != transpose) || found && a[i][j] == a[j][i] {
			t.Fatalf("(%d, %d), found %v, in %v", i, j, found, a)
		}
	}
}
