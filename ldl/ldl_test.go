package ldl_test

import (
	"context"
	"errors"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"sync"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/blocklu/blocklu/internal/testkit/cputest"
	"github.com/blocklu/blocklu/ldl"
	"github.com/blocklu/blocklu/sparse"
)

var pivoting = []ldl.Options{{}, {Strategy: ldl.Equilibrated}, {Strategy: ldl.Matched, Threshold: 0.5}}

func TestSmallInertia(t *testing.T) {
	for _, c := range []struct {
		a    *sparse.Matrix
		want ldl.Inertia
	}{
		{fromRows(t, 2, 0, 3, 3, 0), ldl.Inertia{Positive: 1, Negative: 1}},
		{fromRows(t, 2, 4, 2, 2, 1), ldl.Inertia{Positive: 1, Zero: 1}},
		{fromRows(t, 2, 1e-300, 0, 0, -1e300), ldl.Inertia{Positive: 1, Negative: 1}},
		{fromRows(t, 2, 0, 0, 0, 0), ldl.Inertia{Zero: 2}},
		{fromRows(t, 1, -2), ldl.Inertia{Negative: 1}},
		{new(sparse.Matrix), ldl.Inertia{}},
	} {
		for _, opts := range pivoting {
			if got := factorize(t, c.a, opts).Inertia(); got != c.want {
				t.Errorf("%v with %+v: inertia %v, want %v", c.a, opts, got, c.want)
			}
		}
	}
}

func TestEveryZeroOneMatrixOfOrderFour(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	var f ldl.Factor
	for bits := range 1 << 10 {
		var b builder
		for i, k := 0, 0; i < 4; i++ {
			for j := 0; j <= i; j, k = j+1, k+1 {
				b.add(i, j, float64(bits>>k&1))
			}
		}
		a := b.matrix(t, 4)
		want, _ := denseInertia(t, a)
		if err := f.Factorize(t.Context(), a, ldl.Options{}); err != nil || f.Inertia() != want {
			t.Fatalf("matrix %010b: inertia %v, want %v; error %v", bits, f.Inertia(), want, err)
		}
		checkSolves(t, a, &f, rng, 1e-15)
	}
}

// One Factor serves all matrices, singular and not, so stale storage would show.
func TestRandomAgainstEigenvalues(t *testing.T) {
	cputest.EachISA(t, func(t *testing.T) {
		rng := rand.New(rand.NewPCG(2, 2))
		values := []func() float64{rng.NormFloat64, func() float64 { return float64(rng.IntN(5) - 2) }}
		var f ldl.Factor
		compared, singular := 0, 0
		for trial := range 600 {
			n := 1 + rng.IntN(40)
			if trial%50 == 0 {
				n = 100 + rng.IntN(150)
			}
			a := randomSymmetric(t, rng, n, 1+7*rng.Float64(), float64(rng.IntN(3))/2, values[trial%2])
			if err := f.Factorize(t.Context(), a, pivoting[trial%3]); err != nil {
				t.Fatal(err)
			}
			want, clearCut := denseInertia(t, a)
			if !clearCut {
				continue
			}
			if f.Inertia() != want || len(f.DependentRows()) != want.Zero || f.Rank() != n-want.Zero {
				t.Fatalf("trial %d: inertia %v, want %v; dependent rows %v", trial, f.Inertia(), want, f.DependentRows())
			}
			checkSolves(t, a, &f, rng, 1e-11)
			compared, singular = compared+1, singular+min(want.Zero, 1)
		}
		if compared < 500 || singular < 50 {
			t.Errorf("only %d comparisons, %d of them singular", compared, singular)
		}
	})
}

func TestRemovingDependentRowsLeavesFullRank(t *testing.T) {
	rng := rand.New(rand.NewPCG(3, 3))
	for range 200 {
		n := 5 + rng.IntN(25)
		a := randomSymmetric(t, rng, n, 2.5, 0.3, func() float64 { return float64(2*rng.IntN(2) - 1) })
		dependent := factorize(t, a, ldl.Options{}).DependentRows()
		var b builder
		a.DoNonZero(func(i, j int, v float64) {
			if i >= j && !slices.Contains(dependent, i) && !slices.Contains(dependent, j) {
				b.add(i, j, v)
			}
		})
		if in, _ := denseInertia(t, b.matrix(t, n)); in.Zero != len(dependent) {
			t.Fatalf("without rows %v there are %d zero eigenvalues", dependent, in.Zero)
		}
	}
}

