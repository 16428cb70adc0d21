package trisolve_test

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/blocklu/blocklu/internal/testkit/cputest"
	"github.com/blocklu/blocklu/sparse"
	"github.com/blocklu/blocklu/trisolve"
)

func ExampleProduct() {
	// The factors of a matrix whose two rows were exchanged, kept in one array.
	factors, _ := sparse.FromMat(mat.NewDense(2, 2, []float64{
		4, 2,
		0.5, 1,
	}))
	l, _ := trisolve.New(factors, trisolve.Options{Part: trisolve.Lower, Unit: true})
	u, _ := trisolve.New(factors, trisolve.Options{Part: trisolve.Upper})
	a, err := trisolve.NewProduct(trisolve.Transform{Rows: []int{1, 0}}, l, u) // [2 2; 4 2]
	if err != nil {
		panic(err)
	}
	x := make([]float64, 2)
	fmt.Println(a.SolveTo(x, false, []float64{6, 8}), x)
	// Output: <nil> [1 2]
}

func between(rng *rand.Rand, n int, least float64) []float64 {
	x := make([]float64, n)
	for i := range x {
		x[i] = least + rng.Float64()
	}
	return x
}

func TestProductAgainstDenseAlgebra(t *testing.T) {
	cputest.EachPath(t, func(t *testing.T) {
		rng := rand.New(rand.NewPCG(2, 2))
		for trial := range scaled(32, 8) {
			n, trans := 1+3*trial, trial%2 == 1
			full, _ := sparse.Add(1, randomLower(rng, n), 1, randomLower(rng, n).Transpose())
			transform := trisolve.Transform{Rows: rng.Perm(n), Columns: rng.Perm(n), RowScale: between(rng, n, 1), ColumnScale: between(rng, n, 1)}
			given := transform
			if trial&2 != 0 {
				given.RowScale, transform.RowScale = nil, slices.Repeat([]float64{1}, n)
			}
			if trial&4 != 0 {
				given.Columns = nil
				slices.Sort(transform.Columns)
			}
			p, err := trisolve.NewProduct(given, mustFreeze(t, full, trisolve.Options{Part: trisolve.Lower}), mustFreeze(t, full, trisolve.Options{Part: trisolve.Upper}))
			if err != nil {
				t.Fatal(err)
			}
			var lu mat.Dense
			lu.Mul(full.Lower(0), full.Upper(0))
			dense := mat.NewDense(n, n, nil)
			for k, i := range transform.Rows {
				for l, j := range transform.Columns {
					dense.Set(i, j, lu.At(k, l)/transform.RowScale[i]/transform.ColumnScale[j])
				}
			}
			a := mat.Matrix(dense)
			if trans {
				a = a.T()
			}
			b := mat.NewDense(n, n, between(rng, n*n, -0.5))
			var want mat.Dense
			if err := want.Solve(a, b); err != nil {
				t.Fatal(err)
			}
			var first mat.VecDense
			if err := sparse.Preconditioner(p)(&first, trans, b.ColView(0)); err != nil || !mat.EqualApprox(&first, want.ColView(0), 1e-10) {
				t.Fatalf("trial %d: wrong solve: %v", trial, err)
			}
			inPlace := mat.DenseCopyOf(b.T())
			if err := cmp.Or(p.SolveMany(t.Context(), inPlace, trans, inPlace.T()), p.SolveMany(t.Context(), b, trans, b)); err != nil ||
				!mat.EqualApprox(b, &want, 1e-10) || !mat.Equal(b, inPlace) {
				t.Fatalf("trial %d: wrong solves in place: %v", trial, err)
			}
		}
	})
}

// checkSolves compares every way to solve with t against the matrix a, whose
// deleted row, if there is one, is that of the identity.
func checkSolves(t *testing.T, rng *rand.Rand, tri *trisolve.Triangle, a *sparse.Matrix, deleted int) {
	t.Helper()
	n := tri.Size()
	for _, trans := range []bool{false, true} {
		want, b, got := between(rng, n, -0.5), make([]float64, n), make([]float64, n)
		if deleted >= 0 {
			want[deleted] = 0
		}
		a.MulVecTo(b, trans, want)
		pair := sparse.NewPair(n + 4)
		for i, v := range b {
			pair.Set(i, v, -2*v)
		}
		tri.SolvePair(pair, trans)
		if err := tri.SolveTo(got, trans, b); err != nil || !floats.EqualApprox(got, want, 1e-12) {
			t.Fatalf("order %d, transposed %v: wrong solve: %v", n, trans, err)
		}
		for i, v := range want {
			if first, second := pair.At(i); math.Abs(first-v)+math.Abs(second+2*v) > 1e-11 {
				t.Fatalf("order %d, transposed %v: entry %d of a pair is %g and %g, want %g", n, trans, i, first, second, v)
			}
		}
	}
}

