package dense

import (
	"context"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/mat"
)

func randomGram(rng *rand.Rand, n, rank int) *mat.SymDense {
	x := mat.NewDense(n, rank, nil)
	x.Apply(func(_, _ int, _ float64) float64 { return rng.NormFloat64() }, x)
	var h mat.SymDense
	h.SymOuterK(1, x)
	return &h
}

func TestInverseAgainstGonum(t *testing.T) {
	rng := rand.New(rand.NewPCG(3, 3))
	for _, n := range []int{1, 5, 13, 40, 97, 128, 210} {
		h := randomGram(rng, n, 2*n+3)
		asSparse, err := FromGonum(h).Sparse()
		if err != nil || !mat.Equal(asSparse, h) {
			t.Fatalf("order %d: the copy differs, %v", n, err)
		}
		factor, _ := FromSparse(asSparse).Factorize(t.Context(), 0, 0)
		inverse, _ := factor.Inverse(t.Context())
		got, _ := inverse.Sparse()
		var want mat.Dense
		if err := want.Inverse(h); err != nil || !mat.EqualApprox(got, &want, 1e-12) {
			t.Errorf("order %d: the inverse differs, %v", n, err)
		}
	}
}

func TestFactorizeTellsDefiniteFromSemidefinite(t *testing.T) {
	h := randomGram(rand.New(rand.NewPCG(4, 4)), 150, 120)
	for j := range 150 {
		h.SetSym(7, j, 0)
	}
	exists := func(shift, floor float64) bool {
		factor, _ := FromGonum(h).Factorize(t.Context(), shift, floor)
		return factor != nil
	}
	if exists(0, 1e-9) || exists(1e-10, 1e-6) || !exists(1e-10, 0) {
		t.Error("wrong verdict on a semidefinite matrix")
	}
	if h.SetSym(7, 140, 1e-3); exists(1e-10, 0) {
		t.Error("a zero diagonal entry in a nonzero column passed")
	}
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := FromGonum(h).Factorize(ctx, 0, 0); err == nil {
		t.Error("the context was ignored")
	}
}
