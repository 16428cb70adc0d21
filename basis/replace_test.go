package basis

import (
	"errors"
	"testing"

	"github.com/blocklu/blocklu/sparse"
)

func TestSpoiledFactorsAreNeverUsed(t *testing.T) {
	column := func(a, b float64) sparse.Column { return sparse.Column{Index: []int32{0, 1}, Value: []float64{a, b}} }
	b, x := Identity(2, Options{Method: BGR, Unguarded: true, Interval: 10}), sparse.NewVector(2)
	if err := errors.Join(b.Replace(0, column(1, 1)), b.Replace(1, column(1, 1+1e-14))); err != nil {
		t.Fatal(err)
	}
	// Neither the new matrix nor the old one can be factorized.
	copyColumn(&b.last.column, column(1, 1))
	x.SetUnit(0)
	if refusal, solve := b.replaceAndFactorize(1, spoiled), b.Solve(x, x); !errors.Is(refusal, ErrSingular) || !errors.Is(solve, ErrSingular) {
		t.Fatalf("the replacement gave %v, and the next solve %v", refusal, solve)
	}
	if err := errors.Join(b.Replace(1, column(0, 1)), b.Solve(x, x)); err != nil || x.AtVec(0) != 1 || x.AtVec(1) != -1 {
		t.Errorf("after a sound replacement: %v, %v", x.Values(), err)
	}
}
