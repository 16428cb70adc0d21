package border_test

import (
	"fmt"
	"log"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/blocklu/blocklu/border"
	"github.com/blocklu/blocklu/sparse"
)

// gonumBase makes gonum's dense LU a border.Base.
type gonumBase struct{ lu mat.LU }

func (b *gonumBase) Size() int { n, _ := b.lu.Dims(); return n }

func (b *gonumBase) Solve(x *sparse.Vector) { b.solve(x, false) }

func (b *gonumBase) SolveTrans(x *sparse.Vector) { b.solve(x, true) }

func (b *gonumBase) solve(x *sparse.Vector, trans bool) {
	var v mat.VecDense
	if err := b.lu.SolveVecTo(&v, trans, x); err != nil {
		panic(err)
	}
	x.SetDense(v.RawVector().Data)
}

// gonumSplitBase adds separate solves with the factors P·L and U.
type gonumSplitBase struct {
	*gonumBase
	l, u gonumBase
}

func splitGonum(b *gonumBase) *gonumSplitBase {
	var l, u mat.TriDense
	b.lu.LTo(&l)
	b.lu.UTo(&u)
	pl := mat.DenseCopyOf(&l)
	pl.PermuteRows(b.lu.RowPivots(nil), false)
	s := &gonumSplitBase{gonumBase: b}
	s.l.lu.Factorize(pl)
	s.u.lu.Factorize(&u)
	return s
}

func (b *gonumSplitBase) SolveL(x *sparse.Vector)      { b.l.Solve(x) }
func (b *gonumSplitBase) SolveU(x *sparse.Vector)      { b.u.Solve(x) }
func (b *gonumSplitBase) SolveLTrans(x *sparse.Vector) { b.l.SolveTrans(x) }
func (b *gonumSplitBase) SolveUTrans(x *sparse.Vector) { b.u.SolveTrans(x) }

// Any solver can be the base. This one is gonum's dense LU.
func Example_gonumBase() {
	base := new(gonumBase)
	base.lu.Factorize(mat.NewDense(2, 2, []float64{2, 1, 0, 4}))
	m := border.New(base, border.Options{})

	// ⎡2 1│1⎤       ⎡7⎤
	// ⎢0 4│0⎥ · x = ⎢8⎥
	// ⎣0 1│1⎦       ⎣5⎦
	v := sparse.Column{Index: []int32{0}, Value: []float64{1}}
	w := sparse.Column{Index: []int32{1}, Value: []float64{1}}
	if err := m.Append(v, w, nil, nil, 1); err != nil {
		log.Fatal(err)
	}
	x, tail := sparse.NewVector(2), []float64{5}
	x.SetDense([]float64{7, 8})
	if err := m.Solve(x, tail); err != nil {
		log.Fatal(err)
	}
	fmt.Println(x.Values(), tail)
	// Output: [1 2] [3]
}

// window is a bordered matrix made of chosen rows and columns of a larger one.
type window struct {
	all        *mat.Dense
	n          int
	rows, cols []int
}

func (w *window) Dims() (rows, cols int) { return len(w.rows), len(w.cols) }
func (w *window) At(i, j int) float64    { return w.all.At(w.rows[i], w.cols[j]) }
func (w *window) T() mat.Matrix          { return mat.Transpose{Matrix: w} }

// change appends row and column k of the larger matrix, or deletes a random border.
func (w *window) change(t *testing.T, m *border.Matrix, rng *rand.Rand, k int) {
	if size := m.Size(); size > 0 && rng.IntN(3) == 0 {
		i, j, last := rng.IntN(size), rng.IntN(size), w.n+size-1
		m.Delete(i, j)
		w.rows[w.n+i], w.cols[w.n+j] = w.rows[last], w.cols[last]
		w.rows, w.cols = w.rows[:last], w.cols[:last]
		return
	}
	w.rows, w.cols = append(w.rows, k), append(w.cols, k)
	last := len(w.rows) - 1
	row, col, index := mat.Row(nil, last, w), mat.Col(nil, last, w), make([]int32, w.n)
	for i := range index {
		index[i] = int32(i)
	}
	err := m.Append(sparse.Column{Index: index, Value: col[:w.n]}, sparse.Column{Index: index, Value: row[:w.n]}, row[w.n:last], col[w.n:last], col[last])
	if err != nil {
		t.Fatal(err)
	}
}

func (w *window) check(t *testing.T, m *border.Matrix, rng *rand.Rand) {
	b := make([]float64, len(w.rows))
	for i := w.n; i < len(b); i++ {
		b[i] = rng.NormFloat64()
	}
	schurOnly := slices.Clone(b[w.n:])
	if err := m.SolveSchur(schurOnly); err != nil {
		t.Fatal(err)
	}
	for k, solve := range []func(*sparse.Vector, []float64) error{m.Solve, m.Solve, m.SolveTrans} {
		var want mat.VecDense
		if err := want.SolveVec([]mat.Matrix{w, w, w.T()}[k], mat.NewVecDense(len(b), b)); err != nil {
			t.Fatal(err)
		}
		x, tail := sparse.NewVector(w.n), slices.Clone(b[w.n:])
		x.SetDense(b[:w.n])
		if err := solve(x, tail); err != nil {
			t.Fatal(err)
		}
		if got := slices.Concat(x.Values(), tail); !floats.EqualApprox(got, want.RawVector().Data, 1e-8) || k == 0 && !floats.EqualApprox(schurOnly, tail, 1e-8) {
			t.Fatalf("solve %d with %d borders: %v, want %v", k, m.Size(), got, want.RawVector().Data)
		}
		b[rng.IntN(w.n)] = rng.NormFloat64()
	}
}

func TestGonumAsBase(t *testing.T) {
	const n, changes = 9, 40
	for _, form := range []border.Form{border.Auto, border.Split, border.Whole, border.Unsolved} {
		rng := rand.New(rand.NewPCG(1, uint64(form)))
		w := &window{all: mat.NewDense(n+changes, n+changes, nil), n: n}
		w.all.Apply(func(int, int, float64) float64 { return rng.NormFloat64() }, w.all)
		for i := range n {
			w.rows, w.cols = append(w.rows, i), append(w.cols, i)
		}
		plain := new(gonumBase)
		plain.lu.Factorize(w)
		var base border.Base = plain
		if form == border.Split {
			base = splitGonum(plain)
		}
		m := border.New(base, border.Options{Form: form})
		for k := range changes {
			w.change(t, m, rng, n+k)
			w.check(t, m, rng)
		}
	}
}
