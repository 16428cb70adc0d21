package lu_test

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/blocklu/blocklu/lu"
	"github.com/blocklu/blocklu/sparse"
)

// dense is the oracle: a matrix by rows that, unlike gonum's, may be empty.
type dense struct {
	rows [][]float64
	n    int
}

func zeros(m, n int) *dense {
	a := &dense{make([][]float64, m), n}
	for i := range a.rows {
		a.rows[i] = make([]float64, n)
	}
	return a
}

func fromRows(rows ...[]float64) *dense { return &dense{rows, len(rows[0])} }

func (a *dense) Dims() (m, n int)    { return len(a.rows), a.n }
func (a *dense) At(i, j int) float64 { return a.rows[i][j] }
func (a *dense) T() mat.Matrix       { return mat.Transpose{Matrix: a} }

func (a *dense) mul(trans bool, x []float64) []float64 {
	if trans {
		y := make([]float64, a.n)
		for i, row := range a.rows {
			floats.AddScaled(y, x[i], row)
		}
		return y
	}
	y := make([]float64, len(a.rows))
	for i, row := range a.rows {
		y[i] = floats.Dot(row, x)
	}
	return y
}

func (a *dense) largest() float64 {
	size := 0.0
	for _, row := range a.rows {
		size = max(size, normInf(row))
	}
	return size
}

func normInf(x []float64) float64 {
	size := 0.0
	for _, v := range x {
		size = max(size, math.Abs(v)) // keeps a NaN
	}
	return size
}

// svdRank returns the rank, and whether the gap around it is beyond doubt.
func svdRank(a mat.Matrix) (rank int, clear bool) {
	if m, n := a.Dims(); m == 0 || n == 0 {
		return 0, true
	}
	var svd mat.SVD
	svd.Factorize(a, mat.SVDNone)
	return svd.Rank(1e-14), svd.Rank(1e-14) == svd.Rank(1e-8)
}

func toSparse(t testing.TB, a mat.Matrix) *sparse.Matrix {
	t.Helper()
	s, err := sparse.FromMat(a)
	must(t, err)
	return s
}

func factorize(t testing.TB, a mat.Matrix, opts lu.Options) *lu.Factor {
	t.Helper()
	f, err := lu.New(context.Background(), toSparse(t, a), opts)
	must(t, err)
	return f
}

