package kernels_test

import (
	"fmt"

	"github.com/blocklu/blocklu/kernels"
)

func Example() {
	x, y := []float64{1, 2, 3}, []float64{4, -9, 6}
	kernels.Axpy(2, x, y)
	fmt.Println(y, kernels.Dot(x, y))
	fmt.Println(kernels.MaxAbs(y))
	// Output:
	// [6 -5 12] 32
	// 2 12
}

func ExampleSolveLower() {
	l := kernels.Matrix{Rows: 2, Cols: 2, Stride: 2, Data: []float64{
		2, 1, // the first column
		0, 4,
	}}
	x := []float64{2, 9}
	kernels.SolveLower(l, x, kernels.NonUnit)
	fmt.Println(x)
	// Output: [1 2]
}

func ExamplePacked() {
	p, err := kernels.NewPacked(5, nil, nil)
	if err != nil {
		panic(err)
	}
	p.Compress([]float64{0, 3, 1e-20, 0, -2}, 1e-14)
	y := []float64{1, 1, 1, 1, 1}
	p.Axpy(10, y)
	fmt.Println(p.Values(), p.Index(1), y)
	// Output: [3 -2] 4 [1 31 1 1 -19]
}

func ExampleUse() {
	defer kernels.Use(kernels.Active())
	if err := kernels.Use(kernels.Generic); err != nil {
		panic(err)
	}
	fmt.Println(kernels.Active())
	// Output: generic
}
