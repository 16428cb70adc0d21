package linked

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/blocklu/blocklu/internal/elimination/markowitz"
	"github.com/blocklu/blocklu/internal/testkit/cputest"
	"github.com/blocklu/blocklu/internal/work"
	"github.com/blocklu/blocklu/sparse"
)

// trial is a diagonally dominant matrix with its factors, checked by residuals.
type trial struct {
	*testing.T
	rng             *rand.Rand
	cols            []sparse.Column
	scales, weights []float64
	f               Factors
	x               *work.Vector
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
		t.cols[p], t.weights = t.column(p, others), append(t.weights, t.rng.Float64())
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
	t.f.Reset(engine.Factorize(m, cols, markowitz.Options{KeepCorner: true}), t.scales, t.weights, room)
	return t
}

// finish completes a solve, and checks it against the dense right-hand side.
func (t *trial) finish(trans bool, rhs []float64) {
	t.Helper()
	outcome := t.f.Finish(trans, t.x)
	x, residual, nonzeros, checksum := t.x.Values(), slices.Clone(rhs), 0, 0.0
	for p, c := range t.cols {
		nonzeros, checksum = nonzeros+work.Bit(x[p] != 0), checksum+x[p]*t.weights[p]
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
	if !trans && !(math.Abs(outcome.Checksum-checksum) <= 1e-10*float64(nonzeros)) {
		t.Fatalf("checksum %g, want %g", outcome.Checksum, checksum)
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
	t.cols[p], t.weights[p] = c, t.rng.Float64()
	t.f.Replace(p, t.f.Scale(p)/pivot, t.weights[p])
}

func (t *trial) solveDense() {
	rhs, list := make([]float64, len(t.cols)), make([]int32, len(t.cols))
	for i := range rhs {
		rhs[i], list[i] = t.rng.NormFloat64(), int32(i)
		t.f.LoadTrans(i, rhs[i])
	}
	t.f.Load(list, rhs)
	for _, trans := range []bool{false, true} {
		t.f.Begin(trans, drop)
		t.finish(trans, rhs)
	}
}

func TestUpdatesKeepSolving(t *testing.T) {
	cputest.EachISA(t, func(t *testing.T) {
		// Some have a dense corner; the largest take several blocks, and several calls.
		for _, size := range []struct{ m, others, updates int }{{1, 0, 5}, {40, 40, 70}, {64, 3, 128}, {4090, 1, 30}, {20000, 2, 12}} {
			if testing.Short() && size.m > 5000 {
				continue
			}
			for _, scaled := range []bool{false, true} {
				trial := newTrial(t, size.m, size.others, size.updates, scaled)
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
		trial.f.Discard(false)
		trial.solveDense()

		trial.f.LoadTrans(5, math.NaN())
		trial.f.Begin(true, drop)
		if outcome := trial.f.Finish(true, trial.x); !math.IsNaN(outcome.Largest) {
			t.Errorf("the result's largest magnitude is %g", outcome.Largest)
		}
		trial.solveDense()
	})
}
