package ruiz

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"
)

// dense is a matrix by columns.
type dense [][]float64

func (d dense) column(j int) (index []int32, value []float64) {
	for i, v := range d[j] {
		if v != 0 {
			index, value = append(index, int32(i)), append(value, v)
		}
	}
	return index, value
}

func random(rng *rand.Rand, m, n, span int, symmetric bool) dense {
	d := make(dense, n)
	for j := range d {
		d[j] = make([]float64, m)
		for i := range m {
			if rng.IntN(3) == 0 && (!symmetric || i <= j) {
				d[j][i] = math.Ldexp(rng.NormFloat64(), rng.IntN(2*span+1)-span)
				if symmetric {
					d[i][j] = d[j][i]
				}
			}
		}
	}
	return d
}

func ones(n int) []float64 { return slices.Repeat([]float64{1}, n) }

func TestEveryLineEndsNearOne(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	var s Scaler
	for trial := range 600 {
		m, n, span := rng.IntN(9), 1+rng.IntN(9), []int{3, 40, 300}[rng.IntN(3)]
		a, h := random(rng, m, n, span, false), random(rng, n, n, span, true)
		matrix := Matrix{A: a.column, H: h.column, Weight: 0x1p-7}
		switch trial % 3 {
		case 0:
			matrix, h = Matrix{A: a.column}, make(dense, n)
		case 1:
			matrix.A, a = nil, make(dense, n)
		}
		row, col := ones(m), ones(n)
		if !s.Equilibrate(matrix, row, col, Converged) {
			t.Fatalf("trial %d did not converge", trial)
		}
		largest := make([]float64, n+m)
		for j := range n {
			for i, v := range a[j] {
				v = math.Abs(v) * row[i] * col[j]
				largest[j], largest[n+i] = max(largest[j], v), max(largest[n+i], v)
			}
			for i, v := range h[j] {
				largest[j] = max(largest[j], math.Abs(v)*col[i]*col[j]*matrix.Weight)
			}
		}
		for k, factor := range slices.Concat(col, row) {
			fraction, _ := math.Frexp(factor)
			if v := largest[k]; fraction != 0.5 || v == 0 && factor != 1 || v != 0 && (v < 0.5 || v >= 2) {
				t.Fatalf("trial %d: line %d has the factor %g and the largest entry %g", trial, k, factor, v)
			}
		}
	}
}

func TestLimits(t *testing.T) {
	a := Matrix{A: dense{{5e-324, 0}, {0, math.MaxFloat64}}.column}
	for limit, want := range map[int][]float64{0: {0x1p537, 0x1p-512}, 100: {0x1p100, 0x1p-100}} {
		s, row, col := Scaler{MaxExponent: limit}, ones(2), ones(2)
		if s.Equilibrate(a, row, col, 1) || !s.Equilibrate(a, row, col, Converged) || !slices.Equal(row, want) || !slices.Equal(col, want) {
			t.Errorf("limit %d: factors %g and %g, want %g", limit, row, col, want)
		}
	}
}
