package sparse

import (
	"math"
	"slices"
	"sort"

	"gonum.org/v1/gonum/blas/blas64"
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
// The first such product stores the matrix by rows too. An empty dst is given the
// right length. It panics if dst is x.
func (a *Matrix) MulSparseTo(dst *Vector, trans bool, x *Vector) {
	rows, cols := a.dims(trans)
	checkLength(x.Len(), cols)
	if dst == x {
		panic("sparse: the result of a product is its argument")
	}
	if dst.Len() == 0 {
		dst.Resize(rows)
	}
	checkLength(dst.Len(), rows)
	pattern, factors := x.Pattern(), x.Values()
	if denseFrom*len(pattern) > cols {
		a.MulVecTo(dst.Edit(), trans, factors)
		return
	}
	lines := a
	if trans {
		lines = a.byRows()
	}
	lines.combineListed(dst, pattern, factors)
}

// combineListed sets dst to the sum of the listed columns times their factors. An
// entry joins the list of nonzeros when it is found to be zero. So that none
// joins twice, a sum that cancels stands as the least positive number until the end.
func (a *Matrix) combineListed(dst *Vector, columns []int32, factors []float64) {
	const almostZero = math.SmallestNonzeroFloat64
	dst.Reset()
	list, values := dst.raw().ListSpace(), dst.Values()
	found, to, count, cancelled := work.Unchecked(list), work.Unchecked(values), 0, false
	index, value := work.Unchecked(a.index), work.Unchecked(a.value)
	for _, j := range columns {
		factor := factors[j]
		for k, end := int(a.start[j]), int(a.start[j+1]); k < end; k++ {
			i := *index.At(k)
			entry := to.At(int(i))
			*found.At(count) = i
			count += work.Bit(math.Float64bits(*entry)<<1 == 0) // as *entry == 0, without a branch
			if *entry += *value.At(k) * factor; *entry == 0 {
				*entry, cancelled = almostZero, true
			}
		}
	}
	if list = list[:count]; cancelled {
		list = slices.DeleteFunc(list, func(i int32) bool {
			if values[i] == almostZero {
				values[i] = 0
			}
			return values[i] == 0
		})
	}
	dst.raw().SetList(list)
}

// MulDenseTo computes dst = A·X, or Aᵀ·X if trans is set, for all columns of X in
// one pass through A. An empty dst is given the right shape. Without trans, the
// first call stores the matrix by rows too. dst may overlap X, which is then copied.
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
	if !ok || work.Overlap(dense.RawMatrix().Data, dst.RawMatrix().Data) {
		dense = mat.DenseCopyOf(x)
	}
	from, to := dense.RawMatrix(), dst.RawMatrix()
	_, _ = from.Data[(cols-1)*from.Stride+width-1], to.Data[(rows-1)*to.Stride+width-1] // the kernel checks nothing
	lines := a
	if !trans {
		lines = a.byRows()
	}
	lines.combineRows(to, from)
}

// combineRows sets each row j of dst to the combination of the rows of x that
// column j gives.
func (a *Matrix) combineRows(dst, x blas64.General) {
	if !cpu.Vectorized() || len(a.index) == 0 {
		for j := range a.cols {
			c, row := a.Column(j), dst.Data[j*dst.Stride:][:dst.Cols]
			clear(row)
			for k, i := range c.Index {
				kernels.Axpy(c.Value[k], x.Data[int(i)*x.Stride:][:x.Cols], row)
			}
		}
		return
	}
	most := 1 + 4*work.CallEntries/dst.Cols // entries or rows in a call, which cannot be preempted
	for j := 0; j < a.cols; {
		ends := a.start[j+1 : min(j+most, a.cols)+1]
		n := max(sort.Search(len(ends), func(k int) bool { return int(ends[k]-a.start[j]) > most }), 1)
		asm.CombineRowsAVX2(&dst.Data[j*dst.Stride], dst.Stride, dst.Cols, &a.start[j], n, &a.index[0], &a.value[0], &x.Data[0], x.Stride)
		j += n
	}
}
