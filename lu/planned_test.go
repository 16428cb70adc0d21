package lu_test

import (
	"context"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/blocklu/blocklu/internal/testkit/cputest"
	"github.com/blocklu/blocklu/internal/testkit/families"
	"github.com/blocklu/blocklu/internal/tool/residual"
	"github.com/blocklu/blocklu/lu"
	"github.com/blocklu/blocklu/sparse"
)

var plannedMethods = []lu.Method{lu.Multifrontal, lu.LeftLooking}

func family(name string, order int) *sparse.Matrix {
	f, _ := families.Find(name)
	return f.Matrix(order)
}

func newFactor(t testing.TB, a *sparse.Matrix, opts lu.Options) *lu.Factor {
	t.Helper()
	f, err := lu.New(t.Context(), a, opts)
	must(t, err)
	return f
}

// unrefined returns the answer of Solve for a right-hand side in the range, once it has
// checked that and the answer of SolveTrans.
func unrefined(t testing.TB, f *lu.Factor, a *sparse.Matrix) (x []float64) {
	t.Helper()
	for k, m := range []*sparse.Matrix{a.Transpose(), a} {
		b, v := residual.Consistent(m), sparse.NewVector(f.Size())
		v.SetDense(b)
		[]func(*sparse.Vector){f.SolveTrans, f.Solve}[k](v)
		if x = v.Values(); !(residual.BackwardError(m, x, b) < 1e-12) {
			t.Fatalf("%+v: backward error %g", f.Stats(), residual.BackwardError(m, x, b))
		}
	}
	return x
}

// reducible returns a shuffled block triangular matrix with weak diagonals, so that it needs
// row exchanges, and its number of blocks.
func reducible(rng *rand.Rand, n int) (a *dense, blocks int) {
	a = zeros(n, n)
	rows, cols := rng.Perm(n), rng.Perm(n)
	for first := 0; first < n; blocks++ {
		size := min(n-first, 1+rng.IntN(2)*rng.IntN(n))
		for k := range size {
			j := cols[first+k]
			a.rows[rows[rng.IntN(first+size)]][j] = rng.NormFloat64()
			a.rows[rows[first+rng.IntN(size)]][j] = rng.NormFloat64()
			a.rows[rows[first+(k+1)%size]][j] = 1 + rng.Float64()
			a.rows[rows[first+k]][j] = 2 + rng.Float64()
		}
		first += size
	}
	return a, blocks
}

func TestPlannedFactorsServeEveryOperation(t *testing.T) {
	cputest.EachISA(t, func(t *testing.T) {
		rng := rand.New(rand.NewPCG(41, 41))
		for trial := range 100 {
			a, blocks := reducible(rng, 1+rng.IntN([]int{6, 30, 130}[trial%3]))
			opts := lu.Options{Method: plannedMethods[trial%2], Threshold: []float64{0, 0.9}[trial/2%2], NoScaling: trial%8 < 4}
			f := factorize(t, a, opts)
			if s := f.Stats(); s.Matched && s.Blocks != blocks || s.Method != opts.Method && blocks < a.n {
				t.Fatalf("trial %d: %+v for %d blocks", trial, s, blocks)
			}
			checkMany(t, rng, f, toSparse(t, a), 21)
			wantLog, wantSign := mat.LogDet(a)
			log, sign := f.LogDet()
			near(t, "determinant", []float64{log, sign}, []float64{wantLog, wantSign}, 1e-9)
			for range 3 {
				checkOperations(t, rng, f, a)
			}
			checkExport(t, f, a)
			j := rng.IntN(a.n)
			for _, row := range a.rows {
				row[j] = -2 * row[j]
			}
			must(t, f.ReplaceColumn(j, pack(mat.Col(nil, j, a))))
			checkOperations(t, rng, f, a)
			log, sign = f.LogDet()
			near(t, "determinant after an update", []float64{log, sign}, []float64{wantLog + math.Ln2, -wantSign}, 1e-9)
		}
	})
}

