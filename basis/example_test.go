package basis_test

import (
	"fmt"
	"log"

	"gonum.org/v1/gonum/mat"

	"github.com/blocklu/blocklu/basis"
	"github.com/blocklu/blocklu/sparse"
)

// Factorize a matrix, solve with it, change a column and solve again.
func Example() {
	a, err := sparse.FromMat(mat.NewDense(3, 3, []float64{
		2, 0, 1,
		0, 4, 0,
		0, 0, 1,
	}))
	if err != nil {
		log.Fatal(err)
	}
	b, err := basis.New(a, basis.Options{})
	if err != nil {
		log.Fatal(err)
	}
	x, rhs := sparse.NewVector(3), sparse.NewVector(3)
	rhs.SetDense([]float64{4, 8, 2})
	if err := b.Solve(x, rhs); err != nil {
		log.Fatal(err)
	}
	fmt.Println(x.Values())

	// Column 1 becomes (1, 2, 0). The factors are updated, not recomputed.
	if err := b.Replace(1, sparse.Column{Index: []int32{0, 1}, Value: []float64{1, 2}}); err != nil {
		log.Fatal(err)
	}
	if err := b.Solve(x, rhs); err != nil {
		log.Fatal(err)
	}
	fmt.Println(x.Values())
	// Output:
	// [1 2 2]
	// [-1 4 2]
}

// One iteration of the dual simplex method, with its steepest-edge vector.
func ExampleBasis_SolveColumnAnd() {
	b := basis.Identity(2, basis.Options{})
	rho, alpha, tau := sparse.NewVector(2), sparse.NewVector(2), sparse.NewVector(2)

	leaving := 0
	if err := b.SolveRow(rho, leaving); err != nil {
		log.Fatal(err)
	}
	// A ratio test on rho would choose this column.
	entering := sparse.Column{Index: []int32{0, 1}, Value: []float64{4, 2}}
	if err := b.SolveColumnAnd(alpha, entering, tau, rho); err != nil {
		log.Fatal(err)
	}
	if err := b.Replace(leaving, entering); err != nil { // reuses both solves
		log.Fatal(err)
	}
	fmt.Println("pivot", alpha.AtVec(leaving), "updates", b.Stats().Updates)
	// Output: pivot 4 updates 1
}
