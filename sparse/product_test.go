package sparse_test

import (
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"sync"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/blocklu/blocklu/internal/testkit/cputest"
	"github.com/blocklu/blocklu/internal/testkit/guard"
	"github.com/blocklu/blocklu/sparse"
)

// mixedMatrix has a banded part, scattered entries, empty lines and a few long ones.
func mixedMatrix(rng *rand.Rand, m, n int) *sparse.Matrix {
	var entries []sparse.Triplet
	add := func(i, j int) {
		if i < m && j < n {
			entries = append(entries, sparse.Triplet{Row: i, Col: j, Value: rng.NormFloat64()})
		}
	}
	for k := range min(m, n) / 2 {
		add(k, k)
		add(k, k+3)
		add(k+1, k)
	}
	for range (m + n) / 3 {
		add(rng.IntN(m), rng.IntN(n))
	}
	for k := range min(m, n) / 3 {
		add(m-1-k%3, rng.IntN(n))
		add(rng.IntN(m), n-1-k%3)
	}
	a, _ := sparse.FromTriplets(m, n, entries)
	return a
}

func randomSlice(rng *rand.Rand, n int) []float64 {
	x := make([]float64, n)
	for i := range x {
		x[i] = rng.NormFloat64()
	}
	return x
}

// plainProduct is the loop that every product must agree with.
func plainProduct(a *sparse.Matrix, trans bool, x []float64) []float64 {
	m, n := a.Dims()
	if trans {
		m = n
	}
	y := make([]float64, m)
	a.DoNonZero(func(i, j int, v float64) {
		if trans {
			i, j = j, i
		}
		y[i] += float64(v * x[j])
	})
	return y
}

func TestRepeatedProductsKeepTheirBits(t *testing.T) {
	cputest.EachISA(t, func(t *testing.T) {
		rng, arena := rand.New(rand.NewPCG(2, 2)), guard.New(t)
		for _, size := range []int{4, 5, 9, 33, 300, 30000} {
			a := mixedMatrix(rng, size, size+rng.IntN(9))
			for call := range 60 {
				trans := call%2 == 1
				m, n := a.Dims()
				if trans {
					m, n = n, m
				}
				arena.Reset(guard.Sides[call/2%2], 0)
				x, y := guard.Copy(arena, randomSlice(rng, n)), guard.Copy(arena, randomSlice(rng, m))
				if a.MulVecTo(y, trans, x); !slices.Equal(y, plainProduct(a, trans, x)) || !arena.Intact() {
					t.Fatalf("size %d: call %d differs from the plain loop", size, call)
				}
			}
		}
	})
}

func TestConcurrentProducts(t *testing.T) {
	rng := rand.New(rand.NewPCG(3, 3))
	a, x := mixedMatrix(rng, 500, 500), randomSlice(rng, 500)
	want := plainProduct(a, false, x)
	var group sync.WaitGroup
	for range 4 {
		group.Go(func() {
			y := make([]float64, 500)
			for range 20 {
				if a.MulVecTo(y, false, x); !slices.Equal(y, want) || len(a.Row(0).Index) == 0 {
					t.Error("wrong product")
				}
			}
		})
	}
	group.Wait()
}

func TestSparseAndDenseProducts(t *testing.T) {
	cputest.EachISA(t, func(t *testing.T) {
		rng := rand.New(rand.NewPCG(4, 4))
		for trial := range 80 {
			a, trans := mixedMatrix(rng, 4+rng.IntN(60), 4+rng.IntN(60)), trial%2 == 1
			op := mat.Matrix(a)
			if trans {
				op = a.T()
			}
			m, n := op.Dims()
			x, y := sparse.NewVector(n), sparse.NewVector(m)
			y.SetDense(randomSlice(rng, m))
			for range rng.IntN(1 + n/2) {
				x.Set(rng.IntN(n), rng.NormFloat64())
			}
			a.MulSparseTo(y, trans, x)
			want := plainProduct(a, trans, x.Values())
			if !floats.EqualApprox(y.Values(), want, 1e-13) || len(y.Pattern()) != floats.Count(func(v float64) bool { return v != 0 }, want) {
				t.Fatalf("trial %d: got %v, want %v", trial, y.Values(), want)
			}
			width := 1 + trial/2
			many := mat.NewDense(n, width+2, randomSlice(rng, n*(width+2))).Slice(0, n, 1, width+1)
			var got, wanted mat.Dense
			a.MulDenseTo(&got, trans, many)
			if wanted.Mul(op, many); !mat.EqualApprox(&got, &wanted, 1e-12) {
				t.Fatalf("trial %d: wrong product with %d columns", trial, width)
			}
		}
	})
}

