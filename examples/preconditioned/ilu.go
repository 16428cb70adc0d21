package main

import (
	"fmt"
	"slices"

	"github.com/blocklu/blocklu/sparse"
	"github.com/blocklu/blocklu/trisolve"
)

// newILU returns ILU(0) of A with its rows and columns in the given order, or in
// their own if that is nil. The solves of the result take vectors in A's order.
func newILU(a *sparse.Matrix, order []int) (*trisolve.Product, error) {
	factors, err := incomplete(a.Permute(order, order))
	if err != nil {
		return nil, err
	}
	l, err := trisolve.New(factors, trisolve.Options{Part: trisolve.Lower, Unit: true})
	if err != nil {
		return nil, err
	}
	u, err := trisolve.New(factors, trisolve.Options{Part: trisolve.Upper})
	if err != nil {
		return nil, err
	}
	return trisolve.NewProduct(trisolve.Transform{Rows: order, Columns: order}, l, u)
}

// incomplete is Gaussian elimination that ignores all entries outside the pattern
// of A. The result has L below its diagonal, and U on and above. A zero pivot is an
// error, here or when U is frozen.
func incomplete(a *sparse.Matrix) (*sparse.Matrix, error) {
	n, _ := a.Dims()
	factors, below := make([]sparse.Column, n), make([]sparse.Column, n)
	x := make([]float64, n) // column j; entries outside its pattern are never read
	for j := range n {
		c := a.Column(j)
		for k, i := range c.Index {
			x[i] = c.Value[k]
		}
		diagonal, found := slices.BinarySearch(c.Index, int32(j))
		if !found {
			return nil, fmt.Errorf("column %d has no diagonal entry", j)
		}
		for _, i := range c.Index[:diagonal] {
			below[i].AddTo(x, -x[i])
		}
		c.Value = make([]float64, len(c.Index))
		for k, i := range c.Index {
			if c.Value[k] = x[i]; k > diagonal {
				c.Value[k] /= x[j]
			}
		}
		factors[j], below[j] = c, sparse.Column{Index: c.Index[diagonal+1:], Value: c.Value[diagonal+1:]}
	}
	return sparse.FromColumnList(n, factors)
}