func must(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func pack(x []float64) sparse.Column {
	var c sparse.Column
	for i, v := range x {
		if v != 0 {
			c.Index, c.Value = append(c.Index, int32(i)), append(c.Value, v)
		}
	}
	return c
}

// integers returns a vector with about count small whole entries, whose sums
// and products are exact, so that dependence is too.
func integers(rng *rand.Rand, n, count int) []float64 {
	x := make([]float64, n)
	for range min(n*count, count) {
		x[rng.IntN(n)] = float64(rng.IntN(7) - 3)
	}
	return x
}

func randomMatrix(rng *rand.Rand, m, n, perRow int) *dense {
	a := zeros(m, n)
	for i := range a.rows {
		a.rows[i] = integers(rng, n, perRow)
	}
	return a
}

// regular returns a matrix whose diagonal, in some order of the rows, dominates.
func regular(rng *rand.Rand, n, perRow int) *dense {
	a := randomMatrix(rng, n, n, perRow)
	for i, j := range rng.Perm(n) {
		a.rows[i][j] = floats.Norm(a.rows[i], 1) + 1
	}
	return a
}

// applier runs in-place operations on one long-lived vector, loaded in each of
// its forms by turns, and checks that the pattern of every result is exact.
type applier struct {
	t    testing.TB
	v    sparse.Vector
	turn int
}

func (p *applier) apply(x []float64, ops ...func(*sparse.Vector)) []float64 {
	p.t.Helper()
	p.v.Resize(len(x))
	if p.turn++; p.turn%3 == 0 {
		p.v.SetDense(x)
	} else if p.v.SetColumn(pack(x)); p.turn%3 == 1 {
		p.v.Pattern()
	}
	for _, op := range ops {
		op(&p.v)
	}
	y := slices.Clone(p.v.Values())
	if pattern := slices.Sorted(slices.Values(p.v.Pattern())); !slices.Equal(pattern, pack(y).Index) {
		p.t.Fatalf("pattern %v of %v", pattern, y)
	}
	return y
}

func near(t testing.TB, what string, have, want []float64, tolerance float64) {
	t.Helper()
	if len(have) != len(want) || !(normInf(floats.SubTo(make([]float64, len(want)), have, want)) <= tolerance) {
		t.Fatalf("%s, within %g:\nhave %v\nwant %v", what, tolerance, have, want)
	}
}

// checkOperations tests all six solves and six products against a.
func checkOperations(t testing.TB, rng *rand.Rand, f *lu.Factor, a *dense) {
	t.Helper()
	m, n := a.Dims()
	if fm, fn := f.Dims(); fm != m || fn != n {
		t.Fatalf("shape %d×%d, want %d×%d", fm, fn, m, n)
	}
	p := applier{t: t, turn: rng.IntN(3)}
	count := 1 + rng.IntN(2)*max(m, n)
	x, y := integers(rng, n, count), integers(rng, m, count)
	ax, aty := a.mul(false, x), a.mul(true, y)
	tol := 1e-11 * a.largest()
	near(t, "A·x", p.apply(x, f.Mul), ax, tol)
	near(t, "L·U·x", p.apply(x, f.MulU, f.MulL), ax, tol)
	near(t, "Aᵀ·y", p.apply(y, f.MulTrans), aty, tol)
	near(t, "Uᵀ·Lᵀ·y", p.apply(y, f.MulLTrans, f.MulUTrans), aty, tol)
	near(t, "L·L⁻¹·y", p.apply(y, f.SolveL, f.MulL), y, 1e-9)
	near(t, "L⁻ᵀ·Lᵀ·y", p.apply(y, f.MulLTrans, f.SolveLTrans), y, 1e-9)
	for _, ops := range [][]func(*sparse.Vector){{f.Solve}, {f.SolveL, f.SolveU}} {
		z := p.apply(ax, ops...)
		near(t, "A·A⁻¹·b", a.mul(false, z), ax, tol*(1+normInf(z)))
		for _, j := range f.DependentColumns() {
			near(t, "dependent unknown", z[j:j+1], []float64{0}, 0)
		}
	}
	for _, ops := range [][]func(*sparse.Vector){{f.SolveTrans}, {f.SolveUTrans, f.SolveLTrans}} {
		z := p.apply(aty, ops...)
		near(t, "Aᵀ·A⁻ᵀ·c", a.mul(true, z), aty, tol*(1+normInf(z)))
	}
}

// checkExport tests that the exported factors are triangular and give a.
func checkExport(t testing.TB, f *lu.Factor, a *dense) {
	t.Helper()
	m, n := a.Dims()
	l, u, pivots := f.Export()
	rows, cols := pivots.Rows, pivots.Columns
	for k, order := range [][]int{rows, cols} {
		for i, v := range slices.Sorted(slices.Values(order)) {
			if i != v || len(order) != []int{m, n}[k] {
				t.Fatalf("%v is no permutation", order)
			}
		}
	}
	u.DoNonZero(func(i, j int, _ float64) {
		if i > j || i >= f.Rank() {
			t.Fatalf("U of rank %d has an entry at (%d, %d)", f.Rank(), i, j)
		}
	})
	for k := range m {
		if l.At(k, k) != 1 || l.Column(k).Index[0] != int32(k) {
			t.Fatalf("column %d of L is %v", k, l.Column(k))
		}
	}
	for k, j := range cols {
		uk, have, want := make([]float64, m), make([]float64, m), make([]float64, m)
		u.Column(k).AddTo(uk, 1)
		l.MulVecTo(have, false, uk)
		for place, i := range rows {
			want[place] = a.rows[i][j]
		}
		near(t, "exported product", have, want, 1e-11*a.largest())
	}
}

// checkDependence tests that what is not reported as dependent has full rank.
func checkDependence(t testing.TB, f *lu.Factor, a *dense) {
	t.Helper()
	m, n := a.Dims()
	rows, cols := f.DependentRows(), f.DependentColumns()
	if len(rows) != m-f.Rank() || len(cols) != n-f.Rank() {
		t.Fatalf("%d×%d of rank %d has dependent rows %v and columns %v", m, n, f.Rank(), rows, cols)
	}
	rest := &dense{n: f.Rank()}
	for i, row := range a.rows {
		if !slices.Contains(rows, i) {
			row = slices.Clone(row)
			for _, j := range slices.Backward(cols) {
				row = slices.Delete(row, j, j+1)
			}
			rest.rows = append(rest.rows, row)
		}
	}
	if rank, _ := svdRank(rest); rank != f.Rank() {
		t.Fatalf("without rows %v and columns %v the rank is %d, want %d", rows, cols, rank, f.Rank())
	}
}

var pivotings = []lu.Pivoting{lu.Partial, lu.Rook, lu.Complete, lu.Symmetric, lu.Diagonal}

func TestAnyShapeAndRank(t *testing.T) {
	t.Parallel()
	rng := rand.New(rand.NewPCG(1, 1))
	for trial := range 500 {
		opts := lu.Options{Pivoting: pivotings[trial%5]}
		m := rng.IntN([]int{5, 30, 120}[trial%3])
		a := regular(rng, m, 3)
		if n := m; trial%2 == 0 {
			if opts.Pivoting < lu.Symmetric {
				n = rng.IntN(m + 10)
			}
			a = randomMatrix(rng, m, n, 1+rng.IntN(5))
		}
		f := factorize(t, a, opts)
		if rank, clear := svdRank(a); clear && f.Rank() != rank {
			t.Fatalf("trial %d: rank %d, want %d", trial, f.Rank(), rank)
		}
		for range 3 {
			checkOperations(t, rng, f, a)
		}
		checkExport(t, f, a)
		checkDependence(t, f, a)
	}
}
