package qp_test

import (
	"errors"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
	"time"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/blocklu/blocklu/kkt"
	"github.com/blocklu/blocklu/model"
	"github.com/blocklu/blocklu/solver/qp"
)

// These tests hold each method of the default to the problems that it is for. A
// method that fails passes its problem on, so the answers alone would not tell.

func solved(t *testing.T, s *qp.Solver, opts qp.Options) *model.Result {
	t.Helper()
	r, err := s.Solve(t.Context(), opts)
	must(t, err)
	return r
}

// sameMeasures compares what a result says of its point with what the checker does.
func sameMeasures(t *testing.T, p *model.Problem, r *model.Result) {
	t.Helper()
	want, tol := p.Evaluate(r.X, r.Dual), 1e-9*(1+floats.Norm(r.X, 1)+floats.Norm(r.Dual, 1))
	if !near(r.Objective, want.Objective, tol) || !floats.EqualApprox(r.Activity, want.Activity, tol) || !floats.EqualApprox(r.ReducedCost, want.ReducedCost, tol) ||
		r.Residuals.Primal < want.Residuals.Primal-1e-13 || r.Residuals.Dual < want.Residuals.Dual-1e-13 || math.Abs(r.Gap-want.Gap) > tol {
		t.Errorf("got %+v\nwant %+v", r, want)
	}
}

func TestDualMethodAgainstThePrimal(t *testing.T) {
	var optimal, byDual int
	eachSeed(t, 400, func(seed int, rng *rand.Rand, size int) {
		d := randomProblem(rng, size, true)
		for j, row := range d.h {
			if seed%3 == 0 {
				clear(row)
			}
			row[j]++
		}
		if seed%2 == 0 {
			for _, row := range append(d.h, d.c) {
				floats.Scale(-1, row)
			}
		}
		p := d.problem()
		if p.Offset = 3; seed%2 == 0 {
			p.Sense = model.Maximize
		}
		s := newSolver(t, p)
		for step := range 6 {
			got, want := solved(t, s, qp.Options{}), solved(t, newSolver(t, p), qp.Options{Algorithm: qp.QPBLU})
			if !sameAnswer(got, want) || p.Check(got, 1e-9) != nil {
				t.Fatalf("seed %d, step %d: %v %g, want %v %g", seed, step, got.Status, got.Objective, want.Status, want.Objective)
			}
			if got.Status != model.Optimal {
				return
			}
			if optimal++; s.Stats().DualIterations == got.Iterations && s.Stats().KKT.Factorizations == 0 {
				byDual++
			}
			sameMeasures(t, p, got)
			j := rng.IntN(len(p.Cost))
			p.Cost[j], p.Lower[j], p.Upper[j] = rng.NormFloat64(), vec{-inf, -1, 0}[rng.IntN(3)], vec{inf, 2, 0}[rng.IntN(3)]
			must(t, errors.Join(s.SetCosts(p.Cost), s.SetAllBounds(p.Lower, p.Upper)))
		}
	})
	if optimal < 1000 || 100*byDual < 97*optimal {
		t.Errorf("the dual method found %d of %d optima", byDual, optimal)
	}
}

// cart is the control of a cart whose speed has no cost, so that H is singular.
// Row 0 fixes its first position.
func cart(t *testing.T, horizon int) *model.Problem {
	var b model.Builder
	position, speed := b.Var("", 0, model.Unrestricted()), b.Var("", 0, model.Exactly(0))
	b.Row("", model.Exactly(1), position.Times(1))
	for range horizon {
		force, nextPosition, nextSpeed := b.Var("", 0, model.Between(-1, 1)), b.Var("", 0, model.Unrestricted()), b.Var("", 0, model.Between(-1, 1))
		b.Row("", model.Exactly(0), nextPosition.Times(-1), position.Times(1), speed.Times(0.2))
		b.Row("", model.Exactly(0), nextSpeed.Times(-1), speed.Times(1), force.Times(0.2))
		b.Product(1, nextPosition, nextPosition)
		b.Product(0.1, force, force)
		position, speed = nextPosition, nextSpeed
	}
	p, err := b.Problem()
	must(t, err)
	return p
}

