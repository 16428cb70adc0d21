package schur

import (
	"errors"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/blocklu/blocklu/internal/testkit/cputest"
)

// mirror applies random updates to a Factor and to a plain copy of C.
type mirror struct {
	*Factor
	rows  [][]float64
	rng   *rand.Rand
	entry func() float64
}

func newMirror(kind Kind) *mirror {
	rng := rand.New(rand.NewPCG(7, uint64(kind)))
	return &mirror{Factor: New(kind), rng: rng, entry: rng.NormFloat64}
}

func (m *mirror) vector() []float64 {
	x := make([]float64, len(m.rows))
	for i := range x {
		x[i] = m.entry()
	}
	return x
}

// update moves the order towards target.
func (m *mirror) update(target int) error {
	k, row, col := len(m.rows), m.vector(), m.vector()
	op, i, j := m.rng.IntN(4), m.rng.IntN(max(k, 1)), m.rng.IntN(max(k, 1))
	switch {
	case k == 0 || op < 2 && k < target:
		corner := m.entry()
		for r := range m.rows {
			m.rows[r] = append(m.rows[r], col[r])
		}
		m.rows = append(m.rows, append(slices.Clone(row), corner))
		return m.Append(row, col, corner)
	case op < 2:
		m.rows[i], m.rows = m.rows[k-1], m.rows[:k-1]
		for r, old := range m.rows {
			old[j] = old[k-1]
			m.rows[r] = old[:k-1]
		}
		m.Delete(i, j)
		return nil
	case op == 2:
		m.rows[i] = row
		return m.ReplaceRow(i, row)
	}
	for r := range m.rows {
		m.rows[r][j] = col[r]
	}
	return m.ReplaceColumn(j, col)
}

func (m *mirror) dense() *mat.Dense {
	return mat.NewDense(len(m.rows), len(m.rows), slices.Concat(m.rows...))
}

// check compares both solves and the condition estimate with gonum's.
func (m *mirror) check(t *testing.T, tol float64) {
	t.Helper()
	k := len(m.rows)
	if m.Size() != k {
		t.Fatalf("size %d, want %d", m.Size(), k)
	}
	if k == 0 {
		return
	}
	c := m.dense()
	if i, j := m.rng.IntN(k), m.rng.IntN(k); m.At(i, j) != c.At(i, j) {
		t.Fatalf("At(%d, %d) = %g, want %g", i, j, m.At(i, j), c.At(i, j))
	}
	var inverse mat.Dense
	if inverse.Inverse(c) != nil {
		if mat.Norm(c, 1) > 0 && m.Cond() < 1e12 {
			t.Fatalf("order %d: condition %g for a singular matrix", k, m.Cond())
		}
		return
	}
	if got, want := m.Cond(), mat.Norm(c, 1)*mat.Norm(&inverse, 1); want < 1e10 && !(got < 1.01*want && got > want/20) {
		t.Fatalf("order %d: condition %g, want about %g", k, got, want)
	}
	for _, s := range []struct {
		a     mat.Matrix
		solve func([]float64) error
	}{{c, m.Solve}, {c.T(), m.SolveTrans}, {c, m.inPair(0)}, {c, m.inPair(1)}} {
		a, solve := s.a, s.solve
		b := mat.NewVecDense(k, nil)
		for i := range k {
			b.SetVec(i, math.Sin(float64(i+k)))
		}
		x := mat.VecDenseCopyOf(b)
		if err := solve(x.RawVector().Data); err != nil {
			t.Fatalf("order %d: %v", k, err)
		}
		var r mat.VecDense
		r.MulVec(a, x)
		r.SubVec(&r, b)
		if e := r.Norm(1) / (mat.Norm(a, 1) * x.Norm(1)); !(e < tol) {
			t.Fatalf("order %d: backward error %g", k, e)
		}
	}
}

// inPair returns a solve as one side of a pair, beside other numbers.
func (m *mirror) inPair(side int) func([]float64) error {
	return func(x []float64) error {
		pair := slices.Repeat([]float64{3}, 2*len(x))
		for i, v := range x {
			pair[2*i+side] = v
		}
		err := m.SolvePair(pair)
		for i := range x {
			x[i] = pair[2*i+side]
		}
		return err
	}
}

func eachKind(t *testing.T, f func(t *testing.T, m *mirror)) {
	cputest.EachISA(t, func(t *testing.T) {
		for _, kind := range []Kind{LU, QR} {
			t.Run(kind.String(), func(t *testing.T) { f(t, newMirror(kind)) })
		}
	})
}

func (m *mirror) walk(t *testing.T, target, updates, every int, tol float64) {
	t.Helper()
	if testing.Short() {
		updates, every = min(updates, 100), 5*every
	}
	for n := range updates {
		if err := m.update(target); err != nil {
			t.Fatal(err)
		}
		if n%every == 0 {
			m.check(t, tol)
		}
	}
}

func TestRandomUpdates(t *testing.T) {
	eachKind(t, func(t *testing.T, m *mirror) {
		m.walk(t, 19, 150, 1, 1e-13)
		m.walk(t, 0, 80, 1, 1e-13)
		m.walk(t, 75, 200, 20, 1e-12)
		m.Reset()
		m.rows = nil
		m.walk(t, 12, 50, 1, 1e-13)
	})
}

func TestBeyondTheFusedKernels(t *testing.T) {
	m := newMirror(LU)
	for len(m.rows) < maxFused+3 {
		if err := m.update(maxFused + 3); err != nil {
			t.Fatal(err)
		}
		if len(m.rows) >= maxFused {
			m.check(t, 1e-11)
		}
	}
}

