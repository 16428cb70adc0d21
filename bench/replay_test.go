package bench

import (
	"errors"
	"math"
	"testing"

	"github.com/blocklu/blocklu/bench/internal/workload"
)

func TestAWrongPivotFailsTheReplay(t *testing.T) {
	for off, wrong := range map[float64]bool{1e-5: true, -1e-5: true, 1e-8: false} {
		trace, err := workload.Generate(workload.Config{Rows: 50, Pivots: 40, Seed: 1})
		if err != nil {
			t.Fatal(err)
		}
		trace.Pivots[17].Alpha *= 1 + off
		run, err := Replay(t.Context(), trace, ReplayOptions{})
		if errors.Is(err, ErrWrong) != wrong || math.Abs(run.MaxPivotError/math.Abs(off)-1) > 0.01 {
			t.Errorf("a pivot off by %g: error %g, verdict %v", off, run.MaxPivotError, err)
		}
	}
}
