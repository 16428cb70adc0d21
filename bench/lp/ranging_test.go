package main

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/blocklu/blocklu/bench/lp/internal/peer"
	"github.com/blocklu/blocklu/model"
	"github.com/blocklu/blocklu/solver/lp"
)

// generic returns a feasible, bounded problem without degeneracy, so that its optimal basis
// is unique.
func generic(t *testing.T, seed int) *model.Problem {
	rng := rand.New(rand.NewPCG(uint64(seed), 1))
	b, m := model.Builder{Sense: model.Sense(seed % 2)}, 3+rng.IntN(80)
	for range 2 * m {
		b.Var("", rng.NormFloat64(), model.Between(-rng.Float64(), 1+5*rng.Float64()))
	}
	for i := range m {
		terms, sum := []model.Term{model.Var(i).Times(1)}, 0.5
		for range 7 {
			terms = append(terms, model.Var(rng.IntN(2*m)).Times(10*rng.NormFloat64()))
			sum += terms[len(terms)-1].Coef / 2
		}
		lower, upper := sum-rng.Float64(), sum+rng.Float64()
		b.Row("", []model.Range{model.AtLeast(lower), model.AtMost(upper), model.Between(lower, upper), model.Exactly(sum)}[i%4], terms...)
	}
	p, err := b.Problem()
	if err != nil {
		t.Fatal(err)
	}
	return p
}

func TestRangingAgreesWithGLPK(t *testing.T) {
	if peer.GLPKRanges == nil {
		t.Skip("this test needs -tags glpk")
	}
	same := func(ours, theirs float64) bool {
		return math.Abs(ours-theirs) <= 1e-6*(1+math.Abs(theirs)) && math.Abs(theirs) < math.MaxFloat64 || math.IsInf(ours, 0) && theirs == math.Copysign(math.MaxFloat64, ours)
	}
	for seed := range 100 {
		p := generic(t, seed)
		s, _ := lp.New(p)
		s.Solve(t.Context(), lp.Options{})
		g, err := s.Ranging()
		costs, bounds := peer.GLPKRanges(p)
		if err != nil || len(costs) == 0 || len(bounds) != len(p.Cost) {
			t.Fatalf("seed %d: error %v; GLPK has %d costs and %d bounds", seed, err, len(costs), len(bounds))
		}
		compare := func(what string, ours []model.Range, theirs map[int]model.Range) {
			for k, want := range theirs {
				if got := ours[k]; !same(got.Lower, want.Lower) || !same(got.Upper, want.Upper) {
					t.Errorf("seed %d, %s %d: %v, and %v by GLPK", seed, what, k, got, want)
				}
			}
		}
		compare("cost", g.Cost, costs)
		compare("bound", append(g.RowBound, g.Bound...), bounds)
	}
}
