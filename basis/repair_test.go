package basis_test

import (
	"context"
	"errors"
	"fmt"
	"log"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/blocklu/blocklu/basis"
	"github.com/blocklu/blocklu/border"
	"github.com/blocklu/blocklu/lu"
	"github.com/blocklu/blocklu/sparse"
)

func listed(values ...float64) sparse.Column {
	var c sparse.Column
	for i, v := range values {
		if v != 0 {
			c.Index, c.Value = append(c.Index, int32(i)), append(c.Value, v)
		}
	}
	return c
}

func wholeColumns(rng *rand.Rand, m, n int) []sparse.Column {
	cols := make([]sparse.Column, n)
	for j := range cols {
		values := make([]float64, m)
		for range 3 {
			values[rng.IntN(m)] = float64(rng.IntN(5) - 2)
		}
		cols[j] = listed(values...)
	}
	return cols
}

func sideBySide(m int, cols []sparse.Column) *mat.Dense {
	a := mat.NewDense(m, len(cols), nil)
	for j, c := range cols {
		for k, i := range c.Index {
			a.Set(int(i), j, c.Value[k])
		}
	}
	return a
}

func rankOfColumns(m int, cols []sparse.Column) int {
	if len(cols) == 0 {
		return 0
	}
	var svd mat.SVD
	svd.Factorize(sideBySide(m, cols), mat.SVDNone)
	return svd.Rank(1e-12)
}

// wantBasis checks by solving that b is the matrix with the given columns.
func wantBasis(t *testing.T, b *basis.Basis, cols []sparse.Column) {
	t.Helper()
	if b.Size() != len(cols) {
		t.Fatalf("size %d, want %d", b.Size(), len(cols))
	}
	x := sparse.NewVector(len(cols))
	for p, c := range cols {
		if err := b.SolveColumn(x, c); err != nil {
			t.Fatal(err)
		}
		x.Set(p, x.AtVec(p)-1)
		if e := mat.Norm(x, math.Inf(1)); !(e < 1e-9) {
			t.Fatalf("column %d is not at its position: off by %g", p, e)
		}
	}
}

// repaired returns the matrix that a Repair describes, and checks its accounts.
func repaired(t *testing.T, r basis.Repairs, cols []sparse.Column) []sparse.Column {
	t.Helper()
	out, used := make([]sparse.Column, len(r.Source)), slices.Clone(r.Dropped)
	for p, j := range r.Source {
		if j >= 0 {
			out[p], used = cols[j], append(used, j)
		}
		if j >= 0 && j < len(out) && j != p {
			t.Fatalf("column %d moved to position %d", j, p)
		}
	}
	for _, s := range r.Slacks {
		out[s.Position] = sparse.Column{Index: []int32{int32(s.Row)}, Value: []float64{1}}
	}
	slices.Sort(used)
	if len(used) != len(cols) || len(slices.Compact(used)) != len(cols) || len(cols)-len(r.Dropped)+len(r.Slacks) != len(out) {
		t.Fatalf("%+v does not account for %d columns", r, len(cols))
	}
	return out
}

func TestRepairRepeatedTooFewAndTooMany(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	for trial := range 300 {
		m := 1 + rng.IntN(25)
		cols := wholeColumns(rng, m, []int{m, rng.IntN(m), m + 1 + rng.IntN(m)}[trial%3])
		if len(cols) > 1 {
			cols[rng.IntN(len(cols))] = cols[0]
		}
		b := basis.Identity(m, basis.Options{Method: basis.Methods()[trial%7]})
		r, err := b.Repair(cols)
		if want := m - rankOfColumns(m, cols); err != nil || len(r.Slacks) != want {
			t.Fatalf("trial %d: %d slacks, want %d; error %v", trial, len(r.Slacks), want, err)
		}
		wantBasis(t, b, repaired(t, r, cols))
	}
}

func TestRepairSeesPastScalingAndSmallDiagonals(t *testing.T) {
	const d = 1e-4
	for slacks, cols := range [][]sparse.Column{
		{listed(2e-8, 1e-14), listed(1e8, 3e2, 1e8), listed(0, 1e-6, 4), listed(0, 0, 0, 1e-12)},
		{listed(d, 0, 0, 0, 0), listed(1, d), listed(1, 1, d), listed(1, 1, 1, d), listed(1, 1, 1, 1, d), listed(1, 1, 1, 1, 1, d)},
	} {
		r, err := basis.Identity(len(cols), basis.Options{}).Repair(cols)
		if err != nil || len(r.Slacks) != slacks {
			t.Errorf("%+v, want %d slacks; error %v", r, slacks, err)
		}
	}
}

