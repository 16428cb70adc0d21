package simplex

import (
	"math"
	"testing"
)

func TestExpand(t *testing.T) {
	const tol = 1e-6
	inf := math.Inf(1)
	for _, c := range []struct {
		name    string
		x, rate []float64
		limit   float64
		want    Block
	}{
		{"nearest", []float64{1, 9}, []float64{-1, 2}, inf, Block{1, 0.5, true}},
		{"limit first", []float64{1, 9}, []float64{-1, 2}, 0.25, Block{-1, 0.25, false}},
		{"larger pivot within tolerance", []float64{1e-3, 1 + 1e-4}, []float64{-1e-3, -1}, inf, Block{1, 1 + 1e-4, false}},
		{"larger pivot too far", []float64{1e-3, 1.01}, []float64{-1e-3, -1}, inf, Block{0, 1, false}},
		{"degenerate", []float64{0, 5}, []float64{-1, 1}, inf, Block{0, 0.49 * tol / expandPeriod, false}},
		{"beyond the relaxed bound", []float64{-tol, 5}, []float64{-1, 1}, inf, Block{0, 0.49 * tol / expandPeriod, false}},
		{"negligible", []float64{0, 5}, []float64{-1e-12, 0}, inf, Block{-1, inf, false}},
	} {
		var e Expand
		e.Reset(tol)
		d := Direction{[]int32{0, 1}, c.rate, c.x, []float64{0, 0}, []float64{10, 10}, 1, 1e-9}
		got := e.Ratio(&d, c.limit)
		if got.Index != c.want.Index || got.AtUpper != c.want.AtUpper || math.Abs(got.Step-c.want.Step) > 1e-12*got.Step {
			t.Errorf("%s: %+v, want %+v", c.name, got, c.want)
		}
	}
}

func TestExpandStaysWithinTheTolerance(t *testing.T) {
	var e Expand
	e.Reset(1e-6)
	d := Direction{[]int32{0}, []float64{-1}, []float64{0}, []float64{0}, []float64{1}, 1, 0}
	for !e.Due() {
		step := e.Ratio(&d, 1).Step
		if d.X[0] -= step; step <= 0 || d.X[0] < -1e-6 {
			t.Fatalf("step %g to %g", step, d.X[0])
		}
	}
}
