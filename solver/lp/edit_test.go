package lp

import (
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"reflect"
	"slices"
	"testing"

	"github.com/blocklu/blocklu/basis"
	"github.com/blocklu/blocklu/model"
	"github.com/blocklu/blocklu/sparse"
)

// denseLP is an independent record of the edits made to a Solver.
type denseLP struct {
	cost          []float64
	columns, rows []model.Range
	a             [][]model.Term
}

func (d *denseLP) fill(b *model.Builder) {
	for j, c := range d.cost {
		b.Var("", c, d.columns[j])
	}
	for i, terms := range d.a {
		for j := range terms {
			terms[j].Var = model.Var(j)
		}
		b.Row("", d.rows[i], terms...)
	}
}

// edit makes the same random change to d and s.
func (d *denseLP) edit(s *Solver, rng *rand.Rand) (err error) {
	m, n := len(d.rows), len(d.cost)
	i, j, bounds, cost := rng.IntN(max(m, 1)), rng.IntN(max(n, 1)), randomRange(rng), unit(rng)
	switch kind := rng.IntN(11); {
	case n < 6 || kind == 0 && n < 12:
		var c sparse.Column
		for i := range d.a {
			c.Index, c.Value = append(c.Index, int32(i)), append(c.Value, unit(rng))
			d.a[i] = append(d.a[i], model.Term{Coef: c.Value[i]})
		}
		d.cost, d.columns = append(d.cost, cost), append(d.columns, bounds)
		_, err = s.AddColumn("", cost, bounds, c)
	case m < 2 || kind == 1 && m < 8:
		d.a, d.rows = append(d.a, randomTerms(rng, n)), append(d.rows, bounds)
		_, err = s.AddRow("", bounds, d.a[m]...)
	case kind == 2:
		d.a, d.rows = slices.Delete(d.a, i, i+1), slices.Delete(d.rows, i, i+1)
		return s.DeleteRows(i, i)
	case kind == 3:
		for i := range d.a {
			d.a[i] = slices.Delete(d.a[i], j, j+1)
		}
		d.cost, d.columns = slices.Delete(d.cost, j, j+1), slices.Delete(d.columns, j, j+1)
		return s.DeleteColumns(model.Var(j))
	case kind == 10:
		d.a[i][j].Coef = cost
		return s.SetCoefficient(i, model.Var(j), cost)
	case kind < 6:
		d.cost[j] = cost
		return s.SetCost(model.Var(j), cost)
	case kind < 8:
		d.columns[j] = bounds
		return s.SetBounds(model.Var(j), bounds)
	default:
		d.rows[i] = bounds
		return s.SetRowBounds(i, bounds)
	}
	return err
}

func TestWarmEqualsCold(t *testing.T) {
	t.Run("explicit inverse", func(t *testing.T) { testWarmEqualsCold(t, basis.Auto) })
	t.Run("sparse factors", func(t *testing.T) { testWarmEqualsCold(t, basis.ForrestTomlin) })
}

func testWarmEqualsCold(t *testing.T, method basis.Method) {
	rng := rand.New(rand.NewPCG(9, 10))
	var d denseLP
	s, err := New(&model.Problem{})
	if err != nil {
		t.Fatal(err)
	}
	last, recoveries := model.Optimal, 0
	for step := range 6000 {
		for range 1 + rng.IntN(3) {
			if err := d.edit(s, rng); err != nil {
				t.Fatal(err)
			}
		}
		p := build(t, d.fill)
		p.Name = fmt.Sprint("step ", step)
		opts := append(variants, Options{Algorithm: Dual}, Options{}, Options{})[rng.IntN(7)]
		opts.Method = method
		r, err := s.Solve(t.Context(), opts)
		sameAnswer(t, p.Name, confirm(t, p, r, err), answer(t, p, Options{}))
		if last == model.Infeasible && r.Status == model.Optimal {
			recoveries++
		}
		last = r.Status
	}
	if recoveries < 20 {
		t.Errorf("only %d changes from infeasible to optimal", recoveries)
	}
}

func TestWarmStartsSaveIterations(t *testing.T) {
	s, _ := New(covering(t, 300, 800))
	cold, _ := s.Solve(t.Context(), Options{})
	used := model.Var(slices.Index(cold.Basis.Columns, model.Basic))
	for k, edit := range []func() error{
		func() error { return s.SetCost(used, 0.5) },
		func() error { return s.SetBounds(used, model.Exactly(0)) },
		func() error {
			_, err := s.AddRow("cut", model.AtLeast(0.5), model.Var(1).Times(1), model.Var(2).Times(1))
			return err
		},
		func() error { return s.DeleteRows(slices.Index(cold.Basis.Rows, model.AtLower)) },
	} {
		if err := edit(); err != nil {
			t.Fatal(err)
		}
		r, err := s.Solve(t.Context(), Options{})
		if confirm(t, s.Problem(), r, err); r.Iterations > cold.Iterations/3 {
			t.Errorf("edit %d: %d iterations, against %d cold", k, r.Iterations, cold.Iterations)
		}
	}
}

func TestRefusedEditsChangeNothing(t *testing.T) {
	p := build(t, beale)
	s, _ := New(p)
	second := func(_ any, err error) error { return err }
	ok, nan := model.AtLeast(0), math.NaN()
	for k, err := range []error{
		s.SetCoefficient(3, 0, 1), s.SetCoefficient(0, 4, 1), s.SetCoefficient(0, 0, nan),
		s.SetCost(4, 1), s.SetCost(0, nan), s.SetBounds(-1, ok), s.SetBounds(0, model.AtLeast(math.Inf(1))),
		s.SetRowBounds(3, ok), s.SetRowBounds(0, model.AtMost(nan)), s.DeleteRows(0, 3), s.DeleteColumns(1, 7),
		second(s.AddRow("r", ok, model.Var(0).Times(1), model.Var(4).Times(1))),
		second(s.AddRow("r", ok, model.Var(0).Times(1e308), model.Var(0).Times(1e308))),
		second(s.AddColumn("c", 1, ok, sparse.Column{Index: []int32{3}, Value: []float64{1}})),
		second(s.AddColumn("c", 1, ok, sparse.Column{Index: []int32{0}})),
		second(s.AddColumn("c", nan, ok, sparse.Column{})),
	} {
		if !errors.Is(err, model.ErrInvalid) {
			t.Errorf("edit %d: error %v", k, err)
		}
	}
	if !reflect.DeepEqual(s.Problem(), p) {
		t.Errorf("the problem became %+v", s.Problem())
	}
}
