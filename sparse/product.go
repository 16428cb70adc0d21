package sparse

import (
	"gonum.org/v1/gonum/mat"

	"github.com/blocklu/blocklu/asm"
	"github.com/blocklu/blocklu/internal/cpu"
	"github.com/blocklu/blocklu/internal/work"
	"github.com/blocklu/blocklu/kernels"
)

// MulVecTo computes dst = A·x, or Aᵀ·x if trans is set. It panics if the slices
// overlap. After a dozen products in one direction the matrix is laid out for the
// vector unit, which takes about as much memory again as it has. Finite results are
// the same to the last bit either way.
func (a *Matrix) MulVecTo(dst []float64, trans bool, x []float64) {
	rows, cols := a.dims(trans)
	checkLength(len(dst), rows)
	checkLength(len(x), cols)
	if work.Overlap(dst, x) {
		panic("sparse: the result of a product overlaps its argument")
	}
	if layout := a.laidOut(trans); layout != nil {
		layout.Dots(dst, x)
	} else if trans {
		a.columnDots(dst, x)
	} else {
		a.combineColumns(dst, x)
	}
}

// dims returns the shape of A or of Aᵀ.
func (a *Matrix) dims(trans bool) (rows, cols int) {
	if trans {
		return a.cols, a.rows
	}
	return a.rows, a.cols
}

// The two plain products need no bounds checks, since a Matrix is valid by
// construction. Their conversions to float64 forbid fusing, as in package sliced.

func (a *Matrix) columnDots(dst, x []float64) {
	ends, index, value, from := work.Unchecked(a.start), work.Unchecked(a.index), work.Unchecked(a.value), work.Unchecked(x)
	k := 0
	for j := range dst {
		sum := 0.0
		for end := int(*ends.At(j + 1)); k < end; k++ {
			sum += float64(*value.At(k) * *from.At(int(*index.At(k))))
		}
		dst[j] = sum
	}
}

func (a *Matrix) combineColumns(dst, x []float64) {
	clear(dst)
	ends, index, value, to := work.Unchecked(a.start), work.Unchecked(a.index), work.Unchecked(a.value), work.Unchecked(dst)
	for j, xj := range x {
		if xj == 0 {
			continue
		}
		for k, end := int(*ends.At(j)), int(*ends.At(j + 1)); k < end; k++ {
			*to.At(int(*index.At(k))) += float64(*value.At(k) * xj)
		}
	}
}

// denseFrom is the share of nonzeros, one in so many, from which a product with a
// Vector is quicker through the whole matrix.
const denseFrom = 5

// MulSparseTo computes dst = A·x, or Aᵀ·x if trans is set, at a cost that follows
// the nonzeros of x. With x a row of B⁻¹, Aᵀ·x is the pivot row of a simplex method.
// The first such product stores the matrix by rows too. It panics if dst is x.
func (a *Matrix) MulSparseTo(dst *Vector, trans bool, x *Vector) {
	rows, cols := a.dims(trans)
	checkLength(dst.Len(), rows)
	checkLength(x.Len(), cols)
	if dst == x {
		panic("sparse: the result of a product is its argument")
	}
	pattern, factors := x.Pattern(), x.Values()
	if denseFrom*len(pattern) > cols {
		a.MulVecTo(dst.Edit(), trans, factors)
		return
	}
	lines := a
	if trans {
		lines = a.byRows()
	}
	dst.Reset()
	dst.raw().Marks()
	values := dst.Values()
	for _, j := range pattern {
		c, factor := lines.Column(int(j)), factors[j]
		for k, i := range c.Index {
			values[i] += c.Value[k] * factor
			dst.raw().Mark(int(i))
		}
	}
}

// MulDenseTo computes dst = A·X, or Aᵀ·X if trans is set, for all columns of X in
// one pass through A. An empty dst is given the right shape. Without trans, the
// first call stores the matrix by rows too. It panics if dst overlaps X.
func (a *Matrix) MulDenseTo(dst *mat.Dense, trans bool, x mat.Matrix) {
	rows, cols := a.dims(trans)
	inner, width := x.Dims()
	checkLength(inner, cols)
	if dst.IsEmpty() {
		if rows == 0 || width == 0 {
			return
		}
		dst.ReuseAs(rows, width)
	}
	if r, c := dst.Dims(); r != rows || c != width {
		panic(mat.ErrShape)
	}
	if cols == 0 {
		dst.Zero()
		return
	}
	dense, ok := x.(*mat.Dense)
	if !ok {
		dense = mat.DenseCopyOf(x)
	}
	from, to := dense.RawMatrix(), dst.RawMatrix()
	if work.Overlap(from.Data, to.Data) {
		panic("sparse: the result of a product overlaps its argument")
	}
	_ = from.Data[(cols-1)*from.Stride+width-1] // the kernel checks nothing
	lines := a
	if !trans {
		lines = a.byRows()
	}
	for i := range rows {
		combineRows(to.Data[i*to.Stride:][:width], lines.Column(i), from.Data, from.Stride)
	}
}

// combineRows sets dst to the combination c of the rows of a row-major matrix.
func combineRows(dst []float64, c Column, x []float64, stride int) {
	if n := len(c.Index); cpu.Vectorized() && n > 0 && int64(n)*int64(len(dst)) <= 4*work.CallEntries {
		asm.CombineRowsAVX2(&dst[0], len(dst), &c.Index[0], &c.Value[0], n, &x[0], stride)
		return
	}
	clear(dst)
	for k, i := range c.Index {
		kernels.Axpy(c.Value[k], x[int(i)*stride:][:len(dst)], dst)
	}
}