func TestLargeFronts(t *testing.T) {
	cputest.EachISA(t, func(t *testing.T) {
		rng := rand.New(rand.NewPCG(4, 4))
		a := randomSymmetric(t, rng, 1200, 10, 0.2, rng.NormFloat64)
		for _, opts := range pivoting {
			f := factorize(t, a, opts)
			if s := f.Stats(); s.LargestFront < 520 || s.TwoByTwo == 0 || opts.Threshold == 0.5 && s.Delays == 0 {
				t.Errorf("the matrix is too easy: %+v", s)
			}
			checkSolves(t, a, f, rng, 1e-10)
		}
	})
}

func TestControlProblemHasFewDelays(t *testing.T) {
	rng := rand.New(rand.NewPCG(5, 5))
	const side = 40
	for _, h := range []float64{0, 1e-8, 1e-3, 1, 1e6} {
		for _, dual := range []float64{0, 1e-9} {
			a := controlKKT(t, side, h, dual)
			f := factorize(t, a, ldl.Options{})
			if want := (ldl.Inertia{Positive: side * side, Negative: side * side}); f.Inertia() != want {
				t.Errorf("h %g, dual %g: inertia %v", h, dual, f.Inertia())
			}
			if s := f.Stats(); s.Delays > f.Size()/4 || s.Nonzeros > 50*f.Size() {
				t.Errorf("h %g, dual %g: %+v", h, dual, s)
			}
			checkSolves(t, a, f, rng, 1e-11)
		}
	}
}

func TestQuasiDefiniteKeepsItsOrder(t *testing.T) {
	rng := rand.New(rand.NewPCG(6, 6))
	var f ldl.Factor
	for k, h := range []float64{1e-4, 1, 1e5} {
		a := controlKKT(t, 20, h, 1e-4)
		if err := f.Factorize(t.Context(), a, ldl.Options{Strategy: ldl.QuasiDefinite}); err != nil {
			t.Fatal(err)
		}
		if s := f.Stats(); s.Delays != 0 || s.TwoByTwo != 0 || s.Reordered != (k == 0) || f.Inertia().Negative != 400 {
			t.Errorf("h %g: %+v, inertia %v", h, s, f.Inertia())
		}
		checkSolves(t, a, &f, rng, 1e-9)
	}
}

func TestRefactorizeTestsStalePivots(t *testing.T) {
	rng := rand.New(rand.NewPCG(7, 7))
	f := factorize(t, fromRows(t, 2, 4, 1, 1, 3), ldl.Options{})
	for _, c := range []struct {
		a         *sparse.Matrix
		reordered bool
	}{
		{fromRows(t, 2, 1e-18, 1, 1, 3), false},
		{fromRows(t, 2, 3, 1, 1, 1e-18), false},
		{fromRows(t, 2, 3, 1, 1, 0), true},
	} {
		if err := f.ReplaceValues(t.Context(), c.a, ldl.Options{}); err != nil || f.Stats().Reordered != c.reordered {
			t.Fatalf("error %v, %+v", err, f.Stats())
		}
		checkSolves(t, c.a, f, rng, 1e-15)
	}
}

func TestDenseRowsCostLinearWork(t *testing.T) {
	rng := rand.New(rand.NewPCG(8, 8))
	for _, diagonal := range []float64{1, 1e-8} {
		var work []int64
		for _, n := range []int{1000, 4000} {
			var b builder
			for j := range n {
				b.add(j, j, diagonal)
				for i := range 12 {
					b.add(n+i, j, rng.NormFloat64())
				}
			}
			a := b.matrix(t, n+12)
			f := factorize(t, a, ldl.Options{})
			if f.Stats().Matched != (diagonal < 1) {
				t.Errorf("diagonal %g: %+v", diagonal, f.Stats())
			}
			checkSolves(t, a, f, rng, 1e-12/diagonal) // stable for the scaled matrix: see Matched
			work = append(work, f.Stats().Work)
		}
		if work[1] > 5*work[0] {
			t.Errorf("diagonal %g: four times the size takes work %d after %d", diagonal, work[1], work[0])
		}
	}
}

