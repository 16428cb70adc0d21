package kernels

import (
	"errors"
	"math"
	"slices"
	"testing"

	"github.com/blocklu/blocklu/internal/testkit/cputest"
	"github.com/blocklu/blocklu/internal/testkit/guard"
)

// packed returns n entries in random order, and a dense vector to go with them.
// The storage of the entries is guarded too.
func (t *trial) packed(n int) (*Packed, []float64) {
	length := n + t.rng.IntN(9)
	index := make([]int32, n)
	for k, i := range t.rng.Perm(length)[:n] {
		index[k] = int32(i)
	}
	return &Packed{length, guard.Copy(t.arena, index), t.vector(n)}, t.vector(length)
}

func sweepPacked(t *testing.T, f func(t *trial, p *Packed, x []float64)) {
	sweepOn(t, cputest.EachPath, func(t *trial, n int) {
		p, x := t.packed(n)
		f(t, p, x)
	}, packedChunk+3, chunk+21)
}

func TestGather(t *testing.T) {
	sweepPacked(t, func(t *trial, p *Packed, x []float64) {
		var want []float64
		for _, i := range p.index {
			want = append(want, x[i])
		}
		p.Gather(x)
		t.equal("value", p.Values(), want, -2)
	})
}

func TestScatter(t *testing.T) {
	sweepPacked(t, func(t *trial, p *Packed, x []float64) {
		want := slices.Clone(x)
		for k, i := range p.index {
			want[i] = p.value[k]
		}
		p.Scatter(x)
		t.equal("x", x, want, -2)
	})
}

func TestPackedDot(t *testing.T) {
	sweepPacked(t, func(t *trial, p *Packed, x []float64) {
		want := 0.0
		for k, i := range p.index {
			want += p.value[k] * x[i]
		}
		t.equal("dot", []float64{p.Dot(x)}, []float64{want}, len(x))
	})
}

func TestPackedAxpy(t *testing.T) {
	sweepPacked(t, func(t *trial, p *Packed, y []float64) {
		want := slices.Clone(y)
		for k, i := range p.index {
			want[i] += 0.3 * p.value[k]
		}
		p.Axpy(0.3, y)
		t.equal("y", y, want, 2)
	})
}

func TestFind(t *testing.T) {
	sweep(t, func(t *trial, n int) {
		p, _ := t.packed(n)
		for i := -1; i <= p.n; i += 1 + n/100*11 {
			if got, want := p.Find(i), slices.Index(p.index, int32(i)); got != want {
				t.fail("index %d found at %d, want %d", i, got, want)
			}
		}
		clear(p.index[n/2:])
		if got, want := Find(p.index, 0), slices.Index(p.index, 0); got != want {
			t.fail("first of several found at %d, want %d", got, want)
		}
	}, longVectors...)
}

func TestCompress(t *testing.T) {
	sweep(t, func(t *trial, n int) {
		x, tol := t.vector(n), []float64{0, 0.2, 0.5, 0.9, 2}[t.rng.IntN(5)]
		if n > 2 {
			x[n/2], x[n/3] = -tol, 0
		}
		p := &Packed{n, guard.Copy(t.arena, make([]int32, n)), t.vector(n)}
		var want Packed
		for i, v := range x {
			if math.Abs(v) > tol || math.IsNaN(v) {
				want.index, want.value = append(want.index, int32(i)), append(want.value, v)
			}
		}
		p.Compress(x, tol)
		if !slices.Equal(p.index, want.index) || len(p.value) != len(want.value) {
			t.fail("kept %d entries, want %d, or the wrong ones", len(p.index), len(want.index))
		}
		t.equal("value", p.value, want.value, -2)
	}, longVectors...)
}

func TestBadIndicesAreRefused(t *testing.T) {
	for _, index := range [][]int32{{1, 1}, {3, 0, 3}, {4}, {2, -1}, {math.MinInt32}, {0, math.MaxInt32}} {
		if _, err := NewPacked(4, index, make([]float64, len(index))); !errors.Is(err, ErrIndex) {
			t.Errorf("%v: error %v", index, err)
		}
	}
}

func TestPackedOwnsItsIndices(t *testing.T) {
	index := []int32{3, 0}
	p, err := NewPacked(4, index, []float64{1, 2})
	if err != nil {
		t.Fatal(err)
	}
	index[0] = 1 << 30
	x := make([]float64, p.Len())
	if p.Scatter(x); !slices.Equal(x, []float64{2, 0, 0, 1}) {
		t.Errorf("scattered %v", x)
	}
}
