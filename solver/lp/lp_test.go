package lp

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/blocklu/blocklu/model"
	"github.com/blocklu/blocklu/sparse"
)

// variants are the ways to solve that every small test goes through.
var variants = []Options{
	{}, {Algorithm: Primal}, {Algorithm: Primal, Pricing: Devex}, {Algorithm: Primal, Pricing: Partial},
}

func label(o Options) string { return fmt.Sprintf("%v/%v/%v", o.Algorithm, o.Pricing, o.Method) }

func build(t testing.TB, fill func(b *model.Builder)) *model.Problem {
	t.Helper()
	var b model.Builder
	fill(&b)
	p, err := b.Problem()
	if err != nil {
		t.Fatal(err)
	}
	return p
}

// answer solves p and insists on an answer that checks.
func answer(t testing.TB, p *model.Problem, opts Options) *model.Result {
	t.Helper()
	r, err := Solve(t.Context(), p, opts)
	return confirm(t, p, r, err)
}

func confirm(t testing.TB, p *model.Problem, r *model.Result, err error) *model.Result {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
	if !r.Status.IsAnswer() {
		t.Fatalf("%s: %v after %d iterations: %s", p.Name, r.Status, r.Iterations, r.Detail)
	}
	if err := p.Check(r, 1e-7); err != nil {
		t.Fatalf("%s: %v", p.Name, err)
	}
	basic := 0
	for _, s := range slices.Concat(r.Basis.Columns, r.Basis.Rows) {
		if s == model.Basic {
			basic++
		}
	}
	if basic != len(p.RowLower) {
		t.Fatalf("%s: %d basic variables for %d rows", p.Name, basic, len(p.RowLower))
	}
	return r
}

func near(a, b, tol float64) bool { return math.Abs(a-b) <= tol*max(1, math.Abs(b)) }

func redundant(rhs float64) func(*model.Builder) {
	return func(b *model.Builder) {
		x, y := b.Var("x", 1, model.Unrestricted()), b.Var("y", 10, model.Unrestricted())
		b.Row("", model.Exactly(2), x.Times(1), y.Times(1))
		b.Row("", model.Exactly(rhs), x.Times(2), y.Times(2))
		b.Row("", model.Exactly(0), x.Times(1), y.Times(-1))
	}
}

func transport(supply, demand []float64) func(*model.Builder) {
	return func(b *model.Builder) {
		into := make([][]model.Term, len(demand))
		for _, s := range supply {
			var from []model.Term
			for j := range demand {
				term := b.Var("", 1, model.AtLeast(0)).Times(1)
				from, into[j] = append(from, term), append(into[j], term)
			}
			b.Row("", model.Exactly(s), from...)
		}
		for j, d := range demand {
			b.Row("", model.Exactly(d), into[j]...)
		}
	}
}

// beale is the example of Beale (1955), on which the textbook rule cycles.
func beale(b *model.Builder) {
	w, x := b.Var("", -0.75, model.AtLeast(0)), b.Var("", 150, model.AtLeast(0))
	y, z := b.Var("", -0.02, model.AtLeast(0)), b.Var("", 6, model.AtLeast(0))
	b.Row("", model.AtMost(0), w.Times(0.25), x.Times(-60), y.Times(-0.04), z.Times(9))
	b.Row("", model.AtMost(0), w.Times(0.5), x.Times(-90), y.Times(-0.02), z.Times(3))
	b.Row("", model.AtMost(1), y.Times(1))
}

func TestAwkwardProblems(t *testing.T) {
	ones := slices.Repeat([]float64{1}, 30)
	one := func(cost float64, column model.Range, rows ...model.Range) func(*model.Builder) {
		return func(b *model.Builder) {
			x := b.Var("x", cost, column)
			for _, r := range rows {
				b.Row("", r, x.Times(0))
			}
		}
	}
	for _, c := range []struct {
		name      string
		fill      func(*model.Builder)
		status    model.Status
		objective float64
	}{
		{"redundant", redundant(4), model.Optimal, 11},
		{"inconsistent", redundant(5), model.Infeasible, 0},
		{"rounded balance", transport([]float64{1e6 + 0.1, 0.2}, []float64{1e6, 0.3}), model.Optimal, 1e6 + 0.3},
		{"rounded large balance", transport([]float64{1e12 + 0.1, 0.2}, []float64{1e12, 0.3}), model.Optimal, 1e12 + 0.3},
		{"assignment", transport(ones, ones), model.Optimal, 30},
		{"beale", beale, model.Optimal, -0.05},
		{"nothing", func(b *model.Builder) { b.Offset = 3 }, model.Optimal, 3},
		{"no rows", one(-2, model.Between(1, 4)), model.Optimal, -8},
		{"no rows, unbounded", one(-2, model.AtLeast(1)), model.Unbounded, 0},
		{"no columns", func(b *model.Builder) { b.Row("", model.Between(-1, 1)) }, model.Optimal, 0},
		{"no columns, infeasible", func(b *model.Builder) { b.Row("", model.AtLeast(1)) }, model.Infeasible, 0},
		{"empty row and column", one(1, model.AtLeast(2), model.AtMost(1)), model.Optimal, 2},
		{"empty free column", one(1, model.Unrestricted(), model.AtMost(1)), model.Unbounded, 0},
		{"0 <= -1", one(-1, model.AtLeast(0), model.AtMost(-1)), model.Infeasible, 0},
		{"crossed column", one(1, model.Between(2, 1)), model.Infeasible, 0},
		{"crossed row", one(1, model.AtLeast(0), model.Between(1, -1)), model.Infeasible, 0},
		{"1e20 is infinite", one(-1, model.Between(0, 1e20)), model.Unbounded, 0},
		{"1e30 is infinite", one(1, model.Between(-1e30, 0)), model.Unbounded, 0},
		{"1e19 is not", one(-1, model.Between(0, 1e19)), model.Optimal, -1e19},
	} {
		for _, opts := range variants {
			t.Run(c.name+"/"+label(opts), func(t *testing.T) {
				r := answer(t, build(t, c.fill), opts)
				if r.Status != c.status || c.status == model.Optimal && !near(r.Objective, c.objective, 1e-12) {
					t.Errorf("%v at %g, want %v at %g", r.Status, r.Objective, c.status, c.objective)
				}
			})
		}
	}
}

