package certify

import (
	"github.com/blocklu/blocklu/internal/work"
	"github.com/blocklu/blocklu/sparse"
)

// Matrix is a matrix by columns, without zeros, whose rows rise in each column.
// Column j is Start[j]:Start[j+1] of Index and Value.
type Matrix struct {
	Start, Index []int32
	Value        []float64
}

// Load makes a a copy of the matrix src with cols columns, reusing its storage.
// A nil src is a matrix of zeros.
func (a *Matrix) Load(src *sparse.Matrix, cols int) {
	a.Start, a.Index, a.Value = work.Zeroed(a.Start, cols+1), a.Index[:0], a.Value[:0]
	if src == nil {
		return
	}
	a.Index, a.Value = work.Sized(a.Index, src.Nonzeros()), work.Sized(a.Value, src.Nonzeros())
	next := 0
	for j := range cols {
		c := src.Column(j)
		index, value := a.Index[next:][:len(c.Index)], a.Value[next:][:len(c.Index)]
		for k, i := range c.Index {
			index[k], value[k] = i, c.Value[k]
		}
		next += len(c.Index)
		a.Start[j+1] = int32(next)
	}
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
