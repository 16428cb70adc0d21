package qp_test

import (
	"context"
	"errors"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/blocklu/blocklu/model"
	"github.com/blocklu/blocklu/solver/qp"
	"github.com/blocklu/blocklu/sparse"
)

type (
	vec  = []float64
	rows = [][]float64
)

var identity2 = rows{{1, 0}, {0, 1}}

func TestConvexCases(t *testing.T) {
	dependent := rows{{1, 1}, {2, 2}, {1, -1}}
	transport := vec{1e6 + 0.1, 0.2, 1e6, 0.3}
	cases := []struct {
		name   string
		d      dense
		status model.Status
		x      vec
	}{
		{"dependent rows", dense{h: identity2, c: vec{0, 0}, a: dependent, rowLower: vec{2, 4, 0}, rowUpper: vec{2, 4, 0}}, model.Optimal, vec{1, 1}},
		{"inconsistent rows", dense{h: identity2, c: vec{0, 0}, a: dependent, rowLower: vec{2, 5, 0}, rowUpper: vec{2, 5, 0}}, model.Infeasible, nil},
		{"transport", dense{
			h: rows{{1, 0, 0, 0}, {0, 1, 0, 0}, {0, 0, 1, 0}, {0, 0, 0, 1}}, c: vec{1, 2, 3, 1}, lower: vec{0, 0, 0, 0},
			a: rows{{1, 1, 0, 0}, {0, 0, 1, 1}, {1, 0, 1, 0}, {0, 1, 0, 1}}, rowLower: transport, rowUpper: transport,
		}, model.Optimal, nil},
		{"no rows", dense{h: identity2, c: vec{-1, 2}}, model.Optimal, vec{1, -2}},
		{"no columns", dense{a: rows{{}}, rowLower: vec{-1}}, model.Optimal, vec{}},
		{"no columns, infeasible", dense{a: rows{{}}, rowLower: vec{1}}, model.Infeasible, nil},
		{"nothing", dense{}, model.Optimal, vec{}},
		{"0·x ≤ −1", dense{h: rows{{1}}, c: vec{1}, a: rows{{0}}, rowUpper: vec{-1}}, model.Infeasible, nil},
		{"empty column", dense{h: rows{{1, 0}, {0, 0}}, c: vec{0, -1}, a: rows{{1, 0}}, rowLower: vec{1}}, model.Unbounded, nil},
		{"crossed bounds", dense{h: rows{{1}}, c: vec{0}, lower: vec{1}, upper: vec{0}}, model.Infeasible, nil},
		{"infeasible with a ray", dense{h: rows{{1, 0}, {0, 0}}, c: vec{0, -1}, a: rows{{1, 0}, {1, 0}}, rowLower: vec{1, -inf}, rowUpper: vec{inf, 0}}, model.Infeasible, nil},
		{"faint curvature", dense{h: rows{{1e-6}}, c: vec{-1}}, model.Optimal, vec{1e6}},
		{"stiff", dense{h: rows{{1, 0}, {0, 1e10}}, c: vec{0, 0}, upper: vec{-1e-5, inf}, a: rows{{1, 1}}, rowLower: vec{1}, rowUpper: vec{1}}, model.Optimal, vec{-1e-5, 1 + 1e-5}},
		{"Beale's cycling example", dense{
			c: vec{-0.75, 150, -0.02, 6}, lower: vec{0, 0, 0, 0},
			a: rows{{0.25, -60, -0.04, 9}, {0.5, -90, -0.02, 3}, {0, 0, 1, 0}}, rowUpper: vec{0, 0, 1},
		}, model.Optimal, vec{0.04, 0, 1, 0}},
	}
	for _, c := range cases {
		t.Run(c.name, func(t *testing.T) {
			eachAlgorithm(t, allAlgorithms, func(t *testing.T, opts qp.Options) {
				if r := expect(t, c.d.problem(), opts, c.status); c.x != nil {
					expectPoint(t, r, 1e-12, c.x...)
				}
			})
		})
	}
}

