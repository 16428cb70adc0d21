package border_test

import (
	"errors"
	"fmt"
	"math"
	"strings"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/blocklu/blocklu/border"
	"github.com/blocklu/blocklu/lu"
	"github.com/blocklu/blocklu/sparse"
)

// diagonalBase divides by its entries without looking at them.
type diagonalBase []float64

func (d diagonalBase) Size() int                   { return len(d) }
func (d diagonalBase) SolveTrans(x *sparse.Vector) { d.Solve(x) }
func (d diagonalBase) Solve(x *sparse.Vector) {
	for i, v := range d {
		if x.AtVec(i) != 0 {
			x.Set(i, x.AtVec(i)/v)
		}
	}
}

func ones(n int) diagonalBase {
	d := make(diagonalBase, n)
	for i := range d {
		d[i] = 1
	}
	return d
}

func TestSingularBase(t *testing.T) {
	a, err := sparse.FromMat(mat.NewDense(2, 2, []float64{1, -1, -1, 1}))
	must(t, err)
	factors, err := lu.New(t.Context(), a, lu.Options{})
	must(t, err)
	long := ones(500) // so that the vectors stay sparse
	long[0] = 0
	e0 := packed([]float64{1})
	for name, base := range map[string]border.Base{"lu": factors, "Inf": diagonalBase{0, 1}, "NaN": diagonalBase{math.NaN(), 1}, "long": long} {
		for _, form := range []border.Form{border.Auto, border.Whole} {
			x := sparse.NewVector(base.Size())
			for op, call := range map[string]func(*border.Matrix) error{
				"Solve":       func(m *border.Matrix) error { return m.Solve(x, nil) },
				"SolveTrans":  func(m *border.Matrix) error { return m.SolveTrans(x, nil) },
				"SolveColumn": func(m *border.Matrix) error { return m.SolveColumn(x, nil) },
				"SolveRow":    func(m *border.Matrix) error { return m.SolveRow(x, nil) },
				"Append":      func(m *border.Matrix) error { return m.Append(e0, e0, nil, nil, 1) },
			} {
				m := border.New(base, border.Options{Form: form})
				x.SetUnit(0)
				if err := call(m); !errors.Is(err, border.ErrSingular) || !errors.Is(m.SolveSchur(nil), border.ErrSingular) {
					t.Errorf("%s, form %d: %s gave %v", name, form, op, err)
				}
				m.Reset(ones(base.Size()))
				x.SetUnit(0)
				must(t, call(m))
			}
			if cond := border.New(base, border.Options{Form: form}).Cond(); !math.IsInf(cond, 1) {
				t.Errorf("%s, form %d: condition %g", name, form, cond)
			}
		}
	}
}

func TestBadDataIsNotBlamedOnTheBase(t *testing.T) {
	m, x := border.New(diagonalBase{1e-300, 1}, border.Options{}), sparse.NewVector(2)
	for _, v := range []float64{math.NaN(), 1e300} {
		x.SetDense([]float64{v, 1})
		if err := m.Solve(x, nil); !errors.Is(err, sparse.ErrNotFinite) || m.Cond() != 1 {
			t.Errorf("%g gave %v and condition %g", v, err, m.Cond())
		}
	}
}

func TestMatrixWithoutABase(t *testing.T) {
	var m border.Matrix
	x := sparse.NewVector(0)
	for name, call := range map[string]func(){
		"Solve":         func() { _ = m.Solve(x, nil) },
		"SolveRow":      func() { _ = m.SolveRow(x, nil) },
		"SolveSchur":    func() { _ = m.SolveSchur(nil) },
		"Append":        func() { _ = m.Append(sparse.Column{}, sparse.Column{}, nil, nil, 1) },
		"AppendKept":    func() { _ = m.AppendKept(1) },
		"ReplaceColumn": func() { _ = m.ReplaceColumn(0, sparse.Column{}, nil) },
		"Delete":        func() { m.Delete(0, 0) },
		"Cond":          func() { m.Cond() },
		"New":           func() { border.New(nil, border.Options{}) },
	} {
		func() {
			defer func() {
				if text := fmt.Sprint(recover()); !strings.HasPrefix(text, "border: ") || !strings.Contains(text, "base") {
					t.Errorf("%s: panic %q", name, text)
				}
			}()
			call()
		}()
	}
	m.Reset(diagonalBase{2})
	x.Resize(1)
	x.SetUnit(0)
	if must(t, m.Solve(x, nil)); x.AtVec(0) != 0.5 {
		t.Errorf("after Reset: %v", x.Values())
	}
}