func TestLongChainDoesNotOverflowTheScaling(t *testing.T) {
	const n = 3000
	var b builder
	for i := range n {
		b.add(i, i, 1)
		if i > 0 {
			b.add(n+i-1, i, 1)
			b.add(n+i-1, i-1, -3)
		}
	}
	a := b.matrix(t, 2*n-1)
	checkSolves(t, a, factorize(t, a, ldl.Options{}), rand.New(rand.NewPCG(9, 9)), 1e-14)
}

func TestEitherTriangle(t *testing.T) {
	full := fromRows(t, 3, 2, 1, 0, 1, 0, 5, 0, 5, -1)
	lower := fromRows(t, 3, 2, 0, 0, 1, 0, 0, 0, 5, -1)
	for _, a := range []*sparse.Matrix{lower, lower.Transpose()} {
		checkSolves(t, full, factorize(t, a, ldl.Options{}), rand.New(rand.NewPCG(10, 10)), 1e-15)
	}
}

func TestErrorsLeaveTheOldFactors(t *testing.T) {
	good := controlKKT(t, 6, 1, 0)
	f := factorize(t, good, ldl.Options{})
	wide, _ := sparse.FromTriplets(2, 3, nil)
	for _, c := range []struct {
		a    *sparse.Matrix
		opts ldl.Options
		is   error
		says string
	}{
		{wide, ldl.Options{}, ldl.ErrNotSymmetric, "2×3"},
		{fromRows(t, 2, 1, 2, 3, 4), ldl.Options{}, ldl.ErrNotSymmetric, "(1, 0) is 3"},
		{fromRows(t, 3, 1, 0, 7, 0, 1, 2, 0, 2, 1), ldl.Options{}, ldl.ErrNotSymmetric, "(0, 2) is 7"},
		{fromRows(t, 2, 0, 1e-200, 1e-200, 1e200), ldl.Options{}, sparse.ErrNotFinite, "overflow"},
		{fromRows(t, 2, 1, 0, 0, 0), ldl.Options{FullRank: true}, ldl.ErrSingular, "rows [1]"},
		{good, ldl.Options{Scale: []float64{1}}, nil, "Scale has 1 factors"},
		{good, ldl.Options{Scale: make([]float64, 72)}, nil, "Scale[0] is 0"},
		{good, ldl.Options{Threshold: 0.6}, nil, "Threshold is 0.6"},
		{good, ldl.Options{Tolerance: math.NaN()}, nil, "Tolerance is NaN"},
		{good, ldl.Options{Strategy: 7}, nil, "Strategy is 7"},
	} {
		err := f.Factorize(t.Context(), c.a, c.opts)
		if err == nil || c.is != nil && !errors.Is(err, c.is) || !strings.Contains(err.Error(), c.says) {
			t.Errorf("error %v, want %q", err, c.says)
		}
		checkSolves(t, good, f, rand.New(rand.NewPCG(11, 11)), 1e-14)
	}
}

// impatient is cancelled once it has been asked a number of times.
type impatient struct {
	context.Context
	patience int
}

func (c *impatient) Err() error {
	if c.patience--; c.patience < 0 {
		return context.Canceled
	}
	return nil
}

func TestProgressRisesWithinTheOrder(t *testing.T) {
	a, last := controlKKT(t, 120, 1, 0), 0
	order, _ := a.Dims()
	factorize(t, a, ldl.Options{Strategy: ldl.Equilibrated, Progress: func(pivots, total int) {
		if pivots < last || pivots > total || total != order {
			t.Errorf("%d of %d pivots after %d of %d", pivots, total, last, order)
		}
		last = pivots
	}})
	if last == 0 {
		t.Error("no progress was reported")
	}
}

func TestCancellationAtEveryStage(t *testing.T) {
	small, large := controlKKT(t, 4, 1, 0), controlKKT(t, 50, 1e-3, 0)
	rng := rand.New(rand.NewPCG(12, 12))
	f := factorize(t, small, ldl.Options{})
	patience := 0
	for ; ; patience++ {
		err := f.ReplaceValues(&impatient{t.Context(), patience}, large, ldl.Options{})
		if err == nil {
			break
		}
		if !errors.Is(err, context.Canceled) {
			t.Fatal(err)
		}
		checkSolves(t, small, f, rng, 1e-14)
	}
	if patience < 5 {
		t.Errorf("the context was asked only %d times", patience)
	}
	checkSolves(t, large, f, rng, 1e-12)
}