func TestAlgebraAgreesWithDense(t *testing.T) {
	rng := rand.New(rand.NewPCG(5, 5))
	for range 60 {
		m, n := 4+rng.IntN(12), 4+rng.IntN(12)
		a, b, c := mixedMatrix(rng, m, n), mixedMatrix(rng, m, n), mixedMatrix(rng, n, m)
		check := func(what string, got *sparse.Matrix, err error, want func(i, j int) float64) {
			t.Helper()
			if err != nil {
				t.Fatal(what, err)
			}
			rows, cols := got.Dims()
			for k := range rows * cols {
				if i, j := k/cols, k%cols; math.Abs(got.At(i, j)-want(i, j)) > 1e-13 {
					t.Fatalf("%s: entry (%d, %d) is %g, want %g", what, i, j, got.At(i, j), want(i, j))
				}
			}
		}
		sum, err := sparse.Add(2, a, -3, b)
		check("sum", sum, err, func(i, j int) float64 { return 2*a.At(i, j) - 3*b.At(i, j) })
		var dense mat.Dense
		dense.Mul(a, c)
		product, err := sparse.Mul(a, c)
		check("product", product, err, dense.At)
		r, s := randomSlice(rng, m), randomSlice(rng, n)
		scaled, err := a.Scale(r, s)
		check("scaling", scaled, err, func(i, j int) float64 { return r[i] * a.At(i, j) * s[j] })
		p, q := rng.Perm(m), rng.Perm(n)
		check("permutation", a.Permute(p, q), nil, func(i, j int) float64 { return a.At(p[i], q[j]) })
		check("submatrix", a.Submatrix(p[:3], nil), nil, func(i, j int) float64 { return a.At(p[i], j) })
		k := rng.IntN(5) - 2
		parts, err := sparse.Add(1, a.Lower(k), 1, a.Upper(k+1))
		check("parts", parts, err, a.At)
		a.Lower(k).DoNonZero(func(i, j int, _ float64) {
			if j-i > k {
				t.Fatalf("(%d, %d) is above diagonal %d", i, j, k)
			}
		})
		rows := mat.NewDense(m, n, nil)
		for i := range m {
			mat.RowNonZeroDoer(a).DoRowNonZero(i, rows.Set)
		}
		if zero, _ := sparse.Add(1, a, -1, a); !mat.Equal(rows, a) || zero.Nonzeros() != 0 || a.Diagonal()[1] != a.At(1, 1) {
			t.Fatal("wrong rows or diagonal, or a stored zero")
		}
	}
}