func checkMany(t *testing.T, rng *rand.Rand, f *lu.Factor, a *sparse.Matrix, count int) {
	t.Helper()
	b := mat.NewDense(f.Size(), count, nil)
	b.Apply(func(int, int, float64) float64 { return rng.NormFloat64() }, b)
	for k, m := range []*sparse.Matrix{a, a.Transpose()} {
		var x mat.Dense
		must(t, f.SolveMany(t.Context(), &x, k == 1, b))
		// A block that is wrong would be mended column by column, so it is checked alone too.
		block := f.SolveBlock(b, k == 1)
		for j := range count {
			if e := residual.BackwardError(m, mat.Col(nil, j, &x), mat.Col(nil, j, b)); !(e < 3e-15) {
				t.Fatalf("column %d: backward error %g", j, e)
			}
			if e := residual.BackwardError(m, mat.Col(nil, j%16, block), mat.Col(nil, j%16, b)); !(e < 1e-12) {
				t.Fatalf("column %d of a block: backward error %g", j, e)
			}
		}
	}
}

func TestFamilies(t *testing.T) {
	t.Parallel()
	rng, delays := rand.New(rand.NewPCG(42, 42)), 0
	for _, kind := range families.Unsymmetric {
		a := kind.Matrix(1500)
		want := lu.Multifrontal
		if kind.Dimensions == 1 {
			want = lu.LeftLooking
		}
		f := newFactor(t, a, lu.Options{})
		if delays += f.Stats().Delays; f.Stats().Method != want {
			t.Errorf("%s: %+v", kind.Name, f.Stats())
		}
		for range 10 { // past the change to the layout
			unrefined(t, f, a)
		}
		checkMany(t, rng, f, a, 17)
		if l, _, _ := f.Export(); !f.Stats().Scaled {
			l.DoNonZero(func(i, j int, v float64) {
				if math.Abs(v) > 10.001 {
					t.Fatalf("%s: a multiplier of %g", kind.Name, v)
				}
			})
		}
		if kind.Dimensions < 3 {
			searched := newFactor(t, a, lu.Options{Method: lu.Markowitz})
			checkMany(t, rng, searched, a, 16)
			l, u := f.Nonzeros()
			if sl, su := searched.Nonzeros(); l+u > 2*(sl+su) {
				t.Errorf("%s: %d nonzeros, and %d by a search", kind.Name, l+u, sl+su)
			}
		}
	}
	if delays == 0 {
		t.Error("no pivot was delayed")
	}
}

func TestThreadsDoNotChangePlannedFactors(t *testing.T) {
	t.Parallel()
	for _, a := range []*sparse.Matrix{family("helmholtz-3d", 6000), family("dominated-2d", 12000)} {
		want := unrefined(t, newFactor(t, a, lu.Options{}), a)
		for _, threads := range []int{2, 7} {
			f := newFactor(t, a, lu.Options{Threads: threads})
			must(t, f.Refactorize(t.Context(), a))
			if !slices.Equal(unrefined(t, f, a), want) {
				t.Errorf("another answer on %d threads", threads)
			}
		}
	}
}

func TestSingularMatrixFallsBackToTheSearch(t *testing.T) {
	rng := rand.New(rand.NewPCG(43, 43))
	for trial := range 40 {
		a := regular(rng, 110, 4)
		if i := rng.IntN(100); trial%4 < 2 {
			copy(a.rows[i], a.rows[i+7])
		} else {
			clear(a.rows[i])
		}
		if f := factorize(t, a, lu.Options{Method: plannedMethods[trial%2]}); f.Rank() != 109 || f.Stats().Method != lu.Markowitz {
			t.Fatalf("trial %d: rank %d, %+v", trial, f.Rank(), f.Stats())
		}
	}
}

// A heavy dense row delays every pivot of the first plan, or fills it in. The second scales it down.
func TestHeavyRowIsScaledAway(t *testing.T) {
	const n = 2000
	a := build(t, n, func(k int, put func(i, j int, v float64)) {
		tridiagonal(k, put)
		put(0, k, 1e4)
		put(k, 0, 1)
	})
	rng := rand.New(rand.NewPCG(47, 47))
	for _, method := range plannedMethods {
		f := newFactor(t, a, lu.Options{Method: method})
		if s := f.Stats(); !s.Matched || s.Method != method || s.Delays > 0 {
			t.Errorf("%+v", s)
		}
		checkSolves(t, rng, f, a, false, units(rng, n, 0), 1e-10)
		if method == lu.Multifrontal {
			unrefined(t, f, a)
		}
	}
}

