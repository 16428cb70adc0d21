package basis_test

import (
	"errors"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/blocklu/blocklu/basis"
	"github.com/blocklu/blocklu/internal/testkit/cputest"
	"github.com/blocklu/blocklu/sparse"
)

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func eachMethod(t *testing.T, f func(t *testing.T, opts basis.Options)) {
	for _, method := range basis.Methods() {
		t.Run(method.String(), func(t *testing.T) { f(t, basis.Options{Method: method}) })
	}
}

func slacks(m int) []sparse.Column {
	cols := make([]sparse.Column, m)
	for i := range cols {
		cols[i] = sparse.Column{Index: []int32{int32(i)}, Value: []float64{1}}
	}
	return cols
}

func randomColumn(rng *rand.Rand, m, count int) (c sparse.Column) {
	for _, i := range rng.Perm(m)[:min(count, m)] {
		c.Index, c.Value = append(c.Index, int32(i)), append(c.Value, rng.NormFloat64())
	}
	return c
}

// walker takes a basis through random pivots among a few columns, so that they
// often come back, in every order of calls, and checks it by dense algebra.
type walker struct {
	*testing.T
	rng        *rand.Rand
	b          *basis.Basis
	cols, pool []sparse.Column
	x, y, rhs  *sparse.Vector
	dense      mat.LU
}

func newWalker(t *testing.T, opts basis.Options, m, perColumn int) *walker {
	w := &walker{T: t, rng: rand.New(rand.NewPCG(uint64(m), 7)), b: basis.Identity(m, opts), cols: slacks(m),
		x: sparse.NewVector(m), y: sparse.NewVector(m), rhs: sparse.NewVector(m)}
	for range m/2 + 2 {
		w.pool = append(w.pool, randomColumn(w.rng, m, 1+w.rng.IntN(perColumn)))
	}
	return w
}

func walk(t *testing.T, opts basis.Options, m, perColumn, steps int) *basis.Basis {
	w := newWalker(t, opts, m, perColumn)
	for range steps {
		w.step()
	}
	return w.b
}

func (w *walker) solved(rhs *sparse.Vector, trans bool) []float64 {
	var x mat.VecDense
	must(w.T, w.dense.SolveVecTo(&x, trans, mat.VecDenseCopyOf(rhs)))
	return x.RawVector().Data
}

func (w *walker) expect(what string, got *sparse.Vector, want []float64) {
	w.Helper()
	if d := floats.Distance(got.Values(), want, math.Inf(1)); !(d <= 1e-9*floats.Norm(want, math.Inf(1))) {
		w.Fatalf("%s is off by %g after %d updates", what, d, w.b.Stats().Updates)
	}
	if n := floats.Count(func(v float64) bool { return v != 0 }, got.Values()); n != len(got.Pattern()) {
		w.Fatalf("%s has %d nonzeros and a pattern of %d", what, n, len(got.Pattern()))
	}
}

func (w *walker) step() {
	m, q := len(w.cols), w.rng.IntN(len(w.pool))
	w.dense.Factorize(sideBySide(m, w.cols))
	w.rhs.SetColumn(w.pool[q])
	alpha, p := w.solved(w.rhs, false), w.rng.IntN(m)
	for math.Abs(alpha[p]) < 0.3*floats.Norm(alpha, math.Inf(1)) {
		p = (p + 1) % m
	}
	for range w.rng.IntN(4) {
		w.solveSomething(p, w.pool[q])
	}
	must(w.T, w.b.Replace(p, w.pool[q]))
	w.cols[p], w.pool[q] = w.pool[q], w.cols[p]
}

func (w *walker) solveSomething(p int, col sparse.Column) {
	m := len(w.cols)
	if w.rng.IntN(5) == 0 { // a candidate that is then passed over
		p, col = w.rng.IntN(m), w.pool[0]
	}
	w.y.SetColumn(randomColumn(w.rng, m, []int{1, 3, m}[w.rng.IntN(3)]))
	kind := w.rng.IntN(7)
	want := w.solved(w.y, kind == 1)
	switch kind {
	case 0:
		must(w.T, w.b.Solve(w.y, w.y))
		w.expect("Solve", w.y, want)
	case 1:
		must(w.T, w.b.SolveTrans(w.x, w.y))
		w.expect("SolveTrans", w.x, want)
	case 2, 3:
		w.rhs.SetUnit(p)
		must(w.T, w.b.SolveRow(w.x, p))
		w.expect("SolveRow", w.x, w.solved(w.rhs, true))
	case 4:
		w.rhs.SetColumn(col)
		must(w.T, w.b.SolveColumn(w.x, col))
		w.expect("SolveColumn", w.x, w.solved(w.rhs, false))
	default:
		w.rhs.SetColumn(col)
		must(w.T, w.b.SolveColumnAnd(w.x, col, w.y, w.y))
		w.expect("the first of a pair", w.x, w.solved(w.rhs, false))
		w.expect("the second of a pair", w.y, want)
	}
}

