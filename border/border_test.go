package border_test

import (
	"errors"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/blocklu/blocklu/border"
	"github.com/blocklu/blocklu/ldl"
	"github.com/blocklu/blocklu/schur"
	"github.com/blocklu/blocklu/sparse"
)

// symmetricWindow returns the leading n×n block of a random symmetric matrix.
func symmetricWindow(rng *rand.Rand, n, size int) *window {
	w := &window{all: mat.NewDense(size, size, nil), n: n}
	for i := range size {
		for j := range i + 1 {
			v := rng.NormFloat64()
			w.all.Set(i, j, v)
			w.all.Set(j, i, v)
		}
	}
	for i := range n {
		w.rows, w.cols = append(w.rows, i), append(w.cols, i)
	}
	return w
}

func packed(values []float64) (c sparse.Column) {
	for i, v := range values {
		c.Index, c.Value = append(c.Index, int32(i)), append(c.Value, v)
	}
	return c
}

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func TestSymmetricForm(t *testing.T) {
	const n, changes = 8, 30
	rng := rand.New(rand.NewPCG(3, 3))
	w := symmetricWindow(rng, n, n+changes)
	a, err := sparse.FromMat(w)
	must(t, err)
	base, err := ldl.New(t.Context(), a, ldl.Options{})
	must(t, err)
	m := border.New(base, border.Options{Form: border.Symmetric, Schur: schur.QR})
	for k := n; k < n+changes; k++ {
		last := len(w.rows)
		if m.Size() > 0 && rng.IntN(3) == 0 {
			i := rng.IntN(m.Size())
			m.Delete(i, i)
			w.rows[n+i] = w.rows[last-1]
			w.rows = w.rows[:last-1]
			w.cols = w.rows
		} else {
			w.rows = append(w.rows, k)
			w.cols = w.rows
			col := mat.Col(nil, last, w)
			must(t, m.Append(packed(col[:n]), sparse.Column{}, nil, col[n:last], col[last]))
		}
		w.check(t, m, rng)
		if _, z := m.Nonzeros(); z != 0 {
			t.Fatalf("Z has %d nonzeros", z)
		}
	}
}

func TestReplaceRowsAndColumns(t *testing.T) {
	const n, changes = 6, 30
	for _, form := range []border.Form{border.Split, border.Whole, border.Unsolved} {
		rng := rand.New(rand.NewPCG(4, 4))
		w, base := symmetricWindow(rng, n, n+changes), new(gonumBase)
		base.lu.Factorize(w)
		m := border.New(splitGonum(base), border.Options{Form: form})
		for k := n; k < n+changes; k++ {
			switch i := rng.IntN(max(m.Size(), 1)); {
			case m.Size() < 3:
				w.change(t, m, rng, k)
			case k%2 == 0:
				w.cols[n+i] = k
				col := mat.Col(nil, n+i, w)
				must(t, m.ReplaceColumn(i, packed(col[:n]), col[n:]))
			default:
				w.rows[n+i] = k
				row := mat.Row(nil, n+i, w)
				must(t, m.ReplaceRow(i, packed(row[:n]), row[n:]))
			}
			w.check(t, m, rng)
		}
	}
}

func TestBadBordersLeaveNoTrace(t *testing.T) {
	const n = 4
	rng := rand.New(rand.NewPCG(5, 5))
	w, base := symmetricWindow(rng, n, n+1), new(gonumBase)
	base.lu.Factorize(w)
	m := border.New(base, border.Options{})
	w.change(t, m, rng, n)
	good, bad, one := packed([]float64{1, 2}), packed([]float64{1, math.NaN()}), []float64{1}
	for _, err := range []error{
		m.Append(bad, good, one, one, 1),
		m.Append(good, bad, one, one, 1),
		m.Append(good, good, []float64{math.Inf(1)}, one, 1),
		m.Append(good, good, one, one, math.NaN()),
		m.ReplaceColumn(0, bad, one),
		m.ReplaceRow(0, bad, one),
	} {
		if !errors.Is(err, sparse.ErrNotFinite) {
			t.Errorf("got %v, want ErrNotFinite", err)
		}
	}
	w.check(t, m, rng)

	must(t, m.Append(sparse.Column{}, good, one, []float64{0}, 0)) // a zero column
	if err := m.Solve(sparse.NewVector(n), slices.Repeat(one, 2)); !errors.Is(err, border.ErrSingular) || !math.IsInf(m.Cond(), 1) {
		t.Errorf("a singular border gave %v and condition %g", err, m.Cond())
	}
	m.Delete(1, 1)
	w.check(t, m, rng)
}

// The Whole form corrects its products with the last right-hand side, and must
// not carry the rounding errors of a large one into a small one.
func TestSlowlyShrinkingRightHandSide(t *testing.T) {
	base := new(gonumBase)
	base.lu.Factorize(mat.NewDiagDense(2, []float64{1, 1}))
	m, x := border.New(base, border.Options{Form: border.Whole}), sparse.NewVector(2)
	must(t, m.Append(packed([]float64{0.7, 0.3}), sparse.Column{}, nil, nil, 1))
	for c := 1e18; c > 1; c /= 3 {
		tail := []float64{0}
		x.SetDense([]float64{c, 1})
		must(t, m.SolveTrans(x, tail))
		if want := -0.7*c - 0.3; math.Abs(tail[0]/want-1) > 1e-13 {
			t.Fatalf("got %g, want %g", tail[0], want)
		}
	}
}