// An update may reuse the product with M of the last solve, but only while that
// belongs to its column and to the present M.
func TestUpdateAfterASolve(t *testing.T) {
	eachKind(t, func(t *testing.T, m *mirror) {
		m.walk(t, 10, 60, 60, 1e-13)
		for n := range 60 {
			col, j := m.vector(), n%len(m.rows)
			if err := m.inPair(n / 3 % 2)(slices.Clone(col)); err != nil {
				t.Fatal(err)
			}
			switch n % 3 {
			case 1:
				col[len(col)-1]++
			case 2:
				m.rows[0] = m.vector()
				m.ReplaceRow(0, m.rows[0])
			}
			for i, v := range col {
				m.rows[i][j] = v
			}
			m.ReplaceColumn(j, col)
			m.check(t, 1e-13)
		}
	})
}

func TestLongSequenceStaysAccurate(t *testing.T) {
	eachKind(t, func(t *testing.T, m *mirror) { m.walk(t, 30, 3000, 250, 1e-12) })
}

func TestThroughSingularMatrices(t *testing.T) {
	eachKind(t, func(t *testing.T, m *mirror) {
		m.entry = func() float64 { return []float64{0, 0, 0, 1, -1}[m.rng.IntN(5)] }
		m.walk(t, 5, 1000, 1, 1e-13)
	})
}

func TestExtremeScales(t *testing.T) {
	for _, scale := range []float64{1e-200, 1e200} {
		eachKind(t, func(t *testing.T, m *mirror) {
			m.entry = func() float64 { return scale * m.rng.NormFloat64() }
			m.walk(t, 10, 50, 1, 1e-13)
		})
	}
}

func TestEmptyAndSingular(t *testing.T) {
	eachKind(t, func(t *testing.T, m *mirror) {
		if m.Solve(nil) != nil || m.SolveTrans(nil) != nil || m.Cond() != 1 || m.DiagonalRatio() != 1 {
			t.Error("the 0×0 matrix is not perfectly regular")
		}
		m.Append(nil, nil, 0)
		m.Append([]float64{0}, []float64{3}, 4)
		x := []float64{1, 2}
		if !errors.Is(m.Solve(x), ErrSingular) || !errors.Is(m.SolveTrans(x), ErrSingular) || !slices.Equal(x, []float64{1, 2}) {
			t.Errorf("solved with a singular matrix: %v", x)
		}
		if !math.IsInf(m.Cond(), 1) || !math.IsInf(m.DiagonalRatio(), 1) {
			t.Errorf("condition %g, ratio %g", m.Cond(), m.DiagonalRatio())
		}
		m.ReplaceColumn(0, []float64{-0.5, 0})
		if got := m.DiagonalRatio(); got != 8 {
			t.Errorf("ratio %g, want 8", got)
		}
	})
}

func TestNotFiniteChangesNothing(t *testing.T) {
	eachKind(t, func(t *testing.T, m *mirror) {
		m.walk(t, 9, 40, 40, 1e-13)
		for _, v := range []float64{math.NaN(), math.Inf(1)} {
			good, bad := m.vector(), m.vector()
			bad[2] = v
			for n, err := range []error{
				m.Append(bad, good, 1), m.Append(good, bad, 1), m.Append(good, good, v),
				m.ReplaceRow(1, bad), m.ReplaceColumn(1, bad), m.Solve(bad), m.SolveTrans(bad), m.inPair(0)(bad), m.inPair(1)(bad),
			} {
				if !errors.Is(err, ErrNotFinite) {
					t.Errorf("call %d with %g: error %v", n, v, err)
				}
			}
		}
		m.walk(t, 9, 10, 1, 1e-13)
	})
}

func TestOverflowedFactorsDoNotSolve(t *testing.T) {
	var f Factor
	f.Append(nil, nil, 1e308)
	f.Append([]float64{-1e308}, []float64{1e308}, 1e308)
	if err := f.Solve([]float64{1, 1}); !errors.Is(err, ErrNotFinite) {
		t.Errorf("error %v", err)
	}
}

func TestMisusePanics(t *testing.T) {
	var f Factor
	f.Append(nil, nil, 1)
	one := []float64{1}
	for n, misuse := range []func(){
		func() { f.Append(one, nil, 1) }, func() { f.ReplaceRow(1, one) }, func() { f.ReplaceColumn(0, nil) },
		func() { f.Delete(0, -1) }, func() { f.Solve(nil) }, func() { f.At(0, 1) }, func() { New(2) },
		func() { f.SolvePair(one) },
	} {
		func() {
			defer func() {
				if recover() == nil {
					t.Errorf("call %d did not panic", n)
				}
			}()
			misuse()
		}()
	}
}

func TestNoAllocationOnceWarm(t *testing.T) {
	eachKind(t, func(t *testing.T, m *mirror) {
		data, x := make([]float64, 200), make([]float64, 29)
		for i := range data {
			data[i] = m.entry()
		}
		n := testing.AllocsPerRun(2, func() {
			m.Reset()
			for k := range 30 {
				m.Append(data[k:2*k], data[100+k:100+2*k], data[199-k])
			}
			m.ReplaceRow(3, data[60:90])
			m.ReplaceColumn(4, data[160:190])
			m.Delete(5, 6)
			if m.Solve(x) != nil || m.SolveTrans(x) != nil || m.Cond() < 1 {
				t.Error("cannot solve")
			}
		})
		if n != 0 {
			t.Errorf("%g allocations", n)
		}
	})
}
