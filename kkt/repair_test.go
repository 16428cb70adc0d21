package kkt_test

import (
	"errors"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/blocklu/blocklu/kkt"
	"github.com/blocklu/blocklu/sparse"
)

func TestRepairOfRandomWorkingSets(t *testing.T) {
	eachBase(t, func(t *testing.T, opts kkt.Options) {
		rng := rand.New(rand.NewPCG(9, 9))
		fixed, freed := 0, 0
		for trial := range 150 {
			o := randomOracle(rng, 5+rng.IntN(15), 2+rng.IntN(8), curvature(trial%3))
			if trial%7 == 0 {
				o.dual = 1e-2
			}
			s := o.system(t, opts)
			if trial%5 == 0 {
				u, v := randomVector(rng, o.n, 0.2), randomVector(rng, o.n, 0.2)
				check(t, s.UpdateHessian(t.Context(), u, v))
				o.updateHessian(u, v)
			}
			for j, share := 0, rng.Float64(); j < o.n; j++ {
				o.free[j] = rng.Float64() < share
			}
			before, _ := o.inertia(o.free)
			r := must(s.Repair(t.Context(), o.free))
			o.applyRepairs(t, r)
			if in, _ := o.inertia(o.free); in != (kkt.Inertia{Positive: s.NumFree(), Negative: o.m}) {
				t.Fatalf("trial %d: inertia %v after %+v", trial, in, r)
			}
			if changes := len(r.Fixed) + len(r.Freed); before.Negative <= o.m && trial%3 != 2 && changes != before.Zero {
				t.Fatalf("trial %d: %+v for inertia %v", trial, r, before)
			}
			o.compare(t, s, rng)
			fixed, freed = fixed+len(r.Fixed), freed+len(r.Freed)
		}
		if fixed < 50 || freed < 50 {
			t.Errorf("only %d fixed and %d freed", fixed, freed)
		}
	})
}

func (o *oracle) applyRepairs(t *testing.T, r kkt.Repairs) {
	t.Helper()
	for _, j := range slices.Concat(r.Fixed, r.Freed) {
		if o.free[j] != slices.Contains(r.Fixed, j) {
			t.Fatalf("variable %d was so already: %+v", j, r)
		}
		o.free[j] = !o.free[j]
	}
}

func TestRepairKeepsPositiveCurvature(t *testing.T) {
	h := mat.NewDiagDense(5, []float64{1, -1, 2, 0, 3})
	s := must(kkt.New(must(sparse.FromMat(h)), must(sparse.FromTriplets(0, 5, nil)), kkt.Options{}))
	if r := must(s.Repair(t.Context(), []bool{true, true, true, true, true})); !slices.Equal(r.Fixed, []int{1, 3}) {
		t.Errorf("repairs %+v", r)
	}
}

func TestRepairNamesARowWithoutASlack(t *testing.T) {
	a := must(sparse.FromMat(mat.NewDense(2, 2, []float64{1, 1, 2, 2})))
	_, err := must(kkt.New(nil, a, kkt.Options{})).Repair(t.Context(), []bool{true, true})
	if e, ok := errors.AsType[*kkt.SingularError](err); !ok || len(e.Rows) != 1 {
		t.Errorf("error %v", err)
	}
}
