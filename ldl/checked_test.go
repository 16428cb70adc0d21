package ldl_test

import (
	"errors"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/blocklu/blocklu/internal/testkit/cputest"
	"github.com/blocklu/blocklu/internal/testkit/families"
	"github.com/blocklu/blocklu/internal/tool/residual"
	"github.com/blocklu/blocklu/ldl"
	"github.com/blocklu/blocklu/sparse"
)

func must(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func cube(order int) *sparse.Matrix {
	f, _ := families.Find("poisson-3d")
	return f.Matrix(order)
}

func TestCheckedSolvesAgainstDenseOnes(t *testing.T) {
	cputest.EachISA(t, func(t *testing.T) {
		rng := rand.New(rand.NewPCG(21, 21))
		for trial := range 60 {
			n := 1 + rng.IntN([]int{5, 30, 150}[trial%3])
			a := randomSymmetric(t, rng, n, 8, float64(trial%4)/3, rng.NormFloat64)
			dense := mat.DenseCopyOf(a)
			var inverse mat.Dense
			if inverse.Inverse(dense) != nil || mat.Norm(&inverse, 1) > 1e5 {
				continue
			}
			f := factorize(t, a, ldl.Options{Strategy: ldl.Strategy(trial % 3)})
			wantLog, wantSign := mat.LogDet(dense)
			if log, sign := f.LogDet(); !(math.Abs(log-wantLog) < 1e-8) || sign != wantSign {
				t.Fatalf("trial %d: determinant %g·exp(%g), want %g·exp(%g)", trial, sign, log, wantSign, wantLog)
			}
			if c, want := f.Cond(), mat.Norm(dense, 1)*mat.Norm(&inverse, 1); !(c <= 1.001*want && c >= want/10) {
				t.Fatalf("trial %d: condition %g, want %g", trial, c, want)
			}
			b := mat.NewDense(n, 21, nil)
			b.Apply(func(int, int, float64) float64 { return rng.NormFloat64() }, b)
			var many mat.Dense
			must(t, f.SolveMany(t.Context(), &many, false, b))
			block := f.SolveBlock(b) // SolveMany would mend a wrong block column by column
			for j := range 21 {
				side, x := mat.Col(nil, j, b), make([]float64, n)
				must(t, f.SolveTo(x, false, side))
				single, among := residual.BackwardError(a, x, side), residual.BackwardError(a, mat.Col(nil, j, &many), side)
				if e := residual.BackwardError(a, mat.Col(nil, j%16, block), mat.Col(nil, j%16, b)); !(max(single, among) < 3e-15 && e < 1e-11) {
					t.Fatalf("trial %d, column %d: backward errors %g alone, %g among many and %g in a block", trial, j, single, among, e)
				}
			}
		}
	})
}

// The grid has enough sparse columns to be solved with directly at first, and fronts of
// several panels.
func TestLargeGrid(t *testing.T) {
	grid, _ := families.Find("poisson-2d")
	a, rng := grid.Matrix(16_000), rand.New(rand.NewPCG(23, 23))
	f := factorize(t, a, ldl.Options{})
	if s := f.Stats(); s.Delays > 0 || s.Bytes > 30*int64(s.Nonzeros) || f.Inertia().Positive != f.Size() {
		t.Errorf("%+v", s)
	}
	b, v := residual.Consistent(a), sparse.NewVector(f.Size())
	for solve := range 12 {
		v.SetDense(b)
		if f.Solve(v); !(residual.BackwardError(a, v.Values(), b) < 1e-14) {
			t.Fatalf("solve %d: backward error %g", solve, residual.BackwardError(a, v.Values(), b))
		}
	}
	checkSolves(t, a, f, rng, 1e-14)
}

// A full diagonal is the best matching only if it dominates.
func TestWeakDiagonalStillGetsPartners(t *testing.T) {
	a := controlKKT(t, 20, 1e-10, 1e-10)
	f := factorize(t, a, ldl.Options{Strategy: ldl.Equilibrated})
	if s := f.Stats(); s.Delays > f.Size()/4 {
		t.Errorf("%+v", s)
	}
	checkSolves(t, a, f, rand.New(rand.NewPCG(24, 24)), 1e-12)
}

func TestRefineMendsTinyPivots(t *testing.T) {
	a := controlKKT(t, 12, 1e-5, 1e-5)
	f, b := factorize(t, a, ldl.Options{Strategy: ldl.QuasiDefinite}), residual.Consistent(a)
	v := sparse.NewVector(len(b))
	v.SetDense(b)
	f.Solve(v)
	x := slices.Clone(v.Values())
	before := residual.BackwardError(a, x, b)
	e, err := f.Refine(x, false, b)
	if must(t, err); before < 1e-14 || e > 2e-16 || residual.BackwardError(a, x, b) > 3e-16 {
		t.Errorf("backward error %g, and then %g", before, e)
	}
}

func TestFloatingGridHasNoSolution(t *testing.T) {
	rng, regular := rand.New(rand.NewPCG(22, 22)), 0
	for trial, side := range []int{3, 20, 60, 60, 100, 100} {
		var grid builder
		n := side * side
		for i := range n {
			for _, j := range []int{i - 1, i - side} {
				if g := float64(1 + rng.IntN(9)); j >= 0 && (j == i-side || i%side > 0) {
					grid.add(i, i, g)
					grid.add(j, j, g)
					grid.add(i, j, -g)
				}
			}
		}
		f := factorize(t, grid.matrix(t, n), ldl.Options{Tolerance: []float64{0, 1e-18}[trial%2]})
		regular += f.Rank() / n
		x, b := make([]float64, n), slices.Repeat([]float64{1}, n)
		if err := f.SolveTo(x, false, b); !errors.Is(err, ldl.ErrSingular) || floats.Norm(x, 1) != 0 {
			t.Errorf("side %d, rank %d: error %v", side, f.Rank(), err)
		}
		if err := f.SolveMany(t.Context(), new(mat.Dense), false, mat.NewDense(n, 16, slices.Repeat(b, 16))); !errors.Is(err, ldl.ErrSingular) {
			t.Errorf("side %d, many right-hand sides: error %v", side, err)
		}
		if log, sign := f.LogDet(); f.Rank() < n && (sign != 0 || !math.IsInf(log, -1) || !math.IsInf(f.Cond(), 1)) {
			t.Errorf("side %d: determinant %g·exp(%g), condition %g", side, sign, log, f.Cond())
		}
		clear(b)
		b[1], b[n-1] = 1, -1
		must(t, f.SolveTo(x, false, b))
	}
	if regular == 0 {
		t.Error("no grid passed for regular, so the condition was never needed")
	}
}

// Each triangle of Bᵀ·D·B is summed in its own order, in rows of very different scales.
func TestTrianglesMayDifferByRounding(t *testing.T) {
	rng, differed := rand.New(rand.NewPCG(23, 23)), 0
	for trial := range 60 {
		n := 2 + rng.IntN(25)
		b, weighted := mat.NewDense(3*n, n, nil), mat.NewDense(3*n, n, nil)
		scale := make([]float64, n)
		for j := range scale {
			scale[j] = math.Pow(10, float64(trial%3)*8*(rng.Float64()-0.5))
		}
		b.Apply(func(_, j int, _ float64) float64 { return scale[j] * float64(rng.IntN(7)-3) / 10 }, b)
		weighted.Apply(func(i, _ int, v float64) float64 { return v * (1 + float64(i%5)/3) }, b)
		var product mat.Dense
		product.Mul(b.T(), weighted)
		for j, s := range scale {
			product.Set(j, j, product.At(j, j)+s*s)
		}
		a := fromRows(t, n, product.RawMatrix().Data...)
		if !mat.Equal(a, a.T()) {
			differed++
		}
		f := factorize(t, a, ldl.Options{})
		want, side, x := make([]float64, n), make([]float64, n), make([]float64, n)
		floats.DivTo(want, slices.Repeat([]float64{1}, n), scale)
		a.MulVecTo(side, false, want)
		must(t, f.SolveTo(x, false, side))
		if floats.Mul(x, scale); f.Inertia().Positive != n || !(math.Abs(floats.Max(x)-1)+math.Abs(floats.Min(x)-1) < 1e-11) {
			t.Fatalf("trial %d: inertia %+v, scaled answer %g", trial, f.Inertia(), x)
		}
		product.Set(0, 1, product.At(0, 1)+1e-10*scale[0]*scale[1])
		if _, err := ldl.New(t.Context(), fromRows(t, n, product.RawMatrix().Data...), ldl.Options{}); !errors.Is(err, ldl.ErrNotSymmetric) {
			t.Fatalf("trial %d: a difference of 1e-10 gives the error %v", trial, err)
		}
	}
	if differed < 30 {
		t.Errorf("the triangles differed only %d times", differed)
	}
}

func TestChecksFollowNewValues(t *testing.T) {
	var entries builder
	for i := range 40 {
		entries.add(i, i, 3)
		entries.add(i, (i+7)%40, -1)
	}
	p, err := sparse.NewPattern(40, 40, entries)
	must(t, err)
	f := factorize(t, p.Matrix(), ldl.Options{})
	solves := func(sum float64) {
		t.Helper()
		x := slices.Repeat([]float64{sum}, 40)
		if must(t, f.SolveTo(x, false, x)); !floats.EqualApprox(x, slices.Repeat([]float64{1}, 40), 1e-14) {
			t.Errorf("rows that sum to %g: %g", sum, x)
		}
	}
	p.Zero()
	solves(1)
	must(t, f.ReplaceDiagonal(t.Context(), slices.Repeat([]float64{7}, 40)))
	solves(5)
	values := make([]float64, len(entries))
	for k, e := range entries {
		values[k] = 2 * e.Value
	}
	must(t, p.SetValues(values))
	must(t, f.ReplaceValues(t.Context(), p.Matrix(), ldl.Options{}))
	p.Zero()
	solves(2)
}

func TestMemoryLimitAndTrim(t *testing.T) {
	a, rng := cube(8000), rand.New(rand.NewPCG(24, 24))
	f := factorize(t, a, ldl.Options{})
	s := f.Stats()
	if s.Bytes < int64(8*s.Nonzeros) || s.Bytes > int64(20*s.Nonzeros) {
		t.Errorf("%+v", s)
	}
	for _, limit := range []int64{1, s.Bytes} {
		if err := f.Factorize(t.Context(), a, ldl.Options{MemoryLimit: limit}); !errors.Is(err, ldl.ErrMemoryLimit) {
			t.Errorf("within %d bytes: error %v", limit, err)
		}
		checkSolves(t, a, f, rng, 1e-13)
	}
	must(t, f.Factorize(t.Context(), a, ldl.Options{MemoryLimit: 3 * s.Bytes}))
	before := f.Stats().Bytes
	if f.Trim(); f.Stats().Bytes > before*2/3 {
		t.Errorf("Trim leaves %d of %d bytes", f.Stats().Bytes, before)
	}
	if must(t, f.ReplaceValues(t.Context(), a, ldl.Options{})); f.Stats().Reordered {
		t.Error("Trim has lost the order")
	}
	checkSolves(t, a, f, rng, 1e-13)
}
