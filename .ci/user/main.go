// Command user stands for a program outside the module. It uses the lowest, a
// middle and the highest layer, and fails on a wrong answer.
package main

import (
	"context"
	"fmt"
	"log"
	"math"

	"github.com/blocklu/blocklu/basis"
	"github.com/blocklu/blocklu/kernels"
	"github.com/blocklu/blocklu/model"
	"github.com/blocklu/blocklu/solver/qp"
	"github.com/blocklu/blocklu/sparse"
)

func main() {
	expect("dot product", kernels.Dot([]float64{1, 2, 3}, []float64{4, 5, 6}), 32)

	b, x := basis.Identity(2, basis.Options{}), sparse.NewVector(2)
	must(b.Replace(0, sparse.Column{Index: []int32{0, 1}, Value: []float64{2, 1}}))
	x.SetDense([]float64{4, 5})
	must(b.Solve(x, x))
	expect("solve", x.AtVec(1), 3)

	var builder model.Builder
	v := builder.Var("v", -6, model.Between(0, 10))
	builder.Product(1, v, v)
	p, err := builder.Problem()
	must(err)
	r, err := qp.Solve(context.Background(), p, qp.Options{})
	must(err)
	expect("least of v² − 6v", r.Objective, -9)
}

func must(err error) {
	if err != nil {
		log.Fatal(err)
	}
}

func expect(what string, got, want float64) {
	if !(math.Abs(got-want) <= 1e-12) {
		log.Fatalf("%s: got %g, want %g", what, got, want)
	}
	fmt.Printf("%s: %g\n", what, got)
}
