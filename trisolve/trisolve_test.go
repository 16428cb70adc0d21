package trisolve_test

import (
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"sync"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/blocklu/blocklu/internal/testkit/cputest"
	"github.com/blocklu/blocklu/internal/work"
	"github.com/blocklu/blocklu/sparse"
	"github.com/blocklu/blocklu/trisolve"
)

func Example() {
	l, _ := sparse.FromMat(mat.NewDense(3, 3, []float64{
		2, 0, 0,
		0, 1, 0,
		4, 0, 2,
	}))
	t, err := trisolve.New(l, trisolve.Options{})
	if err != nil {
		panic(err)
	}
	x := sparse.NewVector(3)
	x.SetUnit(0)
	t.Solve(x)
	fmt.Println(x.Values(), x.Pattern())
	// Output: [0.5 0 -1] [0 2]
}

var paths = []trisolve.Path{trisolve.Predicted, trisolve.Sliced, trisolve.Hypersparse}

// scaled returns the size of a test, which is smaller with -short: emulators run those.
func scaled(full, short int) int {
	if testing.Short() {
		return short
	}
	return full
}

// randomLower has rows of every length from none to dense, and is well conditioned.
func randomLower(rng *rand.Rand, n int) *sparse.Matrix {
	var entries []sparse.Triplet
	for i := range n {
		entries = append(entries, sparse.Triplet{Row: i, Col: i, Value: 1 + rng.Float64()})
		count := min(i, []int{0, 1, 1, 2, 3, 5, 9, 40}[rng.IntN(8)])
		reach := 1 + rng.IntN(i+1)
		for range count {
			entries = append(entries, sparse.Triplet{Row: i, Col: rng.IntN(min(reach, i)), Value: (2*rng.Float64() - 1) / float64(count)})
		}
	}
	a, _ := sparse.FromTriplets(n, n, entries)
	return a
}

func mustFreeze(t *testing.T, a *sparse.Matrix, opts trisolve.Options) *trisolve.Triangle {
	t.Helper()
	tri, err := trisolve.New(a, opts)
	if err != nil {
		t.Fatal(err)
	}
	return tri
}

func TestAgainstDenseAlgebra(t *testing.T) {
	cputest.EachPath(t, func(t *testing.T) {
		rng := rand.New(rand.NewPCG(1, 1))
		for trial := range scaled(72, 12) {
			n := 1 + trial*scaled(2, 7)
			a, kind := randomLower(rng, n), mat.Lower
			if trial%2 == 1 {
				a, kind = a.Transpose(), mat.Upper
			}
			opts := trisolve.Options{Unit: trial%5 == 0, Path: paths[trial%3]}
			dense := mat.NewTriDense(n, kind, mat.DenseCopyOf(a).RawMatrix().Data)
			for i := 0; i < n && opts.Unit; i++ {
				dense.SetTri(i, i, 1)
			}
			tri, x := mustFreeze(t, a, opts), sparse.NewVector(n)
			for round := range 6 {
				x.Reset()
				for range []int{1, 3, n}[round%3] {
					x.Set(rng.IntN(n), rng.NormFloat64())
				}
				want := mat.NewDense(n, 1, nil)
				if err := dense.SolveTo(want, round >= 3, x); err != nil {
					t.Fatal(err)
				}
				if round >= 3 {
					tri.SolveTrans(x)
				} else {
					tri.Solve(x)
				}
				if !floats.EqualApprox(x.Values(), want.RawMatrix().Data, 1e-12) {
					t.Fatalf("trial %d, round %d: got %v, want %v", trial, round, x.Values(), want.RawMatrix().Data)
				}
				if nonzeros := floats.Count(func(v float64) bool { return v != 0 }, x.Values()); len(x.Pattern()) != nonzeros {
					t.Fatalf("trial %d: pattern of %d for %d nonzeros", trial, len(x.Pattern()), nonzeros)
				}
			}
		}
	})
}

// A large triangle takes several kernel calls and several words of the summary.
func TestLargeTriangleByResidual(t *testing.T) {
	n := scaled(15000, 4200)
	rng := rand.New(rand.NewPCG(2, 2))
	a := randomLower(rng, n)
	rhs, back := make([]float64, n), make([]float64, n)
	for range 50 {
		rhs[rng.IntN(n)] = rng.NormFloat64()
	}
	cputest.EachPath(t, func(t *testing.T) {
		for _, path := range paths[1:] {
			tri, x := mustFreeze(t, a, trisolve.Options{Path: path}), sparse.NewVector(n)
			for trans, solve := range []func(*sparse.Vector){tri.Solve, tri.SolveTrans} {
				x.SetDense(rhs)
				solve(x)
				if a.MulVecTo(back, trans == 1, x.Values()); !floats.EqualApprox(back, rhs, 1e-11) {
					t.Errorf("path %d, transposed %d: wrong solution", path, trans)
				}
			}
		}
	})
}

