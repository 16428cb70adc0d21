package bgr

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

// trial is a matrix that began as an upper triangle, so that L0 is the identity,
// with its factors. It checks every solve by its residual.
type trial struct {
	*testing.T
	rng    *rand.Rand
	cols   []sparse.Column
	places []int     // by position
	scales []float64 // by position: D⁻¹
	f      Factors

	frozenInterchanges, laterInterchanges int
}

// column has a random entry in row p and in up to n others before end.
func (t *trial) column(p, n, end int) sparse.Column {
	c := sparse.Column{Index: []int32{int32(p)}, Value: []float64{0.2 + t.rng.Float64()}}
	for range t.rng.IntN(min(n, end) + 1) {
		if i := t.rng.Int32N(int32(end)); !slices.Contains(c.Index, i) {
			c.Index, c.Value = append(c.Index, i), append(c.Value, 2*t.rng.Float64()-1)
		}
	}
	return c
}

func newTrial(test *testing.T, m, others, room int) *trial {
	t := &trial{T: test, rng: rand.New(rand.NewPCG(uint64(m), 1))}
	r := markowitz.Result{Rank: m}
	for p := range m {
		c := t.column(p, others, p)
		for k, i := range c.Index[1:] {
			r.U = append(r.U, work.Entry{Row: i, Col: int32(p), Value: c.Value[k+1]})
		}
		t.cols, t.places, r.Diagonal = append(t.cols, c), append(t.places, p), append(r.Diagonal, c.Value[0])
	}
	t.f.Reset(&r, (m+room+3)&^3)
	t.scales = r.Diagonal
	return t
}

func (t *trial) vector(width int) *work.Vector {
	x := work.New((t.f.Used()+3)&^3, width)
	x.Marks()
	return x
}

// choose makes the next solve of x with U a dense or a sparse one.
func (t *trial) choose(x *work.Vector, dense bool) {
	if clear(t.f.u.sparseWork[:]); dense {
		x.Forget()
	}
}

// check fails unless the residual is a few roundings of the solution, and the marks
// of x cover its nonzeros.
func (t *trial) check(x *work.Vector, residual, solution []float64) {
	t.Helper()
	size := 1.0
	for _, v := range solution {
		size = max(size, math.Abs(v))
	}
	if i := slices.IndexFunc(residual, func(r float64) bool { return !(math.Abs(r) < 1e-12*size) }); i >= 0 {
		t.Fatalf("residual %g at %d, for a solution of size %g", residual[i], i, size)
	}
	c := x.Copy()
	if !slices.Equal(c.Values(), x.Values()) {
		t.Fatal("a nonzero is not marked")
	}
}

// solve solves for one or two columns, and returns the solution for the first.
func (t *trial) solve(dense, keep bool, rhs ...sparse.Column) (solution []float64) {
	t.Helper()
	width := len(rhs)
	x := t.vector(width)
	for side, c := range rhs {
		for k, i := range c.Index {
			x.Values()[int(i)*width+side] = c.Value[k]
			x.Mark(int(i))
		}
	}
	t.choose(x, dense)
	t.f.Solve(x, keep)
	for side, c := range slices.Backward(rhs) {
		residual := make([]float64, len(t.cols))
		solution = make([]float64, len(t.cols))
		c.AddTo(residual, -1)
		for p, place := range t.places {
			solution[p] = x.Values()[place*width+side] * t.scales[p]
			t.cols[p].AddTo(residual, solution[p])
		}
		t.check(x, residual, solution)
	}
	return solution
}

func (t *trial) solveTrans(dense, keep bool, rhs sparse.Column) {
	t.Helper()
	x, residual := t.vector(1), make([]float64, len(t.cols))
	for k, p := range rhs.Index {
		x.Values()[t.places[p]], residual[p] = rhs.Value[k]*t.scales[p], rhs.Value[k]
		x.Mark(t.places[p])
	}
	t.choose(x, dense)
	t.f.SolveUTrans(x, keep)
	t.f.SolveMTrans(x)
	for p, c := range t.cols {
		residual[p] -= c.Dot(x.Values())
	}
	t.check(x, residual, x.Values()[:len(t.cols)])
}

