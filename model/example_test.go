package model_test

import (
	"fmt"
	"log"

	"github.com/blocklu/blocklu/model"
)

// The checker needs no solver: here it judges two points of
// minimize x² + y² subject to x + y ≥ 2.
func Example() {
	var b model.Builder
	x, y := b.Var("x", 0, model.Unrestricted()), b.Var("y", 0, model.Unrestricted())
	b.Product(1, x, x)
	b.Product(1, y, y)
	b.Row("sum", model.AtLeast(2), x.Times(1), y.Times(1))
	p, err := b.Problem()
	if err != nil {
		log.Fatal(err)
	}
	for _, point := range [][]float64{{1, 1}, {2, 0}} {
		r := p.Evaluate(point, []float64{2})
		r.Status = model.Optimal
		fmt.Println(r.Objective, p.Check(r, 1e-9))
	}
	// Output:
	// 2 <nil>
	// 4 model: status not confirmed: primal residual 0 and dual residual 0.67, tolerance 1e-09
}
