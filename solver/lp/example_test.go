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

// Cutting planes close in on the point of the unit disc that maximizes x + 2y.
// Each solve starts from the last basis.
func ExampleSolver() {
	b := model.Builder{Sense: model.Maximize}
	x, y := b.Var("x", 1, model.Between(-1, 1)), b.Var("y", 2, model.Between(-1, 1))
	p, err := b.Problem()
	if err != nil {
		log.Fatal(err)
	}
	s, err := lp.New(p)
	if err != nil {
		log.Fatal(err)
	}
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
