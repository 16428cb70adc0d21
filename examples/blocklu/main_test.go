package main

import (
	"cmp"
	"math"
	"strings"
	"testing"

	"github.com/blocklu/blocklu/sparse"
)

func TestRunWithoutFiles(t *testing.T) {
	var out strings.Builder
	if err := run(&out, nil, 1); err != nil || !strings.Contains(out.String(), "random") {
		t.Errorf("%v\n%s", err, &out)
	}
}

func TestWrongPivotIsFound(t *testing.T) {
	trace, err := randomTrace(40, 100)
	if err != nil {
		t.Fatal(err)
	}
	trace.Pivots[70].Alpha *= 1.001
	if err := new(result).replay(trace, assembled); err == nil || !strings.Contains(err.Error(), "pivot 70 ") {
		t.Errorf("error %v", err)
	}
}

// checked multiplies every result back by the basis.
type checked struct {
	*blockLU
	t      *testing.T
	orders *int // the sum of those of C
}

func (c checked) SolveColumnAnd(alpha *sparse.Vector, a sparse.Column, tau, rho *sparse.Vector) error {
	m := len(c.columns)
	b, err := sparse.FromColumnList(m, c.columns)
	if err := cmp.Or(err, c.blockLU.SolveColumnAnd(alpha, a, tau, rho)); err != nil {
		return err
	}
	unit, column, product := sparse.NewVector(m), sparse.NewVector(m), make([]float64, m)
	unit.SetUnit(c.position)
	column.SetColumn(a)
	for x, want := range map[*sparse.Vector]*sparse.Vector{rho: unit, alpha: column, tau: rho} {
		b.MulVecTo(product, x == rho, x.Values())
		for i, v := range product {
			if !(math.Abs(v-want.AtVec(i)) < 1e-8) {
				c.t.Fatalf("row %d of a product is %g, want %g", i, v, want.AtVec(i))
			}
		}
	}
	*c.orders += len(c.changed)
	return nil
}

func TestEverySolveIsRight(t *testing.T) {
	trace, err := randomTrace(100, 600)
	if err != nil {
		t.Fatal(err)
	}
	orders := 0
	err = new(result).replay(trace, func(columns []sparse.Column) (pivoter, error) {
		b, err := newBlockLU(columns)
		return checked{b, t, &orders}, err
	})
	// Wrong updates would hide behind a factorization at every pivot.
	if err != nil || orders < 10*len(trace.Pivots) {
		t.Errorf("error %v, mean order of C %d", err, orders/len(trace.Pivots))
	}
}
