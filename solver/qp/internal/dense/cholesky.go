// Package dense holds the dense linear algebra of the QP solver: a symmetric
// matrix, and a Cholesky factor that gains and loses columns.
package dense

import (
	"math"
	"slices"

	"github.com/blocklu/blocklu/internal/work"
	"github.com/blocklu/blocklu/kernels"
)

// Discount is how many multiply-adds of a dense vector operation count as one
// sparse multiply-add.
const Discount = 4

// SweepWork is the counted work of one pass over a triangle of order n.
func SweepWork(n int) int64 { return int64(n) * int64(n/(2*Discount)+4) }

// Cholesky is the upper triangular R of a matrix RᵀR. The last diagonal may be
// zero between a Push and a Remove. The zero value has order 0.
type Cholesky struct {
	// Work is the counted work so far. The user may reset it.
	Work int64

	l     kernels.Matrix // Rᵀ, with room for Stride rows and columns
	spike []float64
}

// Size returns the order of R.
func (c *Cholesky) Size() int { return c.l.Rows }

// LastPivot returns the last diagonal entry of R, which must have one.
func (c *Cholesky) LastPivot() float64 { return c.row(c.Size() - 1)[0] }

// Reset makes the order 0, and keeps the storage.
func (c *Cholesky) Reset() { c.l.Rows, c.l.Cols = 0, 0 }

// Reserve makes room for order n, so that no method allocates up to it.
func (c *Cholesky) Reserve(n int) {
	if n <= c.l.Stride {
		return
	}
	old := *c
	c.l.Stride = stride(n)
	c.l.Data, c.spike = make([]float64, c.l.Stride*c.l.Stride), make([]float64, c.l.Stride)
	for i := range c.Size() {
		copy(c.row(i), old.row(i))
	}
}

// stride returns a distance between columns of length n that keeps them aligned
// alike, and out of each other's cache sets.
func stride(n int) int {
	if n = (n + 3) &^ 3; n%128 == 0 {
		return n + 8
	}
	return n
}

// row returns row i of R from its diagonal on.
func (c *Cholesky) row(i int) []float64 { return c.l.Data[i*c.l.Stride:][i:c.l.Rows] }

// SolveTrans overwrites x with R⁻ᵀx.
func (c *Cholesky) SolveTrans(x []float64) {
	first := 0
	for first < len(x) && x[first] == 0 {
		first++
	}
	if n := len(x) - first; n > 0 {
		kernels.SolveLower(kernels.Matrix{Rows: n, Cols: n, Stride: c.l.Stride, Data: c.l.Data[first*(c.l.Stride+1):]}, x[first:], kernels.NonUnit)
		c.Work += SweepWork(n)
	}
}

// Solve overwrites x with R⁻¹x.
func (c *Cholesky) Solve(x []float64) {
	if len(x) > 0 {
		kernels.SolveLowerTrans(c.l, x, kernels.NonUnit)
		c.Work += SweepWork(len(x))
	}
}

// Push appends a column to R.
func (c *Cholesky) Push(column []float64, diagonal float64) {
	n := c.Size()
	if n == c.l.Stride {
		c.Reserve(n + n/2 + 16)
	}
	for i, v := range column {
		c.l.Data[n+i*c.l.Stride] = v
	}
	c.l.Data[n+n*c.l.Stride] = diagonal
	c.l.Rows, c.l.Cols = n+1, n+1
	c.Work += 4 * int64(n)
}

// Remove deletes column q, after adding v[j] times it to each other column j.
// A nil v stands for zeros. Later columns move up by one.
func (c *Cholesky) Remove(q int, v []float64) {
	// Row q is the spike. Rotations gather column q in it, so that only the
	// spike takes up v; the rows above stay triangular.
	n := c.Size()
	spike := work.Zeroed(c.spike, n)
	copy(spike[q:], c.row(q))
	if v != nil {
		for i := q - 1; i >= 0; i-- {
			rotate(spike[i:], c.row(i), q-i)
		}
		kernels.Axpy(spike[q], v, spike)
		c.Work += 4 * (SweepWork(n) - SweepWork(n-q))
	}
	spike = slices.Delete(spike, q, q+1)
	for i := range n - 1 {
		row := c.row(i)
		if i < q {
			copy(row[q-i:], row[q-i+1:])
		} else {
			copy(row, c.row(i+1))
		}
		rotate(row[:len(row)-1], spike[i:], 0)
	}
	c.l.Rows, c.l.Cols = n-1, n-1
	c.Work += 2*SweepWork(n-q) + int64(q)*int64(n-q)/Discount + 8*int64(n)
}

// rotate applies to x and y the plane rotation that makes y[k] zero.
func rotate(x, y []float64, k int) {
	if y[k] == 0 {
		return
	}
	r := math.Hypot(x[k], y[k])
	kernels.Rotate(x, y, x[k]/r, y[k]/r)
	y[k] = 0
}
