package matching

import (
	"math"
	"math/rand/v2"
	"testing"
)

func compress(a [][]float64) (start, index []int32, value []float64) {
	start = []int32{0}
	for _, column := range a {
		for i, v := range column {
			if v != 0 {
				index, value = append(index, int32(i)), append(value, v)
			}
		}
		start = append(start, int32(len(index)))
	}
	return start, index, value
}

// randomPowers has powers of two as entries, which the costs hold exactly.
func randomPowers(rng *rand.Rand, n, full int, density float64) [][]float64 {
	a := make([][]float64, n)
	for j := range a {
		a[j] = make([]float64, n)
		for i := range j + 1 {
			if i < full || rng.Float64() < density {
				a[j][i] = math.Ldexp(1, rng.IntN(21)-10)
				a[i][j] = a[j][i]
			}
		}
	}
	return a
}

func weight(a [][]float64, i, j int) float64 {
	if i == j {
		return 2 * a[j][i]
	}
	return a[j][i]
}

// bestProduct tries every permutation of the rows not yet used.
func bestProduct(a [][]float64, j, used int) (best float64) {
	if j == len(a) {
		return 1
	}
	for i, v := range a[j] {
		if v != 0 && used>>i&1 == 0 {
			best = max(best, weight(a, i, j)*bestProduct(a, j+1, used|1<<i))
		}
	}
	return best
}

func TestAgainstAllPermutations(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	var m Matcher
	for range 1000 {
		a := randomPowers(rng, 1+rng.IntN(7), 0, 0.5)
		start, index, value := compress(a)
		perfect, err := m.Match(t.Context(), start, index, value)
		want, got := bestProduct(a, 0, 0), 1.0
		if err != nil || perfect != (want > 0) {
			t.Fatalf("%v: perfect is %v, error %v", a, perfect, err)
		}
		if perfect {
			for j, i := range m.RowOf {
				got *= weight(a, int(i), j)
			}
			if got != want {
				t.Fatalf("%v: product %g, want %g", a, got, want)
			}
		}
	}
}

func TestScalingWithLongColumns(t *testing.T) {
	rng := rand.New(rand.NewPCG(2, 2))
	var m Matcher
	for range 30 {
		a := randomPowers(rng, 100, 3, 0.1)
		start, index, value := compress(a)
		if perfect, err := m.Match(t.Context(), start, index, value); !perfect || err != nil {
			t.Fatal(perfect, err)
		}
		for j := range a {
			for i, v := range a[j] {
				v = math.Ldexp(v, int(m.Exponent(i)+m.Exponent(j)))
				if v > 2 || int(m.RowOf[j]) == i && v < 0.25 {
					t.Fatalf("scaled entry (%d, %d) is %g", i, j, v)
				}
			}
		}
	}
}