func TestVariableWithoutCost(t *testing.T) {
	p := dense{h: rows{{2, 0}, {0, 0}}, c: vec{-4, 0}, lower: vec{-inf, -5}, upper: vec{inf, 5}, a: rows{{0, 0}}, rowLower: vec{0}}.problem()
	eachAlgorithm(t, allAlgorithms, func(t *testing.T, opts qp.Options) {
		few := 2
		if opts.Algorithm == qp.QPBLUR || opts.Algorithm == qp.BCL {
			few = 15 // one a stage
		}
		if r := expect(t, p, opts, model.Optimal); !near(r.X[0], 2, 1e-12) || r.Iterations > few {
			t.Errorf("x = %v after %d iterations", r.X, r.Iterations)
		}
	})
}

func TestDegenerateAssignment(t *testing.T) {
	const n = 30
	var b model.Builder
	var byRow, byColumn [n][]model.Term
	for k := range n * n {
		v := b.Var("", 1, model.AtLeast(0))
		if k%2 == 0 {
			b.Product(1, v, v)
		}
		byRow[k/n], byColumn[k%n] = append(byRow[k/n], v.Times(1)), append(byColumn[k%n], v.Times(1))
	}
	for k := range n {
		b.Row("", model.Exactly(1), byRow[k]...)
		b.Row("", model.Exactly(1), byColumn[k]...)
	}
	p, err := b.Problem()
	must(t, err)
	eachAlgorithm(t, allAlgorithms, func(t *testing.T, opts qp.Options) {
		// Each of the 15 even columns spreads its unit over 30 rows.
		if r := expect(t, p, opts, model.Optimal); !near(r.Objective, n+0.5, 1e-10) {
			t.Errorf("objective %v", r.Objective)
		}
	})
}

func TestBoxedLowRankIsNeverUnbounded(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	for range 50 {
		const n = 12
		d := dense{c: make(vec, n), lower: slices.Repeat(vec{-1e4}, n), upper: slices.Repeat(vec{1e4}, n)}
		u := make(vec, n)
		for j := range u {
			u[j], d.c[j] = rng.NormFloat64(), rng.NormFloat64()
		}
		for i := range u {
			d.h = append(d.h, make(vec, n))
			for j := range u {
				d.h[i][j] = u[i] * u[j]
			}
		}
		for _, a := range allAlgorithms {
			expect(t, d.problem(), qp.Options{Algorithm: a}, model.Optimal)
		}
	}
}

func TestNonconvexCases(t *testing.T) {
	saddle := dense{h: rows{{1, 2}, {2, 1}}, c: vec{0, 0}}
	eachAlgorithm(t, generalAlgorithms, func(t *testing.T, opts qp.Options) {
		expect(t, saddle.problem(), opts, model.Unbounded)
		// x·y has no curvature along either axis.
		expect(t, dense{h: rows{{0, 1}, {1, 0}}, c: vec{0, 0}}.problem(), opts, model.Unbounded)
		// The start is a KKT point, and a maximizer.
		expectPoint(t, expect(t, dense{h: rows{{-2}}, c: vec{0}, lower: vec{0}, upper: vec{3}}.problem(), opts, model.LocallyOptimal), 0, 3)
		// H is indefinite, but positive definite on the null space of A.
		onLine := dense{h: rows{{2, 0}, {0, -1}}, c: vec{-1, 0}, a: rows{{1, -1}}, rowLower: vec{0}, rowUpper: vec{0}}
		if r := expect(t, onLine.problem(), opts, model.LocallyOptimal); r.Detail != "" || !near(r.X[1], 1, 1e-12) {
			t.Errorf("x = %v, %q", r.X, r.Detail)
		}
		if r := expect(t, dense{h: rows{{0, 1}, {1, 0}}, c: vec{0, 0}, lower: vec{0, 0}}.problem(), opts, model.LocallyOptimal); !strings.Contains(r.Detail, "weak") {
			t.Errorf("x·y at the origin is not called weak: %q", r.Detail)
		}
	})
	eachAlgorithm(t, convexAlgorithms, func(t *testing.T, opts qp.Options) {
		s := newSolver(t, saddle.problem())
		if _, err := s.Solve(t.Context(), opts); !errors.Is(err, qp.ErrNotConvex) {
			t.Errorf("got %v, want ErrNotConvex", err)
		}
		if r, err := s.Solve(t.Context(), qp.Options{}); err != nil || r.Status != model.Unbounded {
			t.Errorf("the solver is not usable after the error: %v, %v", r, err)
		}
	})
}

