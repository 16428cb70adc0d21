package kkt_test

import (
	"context"
	"fmt"
	"log"

	"gonum.org/v1/gonum/mat"

	"github.com/blocklu/blocklu/kkt"
	"github.com/blocklu/blocklu/sparse"
)

// Minimize ½‖x‖² subject to x₀ + x₁ + x₂ = 6, as variables are freed and fixed at zero.
func Example() {
	ctx := context.Background()
	h, _ := sparse.FromMat(mat.NewDiagDense(3, []float64{1, 1, 1}))
	a, _ := sparse.FromMat(mat.NewDense(1, 3, []float64{1, 1, 1}))
	s, err := kkt.New(h, a, kkt.Options{})
	if err != nil {
		log.Fatal(err)
	}
	show := func(err error) {
		x, y := []float64{0, 0, 0}, []float64{6}
		if err == nil {
			err = s.Solve(x, y)
		}
		fmt.Printf("%.1f %v\n", x, err)
	}
	show(s.Factorize(ctx, []bool{true, true, false}))
	show(s.Free(ctx, 2))
	show(s.Change(ctx, nil, []int{0, 1}))
	show(s.Fix(ctx, 2))
	// Output:
	// [3.0 3.0 0.0] <nil>
	// [2.0 2.0 2.0] <nil>
	// [0.0 0.0 6.0] <nil>
	// [0.0 0.0 0.0] kkt: matrix is singular: 0 dependent variables and 1 dependent rows
}

// A warm start with a repeated row and negative curvature. Variables 3 and 4 are slacks.
func ExampleSystem_Repair() {
	h, _ := sparse.FromMat(mat.NewDiagDense(5, []float64{1, 1, -1, 0, 0}))
	a, _ := sparse.FromMat(mat.NewDense(2, 5, []float64{
		1, 1, 0, -1, 0,
		1, 1, 0, 0, -1,
	}))
	s, err := kkt.New(h, a, kkt.Options{})
	if err != nil {
		log.Fatal(err)
	}
	r, err := s.Repair(context.Background(), []bool{true, true, true, false, false})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println("fixed", r.Fixed, "and freed", len(r.Freed), "slack")
	// Output: fixed [2] and freed 1 slack
}
