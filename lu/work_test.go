package lu_test

import (
	"context"
	"testing"

	"github.com/blocklu/blocklu/lu"
	"github.com/blocklu/blocklu/sparse"
)

// build returns the n×n matrix whose entries for each k come from fill.
func build(t *testing.T, n int, fill func(k int, put func(i, j int, v float64))) *sparse.Matrix {
	t.Helper()
	var entries []sparse.Triplet
	for k := range n {
		fill(k, func(i, j int, v float64) {
			if min(i, j) >= 0 && max(i, j) < n {
				entries = append(entries, sparse.Triplet{Row: i, Col: j, Value: v})
			}
		})
	}
	a, err := sparse.FromTriplets(n, n, entries)
	must(t, err)
	return a
}

func tridiagonal(k int, put func(i, j int, v float64)) {
	put(k, k-1, -1)
	put(k, k, 2.5)
	put(k, k+1, -1)
}

// Complete and Diagonal are left out: they must take a large pivot whatever it fills.
func TestFactorizationWorkIsLinear(t *testing.T) {
	type putter = func(i, j int, v float64)
	for name, fill := range map[string]func(int, putter){
		"arrow":         func(k int, put putter) { put(k, k, 4); put(0, k, 1); put(k, 0, -1) },
		"dense row":     func(k int, put putter) { tridiagonal(k, put); put(0, k, 0.5) },
		"dense column":  func(k int, put putter) { tridiagonal(k, put); put(k, 0, 0.01) },
		"empty columns": func(k int, put putter) { put(k, k&^3, 1); put(k+2, k&^3, 2) },
	} {
		for _, p := range []lu.Pivoting{lu.Partial, lu.Rook, lu.Symmetric} {
			work := func(n int) float64 {
				f, err := lu.New(context.Background(), build(t, n, fill), lu.Options{Pivoting: p, Method: lu.Markowitz})
				must(t, err)
				return float64(f.FactorWork())
			}
			if a, b, c := work(1000), work(2000), work(4000); b > 2.4*a || c > 2.4*b {
				t.Errorf("%s, %v pivoting: work %g, %g, %g", name, p, a, b, c)
			}
		}
	}
}

func TestDenseEnteringColumnWorkIsLinear(t *testing.T) {
	work := func(n int) (total float64) {
		f, err := lu.New(context.Background(), build(t, n, tridiagonal), lu.Options{})
		must(t, err)
		f.UpdateWork()
		dense := make([]float64, n)
		for i := range dense {
			dense[i] = float64(1 + i%7)
		}
		must(t, f.ReplaceColumn(0, pack(dense)))
		in := applier{t: t}
		near(t, "new column", in.apply(dense, f.Solve)[:2], []float64{1, 0}, 1e-12)
		if f.Updates() != 1 {
			t.Fatalf("order %d: the update was not done by a sweep", n)
		}
		return float64(f.UpdateWork())
	}
	if small, large := work(500), work(4000); large > 10*small {
		t.Errorf("work grows from %g to %g", small, large)
	}
}

func TestSolveWorkFollowsTheResult(t *testing.T) {
	const n = 100000
	for _, side := range []int{-1, 1} {
		a := build(t, n, func(k int, put func(i, j int, v float64)) { put(k, k, 1); put(k, k+side, -1) })
		f, err := lu.New(context.Background(), a, lu.Options{})
		must(t, err)
		for updates := range 2 {
			for k, solve := range []func(*sparse.Vector){f.Solve, f.SolveTrans} {
				x, short := sparse.NewVector(n), (n-1)*((k+(1-side)/2)%2)
				x.SetUnit(short)
				if work := lu.SolveWork(solve, x); work > 1000 || len(x.Pattern()) != 1 {
					t.Errorf("side %d, %d updates: work %d for %d nonzeros", side, updates, work, len(x.Pattern()))
				}
				x.SetUnit(n - 1 - short)
				if work := lu.SolveWork(solve, x); work > 100*n || work < n || len(x.Pattern()) != n {
					t.Errorf("side %d, %d updates: work %d for %d nonzeros", side, updates, work, len(x.Pattern()))
				}
			}
			must(t, f.ReplaceColumn(n/2, a.Column(n/2)))
		}
	}
}
