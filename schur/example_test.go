package schur_test

import (
	"fmt"
	"log"

	"github.com/blocklu/blocklu/schur"
)

func Example() {
	check := func(err error) {
		if err != nil {
			log.Fatal(err)
		}
	}
	f := schur.New(schur.LU)
	check(f.Append(nil, nil, 0))                   // [0]: singular, for now
	check(f.Append([]float64{2}, []float64{1}, 4)) // [0 1; 2 4]
	check(f.ReplaceColumn(0, []float64{1, 2}))     // [1 1; 2 4]

	x := []float64{3, 10}
	check(f.Solve(x))
	fmt.Println(x)
	// Output: [1 2]
}
