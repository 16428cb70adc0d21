// First is the program of the README. It solves with a matrix, replaces one of its
// columns, and solves again without a new factorization.
package main

import (
	"fmt"

	"github.com/blocklu/blocklu/basis"
	"github.com/blocklu/blocklu/sparse"
)

func main() {
	a, err := sparse.FromTriplets(2, 2, []sparse.Triplet{{Row: 0, Col: 0, Value: 2}, {Row: 1, Col: 1, Value: 4}})
	check(err)
	b, err := basis.New(a, basis.Options{}) // factorize once
	check(err)
	x, rhs := make([]float64, 2), []float64{8, 8}
	check(b.SolveTo(x, false, rhs))
	fmt.Println(x) // [4 2]

	check(b.Replace(1, sparse.Column{Index: []int32{0, 1}, Value: []float64{1, 2}})) // column 1 changes
	check(b.SolveTo(x, false, rhs))
	fmt.Println(x) // [2 4]
}

func check(err error) {
	if err != nil {
		panic(err)
	}
}