// Fronts on A + Aᵀ would hold several times the fill of a pattern that runs one way.
func TestOneWayPatternGoesByColumns(t *testing.T) {
	const side = 30
	for want, back := range map[lu.Method]float64{lu.LeftLooking: 0, lu.Multifrontal: -1} {
		a := build(t, side*side, func(k int, put func(i, j int, v float64)) {
			put(k, k, 5)
			for _, j := range []int{(k + 1) % (side * side), k + side} {
				put(k, j, -1)
				put(j, k, back)
			}
		})
		f := newFactor(t, a, lu.Options{})
		if unrefined(t, f, a); f.Stats().Method != want {
			t.Errorf("want %v: %+v", want, f.Stats())
		}
	}
}

// New gives the workspace of the analysis back before the elimination, and Factorize keeps it.
func TestReleasedWorkspaceChangesNothing(t *testing.T) {
	t.Parallel()
	for _, a := range []*sparse.Matrix{family("circuit", 40_000), family("convection-2d", 15_000)} {
		kept := newFactor(t, family("arrow", 10), lu.Options{})
		must(t, kept.Factorize(t.Context(), a, lu.Options{}))
		f := newFactor(t, a, lu.Options{})
		if must(t, f.Refactorize(t.Context(), a)); !f.Stats().Reused || !slices.Equal(unrefined(t, f, a), unrefined(t, kept, a)) {
			t.Errorf("another answer: %+v", f.Stats())
		}
	}
}

// changing returns a pattern with the entries of a, and their values.
func changing(t *testing.T, a *sparse.Matrix) (p *sparse.Pattern, values []float64) {
	var entries []sparse.Triplet
	a.DoNonZero(func(i, j int, v float64) {
		entries, values = append(entries, sparse.Triplet{Row: i, Col: j, Value: v}), append(values, v)
	})
	n, _ := a.Dims()
	p, err := sparse.NewPattern(n, n, entries)
	must(t, err)
	return p, values
}

func TestRefactorize(t *testing.T) {
	rng := rand.New(rand.NewPCG(44, 44))
	blocks, _ := reducible(rng, 300)
	for k, a := range []*sparse.Matrix{family("circuit", 500), family("elasticity-2d", 500), family("dominated-2d", 500), toSparse(t, blocks)} {
		for method := range lu.Method(4) {
			t.Run(fmt.Sprint(k, method), func(t *testing.T) {
				p, values := changing(t, a)
				f := newFactor(t, p.Matrix(), lu.Options{Method: method})
				for step := range 4 {
					for k := range values {
						values[k] *= 1 + 1e-6*rng.NormFloat64()
					}
					must(t, p.SetValues(values))
					must(t, f.Refactorize(t.Context(), p.Matrix()))
					kept := p.Matrix().Snapshot(nil)
					if p.Zero(); !f.Stats().Reused {
						t.Fatalf("step %d: %+v", step, f.Stats())
					}
					for range 1 + step%2*10 {
						unrefined(t, f, kept)
					}
					checkMany(t, rng, f, kept, 16)
				}
				must(t, p.SetValues(values))
				if n := testing.AllocsPerRun(2, func() { must(t, f.Refactorize(t.Context(), p.Matrix())) }); n > 0 {
					t.Errorf("%g allocations", n)
				}
			})
		}
	}
}

func TestRefactorizeNoticesWhatHasChanged(t *testing.T) {
	const n = 200
	with := func(change func(put func(i, j int, v float64))) *sparse.Matrix {
		return build(t, n, func(k int, put func(i, j int, v float64)) {
			if tridiagonal(k, put); k == 0 {
				change(put)
			}
		})
	}
	type putter = func(i, j int, v float64)
	for name, c := range map[string]struct {
		a      *sparse.Matrix
		reused bool
		rank   int
	}{
		"missing entry": {with(func(put putter) { put(8, 7, 1) }), true, n},
		"new entry":     {with(func(put putter) { put(9, 7, 1) }), false, n},
		"stale pivot":   {with(func(put putter) { put(0, 0, 1e-9-2.5) }), false, n},
		"singular":      {with(func(put putter) { put(0, 0, -2.5); put(1, 0, 1) }), false, n - 1},
		"other order":   {build(t, n+1, tridiagonal), false, n + 1},
	} {
		f := newFactor(t, build(t, n, tridiagonal), lu.Options{})
		if must(t, f.Refactorize(t.Context(), c.a)); f.Stats().Reused != c.reused || f.Rank() != c.rank {
			t.Errorf("%s: rank %d, %+v", name, f.Rank(), f.Stats())
		}
		if c.rank >= n {
			unrefined(t, f, c.a)
		}
	}
}