func TestPatternKeepsZerosAndFollowsValues(t *testing.T) {
	p, err := sparse.NewPattern(2, 2, []sparse.Triplet{{Value: 1}, {Row: 1}, {Value: 2}, {Row: 1, Col: 1, Value: 4}})
	if err != nil || p.Matrix().Nonzeros() != 3 {
		t.Fatal(err)
	}
	a, y, ones := p.Matrix(), make([]float64, 2), []float64{1, 1}
	before, values := a.Snapshot(nil), make([]float64, 4)
	step := func() {
		values[1]++
		if err := errors.Join(p.SetValues(values), p.Add(1, 1, 5), p.Set(0, 0, 7)); err != nil {
			t.Fatal(err)
		}
		for range 20 {
			if a.MulVecTo(y, false, ones); y[0] != 7 || y[1] != values[1]+5 || a.Row(1).Value[0] != values[1] {
				t.Fatalf("product %v at %g", y, values[1])
			}
		}
	}
	if allocations := testing.AllocsPerRun(5, step); allocations != 0 {
		t.Errorf("%g allocations for new values", allocations)
	}
	if before.At(0, 0) != 3 || a.Snapshot(before).At(0, 0) != 7 {
		t.Error("a snapshot has the wrong values")
	}
	var entry *sparse.EntryError
	if err := p.SetValues([]float64{1, 1, 1, math.Inf(1)}); !errors.As(err, &entry) || entry.Row != 1 || entry.Col != 1 || a.At(0, 0) != 7 {
		t.Errorf("infinite value: %v", err)
	}
	if err := p.Set(0, 1, 1); !errors.Is(err, sparse.ErrStructure) {
		t.Errorf("outside the pattern: %v", err)
	}
}

func TestMisuseIsNamed(t *testing.T) {
	a := mixedMatrix(rand.New(rand.NewPCG(6, 6)), 8, 8)
	x, v := make([]float64, 12), sparse.NewVector(8)
	for want, call := range map[string]func(){
		"overlaps":     func() { a.MulVecTo(x[:8], false, x[4:]) },
		"its argument": func() { a.MulSparseTo(v, true, v) },
		"own storage":  func() { v.SetColumn(sparse.Column{Index: []int32{0}, Value: v.Values()[:1]}) },
		"NewPattern":   func() { new(sparse.Pattern).Zero() },
		"no matrix":    func() { sparse.Operator{}.MulVecTo(new(mat.VecDense), false, v) },
		"repeated":     func() { a.Submatrix([]int{1, 1}, nil) },
	} {
		func() {
			defer func() {
				if got := fmt.Sprint(recover()); !strings.Contains(got, want) {
					t.Errorf("panic %q, want %q", got, want)
				}
			}()
			call()
		}()
	}
	v.Resize(4)
	_ = append(v.Values(), 1)
	if v.Resize(8); floats.Sum(v.Values()) != 0 {
		t.Error("an append has reached the vector's storage")
	}
	if copy(v.Edit(), []float64{0, 3}); !slices.Equal(v.Pattern(), []int32{1}) {
		t.Errorf("pattern %v after an edit", v.Pattern())
	}
}

func TestOperatorTakesAnyVectors(t *testing.T) {
	rng := rand.New(rand.NewPCG(7, 7))
	a, columns := mixedMatrix(rng, 9, 9), mat.NewDense(9, 2, randomSlice(rng, 18))
	for _, x := range []*mat.VecDense{columns.ColView(1).(*mat.VecDense), mat.NewVecDense(9, randomSlice(rng, 9))} {
		var want, fresh mat.VecDense
		want.MulVec(a.T(), x)
		sparse.Operator{A: a}.MulVecTo(&fresh, true, x)
		sparse.Operator{A: a}.MulVecTo(x, true, x)
		if !mat.EqualApprox(&fresh, &want, 1e-13) || !mat.EqualApprox(x, &want, 1e-13) {
			t.Errorf("got %v and %v, want %v", fresh, x, want)
		}
	}
}

// Entries of ±1 cancel, and come back, many times over in one product.
func TestSparseProductListsEachNonzeroOnce(t *testing.T) {
	rng := rand.New(rand.NewPCG(8, 8))
	signs := mat.NewDense(6, 200, nil)
	signs.Apply(func(int, int, float64) float64 { return float64(rng.IntN(3) - 1) }, signs)
	a, _ := sparse.FromMat(signs)
	x, y := sparse.NewVector(200), sparse.NewVector(6)
	for trial := range 200 {
		x.Reset()
		for range trial % 30 {
			x.Set(rng.IntN(200), 1)
		}
		y.SetDense(slices.Repeat([]float64{math.Copysign(0, -1)}, 6))
		y.Pattern()
		a.MulSparseTo(y, false, x)
		want := plainProduct(a, false, x.Values())
		nonzeros, _ := floats.Find(nil, func(v float64) bool { return v != 0 }, want, -1)
		same := func(i int32, j int) bool { return int(i) == j }
		if !slices.Equal(y.Values(), want) || !slices.EqualFunc(slices.Sorted(slices.Values(y.Pattern())), nonzeros, same) {
			t.Fatalf("trial %d: got %v at %v, want %v", trial, y.Values(), y.Pattern(), want)
		}
	}
}