func TestNaNReachesOnlyWhatDependsOnIt(t *testing.T) {
	cputest.EachPath(t, func(t *testing.T) {
		n := scaled(90, 24)
		rng := rand.New(rand.NewPCG(3, 3))
		a := randomLower(rng, n)
		for _, path := range paths {
			tri, x := mustFreeze(t, a, trisolve.Options{Path: path}), sparse.NewVector(n)
			for source := range n {
				x.SetDense(slices.Repeat([]float64{1}, n))
				x.Set(source, []float64{math.NaN(), math.Inf(1)}[source%2])
				tri.Solve(x)
				depends := make([]bool, n)
				depends[source] = true
				a.DoNonZero(func(i, j int, _ float64) { depends[i] = depends[i] || depends[j] })
				for i, v := range x.Values() {
					if spoiled := math.IsNaN(v) || math.IsInf(v, 0); spoiled != depends[i] {
						t.Fatalf("path %d, source %d: entry %d is %g", path, source, i, v)
					}
				}
			}
		}
	})
}

func TestBidiagonalCostFollowsTheResult(t *testing.T) {
	n := scaled(100_000, 5000)
	var entries []sparse.Triplet
	for i := range n {
		entries = append(entries, sparse.Triplet{Row: i, Col: i, Value: 1}, sparse.Triplet{Row: min(i+1, n-1), Col: i, Value: -float64(min(n-1-i, 1))})
	}
	a, _ := sparse.FromTriplets(n, n, entries)
	tri := mustFreeze(t, a, trisolve.Options{})
	for _, c := range []struct{ unit, nonzeros int }{{n - 1, 1}, {0, n}} {
		x := sparse.NewVector(n)
		x.SetUnit(c.unit)
		tri.Solve(x)
		spent := (*work.Vector)(x).State().Work
		if len(x.Pattern()) != c.nonzeros || x.AtVec(n-1) != 1 || spent > 100*int64(c.nonzeros) {
			t.Errorf("e_%d: %d nonzeros, last %g, work %d", c.unit, len(x.Pattern()), x.AtVec(n-1), spent)
		}
	}
}

func TestConcurrentSolvesDoNotAllocate(t *testing.T) {
	n := scaled(300, 60)
	a := randomLower(rand.New(rand.NewPCG(4, 4)), n)
	tri := mustFreeze(t, a, trisolve.Options{})
	var group sync.WaitGroup
	for g := range 4 {
		group.Go(func() {
			x, back := sparse.NewVector(n), make([]float64, n)
			for i := range n {
				x.SetUnit(i)
				[]func(*sparse.Vector){tri.Solve, tri.SolveTrans}[g%2](x)
				a.MulVecTo(back, g%2 == 1, x.Values())
				if back[i]--; floats.Norm(back, math.Inf(1)) > 1e-12 {
					t.Errorf("goroutine %d: wrong solution for e_%d", g, i)
				}
			}
		})
	}
	group.Wait()
	x := sparse.NewVector(n)
	if allocs := testing.AllocsPerRun(20, func() { x.SetUnit(3); tri.Solve(x); x.Pattern() }); allocs != 0 {
		t.Errorf("%g allocations", allocs)
	}
}

func TestBadInput(t *testing.T) {
	for want, data := range map[error][]float64{trisolve.ErrNotTriangular: {1, 1, 1, 1}, trisolve.ErrSingular: {1, 0, 1, 0}} {
		a, _ := sparse.FromMat(mat.NewDense(2, 2, data))
		if _, err := trisolve.New(a, trisolve.Options{}); !errors.Is(err, want) {
			t.Errorf("%v: got %v, want %v", data, err, want)
		}
	}
	empty := mustFreeze(t, new(sparse.Matrix), trisolve.Options{})
	empty.Solve(sparse.NewVector(0))
	defer func() {
		if recover() == nil {
			t.Error("a vector of the wrong length was accepted")
		}
	}()
	empty.Solve(sparse.NewVector(1))
}

func TestColumnThatOverflowsItsPivot(t *testing.T) {
	a, err := sparse.FromMat(mat.NewDense(2, 2, []float64{1e-200, 0, 1e200, 1}))
	if err != nil {
		t.Fatal(err)
	}
	if _, err := trisolve.New(a, trisolve.Options{}); !errors.Is(err, trisolve.ErrSingular) {
		t.Errorf("got %v, want ErrSingular", err)
	}
}
