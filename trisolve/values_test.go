package trisolve_test

import (
	"errors"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/blocklu/blocklu/sparse"
	"github.com/blocklu/blocklu/trisolve"
)

func threeByThree(entries ...float64) *sparse.Matrix {
	a, _ := sparse.FromMat(mat.NewDense(3, 3, entries))
	return a
}

func TestNewValuesAreCheckedFirst(t *testing.T) {
	rng := rand.New(rand.NewPCG(4, 4))
	ones, other := threeByThree(1, 2, 0, 0, 1, 3, 0, 0, 1), threeByThree(2, 5, 0, 0, 4, 0, 0, 0, -1)
	tri := mustFreeze(t, ones, trisolve.Options{})
	for _, a := range []*sparse.Matrix{other, ones, other} { // a diagonal of ones is not stored
		if err := tri.ReplaceValues(a); err != nil {
			t.Fatal(err)
		}
		checkSolves(t, rng, tri, a, -1)
	}
	for name, c := range map[string]struct {
		a    *sparse.Matrix
		want error
	}{
		"zero pivot": {threeByThree(7, 7, 0, 0, 7, 7, 0, 0, 0), trisolve.ErrSingular},
		"tiny pivot": {threeByThree(7, 7, 0, 0, 7, 1e200, 0, 0, 1e-200), trisolve.ErrSingular},
		"new entry":  {threeByThree(7, 7, 7, 0, 7, 7, 0, 0, 7), sparse.ErrStructure},
		"other side": {threeByThree(7, 7, 0, 0, 7, 7, 0, 7, 7), sparse.ErrStructure},
	} {
		if err := tri.ReplaceValues(c.a); !errors.Is(err, c.want) {
			t.Errorf("%s: %v", name, err)
		}
		checkSolves(t, rng, tri, other, -1)
	}
}

func TestScalingCanOverflowToo(t *testing.T) {
	identity := mustFreeze(t, threeByThree(1, 0, 0, 0, 1, 0, 0, 0, 1), trisolve.Options{})
	p, err := trisolve.NewProduct(trisolve.Transform{Columns: []int{1, 2, 0}, ColumnScale: []float64{1, 1e300, 1}}, identity)
	if err != nil {
		t.Fatal(err)
	}
	x := make([]float64, 3)
	if err := p.SolveTo(x, false, []float64{1, 1e200, 2}); err != nil || !slices.Equal(x, []float64{2, 1e300, 1e200}) {
		t.Errorf("%v, %v", x, err)
	}
	b := []float64{1e10, 1, 1}
	for _, err := range []error{p.SolveTo(x, false, b), p.SolveMany(t.Context(), new(mat.Dense), false, mat.NewDense(3, 1, b))} {
		if !errors.Is(err, sparse.ErrNotFinite) {
			t.Errorf("error %v", err)
		}
	}
}

func TestVectorsOfSeveralKernelCalls(t *testing.T) {
	const n = 1<<16 + 7
	rng, entries := rand.New(rand.NewPCG(5, 5)), make([]sparse.Triplet, n)
	b, order, want := between(rng, n, 1), rng.Perm(n), make([]float64, n)
	for k := range entries {
		entries[k], want[k] = sparse.Triplet{Row: k, Col: k, Value: float64(k + 1)}, b[order[k]]/float64(k+1)
	}
	diagonal, _ := sparse.FromTriplets(n, n, entries)
	p, err := trisolve.NewProduct(trisolve.Transform{Rows: order}, mustFreeze(t, diagonal, trisolve.Options{}))
	if err != nil {
		t.Fatal(err)
	}
	var many mat.Dense
	if err := errors.Join(p.SolveMany(t.Context(), &many, false, mat.NewDense(n, 1, b)), p.SolveTo(b, false, b)); err != nil ||
		!floats.EqualApprox(b, want, 1e-14) || !floats.EqualApprox(many.RawMatrix().Data, want, 1e-14) {
		t.Errorf("wrong solves, or error %v", err)
	}
}
