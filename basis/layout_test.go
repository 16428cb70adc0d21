package basis

import (
	"math"
	"slices"
	"testing"

	"github.com/blocklu/blocklu/sparse"
)

func TestLayoutFollowsTheDensityOfResults(t *testing.T) {
	const m = 500
	b, x := Identity(m, Options{}), sparse.NewVector(m)
	expect := func(linked bool, after string) {
		t.Helper()
		if got := b.factors == factors(&b.linked); got != linked {
			t.Fatalf("after %s the factors are linked: %v", after, got)
		}
	}
	pivots := func() {
		for k := range 3000 {
			p := int32(k % (m / 2) * 2)
			if err := b.Replace(int(p), sparse.Column{Index: []int32{p, p + 1}, Value: []float64{2, 2}}); err != nil {
				t.Fatal(err)
			}
		}
	}
	pivots()
	expect(true, "hypersparse pivots")

	for range 100 {
		x.SetDense(slices.Repeat([]float64{2, 5}, m/2))
		if err := b.Solve(x, x); err != nil || math.Abs(x.AtVec(0)-1)+math.Abs(x.AtVec(1)-3) > 1e-14 {
			t.Fatal(x.Values()[:2], err)
		}
	}
	expect(false, "dense solves")

	pivots()
	expect(true, "more hypersparse pivots")
}
