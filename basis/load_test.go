package basis_test

import (
	"flag"
	"math"
	"math/rand/v2"
	"runtime"
	"testing"

	"github.com/blocklu/blocklu/basis"
	"github.com/blocklu/blocklu/internal/tool/residual"
	"github.com/blocklu/blocklu/sparse"
)

var everyMethod = flag.Bool("every-method", false, "make the million updates by every method, not just auto")

func liveHeap() uint64 {
	var m runtime.MemStats
	runtime.GC()
	runtime.ReadMemStats(&m)
	return m.HeapAlloc
}

// matrixOf returns the square matrix with the given columns.
func matrixOf(t *testing.T, cols []sparse.Column) *sparse.Matrix {
	var entries []sparse.Triplet
	for p, c := range cols {
		for k, i := range c.Index {
			entries = append(entries, sparse.Triplet{Row: int(i), Col: p, Value: c.Value[k]})
		}
	}
	a, err := sparse.FromTriplets(len(cols), len(cols), entries)
	must(t, err)
	return a
}

func TestAMillionUpdates(t *testing.T) {
	if testing.Short() {
		t.Skip("long")
	}
	eachMethod(t, func(t *testing.T, opts basis.Options) {
		if opts.Method != basis.Auto && !*everyMethod {
			t.Skip("needs -every-method")
		}
		const m, tenth = 60, 100_000
		rng := rand.New(rand.NewPCG(1, 6))
		b, cols, x := basis.Identity(m, opts), slacks(m), sparse.NewVector(m)
		pool := make([]sparse.Column, 4*m)
		for q := range pool {
			pool[q] = randomColumn(rng, m, 2+q%4)
		}
		var worst [10]float64
		var heap [10]uint64
		for k := range 10 * tenth {
			q, p := rng.IntN(len(pool)), 0
			must(t, b.SolveColumn(x, pool[q]))
			for _, i := range x.Pattern() {
				if math.Abs(x.AtVec(int(i)))*(1+rng.Float64()) > 1.5*math.Abs(x.AtVec(p)) {
					p = int(i)
				}
			}
			must(t, b.Replace(p, pool[q]))
			cols[p], pool[q] = pool[q], cols[p]
			if k%997 == 0 {
				a := matrixOf(t, cols)
				rhs := residual.Consistent(a)
				x.SetDense(rhs)
				must(t, b.Solve(x, x))
				worst[k/tenth] = max(worst[k/tenth], residual.BackwardError(a, x.Values(), rhs))
			}
			if (k+1)%tenth == 0 {
				heap[k/tenth] = liveHeap()
			}
		}
		t.Logf("by tenths of the run: backward error %.0e, live heap %d", worst, heap)
		// Buffers still grow at each new record of fill, by some kilobytes. A leak of a
		// tenth of a byte an update would show.
		for k := range worst {
			if !(worst[k] <= 1e-11) || heap[k] > heap[0]+9*tenth/10 {
				t.Errorf("tenth %d: backward error %g, heap %d after %d", k+1, worst[k], heap[k], heap[0])
			}
		}
	})
}