// A warm start keeps to its own valley: it is repaired where it stands.
func TestNonconvexWarmStartStaysLocal(t *testing.T) {
	p := dense{h: rows{{-2, 0, 0}, {0, -2, 0}, {0, 0, 2}}, c: vec{0, 0, -1}, lower: vec{-1, -9, -9}, upper: vec{9, 1, 9}}.problem()
	eachAlgorithm(t, []qp.Algorithm{qp.ReducedGradient, qp.BlockLU}, func(t *testing.T, opts qp.Options) {
		opts.Start = &qp.Start{X: vec{-0.1, 0.1, 0.5}}
		s := newSolver(t, p)
		r, err := s.Solve(t.Context(), opts)
		must(t, err)
		expectPoint(t, r, 1e-12, -1, 1, 0.5)
		if stats := s.Stats(); stats.Repairs != 2 || r.Iterations != 2 || stats.DegreesOfFreedom != 1 {
			t.Errorf("%d iterations, %+v", r.Iterations, stats)
		}
	})
}

func TestMaximize(t *testing.T) {
	p := dense{h: rows{{-2, 0}, {0, -2}}, c: vec{4, 4}, a: rows{{1, 1}}, rowUpper: vec{2}}.problem()
	p.Sense, p.Offset = model.Maximize, 5
	eachAlgorithm(t, allAlgorithms, func(t *testing.T, opts qp.Options) {
		if r := expect(t, p, opts, model.Optimal); !near(r.Objective, 11, 1e-12) || !near(r.Dual[0], 2, 1e-12) || r.Basis.Rows[0] != model.AtUpper {
			t.Errorf("%+v", r)
		}
	})
}

func TestHotStartLeavesAnOldBound(t *testing.T) {
	eachAlgorithm(t, allAlgorithms, func(t *testing.T, opts qp.Options) {
		s := newSolver(t, dense{h: rows{{2}}, c: vec{0}, lower: vec{2}}.problem())
		for _, lower := range (vec{2, 1, -inf, 3}) {
			must(t, s.SetBounds(0, model.AtLeast(lower)))
			r, err := s.Solve(t.Context(), opts)
			must(t, err)
			expectPoint(t, r, 1e-12, max(lower, 0))
		}
	})
}

func TestHessianForms(t *testing.T) {
	p := dense{c: vec{-3, -3}}.problem()
	for _, h := range []rows{{{2, 1}, {1, 2}}, {{2, 0}, {1, 2}}, {{2, 1}, {0, 2}}} {
		p.H = matrix(h, 2)
		if _, err := qp.Solve(t.Context(), p, qp.Options{}); h[0][1] != h[1][0] && (err == nil || !strings.Contains(err.Error(), "both triangles")) {
			t.Errorf("a bare triangle gave %v", err)
		}
		var err error
		p.H, err = model.Symmetric(p.H)
		must(t, err)
		expectPoint(t, expect(t, p, qp.Options{}, model.Optimal), 1e-12, 1, 1)
	}
}

func TestBadInputIsNamedAndHarmless(t *testing.T) {
	p := dense{h: identity2, c: vec{-1, -2}, a: rows{{1, 1}}}.problem()
	s, nan := newSolver(t, p), math.NaN()
	solve := func(opts qp.Options) error { _, err := s.Solve(t.Context(), opts); return err }
	bad := p.Clone()
	bad.Cost[1] = nan
	_, costErr := qp.New(bad)
	for _, c := range []struct {
		err, is error
		want    string
	}{
		{costErr, sparse.ErrNotFinite, "Cost[1]"},
		{s.SetCost(1, inf), sparse.ErrNotFinite, `"C1"`},
		{s.SetCost(2, 0), model.ErrInvalid, "no column 2"},
		{s.SetBounds(0, model.AtLeast(inf)), sparse.ErrNotFinite, "column 0"},
		{s.SetRowBounds(0, model.AtMost(nan)), sparse.ErrNotFinite, "row 0"},
		{s.SetRowBounds(-1, model.AtMost(0)), model.ErrInvalid, "no row -1"},
		{s.UpdateHessian(vec{0, nan}, vec{0, 0}), sparse.ErrNotFinite, "u[1]"},
		{s.UpdateHessian(vec{0, 0}, vec{0}), model.ErrInvalid, "v has 1 entries"},
		{solve(qp.Options{Start: &qp.Start{X: vec{inf, 0}}}), sparse.ErrNotFinite, "Start.X[0]"},
		{solve(qp.Options{Start: &qp.Start{Dual: vec{0, 0}}}), model.ErrInvalid, "Start.Dual has 2"},
		{solve(qp.Options{Start: &qp.Start{Basis: model.Basis{Rows: make([]model.BasisStatus, 1)}}}), model.ErrInvalid, "basis"},
		{solve(qp.Options{Algorithm: 99}), qp.ErrOptions, "Algorithm"},
		{solve(qp.Options{Tolerance: nan}), qp.ErrOptions, "Tolerance"},
		{solve(qp.Options{TimeLimit: -1}), qp.ErrOptions, "TimeLimit"},
	} {
		if !errors.Is(c.err, c.is) || !strings.Contains(c.err.Error(), c.want) {
			t.Errorf("got %v, want %v naming %s", c.err, c.is, c.want)
		}
	}
	r, err := s.Solve(t.Context(), qp.Options{})
	must(t, err)
	expectPoint(t, r, 1e-12, 1, 2)
}

