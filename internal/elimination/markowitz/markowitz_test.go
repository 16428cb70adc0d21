package markowitz

import (
	"math"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/blocklu/blocklu/sparse"
)

func columnsOf(t *testing.T, a mat.Matrix) []sparse.Column {
	t.Helper()
	s, err := sparse.FromMat(a)
	if err != nil {
		t.Fatal(err)
	}
	_, n := s.Dims()
	cols := make([]sparse.Column, n)
	for j := range cols {
		cols[j] = s.Column(j)
	}
	return cols
}

// productError returns the largest entry of P·A·Q − L·U.
func productError(a *mat.Dense, r *Result) float64 {
	m, n := a.Dims()
	l, u := mat.NewDense(m, m, nil), mat.NewDense(m, n, nil)
	for k, d := range r.Diagonal {
		l.Set(k, k, 1)
		u.Set(k, k, d)
	}
	for _, e := range r.L {
		l.Set(int(e.Row), int(e.Col), e.Value)
	}
	for _, e := range r.U {
		u.Set(int(e.Row), int(e.Col), e.Value)
	}
	first := m - r.Corner.Rows
	for j := range r.Corner.Cols {
		for i := range r.Corner.Rows {
			to := u
			if i > j {
				to = l
			}
			to.Set(first+i, first+j, r.Corner.Data[j*r.Corner.Stride+i])
		}
	}
	var product mat.Dense
	product.Mul(l, u)
	worst := 0.0
	for i := range m {
		for j := range n {
			worst = max(worst, math.Abs(product.At(i, j)-a.At(int(r.Rows[i]), int(r.Cols[j]))))
		}
	}
	return worst
}

func TestProductAndRank(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	var f Factorizer
	for trial := range 600 {
		m := 1 + rng.IntN([]int{6, 40, 150}[trial%3])
		n := m
		if trial%2 == 0 {
			n = 1 + rng.IntN(m+10)
		}
		a := mat.NewDense(m, n, nil)
		for range rng.IntN(6*max(m, n) + 1) {
			a.Set(rng.IntN(m), rng.IntN(n), float64(rng.IntN(5)-2))
		}
		for j := range rng.IntN(min(n, 3)) {
			for i := range m {
				a.Set(i, j, float64(rng.IntN(9)-4))
			}
		}
		r := f.Factorize(m, columnsOf(t, a), Options{Tolerance: 1e-10, KeepCorner: trial%4 == 1, LooseSingletons: trial%5 == 0, DenseFrom: float64(trial % 7 / 4)})
		if e := productError(a, r); !(e < 1e-10) {
			t.Fatalf("trial %d: %d×%d product is off by %g", trial, m, n, e)
		}
		var svd mat.SVD
		svd.Factorize(a, mat.SVDNone)
		if want := svd.Rank(1e-11); r.Rank != want {
			t.Fatalf("trial %d: rank %d, want %d", trial, r.Rank, want)
		}
	}
}