func TestSmallHotStartsDoNotAllocate(t *testing.T) {
	for _, horizon := range []int{10, 90} { // the second begins with the interior method
		p, rng := cart(t, horizon), rand.New(rand.NewPCG(1, 1))
		s, r := newSolver(t, p), new(model.Result)
		step := func() {
			p.RowLower[0] = 3 * rng.NormFloat64()
			p.RowUpper[0] = p.RowLower[0]
			must(t, s.SetAllRowBounds(p.RowLower, p.RowUpper))
			must(t, s.SolveInto(t.Context(), r, qp.Options{TimeLimit: time.Hour}))
		}
		step()
		if n := testing.AllocsPerRun(30, step); n > 0 || r.Status != model.Optimal {
			t.Errorf("horizon %d: %v with %g allocations", horizon, r.Status, n)
		}
		sameMeasures(t, p, r)
		expectPoint(t, solved(t, s, qp.Options{Algorithm: qp.QPBLU}), 1e-8, r.X...)

		// The equation made the problem strictly convex, and now it goes.
		p.RowLower[0], p.RowUpper[0] = 1, 2
		must(t, s.SetAllRowBounds(p.RowLower, p.RowUpper))
		expectPoint(t, solved(t, s, qp.Options{}), 1e-8, expect(t, p, qp.Options{Algorithm: qp.QPBLU}, model.Optimal).X...)
	}
}

// The explicit inverse of an ill-conditioned H is inaccurate, and refinement
// must make up for it.
func TestDualMethodRefines(t *testing.T) {
	rng := rand.New(rand.NewPCG(2, 2))
	d := portfolio(rng, 30, 1, 0)
	for j, row := range d.h {
		row[j] *= 1 + 1e-7
	}
	copy(d.c, d.h[0])
	s := newSolver(t, d.problem())
	if r := solved(t, s, qp.Options{}); r.Status != model.Optimal || s.Stats().Repairs+r.Iterations > 0 || d.problem().Check(r, 1e-12) != nil {
		t.Errorf("%v with %+v after %+v", r.Status, r.Residuals, s.Stats())
	}
}

func TestDenseHessian(t *testing.T) {
	for seed, n := range []int{6, 30, 260, 261, 262} {
		d := portfolio(rand.New(rand.NewPCG(uint64(seed), 3)), n, 1, 2)
		if seed == 3 {
			d.h[0][0] = -1
		}
		if seed == 4 {
			for _, row := range append(d.h, d.c) {
				floats.Scale(-1, row)
			}
		}
		p := d.problem()
		if seed == 4 {
			p.Sense = model.Maximize
		}
		linear := *p
		linear.H = nil
		s, err := qp.NewDense(&linear, mat.NewSymDense(n, slices.Concat(d.h...)))
		must(t, err)
		got := solved(t, s, qp.Options{})
		if want := solved(t, newSolver(t, p), qp.Options{}); got.Status != want.Status || !near(got.Objective, want.Objective, 1e-10) || p.Check(got, 1e-9) != nil {
			t.Fatalf("order %d: %v %g, want %v %g", n, got.Status, got.Objective, want.Status, want.Objective)
		}
		if sameMeasures(t, p, got); seed == 3 {
			continue
		}
		if stats := s.Stats(); got.Status != model.Optimal || stats.KKT.Factorizations+stats.InteriorIterations > 0 {
			t.Errorf("order %d: %v, and H did not stay dense: %+v", n, got.Status, stats)
		}
		if again := solved(t, s, qp.Options{Algorithm: qp.BCL}); !sameAnswer(again, got) {
			t.Errorf("order %d: BCL ends at %g, and the default at %g", n, again.Objective, got.Objective)
		}
	}
}

// boxedFit has a dense, well-conditioned H, dense rows, and a minimizer that
// leaves about the given share of its columns at zero.
func boxedFit(rng *rand.Rand, n, m int, share float64) dense {
	h, x := gram(mat.NewDense(2*n, n, normals(rng, 2*n*n)), 1/float64(n)), normals(rng, n)
	d := dense{h: rowsOf(h), lower: make(vec, n)}
	for j := range x {
		x[j] = math.Copysign(x[j], rng.Float64()-share)
	}
	for _, row := range d.h {
		d.c = append(d.c, -floats.Dot(row, x))
	}
	for i := range m {
		d.a, d.rowLower, d.rowUpper = append(d.a, normals(rng, n)), append(d.rowLower, vec{1, -inf}[min(i, 1)]), append(d.rowUpper, 1)
	}
	return d
}

