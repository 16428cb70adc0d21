package ldl_test

import (
	"errors"
	"math"
	"math/rand/v2"
	"testing"

	"github.com/blocklu/blocklu/ldl"
	"github.com/blocklu/blocklu/sparse"
)

// By Sylvester's law, S·A·S has the inertia of A.
func TestInertiaSurvivesRescaling(t *testing.T) {
	rng := rand.New(rand.NewPCG(15, 15))
	for trial := range 1500 {
		n := 2 + rng.IntN(30)
		a := randomSymmetric(t, rng, n, 2+4*rng.Float64(), rng.Float64(), func() float64 { return float64(rng.IntN(5) - 2) })
		want, clearCut := denseInertia(t, a)
		scale := make([]float64, n)
		for i := range scale {
			scale[i] = math.Pow(10, 12*rng.Float64()-6)
		}
		var b builder
		a.DoNonZero(func(i, j int, v float64) {
			if i >= j {
				b.add(i, j, scale[i]*v*scale[j])
			}
		})
		if got := factorize(t, b.matrix(t, n), ldl.Options{}).Inertia(); clearCut && got != want {
			t.Errorf("trial %d: inertia %v, want %v", trial, got, want)
		}
	}
}

func TestExtremeValuesEndInFactorsOrAnError(t *testing.T) {
	rng := rand.New(rand.NewPCG(16, 16))
	var f ldl.Factor
	for trial := range 3000 {
		n := 1 + rng.IntN(12)
		a := randomSymmetric(t, rng, n, 4, 0.5, func() float64 { return math.Ldexp(rng.Float64()-0.5, rng.IntN(2090)-1070) })
		err := f.ReplaceValues(t.Context(), a, ldl.Options{Strategy: ldl.Strategy(trial % 4)})
		if in := f.Inertia(); err == nil && in.Positive+in.Negative+in.Zero != n || err != nil && !errors.Is(err, sparse.ErrNotFinite) {
			t.Fatalf("trial %d: inertia %v at order %d, error %v", trial, in, n, err)
		}
	}
}

// A matching would magnify the regularization into pivots, at the cost of eight digits.
func TestDefaultIsAccurateUnderTinyRegularization(t *testing.T) {
	const n, m = 300, 200
	rng := rand.New(rand.NewPCG(17, 17))
	var b builder
	for j := range n {
		b.add(j, j, 1e-9)
		for range 2 {
			b.add(n+rng.IntN(m), j, rng.NormFloat64())
		}
	}
	for i := range m {
		b.add(n+i, n+i, -1e-9)
	}
	a := b.matrix(t, n+m)
	f := factorize(t, a, ldl.Options{})
	if f.Inertia() != (ldl.Inertia{Positive: n, Negative: m}) {
		t.Errorf("inertia %v", f.Inertia())
	}
	checkSolves(t, a, f, rng, 1e-13)
}

// Pivots on H = I form A·Aᵀ, in which rows that differ by 1e-7 cannot be told apart.
func TestStartingScaleAvoidsSquaringTheCondition(t *testing.T) {
	a := fromRows(t, 5,
		1, 0, 0, 1, 1,
		0, 1, 0, 1, 1+1e-7,
		0, 0, 1, 1, 1-1e-7,
		1, 1, 1, 0, 0,
		1, 1+1e-7, 1-1e-7, 0, 0)
	for rank, scale := range map[int][]float64{4: nil, 5: {1e-3, 1e-3, 1e-3, 1e3, 1e3}} {
		if f := factorize(t, a, ldl.Options{Strategy: ldl.Equilibrated, Scale: scale}); f.Rank() != rank {
			t.Errorf("scale %v: rank %d, want %d", scale, f.Rank(), rank)
		}
	}
}
