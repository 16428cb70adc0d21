package planned

import (
	"testing"

	"github.com/blocklu/blocklu/internal/work"
)

func TestTrialSolveNoticesInaccurateFactors(t *testing.T) {
	a := &work.Compressed{Start: []int32{0, 2, 4}, Index: []int32{0, 1, 0, 1}, Value: []float64{4, 1, 2, 3}}
	var f Factor
	if err := f.Factorize(t.Context(), a, Options{Threshold: 0.1, Tolerance: 1e-13}); err != nil || !f.solvesWell(a) {
		t.Fatalf("good factors are refused: %v", err)
	}
	if a.Value[1] += 1e-10; f.solvesWell(a) {
		t.Error("factors with an error of 1e-10 pass")
	}
}
