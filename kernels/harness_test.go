package kernels

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/blocklu/blocklu/internal/testkit/cputest"
	"github.com/blocklu/blocklu/internal/testkit/guard"
)

// trial makes guarded random operands for one call, and compares results.
type trial struct {
	*testing.T
	rng   *rand.Rand
	arena *guard.Arena
	n     int
	side  guard.Side
	gap   int
	// special, if not zero, replaces one value of every operand.
	special float64
}

func newTrial(t *testing.T) *trial {
	return &trial{T: t, rng: rand.New(rand.NewPCG(1, 2)), arena: guard.New(t)}
}

func (t *trial) run(n int, side guard.Side, gap int, f func(*trial, int)) {
	t.n, t.side, t.gap = n, side, gap
	t.arena.Reset(side, gap)
	f(t, n)
	if !t.arena.Intact() {
		t.fail("memory next to an operand was changed")
	}
}

// sweep calls f for every length 0–70 at every offset 0–7 from a page on either
// side; then with NaNs and infinities in the operands; then for the long lengths.
// The short form keeps the offset 0, at which the slices touch the page.
func sweep(t *testing.T, f func(t *trial, n int), long ...int) {
	sweepOn(t, cputest.EachISA, f, long...)
}

func sweepOn(t *testing.T, each func(*testing.T, func(*testing.T)), f func(t *trial, n int), long ...int) {
	gaps := 8
	if testing.Short() {
		gaps, long = 1, long[:min(1, len(long))]
	}
	each(t, func(t *testing.T) {
		tr := newTrial(t)
		for n := range 71 {
			for _, side := range guard.Sides {
				for gap := range gaps {
					tr.run(n, side, gap, f)
				}
			}
			for _, tr.special = range []float64{math.NaN(), math.Inf(-1)} {
				tr.run(n, guard.After, 0, f)
			}
			tr.special = 0
		}
		for _, n := range long {
			tr.run(n, guard.After, 0, f)
		}
	})
}

func (t *trial) fail(format string, args ...any) {
	t.Helper()
	t.Fatalf("size %d, page %v, offset %d, special %g: %s", t.n, t.side, t.gap, t.special, fmt.Sprintf(format, args...))
}

func (t *trial) scalar() float64 { return float64(int32(t.rng.Uint32())|1) / (1 << 31) }

func (t *trial) vector(n int) []float64 {
	x := guard.Copy(t.arena, make([]float64, n))
	for i := range x {
		x[i] = t.scalar()
	}
	if t.special != 0 && n > 0 {
		x[t.rng.IntN(n)] = t.special
	}
	return x
}

// matrix has poison between its columns, and ends with its last entry.
func (t *trial) matrix(rows, cols int) Matrix {
	a := Matrix{Rows: rows, Cols: cols, Stride: rows + t.rng.IntN(3)}
	if rows > 0 && cols > 0 {
		a.Data = t.vector((cols-1)*a.Stride + rows)
	}
	for start := 0; start+a.Stride < len(a.Data); start += a.Stride {
		for i := rows; i < a.Stride; i++ {
			a.Data[start+i] = guard.Poison
		}
	}
	return a
}

// equal compares values that are sums of about terms products of size one.
func (t *trial) equal(what string, got, want []float64, terms int) {
	t.Helper()
	tol := 4e-16 * float64(terms+2)
	for i, w := range want {
		g := got[i]
		switch {
		case math.Float64bits(g) == math.Float64bits(w):
		case math.IsNaN(g) && math.IsNaN(w) && math.Float64bits(w) != math.Float64bits(guard.Poison):
		case !math.IsInf(w, 0) && math.Abs(g-w) <= tol*(1+math.Abs(w)):
		default:
			t.fail("%s[%d] = %g, want %g", what, i, g, w)
		}
	}
}

func (a Matrix) at(i, j int) *float64 { return &a.Data[i+j*a.Stride] }

func (a Matrix) clone() Matrix {
	a.Data = slices.Clone(a.Data)
	return a
}
