package ldl_test

import (
	"context"
	"fmt"
	"log"

	"github.com/blocklu/blocklu/ldl"
	"github.com/blocklu/blocklu/sparse"
)

// Minimize x² + y² subject to x + y = 2, from the lower triangle of the KKT matrix.
func Example() {
	k, err := sparse.FromTriplets(3, 3, []sparse.Triplet{
		{Row: 0, Col: 0, Value: 2}, {Row: 1, Col: 1, Value: 2},
		{Row: 2, Col: 0, Value: 1}, {Row: 2, Col: 1, Value: 1},
	})
	if err != nil {
		log.Fatal(err)
	}
	f, err := ldl.New(context.Background(), k, ldl.Options{})
	if err != nil {
		log.Fatal(err)
	}
	x := sparse.NewVector(3)
	x.Set(2, 2)
	f.Solve(x)
	fmt.Printf("%.1f %+v\n", x.Values(), f.Inertia())
	// Output: [1.0 1.0 -2.0] {Positive:2 Negative:1 Zero:0}
}
