package linked

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/blocklu/blocklu/internal/elimination/markowitz"
	"github.com/blocklu/blocklu/internal/testkit/cputest"
	"github.com/blocklu/blocklu/internal/work"
	"github.com/blocklu/blocklu/sparse"
)

// trial is a diagonally dominant matrix with its factors, checked by residuals.
type trial struct {
	*testing.T
	rng     *rand.Rand
	cols    []sparse.Column
	scales  []float64
	borders bool
	f       Factors
	x       *work.Vector
}

const drop = 1e-30

func (t *trial) column(p, others int) sparse.Column {
	c := sparse.Column{Index: []int32{int32(p)}, Value: []float64{float64(2*others + 1)}}
	for range t.rng.IntN(others + 1) {
		if i := t.rng.Int32N(int32(len(t.cols))); !slices.Contains(c.Index, i) {
			c.Index, c.Value = append(c.Index, i), append(c.Value, 2*t.rng.Float64()-1)
		}
	}
	return c
}

func newTrial(test *testing.T, m, others, room int, scaled bool) *trial {
	t := &trial{T: test, rng: rand.New(rand.NewPCG(uint64(m), 1)), cols: make([]sparse.Column, m), x: work.New(m, 1)}
	for p := range t.cols {
		t.cols[p] = t.column(p, others)
		if scaled {
			t.scales = append(t.scales, math.Ldexp(1, t.rng.IntN(5)))
		}
	}
	cols := slices.Clone(t.cols)
	for p := range t.scales {
		cols[p].Value = slices.Clone(cols[p].Value)
		for k, i := range cols[p].Index {
			cols[p].Value[k] *= t.scales[i]
		}
	}
	var engine markowitz.Factorizer
	t.f.Reset(engine.Factorize(m, cols, markowitz.Options{KeepCorner: true}), t.scales, room, nil)
	return t
}

// finish completes a solve, and checks it against the dense right-hand side.
func (t *trial) finish(trans bool, rhs []float64) {
	t.Helper()
	outcome := t.f.Finish(trans, t.x)
	x, residual, nonzeros := t.x.Values(), slices.Clone(rhs), 0
	for p, c := range t.cols {
		nonzeros += work.Bit(x[p] != 0)
		if trans {
			residual[p] -= c.Dot(x)
			continue
		}
		for k, i := range c.Index {
			residual[i] -= c.Value[k] * x[p]
		}
	}
	if i := slices.IndexFunc(residual, func(r float64) bool { return !(math.Abs(r) < 1e-10) }); i >= 0 {
		t.Fatalf("transposed %v: residual %g at %d", trans, residual[i], i)
	}
	if len(t.x.List()) != nonzeros {
		t.Fatalf("%d nonzeros, %d listed", nonzeros, len(t.x.List()))
	}
	if largest := floats.Norm(x, math.Inf(1)); !trans && !(outcome.Largest > 0.99*largest) {
		t.Fatalf("the largest magnitude is %g, not %g", largest, outcome.Largest)
	}
}

func (t *trial) replace(p int, c sparse.Column) {
	rhs := make([]float64, len(t.cols))
	rhs[p] = 1
	t.f.LoadTrans(p, 1)
	t.f.Begin(true, drop)
	t.f.Stage(true)
	t.finish(true, rhs)

	for k, i := range c.Index {
		rhs[i] = c.Value[k]
	}
	t.f.LoadColumn(c.Index, c.Value)
	t.f.Begin(false, drop)
	t.f.Stage(false)
	pivot := t.f.Product(false)
	t.finish(false, rhs)
	if want := t.x.Values()[p]; !(math.Abs(pivot-want) < 1e-10) {
		t.Fatalf("the half-way results give the pivot %g, want %g", pivot, want)
	}
	if t.cols[p] = c; t.borders {
		t.f.Border(p, t.f.Scale(p)/pivot)
	} else {
		t.f.Replace(p, t.f.Scale(p)/pivot)
	}
}

func (t *trial) solveDense() {
	rhs, list := make([]float64, len(t.cols)), make([]int32, len(t.cols))
	for i := range rhs {
		rhs[i], list[i] = t.rng.NormFloat64(), int32(i)
		t.f.LoadTrans(i, rhs[i])
	}
	t.f.Begin(true, drop)
	t.finish(true, rhs)
	t.f.Load(list, rhs)
	t.f.Begin(false, drop)
	t.finish(false, rhs)
}

func TestUpdatesKeepSolving(t *testing.T) {
	cputest.EachISA(t, func(t *testing.T) {
		// Some have a dense corner; the largest take several blocks, and several calls.
		for _, size := range []struct{ m, others, updates int }{{1, 0, 5}, {40, 40, 70}, {64, 3, 128}, {4090, 1, 30}, {20000, 2, 12}} {
			if testing.Short() && size.m > 5000 {
				continue
			}
			for variant := range 3 {
				trial := newTrial(t, size.m, size.others, size.updates, variant == 1)
				trial.borders = variant == 2
				for k := range size.updates {
					p := trial.rng.IntN(min(size.m, 5+size.m*(k%2))) // some positions again and again
					trial.replace(p, trial.column(p, 1+size.others))
				}
				trial.solveDense()
			}
		}
	})
}

func TestNaNLeavesNoTrace(t *testing.T) {
	cputest.EachISA(t, func(t *testing.T) {
		trial, values := newTrial(t, 100, 3, 0, false), make([]float64, 100)
		values[3], values[7] = math.NaN(), 1
		if largest, _ := trial.f.Load([]int32{3, 7}, values); !math.IsNaN(largest) {
			t.Errorf("the largest magnitude is %g", largest)
		}
		trial.f.Discard()
		trial.solveDense()

		trial.f.LoadTrans(5, math.NaN())
		trial.f.Begin(true, drop)
		if outcome := trial.f.Finish(true, trial.x); !math.IsNaN(outcome.Largest) {
			t.Errorf("the result's largest magnitude is %g", outcome.Largest)
		}
		trial.solveDense()
	})
}

// The policy goes by these counts, so every path must give the true ones.
func TestPassesCountTheirArcs(t *testing.T) {
	cputest.EachISA(t, func(t *testing.T) {
		trial := newTrial(t, 3, 0, 1, false)
		for p := range trial.cols { // a chain, in which each unknown reaches the one before
			trial.cols[p] = sparse.Column{Index: []int32{int32(p - 1), int32(p)}[work.Bit(p == 0):], Value: []float64{1, 1}[work.Bit(p == 0):]}
		}
		trial.f.Reset(new(markowitz.Factorizer).Factorize(3, trial.cols, markowitz.Options{}), nil, 1, nil)
		trial.replace(2, sparse.Column{Index: []int32{1, 2}, Value: []float64{3, 1}})
		trial.f.LoadColumn([]int32{2}, []float64{1})
		trial.f.Begin(false, drop)
		// Forward: the eta and the retired place. Backward: two arcs of the spike, one of U.
		if o := trial.f.Finish(false, trial.x); o.Steps != 5 || o.Carried != 2 {
			t.Errorf("%d steps, of which %d are carried; want 5 and 2", o.Steps, o.Carried)
		}
	})
}
