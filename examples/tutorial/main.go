// Tutorial is the program of docs/tutorial.md. It solves a small linear system,
// and then keeps solving while the columns of its matrix change.
package main

import (
	"context"
	"errors"
	"fmt"
	"log"

	"github.com/blocklu/blocklu/basis"
	"github.com/blocklu/blocklu/lu"
	"github.com/blocklu/blocklu/sparse"
)

func main() {
	a, err := sparse.FromTriplets(3, 3, []sparse.Triplet{
		{Row: 0, Col: 0, Value: 2}, {Row: 0, Col: 1, Value: 1},
		{Row: 1, Col: 1, Value: 3}, {Row: 1, Col: 2, Value: 1},
		{Row: 2, Col: 0, Value: 1}, {Row: 2, Col: 2, Value: 4},
	})
	check(err)
	solveOnce(a)
	changeColumns(a)
}

func check(err error) {
	if err != nil {
		log.Fatal(err)
	}
}

func solveOnce(a *sparse.Matrix) {
	factors, err := lu.New(context.Background(), a, lu.Options{})
	check(err)
	x := make([]float64, 3)
	check(factors.SolveTo(x, false, []float64{4, 9, 13}))
	fmt.Printf("x = %.3g\n", x) // x = [1 2 3]
}

func changeColumns(a *sparse.Matrix) {
	b, err := basis.New(a, basis.Options{})
	check(err)
	check(b.Replace(1, sparse.Column{Index: []int32{0, 1}, Value: []float64{2, 6}}))
	x := make([]float64, 3)
	check(b.SolveTo(x, false, []float64{4, 9, 13}))
	fmt.Printf("x = %.3g\n", x) // x = [1 1 3]

	err = b.Replace(2, a.Column(0))
	fmt.Println(errors.Is(err, basis.ErrSingular)) // true

	entering := sparse.Column{Index: []int32{0, 1, 2}, Value: []float64{3, 4, 5}}
	alpha := sparse.NewVector(3)
	check(b.SolveColumn(alpha, entering))
	fmt.Printf("α = %.3g\n", alpha.Values()) // α = [1 0.5 1]
	check(b.Replace(1, entering))
}