func TestDenseProductOfSeveralKernelCalls(t *testing.T) {
	const n, width = 9000, 67
	rng := rand.New(rand.NewPCG(9, 9))
	a, x := mixedMatrix(rng, n, n), mat.NewDense(n, width, randomSlice(rng, n*width))
	got := mat.NewDense(n, width+1, randomSlice(rng, n*(width+1))).Slice(0, n, 0, width).(*mat.Dense)
	a.MulDenseTo(got, false, x)
	for _, j := range []int{0, width - 1} {
		if !floats.EqualApprox(mat.Col(nil, j, got), plainProduct(a, false, mat.Col(nil, j, x)), 1e-12) {
			t.Errorf("column %d is wrong", j)
		}
	}
}

func TestFromColumnList(t *testing.T) {
	column := func(index []int32, value ...float64) sparse.Column { return sparse.Column{Index: index, Value: value} }
	tidy, want := column([]int32{0, 2}, 1, 2), mat.NewDense(3, 2, []float64{1, 1, 0, 0, 2, 2})
	for _, c := range []sparse.Column{tidy, column([]int32{2, 0}, 2, 1), column([]int32{0, 1, 2}, 1, 0, 2), column([]int32{0, 2, 2}, 1, 1, 1)} {
		if a, err := sparse.FromColumnList(3, []sparse.Column{tidy, c}); err != nil || !mat.Equal(a, want) || a.Nonzeros() != 4 {
			t.Errorf("%v: %v", c, err)
		}
	}
	for _, c := range []sparse.Column{column([]int32{3}, 1), column([]int32{-1}, 1), column([]int32{0}), column([]int32{0}, math.NaN())} {
		if _, err := sparse.FromColumnList(3, []sparse.Column{c}); !errors.Is(err, sparse.ErrStructure) && !errors.Is(err, sparse.ErrNotFinite) {
			t.Errorf("%v: %v", c, err)
		}
	}
}

func TestProductsInPlaceAndIntoNothing(t *testing.T) {
	a, _ := sparse.FromMat(mat.NewDense(2, 2, []float64{2, 0, 1, 4}))
	d, x := mat.NewDense(2, 2, []float64{1, 2, 3, 4}), sparse.NewVector(2)
	if a.MulDenseTo(d, false, d); !slices.Equal(d.RawMatrix().Data, []float64{2, 4, 13, 18}) {
		t.Errorf("in place: %v", d.RawMatrix().Data)
	}
	var y sparse.Vector
	x.SetUnit(0)
	if a.MulSparseTo(&y, false, x); !slices.Equal(y.Values(), []float64{2, 1}) {
		t.Errorf("into an empty vector: %v", y.Values())
	}
}

func TestScalesThatUndoEachOther(t *testing.T) {
	for _, size := range []float64{0x1p-700, 0x1p700} {
		a, _ := sparse.FromTriplets(1, 1, []sparse.Triplet{{Value: size}})
		for _, scales := range [][2]float64{{size, 1 / size}, {1 / size, size}, {1 / size, 1 / size}} {
			want := size
			if scales[0] == scales[1] {
				want = 1 / size
			}
			if b, err := a.Scale(scales[:1], scales[1:]); err != nil || b.At(0, 0) != want {
				t.Errorf("%g scaled by %g: %v", size, scales, err)
			}
		}
	}
}
