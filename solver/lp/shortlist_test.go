package lp

import (
	"fmt"
	"math/rand/v2"
	"testing"

	"github.com/blocklu/blocklu/model"
)

// partitioning returns a problem with few rows and many columns. Some kinds have columns
// without an upper bound, and a fourth of the problems are infeasible.
func partitioning(t testing.TB, seed, m, n int) *model.Problem {
	rng := rand.New(rand.NewPCG(uint64(seed), 27))
	return build(t, func(b *model.Builder) {
		b.Name = fmt.Sprint("seed ", seed)
		rows, all := make([][]model.Term, m), make([]model.Term, n)
		for j := range all {
			size := 2 + rng.IntN(6)
			v := b.Var("", float64(10*size+rng.IntN(30)), []model.Range{model.Between(0, 1), model.AtLeast(0)}[seed%2])
			for _, i := range rng.Perm(m)[:size] {
				rows[i] = append(rows[i], v.Times([]float64{1, 1, -0.3}[rng.IntN(2+seed%3/2)]))
			}
			all[j] = v.Times(1)
		}
		for _, terms := range rows {
			b.Row("", model.Exactly(1), terms...)
		}
		if seed%4 == 3 {
			b.Row("", model.AtMost(float64(m)/7.01), all...)
		}
	})
}

func TestShortlistChangesNoAnswer(t *testing.T) {
	for seed := range 8 * *effort {
		p := partitioning(t, seed, 50, 5000)
		s, _ := New(p)
		r, err := s.Solve(t.Context(), Options{NoPresolve: true})
		sameAnswer(t, p.Name, confirm(t, p, r, err), answer(t, p, Options{Algorithm: Primal}))
		if cap(s.engine.rows.unshelved) == 0 || s.engine.rows.hasShelved() {
			t.Errorf("%s: no column was shelved, or some still are", p.Name)
		}
	}
}

// A solve that stops while columns are shelved must leave all of them to the next.
func TestShortlistEndsWithTheSolve(t *testing.T) {
	p := partitioning(t, 0, 50, 5000)
	want := answer(t, p, Options{})
	cutoff := want.Objective - 0.5
	for _, first := range []Options{{MaxIterations: want.Iterations / 2}, {Cutoff: &cutoff}} {
		s, _ := New(p)
		first.NoPresolve = true
		if r, _ := s.Solve(t.Context(), first); r.Status == model.Optimal || p.Check(r, 1e-7) != nil || s.engine.rows.hasShelved() {
			t.Fatalf("%v after %d iterations", r.Status, r.Iterations)
		}
		r, err := s.Solve(t.Context(), Options{})
		sameAnswer(t, "resumed", confirm(t, p, r, err), want)
	}
}

func TestShortlistThatDoesNotPayIsGivenUp(t *testing.T) {
	s, _ := New(partitioning(t, 0, 50, 5000))
	s.Solve(t.Context(), Options{NoPresolve: true})
	e := &s.engine.dual
	e.startShortlist()
	for k := range 35 {
		if e.relist(); k < 5 && !e.rows.hasShelved() || k > 30 && e.rows.hasShelved() {
			t.Fatalf("after %d lists without a step, shelved is %v", k+1, e.rows.hasShelved())
		}
	}
}