func TestLargeDenseProblemsGetTheCheaperMethod(t *testing.T) {
	const n = 420
	rng := rand.New(rand.NewPCG(6, 6))
	byDual := func(s *qp.Solver, p *model.Problem) bool {
		t.Helper()
		r := solved(t, s, qp.Options{})
		if err := p.Check(r, 1e-10); err != nil || r.Status != model.Optimal || r.Iterations == 0 {
			t.Fatalf("%v after %d iterations: %v", r.Status, r.Iterations, err)
		}
		return s.Stats().DualIterations == r.Iterations
	}
	for _, c := range []struct {
		rows           int
		share          float64
		diagonal, want bool
	}{{2, 0.1, false, true}, {2, 0.9, false, false}, {n / 4, 0.6, false, true}, {n / 4, 0.1, true, true}, {n / 4, 0.9, true, false}, {2, 0.1, true, false}} {
		d := boxedFit(rng, n, c.rows, c.share)
		for j := 0; c.diagonal && j < n; j++ {
			clear(d.h[j])
			d.h[j][j], d.c[j] = 1, c.share-rng.Float64()
		}
		if p := d.problem(); byDual(newSolver(t, p), p) != c.want {
			t.Errorf("%+v: the other method ran", c)
		}
	}

	// Hot starts change over once most columns move.
	for _, n := range []int{240, n} {
		d := boxedFit(rng, n, 0, 0)
		for j := range d.c {
			d.c[j] = 0.95 - rng.Float64()
		}
		p := d.problem()
		s := newSolver(t, p)
		for step, want := range []bool{false, false, true} {
			if byDual(s, p) != want {
				t.Errorf("order %d, step %d: the other method ran", n, step)
			}
			for j, row := range d.h {
				p.Cost[j] = -floats.Sum(row) + 0.5*rng.NormFloat64()
			}
			must(t, s.SetCosts(p.Cost))
		}
	}
}

// Few columns of a wide problem may ever leave their bounds. If many do, the
// interior method takes over.
func TestWideProblemsGetAShortTry(t *testing.T) {
	for spread, wantInterior := range map[float64]bool{100: false, 1e-5: true} {
		var b model.Builder
		var budget []model.Term
		for _, cost := range normals(rand.New(rand.NewPCG(7, 7)), 3000) {
			v := b.Var("", spread*cost, model.AtLeast(0))
			b.Product(1, v, v)
			budget = append(budget, v.Times(1))
		}
		b.Row("", model.Exactly(1), budget...)
		p, err := b.Problem()
		must(t, err)
		s := newSolver(t, p)
		if r := solved(t, s, qp.Options{}); r.Status != model.Optimal || (s.Stats().InteriorIterations > 0) != wantInterior {
			t.Errorf("spread %g: %v after %+v", spread, r.Status, s.Stats())
		}
	}
}

func TestWholeVectorsAreChecked(t *testing.T) {
	p := dense{h: rows{{2, 0}, {0, 2}}, c: vec{-2, -4}, a: rows{{1, 1}}}.problem()
	s, linear := newSolver(t, p), *p
	linear.H = nil
	second := func(_ *qp.Solver, err error) error { return err }
	for want, err := range map[string]error{
		"cost[1] = NaN":      s.SetCosts(vec{5, math.NaN()}),
		"has 1 entries":      s.SetCosts(vec{5}),
		"for column 1":       s.SetAllBounds(vec{7, inf}, vec{8, inf}),
		"for 1 rows":         s.SetAllRowBounds(vec{0, 0}, vec{1}),
		"H(0, 1) = +Inf":     second(qp.NewDense(&linear, mat.NewSymDense(2, vec{1, inf, inf, 1}))),
		"H has order 1":      second(qp.NewDense(&linear, mat.NewSymDense(1, nil))),
		"Problem.H must be ": second(qp.NewDense(p, mat.NewSymDense(2, nil))),
	} {
		if !errors.Is(err, model.ErrInvalid) || !strings.Contains(err.Error(), want) {
			t.Errorf("no %q in %v", want, err)
		}
	}
	if _, err := s.Solve(t.Context(), qp.Options{KKT: kkt.Options{Schur: 9}}); !errors.Is(err, qp.ErrOptions) {
		t.Errorf("a bad option of package kkt gave %v", err)
	}
	expectPoint(t, solved(t, s, qp.Options{}), 1e-12, 1, 2)
}

