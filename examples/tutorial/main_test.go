package main

import (
	"math/rand/v2"
	"testing"

	"github.com/blocklu/blocklu/basis"
	"github.com/blocklu/blocklu/sparse"
)

func Example() {
	main()
	// Output:
	// x = [1 2 3]
	// x = [1 1 3]
	// true
	// α = [1 0.5 1]
}

const order = 2000

// randomColumns returns ten columns for each position in turn. Each has a large
// entry on the diagonal and two small ones nearby, so no basis is singular.
func randomColumns() []sparse.Column {
	rng := rand.New(rand.NewPCG(1, 2))
	columns := make([]sparse.Column, 10*order)
	for k := range columns {
		p := int32(k % order)
		below, above := (p+1+rng.Int32N(5))%order, (p+order-1-rng.Int32N(5))%order
		columns[k] = sparse.Column{Index: []int32{p, below, above}, Value: []float64{4, rng.Float64(), rng.Float64()}}
	}
	return columns
}

func replaceColumns(b *testing.B, opts basis.Options) {
	columns, alpha := randomColumns(), sparse.NewVector(order)
	matrix := basis.Identity(order, opts)
	check(matrix.Factorize(columns[:order]))
	b.ReportAllocs()
	for k := 0; b.Loop(); {
		k = (k + 7919) % len(columns) // a prime step visits them all
		check(matrix.SolveColumn(alpha, columns[k]))
		check(matrix.Replace(k%order, columns[k]))
	}
}

func BenchmarkUpdate(b *testing.B)      { replaceColumns(b, basis.Options{}) }
func BenchmarkRefactorize(b *testing.B) { replaceColumns(b, basis.Options{Interval: 1}) }