func TestRandomWalks(t *testing.T) {
	cputest.EachPath(t, func(t *testing.T) {
		eachMethod(t, func(t *testing.T, opts basis.Options) {
			walk(t, opts, 1, 1, 10)
			if testing.Short() { // emulators run this
				walk(t, opts, 21, 4, 20)
				return
			}
			walk(t, opts, 61, 4, 200)
			opts.Interval = 25
			walk(t, opts, 50, 50, 80) // dense, so that the factors have a corner
			opts.Interval = 1000
			walk(t, opts, 7, 3, 250)
		})
	})
}

func TestBlockLUShrinksWhenColumnsComeBack(t *testing.T) {
	for _, method := range []basis.Method{basis.BlockLU, basis.Tableau, basis.Schur} {
		b, cols := basis.Identity(3, basis.Options{Method: method, Interval: 100}), slacks(3)
		unit := slacks(3)
		for k, step := range []struct {
			p     int
			col   sparse.Column
			order int
		}{
			{0, listed(1, 2, 3), 1}, // a new column for one of B0
			{0, listed(2, 1, 1), 1}, // a new column for one of V
			{1, unit[0], 1},         // one of B0 comes back, elsewhere, for another
			{2, listed(1, 1, 4), 2},
			{0, unit[1], 1}, // one of B0 comes back for one of V
			{2, unit[2], 0},
		} {
			must(t, b.Replace(step.p, step.col))
			cols[step.p] = step.col
			wantBasis(t, b, cols)
			if s := b.Stats(); s.Order != step.order || s.Factorizations != 1 {
				t.Errorf("%v, step %d: C has order %d after %d factorizations, want %d", method, k, s.Order, s.Factorizations, step.order)
			}
		}
	}
}

// The costs of the columns stay the same from one basis to the next, which is
// when the tableau form reuses its products.
func TestDualsWithLastingCosts(t *testing.T) {
	eachMethod(t, func(t *testing.T, opts basis.Options) {
		const m = 30
		opts.Interval = 40
		rng := rand.New(rand.NewPCG(5, 5))
		b, costs, x := basis.Identity(m, opts), make([]float64, m), sparse.NewVector(m)
		for step := range 150 {
			col := randomColumn(rng, m, 5)
			must(t, b.SolveColumn(x, col))
			p := slices.Index(x.Values(), slices.MaxFunc(x.Values(), func(a, b float64) int { return int(math.Copysign(1, math.Abs(a)-math.Abs(b))) }))
			must(t, b.Replace(p, col))
			costs[p] = rng.NormFloat64()
			if step%3 == 0 {
				costs[rng.IntN(m)] = rng.NormFloat64()
			}
			x.SetDense(costs)
			must(t, b.SolveTrans(x, x))
			for p, c := range costs {
				if got := b.Column(p).Dot(x.Values()); math.Abs(got-c) > 1e-9 {
					t.Fatalf("step %d: column %d has cost %g, want %g", step, p, got, c)
				}
			}
		}
	})
}

func TestRefusalsLeaveTheBasisUsable(t *testing.T) {
	eachMethod(t, func(t *testing.T, opts basis.Options) {
		cols := []sparse.Column{listed(2, 1, 0), listed(1, 3, 1), listed(0, 1, 4)}
		for _, opts.Interval = range []int{0, 1} {
			b, x := basis.Identity(3, opts), sparse.NewVector(3)
			for p, c := range cols {
				must(t, b.Replace(p, c))
			}
			refused := func(err, want error) {
				t.Helper()
				if !errors.Is(err, want) {
					t.Errorf("got %v, want %v", err, want)
				}
				wantBasis(t, b, cols)
			}
			refused(b.Replace(0, cols[1]), basis.ErrSingular)
			refused(b.Replace(0, sparse.Column{}), basis.ErrSingular)
			nearly := listed(1+1e-13, 3, 1)
			must(t, b.SolveRow(x, 0))
			must(t, b.SolveColumn(x, nearly))
			refused(b.Replace(0, nearly), basis.ErrUnstable)
			refused(b.Replace(1, listed(1, math.NaN(), 1)), sparse.ErrNotFinite)
			refused(b.SolveColumn(x, listed(math.Inf(1))), sparse.ErrNotFinite)
			refused(b.Replace(1, sparse.Column{Index: []int32{1, 1}, Value: []float64{1, 2}}), sparse.ErrStructure)
			x.SetDense([]float64{1, math.NaN(), 1})
			refused(b.Solve(x, x), sparse.ErrNotFinite)
			refused(b.SolveTrans(x, x), sparse.ErrNotFinite)
			refused(b.SolveColumnAnd(sparse.NewVector(3), cols[0], x, x), sparse.ErrNotFinite)

			err := b.Factorize([]sparse.Column{cols[0], cols[2], cols[0]})
			var singular *basis.SingularError
			if !errors.As(err, &singular) || len(singular.Columns) != 1 || singular.Columns[0] == 1 || len(singular.Rows) != 1 {
				t.Errorf("a repeated column gave %v", err)
			}
			refused(err, basis.ErrSingular)
		}
	})
}

