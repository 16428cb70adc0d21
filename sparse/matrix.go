package sparse

import (
	"slices"

	"gonum.org/v1/gonum/mat"
)

// Column is a packed vector: Value[k] stands in row Index[k]. The two slices
// have equal lengths and no row appears twice.
type Column struct {
	Index []int32
	Value []float64
}

// Matrix is an immutable sparse matrix, stored by columns. Its entries are
// finite and nonzero. It is safe for concurrent use. The zero value is 0×0.
//
// The matrix of a Pattern is the exception: it changes when that does, and it may
// store zeros, as may the matrices that are selected from it.
type Matrix struct {
	rows, cols int
	start      []int32 // column j is start[j]:start[j+1] of index and value
	index      []int32 // rows, increasing within a column
	value      []float64

	cache      *cache
	live       bool    // it belongs to a Pattern
	snapshotOf *Matrix // the live matrix that it copies, if any
}

// Dims returns the numbers of rows and columns.
func (a *Matrix) Dims() (rows, cols int) { return a.rows, a.cols }

// Nonzeros returns the number of entries stored.
func (a *Matrix) Nonzeros() int { return len(a.value) }

// Column returns column j with its rows in increasing order. It shares the
// matrix's storage and must not be modified.
func (a *Matrix) Column(j int) Column {
	lo, hi := a.start[j], a.start[j+1]
	return Column{a.index[lo:hi:hi], a.value[lo:hi:hi]}
}

// Compressed returns the compressed columns, as FromColumns takes them. They share
// the matrix's storage and must not be modified.
func (a *Matrix) Compressed() (start, index []int32, value []float64) {
	if a.start == nil {
		return []int32{0}, nil, nil
	}
	return slices.Clip(a.start), slices.Clip(a.index), slices.Clip(a.value)
}

// Row returns row i as Column returns a column. The first call stores the matrix
// by rows too.
func (a *Matrix) Row(i int) Column {
	if uint(i) >= uint(a.rows) {
		panic(mat.ErrRowAccess)
	}
	return a.byRows().Column(i)
}

// At returns the entry in row i and column j.
func (a *Matrix) At(i, j int) float64 {
	if uint(i) >= uint(a.rows) || uint(j) >= uint(a.cols) {
		panic(mat.ErrIndexOutOfRange)
	}
	if at, ok := a.find(i, j); ok {
		return a.value[at]
	}
	return 0
}

// find returns where entry (i, j) is stored, if it is.
func (a *Matrix) find(i, j int) (at int, ok bool) {
	k, ok := slices.BinarySearch(a.Column(j).Index, int32(i))
	return int(a.start[j]) + k, ok
}

// T returns gonum's implicit transpose. Transpose builds an explicit one.
func (a *Matrix) T() mat.Matrix { return mat.Transpose{Matrix: a} }

// DoNonZero calls fn for each nonzero, column by column.
func (a *Matrix) DoNonZero(fn func(i, j int, v float64)) {
	for j := range a.cols {
		a.DoColNonZero(j, fn)
	}
}

// Transpose returns Aᵀ as a new matrix, whose columns are the rows of A.
func (a *Matrix) Transpose() *Matrix { return a.transposeTo(newMatrix(a.cols, a.rows, len(a.value))) }

// transposeTo fills t, which has the right shape and room, and returns it.
func (a *Matrix) transposeTo(t *Matrix) *Matrix {
	clear(t.start)
	for _, i := range a.index {
		t.start[i]++
	}
	for i := range t.cols {
		t.start[i+1] += t.start[i]
	}
	for j := a.cols - 1; j >= 0; j-- { // which moves each start down from the end of its column
		c := a.Column(j)
		for k, i := range c.Index {
			at := t.start[i] - 1
			t.start[i], t.index[at], t.value[at] = at, int32(j), c.Value[k]
		}
	}
	return t
}

// Dot returns cᵀ·x.
func (c Column) Dot(x []float64) float64 {
	sum, value := 0.0, c.Value[:len(c.Index)]
	for k, i := range c.Index {
		sum += value[k] * x[i]
	}
	return sum
}

// AddTo computes dst += alpha·c.
func (c Column) AddTo(dst []float64, alpha float64) {
	value := c.Value[:len(c.Index)]
	for k, i := range c.Index {
		dst[i] += alpha * value[k]
	}
}