func TestBadInput(t *testing.T) {
	p := build(t, beale)
	for want, opts := range map[string]Options{
		"Algorithm": {Algorithm: 9}, "Pricing": {Pricing: 9}, "Method": {Method: 99}, "Tolerance": {Tolerance: math.NaN()},
		"TimeLimit": {TimeLimit: -1}, "basis has": {Start: &model.Basis{}},
	} {
		if _, err := Solve(t.Context(), p, opts); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: error %v", want, err)
		}
	}
	if _, err := Solve(t.Context(), nil, Options{}); !errors.Is(err, model.ErrInvalid) {
		t.Errorf("nil problem: %v", err)
	}
	p.Cost[2] = math.Inf(1)
	if _, err := Solve(t.Context(), p, Options{}); !errors.Is(err, sparse.ErrNotFinite) || !strings.Contains(err.Error(), "Cost[2]") {
		t.Errorf("infinite cost: %v", err)
	}
	p = build(t, func(b *model.Builder) { beale(b); b.Product(1, 0, 0) })
	if _, err := Solve(t.Context(), p, Options{}); !errors.Is(err, ErrQuadratic) {
		t.Errorf("quadratic: %v", err)
	}
}

func TestLimits(t *testing.T) {
	large := covering(t, 5000, 20000)
	deadline, cancel := context.WithTimeout(t.Context(), 10*time.Millisecond)
	defer cancel()
	if r, err := Solve(deadline, large, Options{}); err != nil || r.Status != model.Limit || r.Detail != "time limit" || len(r.X) != 20000 {
		t.Errorf("deadline: %v %q, error %v", r.Status, r.Detail, err)
	}
	for _, opts := range variants {
		opts.TimeLimit = 10 * time.Millisecond
		if r, err := Solve(t.Context(), large, opts); err != nil || r.Status != model.Limit || r.Detail != "time limit" {
			t.Errorf("%s: %v %q, error %v", label(opts), r.Status, r.Detail, err)
		}
	}

	ctx, stop := context.WithCancel(t.Context())
	defer stop()
	var seen model.Progress
	r, err := Solve(ctx, large, Options{Progress: func(p model.Progress) { seen = p; stop() }})
	if err != nil || r.Detail != "cancelled" || seen.Phase == "" || seen.PrimalInfeasibility == 0 || r.Iterations > 100 {
		t.Errorf("cancelled: %q after %d iterations, progress %+v, error %v", r.Detail, r.Iterations, seen, err)
	}
}

func TestSolveGoesOnAfterALimit(t *testing.T) {
	p := covering(t, 100, 300)
	want := answer(t, p, Options{})
	for _, opts := range variants {
		s, _ := New(p)
		opts.MaxIterations = 20
		r, err := s.Solve(t.Context(), opts)
		if err != nil || r.Status != model.Limit || r.Iterations != 20 {
			t.Fatalf("%s: %v after %d iterations, error %v", label(opts), r.Status, r.Iterations, err)
		}
		for calls := 0; r.Status == model.Limit && calls < 200; calls++ {
			r, err = s.Solve(t.Context(), opts)
		}
		if confirm(t, p, r, err); !near(r.Objective, want.Objective, 1e-9) {
			t.Errorf("%s: %g, want %g", label(opts), r.Objective, want.Objective)
		}
	}
}

func TestRunsRepeatExactly(t *testing.T) {
	p := covering(t, 200, 500)
	a, b := answer(t, p, Options{}), answer(t, p, Options{})
	if a.Iterations != b.Iterations || !slices.Equal(a.X, b.X) {
		t.Errorf("%d and %d iterations", a.Iterations, b.Iterations)
	}
}
