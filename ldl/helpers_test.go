package ldl_test

import (
	"math"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/blocklu/blocklu/ldl"
	"github.com/blocklu/blocklu/sparse"
)

// builder collects the entries of a symmetric matrix.
type builder []sparse.Triplet

func (b *builder) add(i, j int, v float64) {
	*b = append(*b, sparse.Triplet{Row: i, Col: j, Value: v})
	if i != j {
		*b = append(*b, sparse.Triplet{Row: j, Col: i, Value: v})
	}
}

func (b builder) matrix(t testing.TB, n int) *sparse.Matrix {
	t.Helper()
	a, err := sparse.FromTriplets(n, n, b)
	if err != nil {
		t.Fatal(err)
	}
	return a
}

func fromRows(t testing.TB, n int, values ...float64) *sparse.Matrix {
	t.Helper()
	a, err := sparse.FromMat(mat.NewDense(n, n, values))
	if err != nil {
		t.Fatal(err)
	}
	return a
}

// randomSymmetric has about perRow entries in each row, and a diagonal entry
// with the given probability.
func randomSymmetric(t testing.TB, rng *rand.Rand, n int, perRow, diagonal float64, value func() float64) *sparse.Matrix {
	var b builder
	for range int(perRow * float64(n) / 2) {
		if i, j := rng.IntN(n), rng.IntN(n); i != j {
			b.add(i, j, value())
		}
	}
	for i := range n {
		if rng.Float64() < diagonal {
			b.add(i, i, value())
		}
	}
	return b.matrix(t, n)
}

// controlKKT is [h·I Aᵀ; A −dual·I] for the Laplacian A of a side×side grid.
func controlKKT(t testing.TB, side int, h, dual float64) *sparse.Matrix {
	var b builder
	n := side * side
	for i := range n {
		b.add(i, i, h)
		b.add(n+i, n+i, -dual)
		b.add(n+i, i, 4)
		for _, j := range []int{i - 1, i - side} {
			if j >= 0 && (j == i-side || i%side > 0) {
				b.add(n+i, j, -1)
				b.add(n+j, i, -1)
			}
		}
	}
	return b.matrix(t, 2*n)
}

func factorize(t testing.TB, a *sparse.Matrix, opts ldl.Options) *ldl.Factor {
	t.Helper()
	f, err := ldl.New(t.Context(), a, opts)
	if err != nil {
		t.Fatal(err)
	}
	return f
}

// denseInertia counts eigenvalues by sign, and reports whether each is clearly
// zero or clearly not.
func denseInertia(t testing.TB, a *sparse.Matrix) (in ldl.Inertia, clearCut bool) {
	t.Helper()
	n, _ := a.Dims()
	var eigen mat.EigenSym
	if !eigen.Factorize(mat.NewSymDense(n, mat.DenseCopyOf(a).RawMatrix().Data), false) {
		t.Fatal("no eigenvalues")
	}
	clearCut = true
	for _, v := range eigen.Values(nil) {
		switch {
		case math.Abs(v) < 1e-13:
			in.Zero++
		case math.Abs(v) < 1e-6:
			clearCut = false
		case v > 0:
			in.Positive++
		default:
			in.Negative++
		}
	}
	return in, clearCut
}

// backwardError solves A·x = A·x₀ and returns ‖A·x − b‖ / (max|A|·‖x‖ + ‖b‖).
func backwardError(a *sparse.Matrix, rng *rand.Rand, solve func(*sparse.Vector)) float64 {
	n, _ := a.Dims()
	x0, b, r := make([]float64, n), make([]float64, n), make([]float64, n)
	x := sparse.NewVector(n)
	if rng.IntN(2) == 0 {
		for i := range x0 {
			x0[i] = rng.NormFloat64()
		}
		a.MulVecTo(b, false, x0)
		x.SetDense(b)
	} else {
		x.SetColumn(a.Column(rng.IntN(n)))
		copy(b, x.Values())
	}
	solve(x)
	clear(x0)
	for _, i := range x.Pattern() {
		x0[i] = x.AtVec(int(i))
	}
	a.MulVecTo(r, false, x0)
	largest, inf := 0.0, math.Inf(1)
	a.DoNonZero(func(_, _ int, v float64) { largest = max(largest, math.Abs(v)) })
	if floats.HasNaN(r) {
		return inf
	}
	return floats.Distance(r, b, inf) / max(largest*floats.Norm(x0, inf)+floats.Norm(b, inf), 1e-300)
}

func checkSolves(t testing.TB, a *sparse.Matrix, f *ldl.Factor, rng *rand.Rand, limit float64) {
	t.Helper()
	for _, route := range []struct {
		name  string
		solve func(*sparse.Vector)
	}{
		{"Solve", f.Solve},
		{"SolveTrans", f.SolveTrans},
		{"L, D, Lᵀ", func(x *sparse.Vector) { f.SolveL(x); f.SolveD(x); f.SolveLTrans(x) }},
		{"L, U", func(x *sparse.Vector) { f.SolveL(x); f.SolveU(x) }},
		{"Uᵀ, Lᵀ", func(x *sparse.Vector) { f.SolveUTrans(x); f.SolveLTrans(x) }},
	} {
		if e := backwardError(a, rng, route.solve); !(e <= limit) {
			t.Fatalf("%s: backward error %g at order %d, %+v", route.name, e, f.Size(), f.Stats())
		}
	}
}
