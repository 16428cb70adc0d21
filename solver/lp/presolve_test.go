package lp

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/blocklu/blocklu/model"
	"github.com/blocklu/blocklu/solver/lp/internal/presolve"
)

// reducible returns a sparse problem with any status, in which rows and columns repeat
// or combine others. Most have a point that is feasible, and degenerate.
func reducible(t testing.TB, seed int) *model.Problem {
	rng := rand.New(rand.NewPCG(uint64(seed), 23))
	m, n := 2+rng.IntN(9), 2+rng.IntN(12)
	small := func() float64 { return []float64{-2, -1, -1, 0.5, 1, 1, 1, 3}[rng.IntN(8)] }
	a, cost, x := make([][]float64, m), make([]float64, n), make([]float64, n)
	for i := range a {
		a[i] = make([]float64, n)
		for range rng.IntN(5) {
			a[i][rng.IntN(n)] = small()
		}
		if f, g, k, l := small(), unit(rng), rng.IntN(i+1), rng.IntN(i+1); rng.IntN(5) == 0 {
			for j := range n {
				a[i][j] = f*a[k][j] + g*a[l][j]
			}
		}
	}
	for j := range n {
		cost[j], x[j] = small()*float64(rng.IntN(3)), float64(rng.IntN(4)-1)
		if f, k := small(), rng.IntN(j+1); rng.IntN(6) == 0 {
			for i := range a {
				a[i][j] = f * a[i][k]
			}
			cost[j] = f*cost[k] + unit(rng)
		}
	}
	around := func(v float64, kinds int) model.Range {
		lower, upper := v-float64(rng.IntN(3)), v+float64(rng.IntN(3))
		return []model.Range{
			model.AtLeast(lower), model.AtLeast(lower), model.AtMost(upper), model.Between(lower, upper), model.Between(lower, upper+5),
			model.Between(lower-5, upper), model.Unrestricted(), model.Exactly(v), model.Exactly(v), model.Exactly(v), model.Exactly(v),
		}[rng.IntN(kinds)]
	}
	return build(t, func(b *model.Builder) {
		b.Name, b.Sense, b.Offset = fmt.Sprint("seed ", seed), model.Sense(seed%2), 3
		for j := range n {
			b.Var("", cost[j], around(x[j], 7))
		}
		for _, row := range a {
			terms, activity := make([]model.Term, n), 0.0
			for j, v := range row {
				terms[j], activity = model.Var(j).Times(v), activity+v*x[j]
			}
			if seed%3 == 0 && slices.Max(row) > 0 {
				activity += 4 * unit(rng)
			}
			b.Row("", around(activity, 11), terms...)
		}
	})
}

// presolved solves p by way of the rules, whatever its size. It returns nil if that
// alone gives no answer, and the size of the reduced problem.
func presolved(t testing.TB, p *model.Problem, rules presolve.Rules) (r *model.Result, size int) {
	s, _ := New(p)
	s.job.begin(t.Context(), Options{})
	s.refreshView()
	r = new(model.Result)
	if !s.solvePresolved(r, rules, -1) {
		r = nil
	}
	return r, s.engine.Rows + s.engine.Cols
}

// checkPresolved insists on the answer that the simplex method gives alone, with a
// basis that is optimal as it stands.
func checkPresolved(t *testing.T, p *model.Problem, r *model.Result) {
	t.Helper()
	sameAnswer(t, p.Name, confirm(t, p, r, nil), answer(t, p, Options{NoPresolve: true}))
	if r.Status != model.Optimal {
		return
	}
	again := answer(t, p, Options{Start: &r.Basis})
	same := func(a, b float64) bool { return near(a, b, 1e-9) }
	if again.Iterations > 0 || !slices.EqualFunc(again.X, r.X, same) || !slices.EqualFunc(again.Dual, r.Dual, same) {
		t.Fatalf("%s: from the basis of\n%+v\nit goes on to\n%+v", p.Name, r, again)
	}
}

