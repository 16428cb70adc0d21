package lu_test

import (
	"context"
	"errors"
	"math"
	"math/rand/v2"
	"slices"
	"sync"
	"testing"

	"github.com/blocklu/blocklu/border"
	"github.com/blocklu/blocklu/lu"
	"github.com/blocklu/blocklu/sparse"
)

var _ border.SplitBase = (*lu.Factor)(nil)

func TestAllSmallBinaryMatrices(t *testing.T) {
	t.Parallel()
	for m := range 5 {
		for n := range min(5, 8-m) {
			for pattern := range 1 << (m * n) {
				a := zeros(m, n)
				for k := range m * n {
					a.rows[k/n][k%n] = float64(pattern >> k & 1)
				}
				rank, _ := svdRank(a)
				for _, p := range pivotings {
					if p >= lu.Symmetric && m != n {
						continue
					}
					f := factorize(t, a, lu.Options{Pivoting: p})
					if f.Rank() != rank {
						t.Fatalf("%v pivoting on %v: rank %d, want %d", p, a.rows, f.Rank(), rank)
					}
					checkExport(t, f, a)
				}
			}
		}
	}
}

func TestSearchLimitBeyondTheMatrix(t *testing.T) {
	a := fromRows([]float64{2, 1, 1}, []float64{1, 2, 1}, []float64{1, 1, 2})
	for _, p := range pivotings {
		if f := factorize(t, a, lu.Options{Pivoting: p, Search: 100}); f.Rank() != 3 {
			t.Errorf("%v pivoting: rank %d", p, f.Rank())
		}
	}
}

func TestSmallDiagonalIsRevealed(t *testing.T) {
	for _, d := range []float64{1e-4, 1e-11} {
		a := fromRows([]float64{d, 1, 1, 1}, []float64{0, d, 1, 1}, []float64{0, 0, d, 1}, []float64{0, 0, 0, d})
		for _, p := range []lu.Pivoting{lu.Rook, lu.Complete} {
			if f := factorize(t, a, lu.Options{Pivoting: p}); f.Rank() != 3 {
				t.Errorf("δ = %g, %v pivoting: rank %d, want 3", d, p, f.Rank())
			}
		}
	}
}

// Whatever an object held before, and however much storage that left it, it
// gives the factors that a new one does.
func TestReuse(t *testing.T) {
	rng := rand.New(rand.NewPCG(9, 9))
	a := regular(rng, 60, 4)
	for _, p := range pivotings {
		wantL, wantU, want := factorize(t, a, lu.Options{Pivoting: p}).Export()
		for n := 0; n < 130; n += 13 {
			singular := randomMatrix(rng, n, n, 1+n%5)
			f := factorize(t, singular, lu.Options{Pivoting: p})
			must(t, f.Factorize(context.Background(), toSparse(t, singular), lu.Options{Pivoting: p}))
			must(t, f.AddRow(pack(integers(rng, n, 3))))
			must(t, f.Factorize(context.Background(), toSparse(t, a), lu.Options{Pivoting: p}))
			l, u, order := f.Export()
			same := slices.Equal(order.Rows, want.Rows) && slices.Equal(order.Columns, want.Columns)
			for j := range a.n {
				same = same && slices.Equal(l.Column(j).Value, wantL.Column(j).Value) && slices.Equal(u.Column(j).Value, wantU.Column(j).Value)
			}
			if !same {
				t.Fatalf("%v pivoting: other factors after a matrix of order %d", p, n)
			}
			checkOperations(t, rng, f, a)
		}
	}
}

func TestOldPivotsAreNotTrusted(t *testing.T) {
	for _, p := range pivotings {
		f := factorize(t, fromRows([]float64{4, 1}, []float64{1, 3}), lu.Options{Pivoting: p})
		a := fromRows([]float64{1e-18, 1}, []float64{1, 3})
		must(t, f.Factorize(context.Background(), toSparse(t, a), lu.Options{Pivoting: p}))
		in := applier{t: t}
		near(t, "residual", a.mul(false, in.apply([]float64{1, 4}, f.Solve)), []float64{1, 4}, 1e-15)
	}
}

func TestFindOrder(t *testing.T) {
	rng := rand.New(rand.NewPCG(10, 10))
	for _, p := range pivotings {
		a, opts := randomMatrix(rng, 70, 70, 5), lu.Options{Pivoting: p}
		have, err := lu.FindOrder(context.Background(), toSparse(t, a), opts)
		must(t, err)
		_, _, want := factorize(t, a, opts).Export()
		if have.Rank != want.Rank || !slices.Equal(have.Rows, want.Rows) || !slices.Equal(have.Columns, want.Columns) {
			t.Errorf("%v pivoting: order %v, want %v", p, have, want)
		}
	}
}

