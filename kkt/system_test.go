package kkt_test

import (
	"context"
	"errors"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/blocklu/blocklu/kkt"
	"github.com/blocklu/blocklu/sparse"
)

// walk makes random changes, and checks that exactly the singular ones are refused.
func walk(t *testing.T, rng *rand.Rand, o *oracle, s *kkt.System, steps int) (refused int) {
	t.Helper()
	for range steps {
		var free, fix []int
		next := slices.Clone(o.free)
		for _, j := range rng.Perm(o.n)[:1+rng.IntN(3)] {
			if next[j] = !next[j]; next[j] {
				free = append(free, j)
			} else {
				fix = append(fix, j)
			}
		}
		in, least := o.inertia(next)
		if in.Zero == 0 && least < 1e-5 {
			continue
		}
		switch err := s.Change(t.Context(), free, fix); {
		case in.Zero > 0 && errors.Is(err, kkt.ErrSingular):
			refused++
		case in.Zero == 0 && err == nil:
			o.free = next
		default:
			t.Fatalf("freeing %v and fixing %v leads to inertia %v, and the error is %v", free, fix, in, err)
		}
		o.compare(t, s, rng)
	}
	return refused
}

func TestChangesAgainstDenseAlgebra(t *testing.T) {
	eachBase(t, func(t *testing.T, opts kkt.Options) {
		rng := rand.New(rand.NewPCG(1, 1))
		refused, largest := 0, 0
		opts.Observe = func(s kkt.Stats) { largest = max(largest, s.BorderSize) }
		for trial := range 18 {
			o := randomOracle(rng, 8+rng.IntN(12), 2+rng.IntN(7), curvature(trial%3))
			s := o.system(t, opts)
			check(t, s.Factorize(t.Context(), o.free))
			refused += walk(t, rng, o, s, 50)
			if want, _ := o.inertia(o.free); must(s.Inertia(t.Context())) != want {
				t.Fatalf("inertia %v, want %v", must(s.Inertia(t.Context())), want)
			}
		}
		if refused < 50 || opts.LimitsOnly && largest < 10 {
			t.Errorf("only %d refusals, and at most %d borders", refused, largest)
		}
	})
}

func TestTheFourCases(t *testing.T) {
	rng := rand.New(rand.NewPCG(2, 2))
	o := randomOracle(rng, 4, 1, definite)
	o.free[0] = true
	s := o.system(t, kkt.Options{LimitsOnly: true})
	check(t, s.Factorize(t.Context(), o.free))
	for _, step := range []struct{ variable, borders int }{{1, 1}, {0, 2}, {1, 1}, {0, 0}} {
		if o.free[step.variable] = !o.free[step.variable]; o.free[step.variable] {
			check(t, s.Free(t.Context(), step.variable))
		} else {
			check(t, s.Fix(t.Context(), step.variable))
		}
		o.compare(t, s, rng)
		if got := s.Stats(); got.BorderSize != step.borders || got.Factorizations != 1 || got.NonzerosZ != 0 {
			t.Errorf("after variable %d: %+v", step.variable, got)
		}
	}
	check(t, s.Change(t.Context(), []int{0, 2, 2}, []int{3}))
	if got := s.Stats(); got.BorderSize != 1 || got.Updates != 5 {
		t.Errorf("repeats and variables already in place should be passed over: %+v", got)
	}
}

func TestHessianUpdatesInterleave(t *testing.T) {
	eachBase(t, func(t *testing.T, opts kkt.Options) {
		rng := rand.New(rand.NewPCG(3, 3))
		o := randomOracle(rng, 12, 4, definite)
		s := o.system(t, opts)
		for round := range 8 {
			u, v := randomVector(rng, o.n, 0.2), randomVector(rng, o.n, 0.2)
			check(t, s.UpdateHessian(t.Context(), u, v))
			o.updateHessian(u, v)
			if round%3 == 0 {
				check(t, s.Factorize(t.Context(), o.free))
			}
			o.compare(t, s, rng)
			walk(t, rng, o, s, 10)
		}
		x, got := randomVector(rng, o.n, 1), make([]float64, o.n)
		s.MulHessian(got, x)
		s.AddHessianColumn(got, 2, 5)
		x[5] += 2
		var want mat.VecDense
		if want.MulVec(o.h, mat.NewVecDense(o.n, x)); !floats.EqualApprox(got, want.RawVector().Data, 1e-12) {
			t.Errorf("H·x = %v, want %v", got, want.RawVector().Data)
		}
		if want, _ := o.inertia(o.free); must(s.Inertia(t.Context())) != want {
			t.Errorf("inertia %v, want %v", must(s.Inertia(t.Context())), want)
		}
	})
}

