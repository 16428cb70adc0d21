package basis_test

import (
	"errors"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/blocklu/blocklu/basis"
	"github.com/blocklu/blocklu/format/trace"
	"github.com/blocklu/blocklu/internal/testkit/dataset"
	"github.com/blocklu/blocklu/sparse"
)

// The sweeps alone, with every safeguard off, keep hundreds of updates accurate,
// from the hypersparse solves of the identity to the dense ones of a full basis.
func TestBGRNeedsNoRefactorization(t *testing.T) {
	const m, updates = 150, 400
	rng := rand.New(rand.NewPCG(3, 3))
	b := basis.Identity(m, basis.Options{Method: basis.BGR, Interval: 2 * updates, Unguarded: true})
	rho, alpha, tau := sparse.NewVector(m), sparse.NewVector(m), sparse.NewVector(m)
	check := func(x *sparse.Vector, rhs sparse.Column) {
		t.Helper()
		r := make([]float64, m)
		rhs.AddTo(r, -1)
		for p, v := range x.Values() {
			b.Column(p).AddTo(r, v)
		}
		if e := floats.Norm(r, 2) / (1 + floats.Norm(x.Values(), 2)); !(e <= 1e-10) {
			t.Fatalf("residual %g after %d updates", e, b.Stats().Updates)
		}
	}
	for b.Stats().Updates < updates {
		col := wholeColumns(rng, m, 1)[0]
		if err := b.SolveRow(rho, rng.IntN(m)); err != nil {
			t.Fatal(err)
		}
		if err := b.SolveColumnAnd(alpha, col, tau, rho); err != nil {
			t.Fatal(err)
		}
		check(alpha, col)
		check(tau, listed(rho.Values()...))
		if p := floats.MaxIdx(alpha.Values()); alpha.AtVec(p) > 0.1 {
			if err := b.Replace(p, col); err != nil {
				t.Fatal(err)
			}
		}
	}
	if s := b.Stats(); s.Factorizations != 1 {
		t.Errorf("%d factorizations", s.Factorizations)
	}
}

func TestBGRDoesNotAllocateOnceWarm(t *testing.T) {
	for _, name := range []string{"stair", "czprob", "ganges"} {
		tr, err := trace.ReadFile(dataset.Path(t, "traces", name+".trace.gz"), trace.ReadOptions{})
		if err != nil {
			t.Fatal(err)
		}
		positions, _ := tr.Positions()
		m, n := tr.A.Dims()
		all, first := make([]sparse.Column, n+m), make([]sparse.Column, m)
		for j := range all {
			if all[j] = (sparse.Column{Index: []int32{int32(j - n)}, Value: []float64{1}}); j < n {
				all[j] = tr.A.Column(j)
			}
		}
		for p, j := range tr.Basis {
			first[p] = all[j]
		}
		b := basis.Identity(m, basis.Options{Method: basis.BGR})
		rho, alpha, tau := sparse.NewVector(m), sparse.NewVector(m), sparse.NewVector(m)
		replay := func() {
			err := b.Factorize(first)
			for k, pivot := range tr.Pivots {
				p, col := positions[k], all[pivot.Enter]
				if err = errors.Join(err, b.SolveRow(rho, p), b.SolveColumnAnd(alpha, col, tau, rho), b.Replace(p, col)); err != nil {
					t.Fatal(err)
				}
			}
		}
		for range 6 { // each factorizes at other pivots, and may need a little more room
			replay()
		}
		if allocs := testing.AllocsPerRun(3, replay); allocs != 0 {
			t.Errorf("%s: %g allocations in %d pivots", name, allocs, len(tr.Pivots))
		}
	}
}

// The row of B⁻¹ grows by 3 from each column to the next, so the sweep interchanges
// at every step, and one update takes as many places as B has rows.
func TestBGRRefactorizesWhenInterchangesFillItsRoom(t *testing.T) {
	for m, want := range map[int]basis.Reasons{9: {Requested: 2}, 40: {Requested: 2, Full: 1}} {
		b, cols := basis.Identity(m, basis.Options{Method: basis.BGR, Interval: 3, Unguarded: true}), slacks(m)
		for p := 1; p < m; p++ {
			cols[p] = sparse.Column{Index: []int32{int32(p - 1), int32(p)}, Value: []float64{3, 1}}
		}
		must(t, b.Factorize(cols))
		must(t, b.Replace(0, sparse.Column{Index: []int32{0, int32(m - 1)}, Value: []float64{0.3, 0.7}}))
		if e, s := solutionError(t, b, ones(m)), b.Stats(); e > 1e-13 || s.Reasons != want {
			t.Errorf("m = %d: error %g after the factorizations %+v, want %+v", m, e, s.Reasons, want)
		}
	}
}
