package yblock_test

import (
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/blocklu/blocklu/internal/testkit/cputest"
	"github.com/blocklu/blocklu/internal/work"
	"github.com/blocklu/blocklu/sparse"
	"github.com/blocklu/blocklu/yblock"
)

func Example() {
	y, x := yblock.New(3), sparse.NewVector(3)
	for _, column := range [][]float64{{1, 0, 2}, {0, 3, 0}} {
		x.SetDense(column)
		if err := y.Append(x); err != nil {
			panic(err)
		}
	}
	x.SetDense([]float64{1, 1, 1})
	z := make([]float64, 2)
	y.MulTransVec(z, x) // z = Yᵀ·x
	y.SubMulVec(x, z)   // x −= Y·z
	fmt.Println(z, x.Values())
	// Output: [3 3] [-2 -8 -5]
}

// fill gives x small whole numbers, so that every product is exact.
func fill(rng *rand.Rand, x *sparse.Vector) []float64 {
	n := x.Len()
	x.Reset()
	for range []int{0, 1, 2, 5, n / 20, n / 2, 2 * n}[rng.IntN(7)] {
		x.Set(rng.IntN(n), float64(rng.IntN(9)-4))
	}
	values := slices.Clone(x.Values())
	switch rng.IntN(4) {
	case 0:
		x.SetDense(values)
	case 1:
		x.Pattern()
	}
	return values
}

func TestAgainstDenseColumns(t *testing.T) {
	cputest.EachISA(t, func(t *testing.T) {
		rng := rand.New(rand.NewPCG(1, 1))
		y, steps := new(yblock.Block), 200
		if testing.Short() {
			steps = 30
		}
		for _, n := range []int{1, 2, 7, 64, 65, 301, 4099} {
			y.Reset(n)
			x, want := sparse.NewVector(n), [][]float64(nil)
			for range min(steps, 750*steps/n) {
				switch k, j := len(want), rng.IntN(len(want)+1); {
				case j == k || rng.IntN(2) == 0:
					want = append(want, fill(rng, x))
					if err := y.Append(x); err != nil {
						t.Fatal(err)
					}
				case rng.IntN(3) > 0:
					want[j] = fill(rng, x)
					if err := y.Replace(j, x); err != nil {
						t.Fatal(err)
					}
				default:
					y.Delete(j)
					want[j] = want[k-1]
					want = want[:k-1]
				}
				check(t, rng, y, x, want)
			}
		}
	})
}

func check(t *testing.T, rng *rand.Rand, y *yblock.Block, x *sparse.Vector, columns [][]float64) {
	t.Helper()
	values, i := fill(rng, x), rng.IntN(x.Len())
	products, row, z := make([]float64, len(columns)), make([]float64, len(columns)), make([]float64, len(columns))
	y.MulTransVec(products, x)
	y.Row(row, i)
	want := slices.Clone(values)
	for j, column := range columns {
		if dot := floats.Dot(column, values); products[j] != dot || row[j] != column[i] || j == 0 && y.Dot(j, x) != dot {
			t.Fatalf("column %d: product %g, want %g; entry %g, want %g", j, products[j], dot, row[j], column[i])
		}
		if rng.IntN(len(columns)) < 2 {
			z[j] = float64(rng.IntN(5) - 2)
			floats.AddScaled(want, -z[j], column)
		}
	}
	y.SubMulVec(x, z)
	if !floats.Equal(x.Values(), want) || len(x.Pattern()) != floats.Count(func(v float64) bool { return v != 0 }, want) {
		t.Fatalf("x − Y·z is %v with pattern %v, want %v", x.Values(), x.Pattern(), want)
	}
}

func TestNotFinite(t *testing.T) {
	cputest.EachISA(t, func(t *testing.T) {
		y, x, z := yblock.New(6), sparse.NewVector(6), []float64{math.Inf(1)}
		x.SetDense([]float64{0, 0, 0, 0, 1, 2})
		if err := y.Append(x); err != nil {
			t.Fatal(err)
		}
		x.Reset()
		y.SubMulVec(x, z)
		if err := y.Replace(0, x); !errors.Is(err, sparse.ErrNotFinite) {
			t.Errorf("a column with infinities gave %v", err)
		}
		// Neither the block nor the vector keeps any trace.
		x.SetDense([]float64{1, 1, 1, 1, 1, 1})
		if y.MulTransVec(z, x); z[0] != 3 || y.Nonzeros() != 2 {
			t.Errorf("product %g with %d nonzeros, want 3 and 2", z[0], y.Nonzeros())
		}
	})
}

func TestEndlessReplacementDoesNotAllocate(t *testing.T) {
	y, x := yblock.New(100), sparse.NewVector(100)
	x.SetDense(slices.Repeat([]float64{1}, 100))
	churn := func() {
		for range 500 {
			if err := y.Append(x); err != nil {
				t.Fatal(err)
			}
			if _, k := y.Dims(); k > 10 {
				y.Delete(0)
			}
		}
	}
	if allocs := testing.AllocsPerRun(3, churn); allocs != 0 {
		t.Errorf("%g allocations", allocs)
	}
}

func TestZeroValues(t *testing.T) {
	var y yblock.Block
	if err := y.Append(new(sparse.Vector)); err != nil {
		t.Fatal(err)
	}
	z := []float64{math.Inf(1)}
	y.SubMulVec(new(sparse.Vector), z)
	y.MulTransVec(z, new(sparse.Vector))
	if dot := y.Dot(0, new(sparse.Vector)); z[0] != 0 || dot != 0 {
		t.Errorf("empty products gave %g and %g", z[0], dot)
	}
}

func TestASparseVectorReadsOnlyItsRows(t *testing.T) {
	const rows, cols = 5000, 200
	y, x, z := yblock.New(rows), sparse.NewVector(rows), make([]float64, cols)
	for j := range cols {
		x.Reset()
		for k := range 3 {
			x.Set((j*25+k*401)%rows, 1)
		}
		if err := y.Append(x); err != nil {
			t.Fatal(err)
		}
	}
	state := (*work.Vector)(x).State()
	for range 2 { // the first may build the index
		state.Work = 0
		y.MulTransVec(z, x)
	}
	if z[cols-1] != 3 || state.Work > int64(y.Nonzeros()) {
		t.Errorf("product %g for the work %d, with %d entries stored", z[cols-1], state.Work, y.Nonzeros())
	}
}
