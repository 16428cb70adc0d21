package kernels

import (
	"math"
	"slices"
	"testing"

	"github.com/blocklu/blocklu/internal/testkit/guard"
)

// shape returns a number of rows and columns for size n. The long sizes give
// every way of cutting an operation: by columns, by rows, and both.
func (t *trial) shape(n int) (rows, cols int) {
	switch {
	case n <= 70:
		return n, t.rng.IntN(12)
	case n < 1000:
		return n, 2*chunk/n + 7
	}
	return n, 1 + 5*chunk/n
}

var longMatrices = []int{301, 9001, 30_001, 5*chunk + 3}

func TestSubMulVec(t *testing.T) {
	sweep(t, func(t *trial, size int) {
		m, n := t.shape(size)
		a, y, z := t.matrix(m, n), t.vector(m), t.vector(n)
		want := slices.Clone(y)
		for j := range n {
			for i := range m {
				want[i] -= *a.at(i, j) * z[j]
			}
		}
		SubMulVec(y, a, z)
		t.equal("y", y, want, n)
	}, longMatrices...)
}

func TestMulTransVec(t *testing.T) {
	sweep(t, func(t *trial, size int) {
		m, n := t.shape(size)
		a, x, z := t.matrix(m, n), t.vector(m), t.vector(n)
		want := make([]float64, n)
		for j := range n {
			for i := range m {
				want[j] += *a.at(i, j) * x[i]
			}
		}
		MulTransVec(z, a, x)
		t.equal("z", z, want, m)
	}, longMatrices...)
}

func TestRankOne(t *testing.T) {
	sweep(t, func(t *trial, size int) {
		m, n := t.shape(size)
		a, x, y := t.matrix(m, n), t.vector(m), t.vector(n)
		want := a.clone()
		for j := range n {
			for i := range m {
				*want.at(i, j) += -0.3 * x[i] * y[j]
			}
		}
		RankOne(a, -0.3, x, y)
		t.equal("A", a.Data, want.Data, 2)
	}, longMatrices...)
}

func testBlock(t *testing.T, trans bool) {
	sweep(t, func(t *trial, m int) {
		n, k := t.rng.IntN(20), t.rng.IntN(7)
		switch m {
		case 71:
			n, k = 15, blockDepth+2
		case blockRows + 5:
			n, k = blockCols+3, 5
		}
		c, a, b, op := t.matrix(m, n), t.matrix(m, k), t.matrix(k, n), SubMul
		entry := b.at
		if trans {
			b, op = t.matrix(n, k), SubMulTrans
			entry = func(p, j int) *float64 { return b.at(j, p) }
		}
		want := c.clone()
		for j := range n {
			for p := range k {
				factor := *entry(p, j)
				for i := range m {
					*want.at(i, j) -= *a.at(i, p) * factor
				}
			}
		}
		op(c, a, b)
		t.equal("C", c.Data, want.Data, k)
	}, 71, blockRows+5)
}

func TestSubMul(t *testing.T)      { testBlock(t, false) }
func TestSubMulTrans(t *testing.T) { testBlock(t, true) }

// triangle returns a well-conditioned triangle with poison wherever a solve has
// no business.
func (t *trial) triangle(n int, lower bool, d Diagonal) Matrix {
	a := t.matrix(n, n)
	for j := range n {
		for i, v := range a.Col(j) {
			switch {
			case i == j && d == NonUnit:
				v = 2 + t.scalar()
			case i == j || (i > j) != lower:
				v = guard.Poison
			default:
				v /= float64(n)
			}
			*a.at(i, j) = v
		}
	}
	return a
}

func testSolve(t *testing.T, solve func(Matrix, []float64, Diagonal), lower, trans bool) {
	sweep(t, func(t *trial, n int) {
		d := Diagonal(t.rng.IntN(2) == 0)
		a, x := t.triangle(n, lower, d), t.vector(n)
		want, order := slices.Clone(x), make([]int, n)
		for i := range order {
			order[i] = i
		}
		if lower == trans {
			slices.Reverse(order)
		}
		for done, i := range order {
			for _, j := range order[:done] {
				if trans {
					want[i] -= *a.at(j, i) * want[j]
				} else {
					want[i] -= *a.at(i, j) * want[j]
				}
			}
			if d == NonUnit {
				want[i] /= *a.at(i, i)
			}
		}
		solve(a, x, d)
		t.equal("x", x, want, int(math.Sqrt(float64(n)))+4)
	}, 135, maxTriangle+71)
}

func TestSolveLower(t *testing.T)      { testSolve(t, SolveLower, true, false) }
func TestSolveLowerTrans(t *testing.T) { testSolve(t, SolveLowerTrans, true, true) }
func TestSolveUpper(t *testing.T)      { testSolve(t, SolveUpper, false, false) }
func TestSolveUpperTrans(t *testing.T) { testSolve(t, SolveUpperTrans, false, true) }
