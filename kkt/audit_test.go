package kkt_test

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/blocklu/blocklu/kkt"
)

// nearlySingular has a square free part of A whose first two columns differ by gap.
func nearlySingular(rng *rand.Rand, gap float64, curved bool) *oracle {
	const n, m = 18, 6
	o := &oracle{n: n, m: m, h: mat.NewDense(n, n, nil), a: mat.NewDense(m, n, randomVector(rng, m*n, 1)), primal: make([]float64, n), free: make([]bool, n)}
	for i := range m {
		o.a.Set(i, 1, o.a.At(i, 0)+gap*rng.NormFloat64())
		o.free[i] = true
	}
	for j := 2; j < n && curved; j++ {
		o.h.Set(j, j, rng.Float64())
	}
	return o
}

// nearlyFlat has a dense H whose first two columns nearly agree, as do those of A,
// so that the reduced Hessian has an eigenvalue of about gap.
func nearlyFlat(rng *rand.Rand, gap float64) *oracle {
	o := nearlySingular(rng, gap, false)
	x := mat.NewDense(o.n+2, o.n, randomVector(rng, (o.n+2)*o.n, 1))
	for i := range o.n + 2 {
		x.Set(i, 1, x.At(i, 0)+math.Sqrt(gap)*rng.NormFloat64())
	}
	var h mat.SymDense
	h.SymOuterK(1, x.T())
	o.h = mat.DenseCopyOf(&h)
	for j := range o.m + 4 {
		o.free[j] = true
	}
	return o
}

func (o *oracle) backwardError(t *testing.T, s *kkt.System, rng *rand.Rand) float64 {
	b := randomVector(rng, o.n+o.m, 1)
	for j, free := range o.free {
		if !free {
			b[j] = 0
		}
	}
	x := slices.Clone(b)
	check(t, s.Solve(x[:o.n], x[o.n:]))
	k, solution := o.matrix(o.free), mat.NewVecDense(len(x), x)
	var r mat.VecDense
	r.MulVec(k, solution)
	r.SubVec(&r, mat.NewVecDense(len(b), b))
	return r.Norm(math.Inf(1)) / (mat.Norm(k, math.Inf(1)) * solution.Norm(math.Inf(1)))
}

func TestNearlySingularFactorsDoNotOutliveTheirMatrix(t *testing.T) {
	eachBase(t, func(t *testing.T, opts kkt.Options) {
		worst, audits := 0.0, 0
		for seed := range 300 {
			rng := rand.New(rand.NewPCG(uint64(seed), 4))
			o := nearlySingular(rng, math.Pow(10, -3-10*rng.Float64()), seed%2 == 0)
			s := o.system(t, opts)
			if s.Factorize(t.Context(), o.free) != nil {
				continue
			}
			for range 10 {
				order := rng.Perm(o.n)
				in := order[slices.IndexFunc(order, func(j int) bool { return !o.free[j] })]
				out := order[slices.IndexFunc(order, func(j int) bool { return o.free[j] })]
				if s.Change(t.Context(), []int{in}, []int{out}) != nil {
					continue
				}
				if o.free[in], o.free[out] = true, false; !o.free[0] || !o.free[1] {
					worst = max(worst, o.backwardError(t, s, rng))
				}
			}
			audits += s.Stats().Reasons.Inaccurate
		}
		if worst > 1e-9 || audits == 0 {
			t.Errorf("backward error %.1e, after %d failed audits", worst, audits)
		}
	})
}

func TestNearlyFlatFactorsDoNotOutliveTheirMatrix(t *testing.T) {
	for seed := range 600 {
		rng := rand.New(rand.NewPCG(uint64(seed), 5))
		o := nearlyFlat(rng, math.Pow(10, -8-4*rng.Float64()))
		s := o.system(t, kkt.Options{LimitsOnly: true})
		if s.Factorize(t.Context(), o.free) != nil {
			continue
		}
		for range 12 {
			j, change := rng.IntN(o.n), s.Free
			if o.free[j] {
				change = s.Fix
			}
			if change(t.Context(), j) != nil {
				continue
			}
			o.free[j] = !o.free[j]
			if e := o.backwardError(t, s, rng); e > 1e-8 {
				t.Fatalf("seed %d: backward error %.1e", seed, e)
			}
		}
	}
}
