package basis_test

import (
	"errors"
	"testing"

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
				f, err := lu.New(a, lu.Options{})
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
