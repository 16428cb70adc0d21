package denselu

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/blocklu/blocklu/internal/testkit/cputest"
	"github.com/blocklu/blocklu/kernels"
)

func random(rng *rand.Rand, rows, cols int) kernels.Matrix {
	a := kernels.NewMatrix(rows+3, cols)
	for i := range a.Data {
		a.Data[i] = rng.NormFloat64()
	}
	return a.View(1, 0, rows, cols)
}

func identity(n int) []int32 {
	p := make([]int32, n)
	for i := range p {
		p[i] = int32(i)
	}
	return p
}

// checkFactor factorizes a copy of a and compares L·U with P·A·Q.
func checkFactor(t *testing.T, a kernels.Matrix, wantRank int) {
	t.Helper()
	f := a
	f.Data = slices.Clone(a.Data)
	p, q := identity(a.Rows), identity(a.Cols)
	rank := Factor(f, p, q, 1e-9, 1)
	if rank != wantRank {
		t.Fatalf("%d×%d: rank %d, want %d", a.Rows, a.Cols, rank, wantRank)
	}
	if !slices.Equal(slices.Sorted(slices.Values(p)), identity(a.Rows)) || !slices.Equal(slices.Sorted(slices.Values(q)), identity(a.Cols)) {
		t.Fatalf("not permutations: %v, %v", p, q)
	}
	for j := range a.Cols {
		u := f.Col(j)
		for i := range a.Rows {
			sum := 0.0
			if i <= j && i < rank {
				sum = u[i]
			} else if math.Abs(u[i]) > 1+1e-15 || j >= rank && u[i] != 0 {
				t.Fatalf("%d×%d: entry (%d, %d) outside U is %g", a.Rows, a.Cols, i, j, u[i])
			}
			for k := range min(i, j+1, rank) {
				sum += f.Data[i+k*f.Stride] * u[k]
			}
			if want := a.Col(int(q[j]))[p[i]]; !(math.Abs(sum-want) < 1e-11) {
				t.Fatalf("%d×%d: (L·U)(%d, %d) = %g, want %g", a.Rows, a.Cols, i, j, sum, want)
			}
		}
	}
}

func TestEveryShape(t *testing.T) {
	cputest.EachISA(t, func(t *testing.T) {
		rng := rand.New(rand.NewPCG(1, 1))
		sizes := []int{0, 1, 2, 3, 7, 8, 9, 21, 38, 64, 67, 141}
		if testing.Short() {
			sizes = []int{0, 1, 9, 23, 73}
		}
		for _, m := range sizes {
			for _, n := range sizes {
				checkFactor(t, random(rng, m, n), min(m, n))
			}
		}
	})
}

func TestDependentColumns(t *testing.T) {
	cputest.EachISA(t, func(t *testing.T) {
		rng := rand.New(rand.NewPCG(2, 2))
		trials, most := 30, 120
		if testing.Short() {
			trials, most = 5, 40
		}
		for range trials {
			m, n := 1+rng.IntN(most), 1+rng.IntN(most)
			a, independent, share := random(rng, m, n), n, rng.Float64()
			for j := range n {
				if rng.Float64() < share {
					independent--
					clear(a.Col(j))
					if j > 0 {
						kernels.Axpy(0.75, a.Col(rng.IntN(j)), a.Col(j))
					}
				}
			}
			checkFactor(t, a, min(m, independent))
		}
	})
}

func TestSubnormalPivotAndNaN(t *testing.T) {
	a := kernels.Matrix{Rows: 2, Cols: 1, Stride: 2, Data: []float64{0x1p-1070, 0x1p-1071}}
	if rank := Factor(a, identity(2), identity(1), 0, 1); rank != 1 || a.Data[1] != 0.5 {
		t.Errorf("rank %d and multiplier %g, want 1 and 0.5", rank, a.Data[1])
	}
	a.Data = []float64{1, math.NaN()}
	if Factor(a, identity(2), identity(1), 0, 1); !math.IsNaN(a.Data[0]) {
		t.Errorf("pivot %g hides the NaN", a.Data[0])
	}
}

func TestThreadsChangeNothing(t *testing.T) {
	if testing.Short() {
		t.Skip("threads start only on a large matrix")
	}
	const n = 703
	a := random(rand.New(rand.NewPCG(3, 3)), n, n)
	b := a
	b.Data = slices.Clone(a.Data)
	Factor(a, identity(n), identity(n), 0, 1)
	Factor(b, identity(n), identity(n), 0, 3)
	if !slices.Equal(a.Data, b.Data) {
		t.Error("three threads and one give different factors")
	}
}

func TestNoAllocation(t *testing.T) {
	a, p, q := random(rand.New(rand.NewPCG(4, 4)), 90, 90), identity(90), identity(90)
	if n := testing.AllocsPerRun(2, func() { Factor(a, p, q, 0, 1) }); n != 0 {
		t.Errorf("%g allocations", n)
	}
}
