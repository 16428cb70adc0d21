package sparse_test

import (
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/blocklu/blocklu/sparse"
)

func Example() {
	a, err := sparse.FromTriplets(2, 3, []sparse.Triplet{
		{Row: 0, Col: 0, Value: 1},
		{Row: 1, Col: 2, Value: 5},
		{Row: 0, Col: 0, Value: 2}, // repeated entries are summed
	})
	if err != nil {
		panic(err)
	}
	fmt.Println(mat.Formatted(a))

	x := sparse.NewVector(2)
	x.SetColumn(a.Column(2))
	fmt.Println(x.Values(), x.Pattern())
	// Output:
	// ⎡3  0  0⎤
	// ⎣0  0  5⎦
	// [0 5] [1]
}

func TestConstructorsAgreeWithDense(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	for range 200 {
		m, n := 1+rng.IntN(8), 1+rng.IntN(8)
		want := mat.NewDense(m, n, nil)
		var entries []sparse.Triplet
		start, index, value := []int32{0}, []int32(nil), []float64(nil)
		for j := range n {
			for range rng.IntN(2 * m) {
				e := sparse.Triplet{Row: rng.IntN(m), Col: j, Value: float64(rng.IntN(5) - 2)}
				want.Set(e.Row, j, want.At(e.Row, j)+e.Value)
				entries, index, value = append(entries, e), append(index, int32(e.Row)), append(value, e.Value)
			}
			start = append(start, int32(len(index)))
		}
		rng.Shuffle(len(entries), func(i, j int) { entries[i], entries[j] = entries[j], entries[i] })
		check := func(want mat.Matrix) func(*sparse.Matrix, error) {
			return func(a *sparse.Matrix, err error) {
				t.Helper()
				if err != nil || !mat.Equal(a, want) || !mat.Equal(a.Transpose(), want.T()) {
					t.Fatalf("got %v, %v; want\n%v", a, err, mat.Formatted(want))
				}
				a.DoNonZero(func(i, j int, v float64) {
					if v == 0 {
						t.Fatalf("a zero is stored at (%d, %d)", i, j)
					}
				})
				checkProducts(t, a, rng)
			}
		}
		check(want)(sparse.FromTriplets(m, n, entries))
		check(want)(sparse.FromColumns(m, n, start, index, value))
		check(want.T())(sparse.FromRows(n, m, start, index, value))
		check(want)(sparse.FromMat(want))
		a, _ := sparse.FromMat(want)
		check(want)(sparse.FromMat(a))
		check(want.T())(sparse.FromMat(a.T()))
	}
}

func checkProducts(t *testing.T, a *sparse.Matrix, rng *rand.Rand) {
	t.Helper()
	for trans, op := range []mat.Matrix{a, a.T()} {
		m, n := op.Dims()
		x, got := make([]float64, n), make([]float64, m)
		for i := range x {
			x[i] = float64(rng.IntN(7) - 3)
		}
		var want mat.VecDense
		want.MulVec(mat.DenseCopyOf(op), mat.NewVecDense(n, x))
		if a.MulVecTo(got, trans == 1, x); !floats.Equal(got, want.RawVector().Data) {
			t.Fatalf("product %v, want %v", got, want.RawVector().Data)
		}
	}
}

func TestBadDataIsNamed(t *testing.T) {
	var entry *sparse.EntryError
	_, err := sparse.FromRows(2, 3, []int32{0, 0, 1}, []int32{2}, []float64{math.NaN()})
	if !errors.Is(err, sparse.ErrNotFinite) || !errors.As(err, &entry) || entry.Row != 1 || entry.Col != 2 {
		t.Errorf("NaN: %v", err)
	}
	huge := sparse.Triplet{Value: math.MaxFloat64}
	if _, err := sparse.FromTriplets(1, 1, []sparse.Triplet{huge, huge}); !errors.Is(err, sparse.ErrNotFinite) {
		t.Errorf("overflowing sum: %v", err)
	}
	if _, err := sparse.FromTriplets(1, 1, []sparse.Triplet{{Row: 1}}); !errors.Is(err, sparse.ErrStructure) {
		t.Errorf("row out of range: %v", err)
	}
	if _, err := sparse.FromColumns(2, 2, []int32{0, 2, 1}, []int32{0}, []float64{1}); !errors.Is(err, sparse.ErrStructure) {
		t.Errorf("falling starts: %v", err)
	}
	if _, err := sparse.FromTriplets(math.MaxInt32, 1, nil); !errors.Is(err, sparse.ErrTooLarge) {
		t.Errorf("huge shape: %v", err)
	}
}

func TestVectorKnowsItsNonzeros(t *testing.T) {
	rng := rand.New(rand.NewPCG(2, 2))
	for _, n := range []int{1, 63, 64, 200, 9000} {
		var x, y sparse.Vector
		x.Resize(n)
		y.Resize(n)
		want := make([]float64, n)
		for range 300 {
			i, v := rng.IntN(n), float64(rng.IntN(3)-1)
			switch rng.IntN(12) {
			case 0:
				x.SetUnit(i)
				clear(want)
				want[i] = 1
			case 1:
				want[i] = v
				x.SetDense(want)
			case 2:
				x.AddColumn(-1, sparse.Column{Index: []int32{int32(i)}, Value: []float64{v}})
				want[i] -= v
			case 3:
				y.CopyFrom(&x)
				x, y = y, x
			case 4, 5:
				var nonzeros []int32
				for i, v := range want {
					if v != 0 {
						nonzeros = append(nonzeros, int32(i))
					}
				}
				if got := slices.Sorted(slices.Values(x.Pattern())); !slices.Equal(got, nonzeros) {
					t.Fatalf("pattern %v, want %v", got, nonzeros)
				}
			default:
				x.Set(i, v)
				want[i] = v
			}
			if !mat.Equal(&x, mat.NewVecDense(n, want)) {
				t.Fatalf("values %v, want %v", x.Values(), want)
			}
		}
	}
}

func TestZeroVectorIsEmpty(t *testing.T) {
	var x, y sparse.Vector
	x.CopyFrom(&y)
	if x.Len() != 0 || len(x.Pattern()) != 0 {
		t.Errorf("length %d, pattern %v", x.Len(), x.Pattern())
	}
}