func TestStoredZeros(t *testing.T) {
	rng := rand.New(rand.NewPCG(45, 45))
	for trial := range 200 {
		n := 1 + rng.IntN(30)
		a := randomMatrix(rng, n, n, 5)
		var entries []sparse.Triplet
		for k := range n * n {
			if v := a.rows[k/n][k%n]; v != 0 || rng.IntN(5) == 0 {
				entries = append(entries, sparse.Triplet{Row: k / n, Col: k % n, Value: v})
			}
		}
		p, err := sparse.NewPattern(n, n, entries)
		must(t, err)
		opts := lu.Options{Method: lu.Method(trial % 4)}
		if opts.Method <= lu.Markowitz {
			opts.Pivoting = pivotings[trial%5]
		}
		f := newFactor(t, p.Matrix(), opts)
		if rank, clear := svdRank(a); clear && f.Rank() != rank {
			t.Fatalf("trial %d: rank %d, want %d", trial, f.Rank(), rank)
		}
		checkOperations(t, rng, f, a)
		must(t, f.ReplaceRow(0, pack(a.rows[0])))
		checkOperations(t, rng, f, a)
	}
}

func TestCancellingAPlanKeepsTheOldFactors(t *testing.T) {
	a := family("convection-3d", 3000)
	doubled, err := a.Scale(slices.Repeat([]float64{2}, len(a.Diagonal())), nil)
	must(t, err)
	for _, opts := range []lu.Options{{Method: lu.Multifrontal}, {Method: lu.Multifrontal, Threads: 3}, {Method: lu.LeftLooking}} {
		cancel, last := func() {}, 0
		opts.Progress = func(pivots, total int) {
			if last = pivots; pivots > 0 {
				cancel()
			}
		}
		f := newFactor(t, a, opts)
		for _, again := range []func(context.Context) error{
			func(ctx context.Context) error { return f.Refactorize(ctx, doubled) },
			func(ctx context.Context) error { return f.Factorize(ctx, doubled, opts) },
		} {
			var ctx context.Context
			ctx, cancel = context.WithCancel(t.Context())
			if err := again(ctx); !errors.Is(err, context.Canceled) || last >= f.Size() {
				t.Fatalf("%v: error %v after %d pivots", opts.Method, err, last)
			}
			cancel()
			unrefined(t, f, a)
		}
	}
}

func TestMemoryLimitAndTrim(t *testing.T) {
	a := family("convection-3d", 2000)
	for _, method := range []lu.Method{lu.Markowitz, lu.Multifrontal, lu.LeftLooking} {
		f := newFactor(t, a, lu.Options{Method: method})
		held := f.Stats().Bytes
		if l, u := f.Nonzeros(); held < int64(8*(l+u)) || held > int64(40*(l+u)) {
			t.Errorf("%v: %d bytes for %d nonzeros", method, held, l+u)
		}
		for _, limit := range []int64{1, held * 9 / 10} {
			if err := f.Factorize(t.Context(), a, lu.Options{Method: method, MemoryLimit: limit}); !errors.Is(err, lu.ErrMemoryLimit) {
				t.Errorf("%v within %d bytes: error %v", method, limit, err)
			}
		}
		must(t, f.Factorize(t.Context(), a, lu.Options{Method: method, MemoryLimit: 40 * held}))
		before := f.Stats().Bytes
		if f.Trim(); f.Stats().Bytes > before*2/3 {
			t.Errorf("%v: Trim leaves %d of %d bytes", method, f.Stats().Bytes, before)
		}
		unrefined(t, f, a)
	}
}

func TestSolveManyIntoItsOwnTranspose(t *testing.T) {
	rng := rand.New(rand.NewPCG(46, 46))
	a, d := regular(rng, 20, 3), mat.DenseCopyOf(randomMatrix(rng, 21, 21, 9))
	f, dst := factorize(t, a, lu.Options{}), d.Slice(0, 20, 0, 20).(*mat.Dense)
	for _, b := range []mat.Matrix{dst.T(), d.Slice(0, 20, 1, 21), d.Slice(1, 21, 0, 20)} {
		var want mat.Dense
		must(t, want.Solve(a, mat.DenseCopyOf(b)))
		if must(t, f.SolveMany(t.Context(), dst, false, b)); !mat.EqualApprox(dst, &want, 1e-12) {
			t.Errorf("wrong solutions for a %T", b)
		}
	}
}