func TestLimitDuringSetUp(t *testing.T) {
	s := newSolver(t, portfolio(rand.New(rand.NewPCG(5, 5)), 300, 1, 2).problem())
	if r := solved(t, s, qp.Options{TimeLimit: time.Nanosecond}); r.Status != model.Limit || r.Detail != "time limit" || s.Stats().Work > 0 || len(r.X) != 300 {
		t.Errorf("%v (%s) after %+v", r.Status, r.Detail, s.Stats())
	}
	if r := solved(t, s, qp.Options{}); r.Status != model.Optimal {
		t.Errorf("then %v", r.Status)
	}
}

// convexFit is the nearest convex sequence to a wave. Its multipliers grow with
// the square of n, and the condition of its rows likewise.
func convexFit(t *testing.T, n int) *model.Problem {
	var b model.Builder
	x := make([]model.Var, n)
	for j := range x {
		x[j] = b.Var("", -math.Sin(9*float64(j)/float64(n))-0.1*math.Sin(float64(j)), model.Unrestricted())
		if b.Product(0.5, x[j], x[j]); j >= 2 {
			b.Row("", model.AtLeast(0), x[j-2].Times(1), x[j-1].Times(-2), x[j].Times(1))
		}
	}
	p, err := b.Problem()
	must(t, err)
	return p
}

func TestInteriorMethodEndsOnAWorkingSet(t *testing.T) {
	for name, c := range map[string]struct {
		p     *model.Problem
		steps int
	}{
		"covering": {covering(t, 1200), 300}, "isotonic": {isotonic(t, 2000), 25}, "cart": {cart(t, 300), 15}, "convex fit": {convexFit(t, 6000), 35},
	} {
		s := newSolver(t, c.p)
		r := solved(t, s, qp.Options{})
		stats, v := s.Stats(), r.Violations
		if r.Status != model.Optimal || r.Iterations > c.steps || stats.KKT.Factorizations > 0 || max(v.Column, v.Row, v.Dual, r.Gap/1e3) > 1e-9 || c.p.Check(r, 1e-12) != nil {
			t.Errorf("%s: %v with %+v and gap %g after %+v", name, r.Status, v, r.Gap, stats)
		}
		for j, status := range r.Basis.Columns {
			if status == model.AtLower && r.X[j] != c.p.Lower[j] || status == model.Superbasic && r.ReducedCost[j] != 0 {
				t.Fatalf("%s: column %d is %v at %g, with reduced cost %g", name, j, status, r.X[j], r.ReducedCost[j])
			}
		}
	}
}

func TestSecondStartFindsBetterLocalOptima(t *testing.T) {
	better := 0
	eachSeed(t, 60, func(seed int, rng *rand.Rand, _ int) {
		const n = 25
		h := mat.NewSymDense(n, normals(rng, n*n))
		p := dense{h: rowsOf(h), c: normals(rng, n), lower: make(vec, n), upper: slices.Repeat(vec{1}, n)}.problem()
		s := newSolver(t, p)
		once, twice := expect(t, p, qp.Options{Algorithm: qp.SQIC}, model.LocallyOptimal), solved(t, s, qp.Options{})
		if again := solved(t, s, qp.Options{}); twice.Objective > once.Objective || !near(again.Objective, twice.Objective, 1e-12) {
			t.Errorf("seed %d: %g from one start, %g from two, and then %g", seed, once.Objective, twice.Objective, again.Objective)
		}
		if twice.Objective < once.Objective {
			better++
		}
	})
	if better < 10 {
		t.Errorf("only %d optima were better", better)
	}
}
