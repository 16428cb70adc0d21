package lp_test

import (
	"context"
	"fmt"
	"log"
	"math"

	"github.com/blocklu/blocklu/model"
	"github.com/blocklu/blocklu/solver/lp"
)

func ExampleSolve() {
	b := model.Builder{Sense: model.Maximize}
	chairs := b.Var("chairs", 45, model.AtLeast(0))
	tables := b.Var("tables", 80, model.AtLeast(0))
	wood := b.Row("wood", model.AtMost(400), chairs.Times(5), tables.Times(20))
	b.Row("hours", model.AtMost(450), chairs.Times(10), tables.Times(15))
	p, err := b.Problem()
	if err != nil {
		log.Fatal(err)
	}

	r, err := lp.Solve(context.Background(), p, lp.Options{})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%v: %.0f from %.0f chairs and %.0f tables\n", r.Status, r.Objective, r.X[chairs], r.X[tables])
	fmt.Printf("more wood is worth %.2f a unit\n", r.Dual[wood])
	// Output:
	// optimal: 2200 from 24 chairs and 14 tables
	// more wood is worth 1.00 a unit
}

func ExampleSolver_Ranging() {
	b := model.Builder{Sense: model.Maximize}
	chairs := b.Var("chairs", 45, model.AtLeast(0))
	tables := b.Var("tables", 80, model.AtLeast(0))
	wood := b.Row("wood", model.AtMost(400), chairs.Times(5), tables.Times(20))
	b.Row("hours", model.AtMost(450), chairs.Times(10), tables.Times(15))
	p, err := b.Problem()
	check(err)
	s, err := lp.New(p)
	check(err)
	_, err = s.Solve(context.Background(), lp.Options{})
	check(err)
	g, err := s.Ranging()
	check(err)
	fmt.Printf("chairs may earn %.1f, and wood may be %.0f\n", g.Cost[chairs], g.RowBound[wood])
	// Output: chairs may earn {20.0 53.3}, and wood may be {225 600}
}

func ExampleSolver_Conflict() {
	var b model.Builder
	day, night := b.Var("day", 1, model.Between(0, 8)), b.Var("night", 2, model.AtLeast(0))
	b.Row("demand", model.AtLeast(12), day.Times(1), night.Times(1))
	b.Row("budget", model.AtMost(100), day.Times(1), night.Times(2))
	b.Row("noise", model.AtMost(3), night.Times(1))
	p, err := b.Problem()
	check(err)
	s, err := lp.New(p)
	check(err)
	c, err := s.Conflict(context.Background(), lp.Options{})
	check(err)
	for _, member := range append(c.Rows, c.Columns...) {
		fmt.Printf("%s: lower %v, upper %v\n", member.Name, member.Lower, member.Upper)
	}
	// Output:
	// demand: lower true, upper false
	// noise: lower false, upper true
	// day: lower false, upper true
}

// Both children of a node of branch and bound start from its basis.
func ExampleSolver_SolveInto() {
	ctx, b := context.Background(), model.Builder{Sense: model.Maximize}
	x, y := b.Var("x", 5, model.AtLeast(0)), b.Var("y", 4, model.AtLeast(0))
	b.Row("", model.AtMost(25), x.Times(6), y.Times(4))
	b.Row("", model.AtMost(6), x.Times(1), y.Times(2))
	p, err := b.Problem()
	check(err)
	s, err := lp.New(p)
	check(err)
	var r model.Result
	var node lp.Snapshot
	err = s.SolveInto(ctx, &r, lp.Options{})
	check(err)
	err = s.SaveBasis(&node)
	check(err)
	for _, child := range []model.Range{model.Between(0, math.Floor(r.X[x])), model.AtLeast(math.Ceil(r.X[x]))} {
		err = s.RestoreBasis(&node)
		check(err)
		err = s.SetBounds(x, child)
		check(err)
		err = s.SolveInto(ctx, &r, lp.Options{})
		check(err)
		fmt.Printf("%.0f at %.2f\n", r.Objective, r.X)
	}
	// Output:
	// 21 at [3.00 1.50]
	// 21 at [4.00 0.25]
}

// Cutting planes close in on the point of the unit disc that maximizes x + 2y.
// Each solve starts from the last basis.
func ExampleSolver() {
	b := model.Builder{Sense: model.Maximize}
	x, y := b.Var("x", 1, model.Between(-1, 1)), b.Var("y", 2, model.Between(-1, 1))
	p, err := b.Problem()
	check(err)
	s, err := lp.New(p)
	check(err)
	for {
		r, err := s.Solve(context.Background(), lp.Options{})
		if err != nil {
			log.Fatal(err)
		}
		radius := math.Hypot(r.X[x], r.X[y])
		if radius < 1+1e-6 {
			fmt.Printf("%.4f\n", r.Objective)
			break
		}
		if _, err := s.AddRow("", model.AtMost(radius), x.Times(r.X[x]), y.Times(r.X[y])); err != nil {
			log.Fatal(err)
		}
	}
	// Output: 2.2361
}

func check(err error) {
	if err != nil {
		log.Fatal(err)
	}
}