func TestConcurrentOperations(t *testing.T) {
	rng := rand.New(rand.NewPCG(11, 11))
	for _, updates := range []int{0, 5} {
		p := pair{t: t, rng: rng, size: 150, a: regular(rng, 150, 2)}
		p.f = factorize(t, p.a, lu.Options{})
		for range updates {
			p.step(5)
		}
		var group sync.WaitGroup
		for seed := range uint64(4) {
			group.Go(func() {
				for k := range uint64(10) {
					checkOperations(t, rand.New(rand.NewPCG(seed, k)), p.f, p.a)
				}
			})
		}
		group.Wait()
	}
}

func TestCancellingKeepsTheOldFactors(t *testing.T) {
	rng := rand.New(rand.NewPCG(12, 12))
	ctx, cancel := context.WithCancel(context.Background())
	defer cancel()
	old := regular(rng, 10, 3)
	opts := lu.Options{Pivoting: lu.Rook, Progress: func(pivots, total int) {
		if total == 600 && pivots > 0 {
			cancel()
		}
	}}
	f := factorize(t, old, opts)
	if err := f.Factorize(ctx, toSparse(t, regular(rng, 600, 8)), opts); !errors.Is(err, context.Canceled) {
		t.Fatalf("error %v, want %v", err, context.Canceled)
	}
	checkOperations(t, rng, f, old)
}

func TestExtremeMagnitudes(t *testing.T) {
	rng := rand.New(rand.NewPCG(13, 13))
	overflows := 0
	for trial := range 500 {
		n := 2 + rng.IntN(30)
		a, size := regular(rng, n, 4), []float64{math.MaxFloat64, 1e-310}[trial%2]
		for _, row := range a.rows {
			for j, v := range row {
				row[j] = max(-1, min(1, v/2)) * size
			}
		}
		f, err := lu.New(context.Background(), toSparse(t, a), lu.Options{Pivoting: pivotings[trial%5]})
		if errors.Is(err, sparse.ErrNotFinite) && size > 1 {
			overflows++
			continue
		}
		must(t, err)
		x, b := make([]float64, n), make([]float64, n)
		for i, row := range a.rows {
			b[i] = row[0] / 1024
		}
		if err := f.SolveTo(x, false, b); err == nil {
			near(t, "residual", a.mul(false, x), b, 1e-11*size)
		} else if !errors.Is(err, sparse.ErrNotFinite) && !errors.Is(err, lu.ErrInaccurate) {
			t.Fatalf("trial %d: %v", trial, err)
		}
	}
	if overflows == 0 {
		t.Error("no elimination overflowed")
	}
}

func TestBadOptions(t *testing.T) {
	a := toSparse(t, zeros(2, 3))
	for _, opts := range []lu.Options{
		{Pivoting: 99}, {Pivoting: 5}, {Pivoting: lu.Symmetric}, {Pivoting: lu.Diagonal}, {Threshold: 10},
		{Threshold: math.NaN()}, {UpdateThreshold: -1}, {Tolerance: 1}, {Search: -1}, {Threads: -1},
	} {
		if _, err := lu.New(context.Background(), a, opts); err == nil {
			t.Errorf("%+v was accepted", opts)
		}
	}
	for _, want := range pivotings {
		var have lu.Pivoting
		text, _ := want.MarshalText()
		if err := have.UnmarshalText(text); err != nil || have != want {
			t.Errorf("%s reads as %v, error %v", text, have, err)
		}
	}
}

func TestMisusePanics(t *testing.T) {
	f := factorize(t, zeros(2, 3), lu.Options{})
	for name, call := range map[string]func(){
		"Solve":        func() { f.Solve(sparse.NewVector(3)) },
		"Mul":          func() { f.Mul(sparse.NewVector(2)) },
		"SolveTo":      func() { _ = f.SolveTo(make([]float64, 2), false, make([]float64, 2)) },
		"Size":         func() { f.Size() },
		"DeleteRow":    func() { _ = f.DeleteRow(2) },
		"DeleteColumn": func() { _ = f.DeleteColumn(-1) },
		"AddRow":       func() { _ = f.AddRow(sparse.Column{Index: []int32{0}}) },
	} {
		func() {
			defer func() {
				if recover() == nil {
					t.Errorf("%s did not panic", name)
				}
			}()
			call()
		}()
	}
}