// isotonic returns the problem of the nondecreasing, nonnegative sequence that
// is nearest to n noisy values.
func isotonic(t *testing.T, n int) *model.Problem {
	rng := rand.New(rand.NewPCG(3, 4))
	var b model.Builder
	for j := range n {
		v := b.Var("", -rng.NormFloat64()-float64(j-n/10)/20, model.AtLeast(0))
		if b.Product(0.5, v, v); j > 0 {
			b.Row("", model.AtLeast(0), v.Times(1), (v - 1).Times(-1))
		}
	}
	p, err := b.Problem()
	must(t, err)
	return p
}

// poolAdjacentViolators solves an isotonic problem directly.
func poolAdjacentViolators(p *model.Problem) (x vec) {
	type pool struct{ sum, count float64 }
	var pools []pool
	for _, c := range p.Cost {
		last := pool{-c, 1}
		for k := len(pools) - 1; k >= 0 && pools[k].sum/pools[k].count > last.sum/last.count; k-- {
			last, pools = pool{last.sum + pools[k].sum, last.count + pools[k].count}, pools[:k]
		}
		pools = append(pools, last)
	}
	for _, pool := range pools {
		x = append(x, slices.Repeat(vec{max(pool.sum/pool.count, 0)}, int(pool.count))...)
	}
	return x
}

func TestIsotonicRegression(t *testing.T) {
	p := isotonic(t, 1000)
	eachAlgorithm(t, allAlgorithms, func(t *testing.T, opts qp.Options) {
		expectPoint(t, expect(t, p, opts, model.Optimal), 1e-9, poolAdjacentViolators(p)...)
	})
}

func TestLimitsCanBeResumed(t *testing.T) {
	p := isotonic(t, 100)
	eachAlgorithm(t, allAlgorithms, func(t *testing.T, opts qp.Options) {
		s, limited, reports := newSolver(t, p), opts, 0
		limited.MaxIterations, limited.Progress = 3, func(model.Progress) { reports++ }
		r, err := s.Solve(t.Context(), limited)
		if must(t, err); r.Status != model.Limit || r.Iterations != 3 || r.Detail != "iteration limit" || reports == 0 {
			t.Fatalf("%v (%s) after %d iterations and %d reports", r.Status, r.Detail, r.Iterations, reports)
		}
		ctx, cancel := context.WithCancel(t.Context())
		cancel()
		if r, err = s.Solve(ctx, opts); err != nil || r.Status != model.Limit || r.Detail != "cancelled" {
			t.Fatalf("%+v, %v", r, err)
		}
		r, err = s.Solve(t.Context(), opts)
		must(t, err)
		expectPoint(t, r, 1e-9, poolAdjacentViolators(p)...)
	})
}

func TestDeadline(t *testing.T) {
	p := isotonic(t, 20000)
	eachAlgorithm(t, allAlgorithms, func(t *testing.T, opts qp.Options) {
		ctx, cancel := context.WithTimeout(t.Context(), 10*time.Millisecond)
		defer cancel()
		r, err := qp.Solve(ctx, p, opts)
		if must(t, err); r.Status != model.Limit || r.Detail != "time limit" || r.Iterations > 2000 {
			t.Errorf("%v (%s) after %d iterations", r.Status, r.Detail, r.Iterations)
		}
	})
}