func TestSolvesShareFactorsAndDoNotAllocate(t *testing.T) {
	a := controlKKT(t, 25, 1, 0)
	f := factorize(t, a, ldl.Options{})
	var group sync.WaitGroup
	for seed := range uint64(4) {
		group.Go(func() {
			rng := rand.New(rand.NewPCG(seed, 13))
			for range 20 {
				if e := backwardError(a, rng, f.Solve); !(e < 1e-12) {
					t.Errorf("backward error %g", e)
				}
			}
		})
	}
	group.Wait()
	x := sparse.NewVector(f.Size())
	if n := testing.AllocsPerRun(10, func() { x.SetUnit(3); f.Solve(x) }); n != 0 {
		t.Errorf("%v allocations in a solve", n)
	}
}

func TestWrongLengthPanics(t *testing.T) {
	defer func() {
		if recover() == nil {
			t.Error("no panic")
		}
	}()
	new(ldl.Factor).Solve(sparse.NewVector(1))
}

func TestExportedFactorsMultiplyBack(t *testing.T) {
	rng := rand.New(rand.NewPCG(14, 14))
	for _, n := range []int{1, 7, 30, 150} {
		a := randomSymmetric(t, rng, n, 5, 0.3, func() float64 { return 100 * rng.NormFloat64() })
		l, d, order, err := factorize(t, a, ldl.Options{}).Export()
		if err != nil {
			t.Fatal(err)
		}
		var product mat.Dense
		product.Product(mat.DenseCopyOf(l), mat.DenseCopyOf(d), mat.DenseCopyOf(l).T())
		for i := range n {
			for j := range n {
				if math.Abs(product.At(i, j)-a.At(order[i], order[j])) > 1e-8 || i < j && l.At(i, j) != 0 || l.At(i, i) != 1 {
					t.Fatalf("order %d, entry (%d, %d): L has %g, the product %g, and A %g", n, i, j, l.At(i, j), product.At(i, j), a.At(order[i], order[j]))
				}
			}
		}
	}
}

func TestDissectionOfACube(t *testing.T) {
	const side = 28
	var b builder
	for v := range side * side * side {
		b.add(v, v, 7)
		for step := 1; step < side*side*side; step *= side {
			if v/step%side > 0 {
				b.add(v, v-step, -1)
			}
		}
	}
	a := b.matrix(t, side*side*side)
	f := factorize(t, a, ldl.Options{})
	checkSolves(t, a, f, rand.New(rand.NewPCG(18, 18)), 1e-14)
	// Planes through the middle leave fronts of at most 1.5 planes; minimum degree alone needs 1.8.
	if s := f.Stats(); s.LargestFront > 3*side*side/2 {
		t.Errorf("%+v", s)
	}
}

func TestReplaceDiagonal(t *testing.T) {
	rng := rand.New(rand.NewPCG(19, 19))
	for _, strategy := range []ldl.Strategy{ldl.Auto, ldl.QuasiDefinite} {
		f := factorize(t, controlKKT(t, 12, 100, 1e-2), ldl.Options{Strategy: strategy})
		for _, h := range []float64{1, 1e-2, 1e4} {
			diagonal := slices.Concat(slices.Repeat([]float64{h}, 144), slices.Repeat([]float64{-0.5}, 144))
			if err := f.ReplaceDiagonal(t.Context(), diagonal); err != nil {
				t.Fatal(err)
			}
			checkSolves(t, controlKKT(t, 12, h, 0.5), f, rng, 1e-12)
		}
	}
	a := fromRows(t, 2, 0, 3, 3, 0)
	f := factorize(t, a, ldl.Options{FullRank: true})
	refuses := func(want error, diagonal ...float64) {
		t.Helper()
		if err := f.ReplaceDiagonal(t.Context(), diagonal); !errors.Is(err, want) {
			t.Errorf("diagonal %v: error %v, want %v", diagonal, err, want)
		}
		checkSolves(t, a, f, rng, 1e-15)
	}
	refuses(ldl.ErrReorder, 1, 1)
	refuses(sparse.ErrNotFinite, 0, math.NaN())
	if f.Factorize(t.Context(), fromRows(t, 2, 1, 1, 1, 1), ldl.Options{FullRank: true}) == nil {
		t.Error("a singular matrix passed")
	}
	refuses(ldl.ErrReorder, 0, 0)
}
