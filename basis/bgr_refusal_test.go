package basis

import (
	"testing"

	"github.com/blocklu/blocklu/sparse"
)

func TestBGRRefusesAnUpdateBeforeItChangesAnything(t *testing.T) {
	for name, c := range map[string]struct {
		entry, pivot float64
		unguarded    bool
	}{
		"a pivot that the sweep does not confirm": {2, 2 + 1e-7, false},
		"a pivot whose reciprocal overflows":      {1e-310, 1e-310, true},
	} {
		b, x := Identity(2, Options{Method: BGR, Unguarded: c.unguarded}), sparse.NewVector(2)
		if err := b.SolveRow(x, 0); err != nil {
			t.Fatal(err)
		}
		if err := b.SolveColumn(x, sparse.Column{Index: []int32{0, 1}, Value: []float64{c.entry, 1}}); err != nil {
			t.Fatal(err)
		}
		if why := b.factors.replace(update{position: 0, pivot: c.pivot}); why != inaccurate {
			t.Errorf("%s: the reason is %v", name, why)
		}
		x.SetUnit(0)
		if err := b.Solve(x, x); err != nil || x.AtVec(0) != 1 || x.AtVec(1) != 0 {
			t.Errorf("%s: the identity then gives %v, %v", name, x.Values(), err)
		}
	}
}
