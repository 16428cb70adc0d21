package basis_test

import (
	"context"
	"errors"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/blocklu/blocklu/basis"
	"github.com/blocklu/blocklu/border"
	"github.com/blocklu/blocklu/lu"
	"github.com/blocklu/blocklu/sparse"
)

// wholeOnly hides the separate solves of a base.
type wholeOnly struct{ border.Base }

func TestBlackBoxes(t *testing.T) {
	for _, split := range []bool{false, true} {
		for _, method := range []basis.Method{basis.Auto, basis.BlockLU, basis.Tableau, basis.Schur, basis.ProductForm} {
			calls := 0
			factorize := func(a *sparse.Matrix) (border.Base, error) {
				calls++
				f, err := lu.New(context.Background(), a, lu.Options{})
				if split {
					return f, err
				}
				return wholeOnly{f}, err
			}
			s := walk(t, basis.Options{Method: method, Interval: 15, Factorize: factorize}, 25, 4, 100).Stats()
			if calls < 6 || calls != s.Factorizations-1 {
				t.Errorf("%v: %d calls for %d factorizations", method, calls, s.Factorizations)
			}
		}
	}
}

func TestFailingBlackBox(t *testing.T) {
	broken := errors.New("out of licences")
	b := basis.Identity(2, basis.Options{Interval: 1, Factorize: func(*sparse.Matrix) (border.Base, error) { return nil, broken }})
	if err := b.Replace(0, listed(1, 1)); !errors.Is(err, broken) {
		t.Errorf("got %v", err)
	}
	wantBasis(t, b, slacks(2))
}

func TestBlackBoxWithScaledColumns(t *testing.T) {
	for _, method := range []basis.Method{basis.BlockLU, basis.Tableau, basis.Schur, basis.ProductForm} {
		t.Run(method.String(), func(t *testing.T) {
			scaledWalk(t, basis.Options{Method: method, Factorize: func(a *sparse.Matrix) (border.Base, error) {
				return newDenseBase(a), nil
			}}, 1e20)
		})
	}
}

// denseBase solves with the leading 12×12 block of a matrix that is otherwise
// the identity. It panics while it is broken.
type denseBase struct {
	size    int
	inverse mat.Dense
	broken  *bool
}

func newDenseBase(a *sparse.Matrix) *denseBase {
	d := &denseBase{broken: new(bool)}
	d.size, _ = a.Dims()
	block := mat.NewDense(12, 12, nil)
	block.Apply(func(i, j int, _ float64) float64 { return a.At(i, j) / a.At(j, j) }, block)
	if err := d.inverse.Inverse(block); err != nil {
		panic(err)
	}
	d.inverse.Apply(func(i, _ int, v float64) float64 { return v / a.At(i, i) }, &d.inverse)
	return d
}

func (d *denseBase) Size() int                   { return d.size }
func (d *denseBase) Solve(x *sparse.Vector)      { d.multiply(&d.inverse, x) }
func (d *denseBase) SolveTrans(x *sparse.Vector) { d.multiply(d.inverse.T(), x) }

func (d *denseBase) multiply(by mat.Matrix, x *sparse.Vector) {
	if *d.broken {
		panic("broken")
	}
	var y mat.VecDense
	y.MulVec(by, mat.NewVecDense(12, x.Values()[:12]))
	for i := range 12 {
		x.Set(i, y.AtVec(i))
	}
}

func TestPanickingBlackBox(t *testing.T) {
	for _, method := range []basis.Method{basis.BlockLU, basis.Schur, basis.ProductForm} {
		broken := false
		b := basis.Identity(12, basis.Options{Method: method, Interval: 3, Factorize: func(a *sparse.Matrix) (border.Base, error) {
			if broken {
				panic("broken")
			}
			d := newDenseBase(a)
			d.broken = &broken
			return d, nil
		}})
		must(t, b.Refactorize())
		cols, x := slacks(12), sparse.NewVector(12)
		survive := func(call func() error) {
			broken = true
			defer func() {
				if broken = false; recover() == nil {
					t.Errorf("%v: no panic", method)
				}
				wantScaledSolves(t, b, ones(12), 1)
				wantBasis(t, b, cols)
			}()
			t.Log(call())
		}
		cols[0], cols[1] = listed(2, 1, 1), listed(1, 3)
		must(t, errors.Join(b.Replace(0, cols[0]), b.Replace(1, cols[1])))
		x.SetUnit(5)
		survive(func() error { return b.Solve(x, x) })
		survive(func() error { return b.Replace(2, listed(1, 1, 5)) })
	}
}