func TestSingularHessianUpdateIsRefused(t *testing.T) {
	rng := rand.New(rand.NewPCG(4, 4))
	o := &oracle{n: 2, m: 1, h: mat.NewDense(2, 2, []float64{1, 0, 0, 0}), a: mat.NewDense(1, 2, []float64{1, -1}), primal: []float64{0, 0}, free: []bool{true, true}}
	s := o.system(t, kkt.Options{LimitsOnly: true})
	check(t, s.Factorize(t.Context(), o.free))
	if err := s.UpdateHessian(t.Context(), []float64{1, 0}, []float64{-1, 0}); !errors.Is(err, kkt.ErrSingular) {
		t.Fatalf("error %v", err)
	}
	o.compare(t, s, rng)
}

func TestRegularizationAdmitsEveryWorkingSet(t *testing.T) {
	for _, size := range []float64{1e-4, 1e-8, 1e-12} {
		for _, speed := range []bool{false, true} {
			rng := rand.New(rand.NewPCG(5, 5))
			o := randomOracle(rng, 30, 12, semidefinite)
			o.dual = size
			floats.AddConst(size, o.primal[:30])
			s := o.system(t, kkt.Options{})
			s.PreferSpeed(speed)
			check(t, s.Factorize(t.Context(), o.free))
			for range 200 {
				j := rng.IntN(o.n)
				if o.free[j] = !o.free[j]; o.free[j] {
					check(t, s.Free(t.Context(), j))
				} else {
					check(t, s.Fix(t.Context(), j))
				}
				o.checkResidual(t, s, rng)
			}
		}
	}
}

// checkResidual compares the backward error that SolveRefined reports with the true one.
func (o *oracle) checkResidual(t *testing.T, s *kkt.System, rng *rand.Rand) {
	t.Helper()
	b := randomVector(rng, o.n+o.m, 1)
	for j, free := range o.free {
		if !free {
			b[j] = 0
		}
	}
	z, k := slices.Clone(b), o.matrix(o.free)
	reported := must(s.SolveRefined(t.Context(), z[:o.n], z[o.n:]))
	residual, size := 0.0, 0.0
	for i, bi := range b {
		terms := math.Abs(bi)
		for j, zj := range z {
			bi, terms = bi-k.At(i, j)*zj, terms+math.Abs(k.At(i, j)*zj)
		}
		residual, size = max(residual, math.Abs(bi)), max(size, terms)
	}
	if e := residual / size; !(e <= 1e-8) || math.Abs(e-reported) > 1e-15+e/100 {
		t.Fatalf("regularization %g: backward error %g, reported as %g; %+v", o.dual, e, reported, s.Stats())
	}
}

func TestEachReasonToRefactorize(t *testing.T) {
	for name, c := range map[string]struct {
		opts  kkt.Options
		count func(kkt.Reasons) int
	}{
		"updates":   {kkt.Options{LimitsOnly: true, MaxUpdates: 5}, func(r kkt.Reasons) int { return r.Updates }},
		"columns":   {kkt.Options{LimitsOnly: true, MaxColumns: 5}, func(r kkt.Reasons) int { return r.Columns }},
		"nonzeros":  {kkt.Options{LimitsOnly: true, MaxNonzeros: 12}, func(r kkt.Reasons) int { return r.Nonzeros }},
		"size":      {kkt.Options{LimitsOnly: true, MaxSize: 5}, func(r kkt.Reasons) int { return r.Size }},
		"condition": {kkt.Options{LimitsOnly: true, MaxCondition: 2}, func(r kkt.Reasons) int { return r.Condition }},
		"work":      {kkt.Options{}, func(r kkt.Reasons) int { return r.Costly }},
	} {
		rng := rand.New(rand.NewPCG(6, 6))
		o := randomOracle(rng, 20, 5, definite)
		s := o.system(t, c.opts)
		check(t, s.Factorize(t.Context(), o.free))
		refused := walk(t, rng, o, s, 60)
		if got := s.Stats(); c.count(got.Reasons) == 0 || c.count(got.Reasons) != got.Factorizations-1-refused {
			t.Errorf("%s: %+v after %d refusals", name, got, refused)
		}
	}
}

