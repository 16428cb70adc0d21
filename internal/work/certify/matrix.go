package certify

import (
	"github.com/blocklu/blocklu/sparse"
)

// Matrix is a matrix by columns, without zeros, whose rows rise in each column.
// Column j is Start[j]:Start[j+1] of Index and Value.
type Matrix struct {
	Start, Index []int32
	Value        []float64
}

// Borrow returns a view of the storage of src, which has cols columns and must not be
// modified. A nil src is a matrix of zeros.
func Borrow(src *sparse.Matrix, cols int) (a Matrix) {
	if src == nil {
		return Matrix{Start: make([]int32, cols+1)}
	}
	a.Start, a.Index, a.Value = src.Compressed()
	return a
}

// Column returns column j, which shares the storage of a.
func (a *Matrix) Column(j int) sparse.Column {
	lo, hi := a.Start[j], a.Start[j+1]
	return sparse.Column{Index: a.Index[lo:hi], Value: a.Value[lo:hi]}
}

// Sparse returns an immutable copy with the given number of rows.
func (a *Matrix) Sparse(rows int) *sparse.Matrix {
	s, err := sparse.FromColumns(rows, len(a.Start)-1, a.Start, a.Index, a.Value)
	if err != nil {
		panic(err) // every entry was checked when it came in
	}
	return s
}
