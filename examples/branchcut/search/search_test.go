package search

import (
	"math"
	"testing"

	"github.com/blocklu/blocklu/model"
	"github.com/blocklu/blocklu/solver/lp"
)

// enumerate solves p for every choice of its binary columns, and returns the best objective.
func enumerate(t *testing.T, p *model.Problem) float64 {
	var binary []int
	for j := range p.Cost {
		if p.IsInteger(j) {
			binary = append(binary, j)
		}
	}
	q, sign, best := p.Clone(), p.Sense.Sign(), math.Inf(1)
	for choice := range 1 << len(binary) {
		for k, j := range binary {
			q.Lower[j], q.Upper[j] = float64(choice>>k&1), float64(choice>>k&1)
		}
		if r, err := lp.Solve(t.Context(), q, lp.Options{}); err != nil {
			t.Fatal(err)
		} else if r.Status == model.Optimal {
			best = min(best, sign*r.Objective)
		}
	}
	return sign * best
}

func TestAgainstEnumeration(t *testing.T) {
	cuts := 0
	for _, p := range []*model.Problem{Knapsack(2, 11), Knapsack(3, 12), Knapsack(5, 12), Cover(9, 12), Facilities(6, 9), Facilities(7, 12)} {
		want := enumerate(t, p)
		for _, rounds := range []int{0, 1, 6} {
			solver, _ := lp.New(p)
			out, err := Run(t.Context(), solver, Limits{CutRounds: rounds, Nodes: 1e6})
			if cuts += out.Cuts; err != nil || !out.Complete || math.Abs(out.Objective-want) > 1e-6*math.Abs(want) {
				t.Errorf("%s, %d rounds: %+v, want %g, error %v", p.Name, rounds, out, want, err)
			}
		}
	}
	if cuts < 30 {
		t.Errorf("only %d cuts", cuts)
	}
}
