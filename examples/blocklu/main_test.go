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
	t       *testing.T
	updates *[2]int // those that the solves went through, with the dense and the sparse border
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
	if c.border == border(&c.dense) {
		c.updates[0] += c.blockLU.updates
	} else {
		c.updates[1] += c.blockLU.updates
	}
	return nil
}

func TestEverySolveIsRight(t *testing.T) {
	trace, err := randomTrace(100, 600)
	if err != nil {
		t.Fatal(err)
	}
	var updates [2]int
	err = new(result).replay(trace, func(columns []sparse.Column) (pivoter, error) {
		b, err := newBlockLU(columns)
		return checked{b, t, &updates}, err
	})
	// Wrong updates would hide behind a factorization at every pivot.
	if err != nil || min(updates[0], updates[1]) < 3*len(trace.Pivots) {
		t.Errorf("error %v, and the solves went through %d updates", err, updates)
	}
}

func TestSparseBorderRunsOutOfRoom(t *testing.T) {
	const m = 8
	unit := func(i int, v float64) sparse.Column {
		return sparse.Column{Index: []int32{int32(i)}, Value: []float64{v}}
	}
	var columns []sparse.Column
	for i := range m {
		columns = append(columns, unit(i, 1))
	}
	b, err := newBlockLU(columns)
	if err != nil {
		t.Fatal(err)
	}
	b.budget = math.MaxInt
	rho, alpha, tau := sparse.NewVector(m), sparse.NewVector(m), sparse.NewVector(m)
	for k := range b.sparse.room + 1 {
		p, a := k%m, unit(k%m, float64(k+2))
		if err := cmp.Or(b.SolveRow(rho, p), checked{b, t, new([2]int)}.SolveColumnAnd(alpha, a, tau, rho), b.Replace(p, a)); err != nil {
			t.Fatal(err)
		}
		if want := (k + 1) % (b.sparse.room + 1); b.updates != want {
			t.Fatalf("%d updates after pivot %d, want %d", b.updates, k, want)
		}
	}
}