func TestBadInputIsNamedAndLosesNothing(t *testing.T) {
	rng := rand.New(rand.NewPCG(7, 7))
	o := randomOracle(rng, 6, 3, definite)
	s, ctx := o.system(t, kkt.Options{}), t.Context()
	if err := s.Free(ctx, 0); !errors.Is(err, kkt.ErrNotFactorized) {
		t.Errorf("before Factorize: %v", err)
	}
	check(t, s.Factorize(ctx, o.free))
	cancelled, cancel := context.WithCancel(ctx)
	cancel()
	good, bad, huge := make([]float64, o.n), make([]float64, o.n), make([]float64, o.n)
	bad[7], huge[0] = math.NaN(), 1e200
	a := must(sparse.FromMat(o.a))
	failure := func(_ *kkt.System, err error) error { return err }
	for says, call := range map[string]func() error{
		"v: entry (7, 0)":    func() error { return s.UpdateHessian(ctx, good, bad) },
		"overflows":          func() error { return s.UpdateHessian(ctx, huge, good) },
		"regularization: en": func() error { return s.SetRegularization(ctx, bad, 0) },
		"regularization is":  func() error { return s.SetRegularization(ctx, nil, -1) },
		"canceled":           func() error { return s.SetRegularization(cancelled, nil, 1) },
		"3 dependent rows":   func() error { return s.Factorize(ctx, make([]bool, o.n)) },
		"not finite":         func() error { return s.Solve(bad, make([]float64, o.m)) },
		"is not finite":      func() error { _, err := s.SolveRefined(ctx, bad, make([]float64, o.m)); return err },
		"H is 3×9":           func() error { return failure(kkt.New(a, a, kkt.Options{})) },
		"MaxSize -1":         func() error { return failure(kkt.New(nil, a, kkt.Options{MaxSize: -1})) },
		"both triangles": func() error {
			return failure(kkt.New(must(sparse.FromTriplets(o.n, o.n, []sparse.Triplet{{Row: 1, Value: 1}})), a, kkt.Options{}))
		},
	} {
		if err := call(); err == nil || !strings.Contains(err.Error(), says) {
			t.Errorf("error %v, want %q", err, says)
		}
		o.compare(t, s, rng)
	}
}

func TestNoRowsAndNoFreeVariables(t *testing.T) {
	h := must(sparse.FromMat(mat.NewDense(2, 2, []float64{1, 2, 2, 1})))
	for _, base := range []kkt.Base{kkt.LDL, kkt.LU} {
		s := must(kkt.New(h, must(sparse.FromTriplets(0, 2, nil)), kkt.Options{Base: base, LimitsOnly: true}))
		check(t, s.Factorize(t.Context(), []bool{false, false}))
		check(t, s.Change(t.Context(), []int{0, 1}, nil))
		x := []float64{3, 3}
		if check(t, s.Solve(x, nil)); !floats.EqualApprox(x, []float64{1, 1}, 1e-15) {
			t.Errorf("%v: solution %v", base, x)
		}
		if in := must(s.Inertia(t.Context())); in != (kkt.Inertia{Positive: 1, Negative: 1}) {
			t.Errorf("%v: inertia %v", base, in)
		}
		if r := must(s.Repair(t.Context(), []bool{true, true})); !slices.Equal(r.Fixed, []int{1}) {
			t.Errorf("%v: repairs %+v", base, r)
		}
	}
}

func TestWarmIterationDoesNotAllocate(t *testing.T) {
	o := randomOracle(rand.New(rand.NewPCG(8, 8)), 20, 5, definite)
	s, ctx := o.system(t, kkt.Options{LimitsOnly: true}), t.Context()
	check(t, s.Factorize(ctx, o.free))
	v, z := sparse.NewVector(o.n+o.m), make([]float64, o.n+o.m)
	iterate := func() {
		v.SetUnit(3)
		z[3] = 1
		_, err := s.SolveRefined(ctx, z[:o.n], z[o.n:])
		check(t, errors.Join(err, s.Free(ctx, 3), s.SolveSparse(v), s.Fix(ctx, 3)))
	}
	for range 100 {
		iterate()
	}
	if n := testing.AllocsPerRun(100, iterate); n != 0 {
		t.Errorf("%v allocations", n)
	}
}

func TestNewRegularizationOnOldFactors(t *testing.T) {
	rng := rand.New(rand.NewPCG(10, 10))
	o := randomOracle(rng, 15, 6, semidefinite)
	s := o.system(t, kkt.Options{LimitsOnly: true})
	s.PreferSpeed(true)
	u, v := randomVector(rng, o.n, 0.2), randomVector(rng, o.n, 0.2)
	check(t, s.UpdateHessian(t.Context(), u, v))
	o.updateHessian(u, v)
	check(t, s.Factorize(t.Context(), o.free))
	for round := range 30 {
		for j := range o.n - o.m*(round/10%2) {
			o.primal[j] = 0.1 + rng.Float64()
		}
		o.dual = 0.1 + rng.Float64()
		check(t, s.SetRegularization(t.Context(), o.primal, o.dual))
		o.compare(t, s, rng)
		if round%3 == 0 {
			walk(t, rng, o, s, 4)
		}
		clear(o.primal)
	}
	if got := s.Stats().Reasons; got.Inaccurate > 0 {
		t.Errorf("wrong factors were mended by refinement: %+v", got)
	}
}
