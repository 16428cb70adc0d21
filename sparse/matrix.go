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
type Matrix struct {
	rows, cols int
	start      []int32 // column j is start[j]:start[j+1] of index and value
	index      []int32 // rows, increasing within a column
	value      []float64
}

// Dims returns the numbers of rows and columns.
func (a *Matrix) Dims() (rows, cols int) { return a.rows, a.cols }

// Nonzeros returns the number of nonzeros.
func (a *Matrix) Nonzeros() int { return len(a.value) }

// Column returns column j with its rows in increasing order. It shares the
// matrix's storage and must not be modified.
func (a *Matrix) Column(j int) Column {
	lo, hi := a.start[j], a.start[j+1]
	return Column{a.index[lo:hi:hi], a.value[lo:hi:hi]}
}

// At returns the entry in row i and column j.
func (a *Matrix) At(i, j int) float64 {
	if uint(i) >= uint(a.rows) || uint(j) >= uint(a.cols) {
		panic(mat.ErrIndexOutOfRange)
	}
	c := a.Column(j)
	if k, ok := slices.BinarySearch(c.Index, int32(i)); ok {
		return c.Value[k]
	}
	return 0
}

// T returns gonum's implicit transpose. Transpose builds an explicit one.
func (a *Matrix) T() mat.Matrix { return mat.Transpose{Matrix: a} }

// DoNonZero calls fn for each nonzero, column by column.
func (a *Matrix) DoNonZero(fn func(i, j int, v float64)) {
	for j := range a.cols {
		c := a.Column(j)
		for k, i := range c.Index {
			fn(int(i), j, c.Value[k])
		}
	}
}

// Transpose returns Aᵀ as a new matrix, whose columns are the rows of A.
func (a *Matrix) Transpose() *Matrix {
	t := newMatrix(a.cols, a.rows, len(a.value))
	for _, i := range a.index {
		t.start[i+1]++
	}
	next := t.accumulateStarts()
	for j := range a.cols {
		c := a.Column(j)
		for k, i := range c.Index {
			t.index[next[i]], t.value[next[i]] = int32(j), c.Value[k]
			next[i]++
		}
	}
	return t
}

// MulVecTo computes dst = A·x, or Aᵀ·x if trans is set. The slices must not
// overlap.
func (a *Matrix) MulVecTo(dst []float64, trans bool, x []float64) {
	if trans {
		checkLength(len(dst), a.cols)
		checkLength(len(x), a.rows)
		for j := range dst {
			dst[j] = a.Column(j).Dot(x)
		}
		return
	}
	checkLength(len(dst), a.rows)
	checkLength(len(x), a.cols)
	clear(dst)
	for j, xj := range x {
		if xj != 0 {
			a.Column(j).AddTo(dst, xj)
		}
	}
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