// A factorization that rejects more than rook pivoting does makes Repair tighten
// its test until the two agree.
func TestRepairTightensInStages(t *testing.T) {
	cols := []sparse.Column{listed(1, 1), listed(1, 1+1e-8), listed(0, 0, 1)}
	calls := 0
	b := basis.Identity(3, basis.Options{Factorize: func(a *sparse.Matrix) (border.Base, error) {
		if calls++; mat.Cond(a, 2) > 1e6 {
			return nil, basis.ErrSingular
		}
		return lu.New(context.Background(), a, lu.Options{})
	}})
	r, err := b.Repair(cols)
	if err != nil || calls != 3 || len(r.Slacks) != 1 || r.Source[2] != 2 {
		t.Fatalf("%+v after %d factorizations; error %v", r, calls, err)
	}
	wantBasis(t, b, repaired(t, r, cols))
}

func TestRepairAndSelectRefuseBadEntries(t *testing.T) {
	b, cols := basis.Identity(2, basis.Options{}), []sparse.Column{listed(1, 1), listed(0, math.NaN())}
	_, errRepair := b.Repair(cols)
	_, errSelect := basis.Select(2, cols)
	for _, err := range []error{errRepair, errSelect, b.Grow(cols[1:], nil)} {
		if entry := new(sparse.EntryError); !errors.Is(err, sparse.ErrNotFinite) || !errors.As(err, &entry) || entry.Col != 1 {
			t.Errorf("error %v, want one about column 1", err)
		}
	}
	wantBasis(t, b, []sparse.Column{listed(1), listed(0, 1)})
}

func TestSelectImprovesTheCondition(t *testing.T) {
	rng := rand.New(rand.NewPCG(2, 2))
	for trial := range 200 {
		m := 1 + rng.IntN(25)
		cols := wholeColumns(rng, m, rng.IntN(4*m))
		rank := rankOfColumns(m, cols)
		if rank == m { // Put in front a diagonal basis: the sparsest, and the worst.
			for i := range m {
				cols = slices.Insert(cols, i, sparse.Column{Index: []int32{int32(i)}, Value: []float64{math.Pow(10, -float64(i%9))}})
			}
		}
		indices, err := basis.Select(m, cols)
		var chosen []sparse.Column
		for _, j := range indices {
			chosen = append(chosen, cols[j])
		}
		if err != nil || len(chosen) != rank || rankOfColumns(m, chosen) != rank {
			t.Fatalf("trial %d: chose %v at rank %d; error %v", trial, indices, rank, err)
		}
		if rank == m && mat.Cond(sideBySide(m, chosen), 2) > 1e3 {
			t.Fatalf("trial %d: condition %g", trial, mat.Cond(sideBySide(m, chosen), 2))
		}
	}
}

func TestGrowAndShrinkALiveBasis(t *testing.T) {
	for _, method := range basis.Methods() {
		b := basis.Identity(2, basis.Options{Method: method})
		step := func(err error, cols ...sparse.Column) {
			t.Helper()
			if err != nil {
				t.Fatalf("%v: %v", method, err)
			}
			wantBasis(t, b, cols)
		}
		step(b.Replace(0, listed(2, 1)), listed(2, 1), listed(0, 1))
		step(b.Grow([]sparse.Column{listed(3, 4), listed(0, 5)}, nil),
			listed(2, 1, 3), listed(0, 1, 4, 5), listed(0, 0, 1), listed(0, 0, 0, 1))
		step(b.Replace(3, listed(1, 0, 0, 7)), listed(2, 1, 3), listed(0, 1, 4, 5), listed(0, 0, 1), listed(1, 0, 0, 7))
		step(b.Shrink([]int{2}, []int{2}), listed(2, 1), listed(0, 1, 5), listed(1, 0, 7))
		singular := []error{b.Shrink([]int{0, 1}, []int{1, 2}), b.Grow([]sparse.Column{{}}, []sparse.Column{listed(1)})}
		if !errors.Is(singular[0], basis.ErrSingular) || !errors.Is(singular[1], basis.ErrSingular) {
			t.Errorf("%v: errors %v, want singular matrices", method, singular)
		}
		step(b.Grow([]sparse.Column{listed(1)}, []sparse.Column{listed(0, 6)}),
			listed(2, 1, 0, 1), listed(0, 1, 5), listed(1, 0, 7), listed(0, 6))
		step(b.Shrink([]int{3, 0, 2, 1}, []int{0, 1, 2, 3}))
	}
}

func ExampleBasis_Repair() {
	b := basis.Identity(3, basis.Options{})
	r, err := b.Repair([]sparse.Column{
		{Index: []int32{0}, Value: []float64{2}},
		{}, // empty, and so dependent
		{Index: []int32{0, 1}, Value: []float64{1, 3}},
	})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%+v\n", r)
	// Output: {Source:[0 -1 2] Slacks:[{Position:1 Row:2}] Dropped:[1]}
}