func TestBadOptionsAreNamed(t *testing.T) {
	for cause, opts := range map[string]basis.Options{"Method": {Method: 99}, "Interval": {Interval: -1}, "Threshold": {Threshold: 2}} {
		if _, err := basis.New(new(sparse.Matrix), opts); !errors.Is(err, basis.ErrOptions) || !strings.Contains(err.Error(), cause) {
			t.Errorf("%s: got %v", cause, err)
		}
	}
}

func TestMisusePanics(t *testing.T) {
	b, x := basis.Identity(2, basis.Options{}), sparse.NewVector(2)
	for name, misuse := range map[string]func() error{
		"short result":   func() error { return b.Solve(sparse.NewVector(1), x) },
		"long side":      func() error { return b.SolveTrans(x, sparse.NewVector(3)) },
		"position":       func() error { return b.SolveRow(x, 2) },
		"row":            func() error { return b.Replace(0, listed(1, 1, 1)) },
		"ragged column":  func() error { return b.SolveColumn(x, sparse.Column{Index: []int32{0}}) },
		"shared results": func() error { return b.SolveColumnAnd(x, listed(1), x, x) },
	} {
		func() {
			defer func() {
				if recover() == nil {
					t.Errorf("%s: no panic", name)
				}
			}()
			t.Log(misuse())
		}()
		wantBasis(t, b, slacks(2))
	}
}

func TestNoRows(t *testing.T) {
	eachMethod(t, func(t *testing.T, opts basis.Options) {
		b, x := basis.Identity(0, opts), new(sparse.Vector)
		must(t, errors.Join(b.Solve(x, x), b.SolveTrans(x, x), b.SolveColumn(x, sparse.Column{}), b.Refactorize()))
		must(t, b.Factorize(slacks(2)))
		wantBasis(t, b, slacks(2))
	})
}

func TestOverflowLeavesNoTrace(t *testing.T) {
	eachMethod(t, func(t *testing.T, opts basis.Options) {
		const m = 400
		b, x := basis.Identity(m, opts), sparse.NewVector(m)
		must(t, b.Replace(0, listed(1e-3, 1, 1)))
		x.Set(0, 1e308)
		if err := b.Solve(x, x); err == nil && !math.IsInf(x.AtVec(0), 1) {
			t.Errorf("an overflowing solve gave %g", x.AtVec(0))
		}
		x.SetDense(slices.Repeat([]float64{1}, m))
		x.SetUnit(3)
		must(t, b.Solve(x, x))
		if len(x.Pattern()) != 1 || x.AtVec(3) != 1 {
			t.Errorf("the next solve gave %v", x.Values()[:5])
		}
	})
}

func TestStats(t *testing.T) {
	s := walk(t, basis.Options{Method: basis.BlockLU, Interval: 10, Timing: true}, 20, 3, 35).Stats()
	if s.Updates != 35 || s.Pending != 5 || s.Reasons.Scheduled != 3 || s.Reasons.Requested != 1 || s.Factorizations != 4 {
		t.Errorf("counts: %+v", s)
	}
	if s.Order > s.Pending || !(s.MeanOrder > 0) || !(s.MeanDensity > 0 && s.MeanDensity <= 1) || s.Fill < 1 {
		t.Errorf("sizes: %+v", s)
	}
	for _, phase := range []basis.Phase{basis.Factorizing, basis.Solving, basis.SolvingTrans, basis.Updating} {
		if s.Work(phase) <= 0 {
			t.Errorf("no work in phase %v", phase)
		}
	}
}
