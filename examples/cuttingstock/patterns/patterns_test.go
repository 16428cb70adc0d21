package patterns

import (
	"math"
	"testing"

	"github.com/blocklu/blocklu/model"
	"github.com/blocklu/blocklu/solver/lp"
)

// everyPattern returns the master problem with all the ways to cut a roll.
func everyPattern(t *testing.T, o Orders) *model.Problem {
	var b model.Builder
	rows, count := make([][]model.Term, len(o.Width)), make([]float64, len(o.Width))
	var fill func(i, left int)
	fill = func(i, left int) {
		if i == len(o.Width) {
			v := b.Var("", 1, model.AtLeast(0))
			for i, n := range count {
				rows[i] = append(rows[i], v.Times(n))
			}
			return
		}
		for n := 0; n*o.Width[i] <= left; n++ {
			count[i] = float64(n)
			fill(i+1, left-n*o.Width[i])
		}
	}
	fill(0, o.Roll)
	for i, terms := range rows {
		b.Row("", model.AtLeast(float64(o.Demand[i])), terms...)
	}
	p, err := b.Problem()
	if err != nil {
		t.Fatal(err)
	}
	return p
}

func TestAgainstEveryPattern(t *testing.T) {
	for n := 1; n <= 7; n++ {
		o := RandomOrders(n)
		master, _ := lp.New(o.Master())
		plan, err := Generate(t.Context(), master, o)
		want, _ := lp.Solve(t.Context(), everyPattern(t, o), lp.Options{})
		if err != nil || math.Abs(plan.Total-want.Objective) > 1e-6*want.Objective {
			t.Errorf("%d widths: %g rolls, want %g, error %v", n, plan.Total, want.Objective, err)
		}
	}
}
