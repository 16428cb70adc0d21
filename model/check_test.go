package model_test

import (
	"errors"
	"testing"

	"github.com/blocklu/blocklu/model"
)

// difference has the rows x − y ≤ 0 and x − (1 − skew)·y ≥ side, and minimizes −x.
func difference(t *testing.T, skew, side float64) *model.Problem {
	var b model.Builder
	x, y := b.Var("x", -1, model.AtLeast(0)), b.Var("y", 0, model.AtLeast(0))
	b.Row("", model.AtMost(0), x.Times(1), y.Times(-1))
	b.Row("", model.AtLeast(side), x.Times(1), y.Times(skew-1))
	p, err := b.Problem()
	if err != nil {
		t.Fatal(err)
	}
	return p
}

func TestRaysMustCancelToTheLastDigits(t *testing.T) {
	for _, skew := range []float64{0, 1e-10} {
		infeasible := difference(t, skew, 1).Check(&model.Result{Status: model.Infeasible, Ray: []float64{-1, 1}}, 1e-7)
		unbounded := difference(t, -skew, -1).Check(&model.Result{Status: model.Unbounded, X: []float64{0, 0}, Ray: []float64{1, 1}}, 1e-7)
		if errors.Is(infeasible, model.ErrUnconfirmed) != (skew > 0) || errors.Is(unbounded, model.ErrUnconfirmed) != (skew > 0) {
			t.Errorf("skew %g: %v, and %v", skew, infeasible, unbounded)
		}
	}
}

func TestLargeTermsExcuseNoLargeViolation(t *testing.T) {
	p := difference(t, 0, -100)
	p.Cost[0] = 0
	for _, off := range []float64{1e-5, 20} {
		err := p.Check(&model.Result{Status: model.Optimal, X: []float64{1e9 + off, 1e9}, Dual: []float64{0, 0}}, 1e-7)
		if errors.Is(err, model.ErrUnconfirmed) != (off > 1) {
			t.Errorf("a row off by %g: %v", off, err)
		}
	}
}
