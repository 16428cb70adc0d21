package pricing

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/blocklu/blocklu/internal/testkit/cputest"
	"github.com/blocklu/blocklu/internal/testkit/guard"
	"github.com/blocklu/blocklu/sparse"
)

// fixture makes guarded vectors of small integers, so that sums are exact.
type fixture struct {
	*testing.T
	*rand.Rand
	arena *guard.Arena
	n     int
}

func (f fixture) vector(least, most int) []float64 {
	v := make([]float64, f.n)
	for i := range v {
		v[i] = float64(least + f.IntN(most-least+1))
	}
	return guard.Copy(f.arena, v)
}

func (f fixture) equal(what string, got, want []float64) {
	f.Helper()
	if !slices.Equal(got, want) {
		f.Fatalf("%s, length %d:\ngot  %v\nwant %v", what, f.n, got, want)
	}
}

func eachLength(t *testing.T, long int, test func(fixture)) {
	cputest.EachISA(t, func(t *testing.T) {
		f := fixture{T: t, Rand: rand.New(rand.NewPCG(1, 2)), arena: guard.New(t)}
		for _, side := range guard.Sides {
			for n := 1; n <= 71; n++ {
				if f.n = n; n == 71 {
					f.n = long
				}
				f.arena.Reset(side, 0)
				if test(f); !f.arena.Intact() {
					t.Fatalf("length %d: a neighbour was written", f.n)
				}
			}
		}
	})
}

func TestDrain(t *testing.T) {
	eachLength(t, entryChunk+5, func(f fixture) {
		d, row := f.vector(-9, 9), f.vector(-9, 9)
		want := slices.Clone(d)
		for j, v := range row {
			want[j] -= 3 * v
		}
		Drain(d, row, 3)
		f.equal("d", d, want)
		f.equal("row", row, make([]float64, f.n))
	})
}

func TestScan(t *testing.T) {
	eachLength(t, 1024, func(f fixture) {
		row, move, d := f.vector(-4, 4), f.vector(-1, 1), f.vector(-9, 9)
		for _, limit := range []float64{0, 1.5, math.Inf(1)} {
			var want []int32
			for k := range row {
				if pivot := -row[k] * move[k]; pivot > 1 && d[k]*move[k]/pivot <= limit {
					want = append(want, int32(100+k))
				}
			}
			if got := Scan(guard.Copy(f.arena, make([]int32, f.n)), 100, row, move, d, -1, 1, limit); !slices.Equal(got, want) {
				f.Fatalf("length %d, limit %g: %v, want %v", f.n, limit, got, want)
			}
		}
	})
}

func TestStep(t *testing.T) {
	eachLength(t, entryChunk+5, func(f fixture) {
		r := Rows{f.vector(-9, 9), f.vector(-5, 0), f.vector(0, 5), f.vector(1, 9), f.vector(7, 7)}
		r.Lower[0], r.Upper[f.n/2] = math.Inf(-1), math.Inf(1)
		alpha, tau := f.vector(-2, 2), f.vector(-9, 9)
		x, weight, merit := make([]float64, f.n), make([]float64, f.n), make([]float64, f.n)
		for i, a := range alpha {
			x[i], weight[i] = r.X[i]-2*a, max(r.Weight[i]+3*a*a-a*tau[i], MinWeight)
			if v := max(r.Lower[i]-x[i], x[i]-r.Upper[i]); v > 1 {
				merit[i] = v * v / weight[i]
			}
		}
		(&Step{Primal: 2, Square: 3, Cross: -1, Tolerance: 1}).All(&r, alpha, tau)
		f.equal("x", r.X, x)
		f.equal("weight", r.Weight, weight)
		f.equal("merit", r.Merit, merit)
	})
}

func TestProducts(t *testing.T) {
	eachLength(t, 4*lineChunk+7, func(f fixture) {
		var entries []sparse.Triplet
		all := make([]int32, f.n)
		for j := range all {
			all[j] = int32(j)
			for range 1 + f.IntN(6) {
				entries = append(entries, sparse.Triplet{Row: f.IntN(f.n), Col: j, Value: float64(1 + f.IntN(9))})
			}
		}
		a, _ := sparse.FromTriplets(f.n, f.n, entries)
		x, want := f.vector(-9, 9), make([]float64, f.n)
		a.MulVecTo(want, true, x)

		var rows sparse.Column
		span, at := make([]Span, f.n), a.Transpose()
		for i := range span {
			c := at.Column(i)
			span[i] = Span{int32(len(rows.Index)), int32(len(rows.Index) + len(c.Index))}
			rows.Index, rows.Value = append(rows.Index, c.Index...), append(rows.Value, c.Value...)
		}
		got := f.vector(0, 0)
		AddRows(got, guard.Copy(f.arena, all), x, span, guard.Copy(f.arena, rows.Index), guard.Copy(f.arena, rows.Value))
		f.equal("by rows", got, want)
	})
}
