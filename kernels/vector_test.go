package kernels

import (
	"math"
	"slices"
	"testing"

	"github.com/blocklu/blocklu/internal/testkit/cputest"
)

var longVectors = []int{301, chunk + 1, 3*chunk + 5}

func TestDot(t *testing.T) {
	sweep(t, func(t *trial, n int) {
		x, y, want := t.vector(n), t.vector(n), 0.0
		for i := range x {
			want += x[i] * y[i]
		}
		t.equal("dot", []float64{Dot(x, y)}, []float64{want}, n)
	}, longVectors...)
}

// testPair checks an operation that maps each x[i], y[i] by itself.
func testPair(t *testing.T, op func(x, y []float64), one func(x, y float64) (float64, float64)) {
	sweep(t, func(t *trial, n int) {
		x, y := t.vector(n), t.vector(n)
		wantX, wantY := slices.Clone(x), slices.Clone(y)
		for i := range x {
			wantX[i], wantY[i] = one(x[i], y[i])
		}
		op(x, y)
		t.equal("x", x, wantX, 2)
		t.equal("y", y, wantY, 2)
	}, longVectors...)
}

func TestAxpy(t *testing.T) {
	testPair(t, func(x, y []float64) { Axpy(0.3, x, y) }, func(x, y float64) (float64, float64) { return x, y + 0.3*x })
}

func TestScale(t *testing.T) {
	testPair(t, func(x, _ []float64) { Scale(-0.7, x) }, func(x, y float64) (float64, float64) { return -0.7 * x, y })
}

func TestRotate(t *testing.T) {
	testPair(t, func(x, y []float64) { Rotate(x, y, 0.6, 0.8) },
		func(x, y float64) (float64, float64) { return 0.6*x + 0.8*y, 0.6*y - 0.8*x })
}

func TestEliminate(t *testing.T) {
	testPair(t, func(x, y []float64) { Eliminate(x, y, 0.3, false) }, func(x, y float64) (float64, float64) { return x, y + 0.3*x })
	testPair(t, func(x, y []float64) { Eliminate(x, y, 0.3, true) }, func(x, y float64) (float64, float64) { return y, x + 0.3*y })
}

func TestMaxAbs(t *testing.T) {
	sweep(t, func(t *trial, n int) {
		x, want, size := t.vector(n), -1, 0.0
		for i, v := range x {
			if math.Abs(v) > size || math.IsNaN(v) {
				want, size = i, math.Abs(v)
			}
		}
		got, magnitude := MaxAbs(x)
		if got != want {
			t.fail("index %d, want %d", got, want)
		}
		t.equal("magnitude", []float64{magnitude}, []float64{size}, -2)
	}, longVectors...)
}

func TestMaxAbsTakesTheFirst(t *testing.T) {
	cputest.EachISA(t, func(t *testing.T) {
		for _, n := range []int{1, 7, 75, chunk + 9} {
			for _, v := range []float64{-2, math.MaxFloat64, math.Inf(1), math.NaN()} {
				x := make([]float64, n)
				if i, size := MaxAbs(x); i != 0 || size != 0 {
					t.Fatalf("%d zeros: got %d, %g", n, i, size)
				}
				for i := n - 1; i >= 0; i -= 1 + n/100*40 {
					x[i], v = v, -v
					if got, _ := MaxAbs(x); got != i {
						t.Fatalf("length %d, value %g: index %d, want %d", n, v, got, i)
					}
				}
			}
		}
	})
}

func TestTransform(t *testing.T) {
	sweep(t, func(t *trial, n int) {
		a, y := t.matrix(n, 3), t.vector(n)
		wantA, wantY := a.clone(), slices.Clone(y)
		steps := make([]Step, 5+t.rng.IntN(4))
		for k := range steps {
			j, m := t.rng.IntN(a.Cols), t.scalar()
			c := [][4]float64{{1, 0, m, 1}, {0, 1, 1, m}, {0.6, 0.8, -0.8, 0.6}, {1, m, 0, 1}, {m, 1, 1, 0}}[k%5]
			steps[k] = []Step{
				Elimination(j, m, false), Elimination(j, m, true), Rotation(j, 0.6, 0.8),
				BackElimination(j, m, false), BackElimination(j, m, true),
			}[k%5]
			x := wantA.Col(j)
			for i := range x {
				x[i], wantY[i] = combination(c[0], x[i], c[1], wantY[i]), combination(c[2], x[i], c[3], wantY[i])
			}
		}
		Transform(a, y, steps)
		t.equal("A", a.Data, wantA.Data, 30)
		t.equal("y", y, wantY, 30)
	}, 191, 30_000, chunk+3)
}

// combination is a·x + b·y, where a zero coefficient leaves its term out.
func combination(a, x, b, y float64) float64 {
	switch {
	case a == 0:
		return b * y
	case b == 0:
		return a * x
	}
	return a*x + b*y
}