func unit(p int) sparse.Column { return sparse.Column{Index: []int32{int32(p)}, Value: []float64{1}} }

// replace makes c column p, whose solve must have been kept and have given the pivot.
func (t *trial) replace(p int, c sparse.Column, pivot float64) {
	t.solveTrans(false, true, unit(p))
	product, reciprocal := t.f.Prepare()
	if !t.f.Fits() || !(math.Abs(product-pivot) < 1e-8*math.Abs(pivot)) {
		t.Fatalf("fits: %v; the half-way results give the pivot %g, want %g", t.f.Fits(), product, pivot)
	}
	first := t.f.etas.Len()
	t.f.Replace(func(place int, factor float64) {
		t.scales[slices.Index(t.places, place)] /= factor
		t.frozenInterchanges += work.Bit(place < len(t.cols))
		t.laterInterchanges += work.Bit(place >= len(t.cols))
	})
	t.cols[p], t.places[p], t.scales[p] = c, t.f.Used()-1, reciprocal
	for j := first; j < t.f.etas.Len(); j++ {
		x := t.vector(1)
		t.f.etas.SubColumn((*sparse.Vector)(x), j, 1)
		if i := slices.IndexFunc(x.Values(), func(v float64) bool { return math.Abs(v) > 2.5+1e-12 }); i >= 0 {
			t.Fatalf("a multiplier is %g", x.Values()[i])
		}
	}
}

func TestUpdatesKeepSolvingWithBoundedMultipliers(t *testing.T) {
	cputest.EachISA(t, func(t *testing.T) {
		// The larger ones reach a second block by their updates, and take several calls.
		for _, size := range []struct{ m, others, updates int }{{1, 0, 5}, {12, 12, 200}, {130, 3, 200}, {4090, 3, 60}, {20000, 3, 12}} {
			if testing.Short() && size.m > 5000 {
				continue
			}
			trial := newTrial(t, size.m, size.others, 6*size.updates)
			for k := range size.updates {
				other := trial.column(size.m-1, 40, size.m)
				rhs := []sparse.Column{trial.column(trial.rng.IntN(size.m), 1+size.others, size.m), other}
				alpha := trial.solve(k&1 == 0, true, rhs[:1+k>>1&1]...)
				// Solves that are not kept must not disturb the update.
				trial.solve(k&4 == 0, false, other)
				trial.solveTrans(k&8 == 0, false, other)
				largest := max(slices.Max(alpha), -slices.Min(alpha))
				p := slices.IndexFunc(alpha, func(v float64) bool { return math.Abs(v) > 0.1*largest })
				trial.replace(p, rhs[0], alpha[p])
			}
			if size.m > 1 && trial.frozenInterchanges == 0 || size.updates > 100 && trial.laterInterchanges == 0 {
				t.Errorf("m = %d: %d and %d interchanges test too little", size.m, trial.frozenInterchanges, trial.laterInterchanges)
			}
		}
	})
}

func TestAnUpdateNeedsAPlace(t *testing.T) {
	trial := newTrial(t, 4, 0, 4)
	for range 4 {
		trial.replace(0, unit(0), trial.solve(false, true, unit(0))[0])
	}
	if trial.solveTrans(false, true, unit(0)); trial.f.Fits() {
		t.Error("a fifth update fits in four places")
	}
}

// Right-hand sides of one size that fill in go the dense way, and come back from it
// once they no longer do.
func TestTheWayOfASolveFollowsItsResults(t *testing.T) {
	const m = 500
	trial := newTrial(t, m, 0, 0)
	r := markowitz.Result{Rank: m, Diagonal: slices.Repeat([]float64{1}, m)}
	for k := range int32(m - 1) {
		r.U = append(r.U, work.Entry{Row: k, Col: k + 1, Value: 1})
	}
	trial.f.Reset(&r, m)
	dense := func(p int) (count int) {
		for range 400 {
			x := trial.vector(1)
			x.Values()[p] = 1
			x.Mark(p)
			trial.f.Solve(x, false)
			count += work.Bit(x.Form() == work.Dense)
		}
		return count
	}
	if full, short := dense(m-1), dense(1); full < 360 || short > 100 {
		t.Errorf("of 400 solves, %d with full results were dense, and then %d with short ones", full, short)
	}
}