func TestNewValuesDeletionAndReuse(t *testing.T) {
	cputest.EachPath(t, func(t *testing.T) {
		rng, tri := rand.New(rand.NewPCG(3, 3)), new(trisolve.Triangle)
		for trial := range scaled(36, 9) {
			n := 1 + rng.IntN(150)
			a := randomLower(rng, n)
			if trial%2 == 1 {
				a = a.Transpose()
			}
			if err := tri.Reset(a, trisolve.Options{Path: paths[trial%3]}); err != nil {
				t.Fatal(err)
			}
			checkSolves(t, rng, tri, a, -1)
			gone := rng.IntN(n)
			tri.Delete(gone)
			checkSolves(t, rng, tri, a, gone)
			a, _ = a.Lower(n/2).Upper(-n/2).Scale(between(rng, n, 1), nil)
			laidOut := tri.LayoutWork()
			if err := tri.ReplaceValues(a); err != nil {
				t.Fatal(err)
			}
			if checkSolves(t, rng, tri, a, gone); paths[trial%3] == trisolve.Sliced && tri.LayoutWork() != laidOut {
				t.Error("new values got a new schedule")
			}
			if other := a.Transpose(); a.Nonzeros() > n && !errors.Is(tri.ReplaceValues(other), sparse.ErrStructure) {
				t.Error("another pattern was accepted")
			}
			checkSolves(t, rng, tri, a, gone)
		}
	})
}

func TestSolveToRefusesOverflowAndDoesNotAllocate(t *testing.T) {
	a, _ := sparse.FromMat(mat.NewDense(2, 2, []float64{1e-200, 0, 1, 1}))
	tri, x := mustFreeze(t, a, trisolve.Options{}), []float64{7, 7}
	if err := tri.SolveTo(x, false, []float64{1e200, 1}); !errors.Is(err, sparse.ErrNotFinite) || x[0] != 7 {
		t.Errorf("got %v and %v", x, err)
	}
	b := []float64{1, 1}
	if allocations := testing.AllocsPerRun(3, func() { _ = tri.SolveTo(x, false, b) }); allocations != 0 || x[0] != 1e200 {
		t.Errorf("%g allocations, solution %v", allocations, x)
	}
}

func TestBuildersAreChecked(t *testing.T) {
	var tri trisolve.Triangle
	var order trisolve.Order
	order.Reset([]int32{1, 0}, 4, nil, nil)
	adopt := func(entries ...trisolve.Entry) func() {
		return func() { tri.Adopt(trisolve.Unit{Size: 3, Entries: entries}) }
	}
	for name, call := range map[string]func(){
		"above the diagonal": adopt(trisolve.Entry{Row: 0, Col: 1}),
		"out of range":       adopt(trisolve.Entry{Row: 3, Col: 1}),
		"out of order":       adopt(trisolve.Entry{Row: 2, Col: 1}, trisolve.Entry{Row: 1, Col: 0}),
		"zero product":       func() { _ = new(trisolve.Product).SolveTo(nil, false, nil) },
		"nil factor":         func() { _, _ = trisolve.NewProduct(trisolve.Transform{}, nil) },
		"repeated index":     func() { new(trisolve.Order).Reset([]int32{1, 1}, 2, nil, nil) },
		"occupied place":     func() { order.Move(0, 0, 1) },
		"long vector":        func() { order.Unload(sparse.NewVector(2), sparse.NewVector(5)) },
		"short vector":       func() { order.LoadUnit(sparse.NewVector(1), 0) },
	} {
		func() {
			defer func() {
				if got := fmt.Sprint(recover()); !strings.HasPrefix(got, "trisolve: ") {
					t.Errorf("%s: panic %q", name, got)
				}
			}()
			call()
		}()
	}
	if _, err := trisolve.NewProduct(trisolve.Transform{Rows: []int{0}}, &tri); !errors.Is(err, trisolve.ErrOptions) {
		t.Errorf("a permutation of the wrong length: %v", err)
	}
}