func TestEachReductionAlone(t *testing.T) {
	for rule := presolve.Rules(1); rule < presolve.All; rule <<= 1 {
		t.Run(fmt.Sprintf("%012b", rule), func(t *testing.T) {
			count, used, missed := 600**effort, 0, 0
			for seed := range count {
				p := reducible(t, seed)
				r, size := presolved(t, p, rule)
				if _, plain := presolved(t, p, 0); size < plain {
					used++
				}
				if r != nil {
					checkPresolved(t, p, r)
				} else if missed++; rule != presolve.DominatedColumns || answer(t, p, Options{}).Status == model.Optimal {
					t.Errorf("%s: the answer did not hold on the whole problem", p.Name)
				}
			}
			if used < count/50 || missed > count/20 {
				t.Errorf("it reduced %d of %d problems, and %d answers did not hold", used, count, missed)
			}
		})
	}
}

func TestAllReductionsTogether(t *testing.T) {
	count, seen, missed := 6000**effort, map[model.Status]int{}, 0
	for seed := range count {
		p := reducible(t, seed)
		if seed%4 == 0 {
			p = ternary(t, seed, 6, 10)
		}
		if r, _ := presolved(t, p, presolve.All); r != nil {
			checkPresolved(t, p, r)
			seen[r.Status]++
		} else if missed++; answer(t, p, Options{}).Status == model.Optimal {
			t.Errorf("%s: the optimum did not hold on the whole problem", p.Name)
		}
	}
	if min(seen[model.Optimal], seen[model.Infeasible], seen[model.Unbounded]) < count/10 || missed > count/100 {
		t.Errorf("%d answers did not hold, and the others were %v", missed, seen)
	}
}

// joined returns the problem with the given ones as its independent blocks.
func joined(t testing.TB, blocks ...*model.Problem) *model.Problem {
	return build(t, func(b *model.Builder) {
		for _, p := range blocks {
			b.Name = p.Name
			rows := make([][]model.Term, len(p.RowLower))
			for j, c := range p.Cost {
				v := b.Var("", c*p.Sense.Sign(), model.Between(p.Lower[j], p.Upper[j]))
				for k, i := range p.Column(j).Index {
					rows[i] = append(rows[i], v.Times(p.Column(j).Value[k]))
				}
			}
			for i, terms := range rows {
				b.Row("", model.Between(p.RowLower[i], p.RowUpper[i]), terms...)
			}
		}
	})
}

// Wide ranges spoil some reductions, and then the simplex method must go on.
func TestPresolveOnWideRanges(t *testing.T) {
	filler := fixedCharge(t, 10, 14)
	base := answer(t, filler, Options{}).Objective
	for seed := range 200 * *effort {
		p := wide(t, seed, 6)
		got, want := answer(t, joined(t, filler, p), Options{}), answer(t, p, Options{})
		if want.Objective += base; exactAnswer(t, p).Status != model.Infeasible { // or else within the tolerance
			sameAnswer(t, p.Name, got, want)
		}
	}
}

// fixedCharge is the relaxation of a transport problem with a charge for using an arc.
func fixedCharge(t testing.TB, sources, sinks int) *model.Problem {
	rng := rand.New(rand.NewPCG(uint64(sources), 25))
	return build(t, func(b *model.Builder) {
		into := make([][]model.Term, sinks)
		for range sources {
			var from []model.Term
			for j := range into {
				x, y := b.Var("", 1+9*rng.Float64(), model.AtLeast(0)), b.IntegerVar("", 50+100*rng.Float64(), model.Between(0, 1))
				b.Row("", model.AtMost(0), x.Times(1), y.Times(-math.Round(20+480*rng.Float64())))
				from, into[j] = append(from, x.Times(1)), append(into[j], x.Times(1))
			}
			b.Row("", model.AtMost(float64(30*sinks)/float64(sources)), from...)
		}
		for _, terms := range into {
			b.Row("", model.AtLeast(float64(10+rng.IntN(20))), terms...)
		}
	})
}

