package main

import (
	"cmp"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/blocklu/blocklu/sparse"
)

// plainLoop is what a Go programmer would write for a matrix stored by columns.
var plainLoop = rival{"plain Go", func(t *task) ([]func(int), func()) {
	start, index, value := t.a.Compressed()
	return []func(int){func(times int) {
		for range times {
			if t.op == mul {
				plainMul(t.y, start, index, value, t.x)
			} else {
				plainMulTrans(t.y, start, index, value, t.x)
			}
		}
	}}, func() {}
}}

func plainMul(y []float64, start, index []int32, value, x []float64) {
	clear(y)
	for j, xj := range x {
		for k := start[j]; k < start[j+1]; k++ {
			y[index[k]] += value[k] * xj
		}
	}
}

func plainMulTrans(y []float64, start, index []int32, value, x []float64) {
	for j := range y {
		sum := 0.0
		for k := start[j]; k < start[j+1]; k++ {
			sum += value[k] * x[index[k]]
		}
		y[j] = sum
	}
}

func repeated(t *task, failure *error) func(int) {
	return checked(failure, func() error { t.a.MulVecTo(t.y, t.op == mulTrans, t.x); return nil })
}

// firstCall changes an entry before each product, which makes that a first one.
func firstCall(t *task, failure *error) func(int) {
	var entries []sparse.Triplet
	t.a.DoNonZero(func(i, j int, v float64) { entries = append(entries, sparse.Triplet{Row: i, Col: j, Value: v}) })
	rows, cols := t.a.Dims()
	p, err := sparse.NewPattern(rows, cols, entries)
	return checked(failure, func() error {
		if err != nil {
			return err
		}
		p.Matrix().MulVecTo(t.y, t.op == mulTrans, t.x)
		return p.Add(entries[0].Row, entries[0].Col, 0)
	})
}

func timesMany(t *task, failure *error) func(int) {
	x, y := t.dense()
	return checked(failure, func() error { t.a.MulDenseTo(y, false, x); return nil })
}

func (t *task) dense() (x, y *mat.Dense) {
	return mat.NewDense(len(t.x)/manyWidth, manyWidth, t.x), mat.NewDense(len(t.y)/manyWidth, manyWidth, t.y)
}

func timesSparse(t *task, _ *error) func(int) {
	y := sparse.NewVector(len(t.y))
	var b [sparseCount]sparse.Vector
	for j := range b {
		b[j].Resize(len(t.x))
		b[j].SetColumn(t.b.Column(j))
	}
	return sumSparse(t, func(j int) *sparse.Vector { t.a.MulSparseTo(y, false, &b[j]); return y })
}

func (r *report) products() error {
	made, err := grids()
	read, readErr := public("netlib/25fv47", "netlib/80bau3b", "netlib/greenbea", "netlib/dfl001", "netlib/pilot87",
		"netlib/fit2p", "large/cre-b", "large/ken-13", "large/osa-14", "large/pds-10")
	if err := cmp.Or(err, readErr); err != nil {
		return err
	}
	return r.productsOf(slices.Concat(made, read))
}

func (r *report) productsOf(matrices []named) error {
	plain := []rival{plainLoop}
	r.section("Products with a dense vector", "Another's time over that of `sparse.Matrix.MulVecTo`, called repeatedly. The named matrices are those of linear programs.\n"+
		"A first call has no layout to use, and stands beside a plain Go loop over the columns.")
	err := r.compareAll(matrices, column{"A·x", mul, repeated, rivals}, column{"Aᵀ·x", mulTrans, repeated, rivals},
		column{"First A·x", mul, firstCall, plain}, column{"First Aᵀ·x", mulTrans, firstCall, plain})
	if err != nil || len(rivals) == 0 {
		return err
	}
	r.section("Other products", "`MulDenseTo` multiplies 8 vectors at once. `MulSparseTo` multiplies a vector with 1% of nonzeros, and the time includes\n"+
		"reading the nonzeros of the result.")
	return r.compareAll(matrices, column{"8 vectors", mulMany, timesMany, rivals}, column{"Sparse", mulSparse, timesSparse, rivals})
}
