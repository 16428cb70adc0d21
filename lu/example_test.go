package lu_test

import (
	"context"
	"fmt"
	"log"

	"gonum.org/v1/gonum/mat"

	"github.com/blocklu/blocklu/lu"
	"github.com/blocklu/blocklu/sparse"
)

func matrix(rows, cols int, entries ...float64) *sparse.Matrix {
	a, err := sparse.FromMat(mat.NewDense(rows, cols, entries))
	if err != nil {
		log.Fatal(err)
	}
	return a
}

func Example() {
	f, err := lu.New(context.Background(), matrix(3, 3,
		2, 0, 1,
		0, 4, 0,
		1, 0, 3), lu.Options{})
	if err != nil {
		log.Fatal(err)
	}
	x, b := make([]float64, 3), []float64{5, 8, 10}
	if err := f.SolveTo(x, false, b); err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%.3g\n", x)

	// Make the first column (1, 4, 0), and solve again without factorizing.
	if err := f.ReplaceColumn(0, sparse.Column{Index: []int32{0, 1}, Value: []float64{1, 4}}); err != nil {
		log.Fatal(err)
	}
	if err := f.SolveTo(x, false, b); err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%.3g\n", x)
	// Output:
	// [1 2 3]
	// [1.67 0.333 3.33]
}

func ExampleFactor_Rank() {
	f, err := lu.New(context.Background(), matrix(2, 3,
		1, 2, 0,
		0, 1, 1), lu.Options{Pivoting: lu.Rook})
	if err != nil {
		log.Fatal(err)
	}
	sum := sparse.Column{Index: []int32{0, 1, 2}, Value: []float64{1, 3, 1}}
	if err := f.AddRow(sum); err != nil {
		log.Fatal(err)
	}
	fmt.Println("rank", f.Rank())
	fmt.Println(f.SolveTo(make([]float64, 3), false, []float64{1, 1, 5}))
	// Output:
	// rank 2
	// lu: the system has no solution: matrix is singular, with rank 2, 1 dependent rows and 1 dependent columns
}

// A solve with a sparse right-hand side touches only what it must.
func ExampleFactor_Solve() {
	const n = 100000
	var entries []sparse.Triplet
	for i := range n {
		entries = append(entries, sparse.Triplet{Row: i, Col: i, Value: 1})
		if i > 0 {
			entries = append(entries, sparse.Triplet{Row: i - 1, Col: i, Value: -1})
		}
	}
	a, err := sparse.FromTriplets(n, n, entries)
	if err != nil {
		log.Fatal(err)
	}
	f, err := lu.New(context.Background(), a, lu.Options{})
	if err != nil {
		log.Fatal(err)
	}
	x := sparse.NewVector(n)
	x.SetUnit(2)
	f.Solve(x)
	fmt.Println(len(x.Pattern()), "nonzeros:", x.Values()[:4])
	// Output: 3 nonzeros: [1 1 1 0]
}

func ExampleFactor_LeastSquares() {
	// Fit a line to the points (0, 1), (1, 3), (2, 4) and (3, 4).
	f, err := lu.New(context.Background(), matrix(4, 2, 1, 0, 1, 1, 1, 2, 1, 3), lu.Options{})
	if err != nil {
		log.Fatal(err)
	}
	x := make([]float64, 2)
	result, err := f.LeastSquares(context.Background(), x, []float64{1, 3, 4, 4}, lu.LeastSquaresOptions{})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("y = %.2f + %.2f·t, residual %.2f\n", x[0], x[1], result.Residual)
	// Output: y = 1.50 + 1.00·t, residual 1.00
}

func ExampleNullSpace() {
	z, err := lu.NewNullSpace(context.Background(), matrix(2, 3,
		1, -1, 0,
		0, 1, -1), lu.Options{})
	if err != nil {
		log.Fatal(err)
	}
	_, free := z.Dims()
	v := sparse.NewVector(free)
	v.Set(0, 2)
	z.Mul(v)
	fmt.Println(v.Values())
	// Output: [2 2 2]
}