func TestPresolveRemovesFixedCharges(t *testing.T) {
	p := fixedCharge(t, 20, 30)
	r, size := presolved(t, p, presolve.All)
	if checkPresolved(t, p, r); size > 20+30+20*30 {
		t.Errorf("%d rows and columns are left", size)
	}
	with, without := answer(t, p, Options{}), answer(t, p, Options{NoPresolve: true})
	if with.Iterations >= without.Iterations {
		t.Errorf("%d iterations, and %d without presolve", with.Iterations, without.Iterations)
	}
}

func TestPresolvedSolveGoesOnAfterALimit(t *testing.T) {
	p := fixedCharge(t, 20, 30)
	s, _ := New(p)
	r, err := s.Solve(t.Context(), Options{MaxIterations: 10})
	if err != nil || r.Status != model.Limit || len(r.X) != len(p.Cost) || r.Basis.Validate(p) != nil {
		t.Fatalf("%v, error %v", r.Status, err)
	}
	r, err = s.Solve(t.Context(), Options{})
	sameAnswer(t, "resumed", confirm(t, p, r, err), answer(t, p, Options{}))
}

// The first look at a problem must let through what each reduction would find.
func TestPresolveSeesEachOpportunity(t *testing.T) {
	box := model.Between(0, 1)
	for name, add := range map[string]func(b *model.Builder, x, y, z model.Var){
		"nothing":       func(*model.Builder, model.Var, model.Var, model.Var) {},
		"singleton row": func(b *model.Builder, x, _, _ model.Var) { b.Row("", model.AtMost(0.9), x.Times(1)) },
		"redundant row": func(b *model.Builder, x, y, _ model.Var) { b.Row("", model.AtMost(9), x.Times(1), y.Times(1)) },
		"forcing row":   func(b *model.Builder, x, y, _ model.Var) { b.Row("", model.AtMost(0), x.Times(1), y.Times(1)) },
		"doubleton":     func(b *model.Builder, x, y, _ model.Var) { b.Row("", model.Exactly(1), x.Times(1), y.Times(1)) },
		"parallel rows": func(b *model.Builder, x, y, _ model.Var) {
			b.Row("", model.AtMost(3), x.Times(3), y.Times(1))
			b.Row("", model.AtMost(-0.1), x.Times(-0.3), y.Times(-0.1))
		},
		"parallel columns": func(b *model.Builder, x, y, z model.Var) {
			u, v := b.Var("", 1, box), b.Var("", 2, box)
			b.Row("", model.Between(1, 2), x.Times(1), u.Times(1), v.Times(2))
			b.Row("", model.Between(1, 2), y.Times(1), z.Times(1), u.Times(3), v.Times(6))
		},
		"unlocked column": func(b *model.Builder, x, y, z model.Var) {
			u := b.Var("", 1, box)
			b.Row("", model.AtMost(1), x.Times(1), y.Times(1), u.Times(1))
			b.Row("", model.AtMost(1), y.Times(1), z.Times(1), u.Times(1))
		},
		"implied-free column": func(b *model.Builder, x, y, z model.Var) {
			u := b.Var("", 1, model.Between(0, 5))
			b.Row("", model.Exactly(0), x.Times(1), y.Times(1), u.Times(-1))
			b.Row("", model.Between(1, 2), z.Times(1), u.Times(1))
		},
		"tight row": func(b *model.Builder, x, y, z model.Var) {
			u := b.Var("", 1, box)
			b.Row("", model.AtMost(0), x.Times(1), u.Times(-2))
			b.Row("", model.AtMost(1), y.Times(1), z.Times(1), u.Times(1))
		},
	} {
		s, _ := New(build(t, func(b *model.Builder) {
			x, y, z := b.Var("", 1, box), b.Var("", 2, box), b.Var("", 3, box)
			b.Row("", model.Between(1, 2), x.Times(1), y.Times(2), z.Times(3))
			b.Row("", model.Between(1, 2), x.Times(3), y.Times(1), z.Times(2))
			add(b, x, y, z)
		}))
		s.refreshView()
		rounds := 0
		reduction := presolve.Reduce(&s.view, presolve.All, 0.2, func() bool { rounds++; return false })
		if (rounds > 0) != (name != "nothing") {
			t.Errorf("%s: %d rounds, reduced %v", name, rounds, reduction != nil)
		}
	}
}
