package workload

import (
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/blocklu/blocklu/bench/internal/script"
	"github.com/blocklu/blocklu/format/trace"
)

// expectTruePivots checks a trace by dense algebra: a pivot is the ratio of the
// determinants after and before it.
func expectTruePivots(t *testing.T, tr *trace.Trace, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
	s, err := script.New(tr)
	if err != nil {
		t.Fatal(err)
	}
	b := mat.DenseCopyOf(s.First)
	before := mat.Det(b)
	for k, p := range s.Pivots {
		column := make([]float64, s.Rows)
		s.Column(p.Enter).AddTo(column, 1)
		b.SetCol(s.Positions[k], column)
		after := mat.Det(b)
		if !(math.Abs(after/before/p.Alpha-1) < 1e-9) {
			t.Fatalf("pivot %d is %g, the determinants give %g", k, p.Alpha, after/before)
		}
		before = after
	}
}

func TestPivotsAreTrue(t *testing.T) {
	for _, c := range []Config{{Rows: 1, Pivots: 5}, {Rows: 45, Pivots: 40}, {Rows: 45, Pivots: 40, Hypersparse: true}} {
		tr, err := Generate(c)
		expectTruePivots(t, tr, err)
		again, err := Generate(c)
		if err != nil || len(tr.Pivots) != c.Pivots || !slices.Equal(tr.Pivots, again.Pivots) {
			t.Errorf("%+v does not repeat (error: %v)", c, err)
		}
		copies, err := Copies(tr, 2)
		expectTruePivots(t, copies, err)
		unscaled, err := Unscale(tr, 2, 1)
		expectTruePivots(t, unscaled, err)
		if len(copies.Pivots) != 2*c.Pivots || mat.Equal(unscaled.A, tr.A) {
			t.Errorf("%+v: the variants do not differ as they should", c)
		}
	}
}
