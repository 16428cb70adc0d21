package qp

import (
	"math"
	"slices"

	"github.com/blocklu/blocklu/kernels"
)

// cholesky is the dense upper triangular R of RᵀR = ZᵀHZ. Its columns are those
// of Z. The last diagonal may be zero between a push and a remove.
type cholesky struct {
	rows  [][]float64 // rows[i][k] is R(i, i+k)
	spike []float64
	work  int64
}

// denseDiscount is how many dense multiply-adds count as one sparse one.
const denseDiscount = 4

func (c *cholesky) size() int { return len(c.rows) }

// sweepWork is the counted work of one pass over a triangle of order n.
func sweepWork(n int) int64 { return int64(n) * int64(n/(2*denseDiscount)+4) }

// solveTrans solves Rᵀx = x.
func (c *cholesky) solveTrans(x []float64) {
	for i, row := range c.rows {
		if x[i] != 0 {
			x[i] /= row[0]
			kernels.Axpy(-x[i], row[1:], x[i+1:])
			c.work += int64(len(row)/denseDiscount + 4)
		}
	}
}

// solve solves Rx = x.
func (c *cholesky) solve(x []float64) {
	for i, row := range slices.Backward(c.rows) {
		x[i] = (x[i] - kernels.Dot(row[1:], x[i+1:])) / row[0]
	}
	c.work += sweepWork(len(x))
}

// push appends a column.
func (c *cholesky) push(column []float64, diagonal float64) {
	for i, v := range column {
		c.rows[i] = append(c.rows[i], v)
	}
	c.rows = append(c.rows, []float64{diagonal})
	c.work += 4 * int64(len(column))
}

// remove deletes column q, after adding v[j] times it to each other column j.
// A nil v stands for zeros. Later columns move up by one.
func (c *cholesky) remove(q int, v []float64) {
	// Row q is the spike. Rotations gather column q in it, so that only the
	// spike takes up v; the rows above stay triangular.
	n := c.size()
	spike := append(c.spike[:0], make([]float64, n)...)
	c.spike = spike
	copy(spike[q:], c.rows[q])
	if v != nil {
		for i := q - 1; i >= 0; i-- {
			rotate(spike[i:], c.rows[i], q-i)
		}
		kernels.Axpy(spike[q], v, spike)
		c.work += 4 * (sweepWork(n) - sweepWork(n-q))
	}
	spike = slices.Delete(spike, q, q+1)
	for i := range q {
		c.rows[i] = slices.Delete(c.rows[i], q-i, q-i+1)
		rotate(c.rows[i], spike[i:], 0)
	}
	for i := q; i < n-1; i++ {
		c.rows[i] = c.rows[i+1]
		rotate(c.rows[i], spike[i:], 0)
	}
	c.rows = c.rows[:n-1]
	c.work += 2*sweepWork(n-q) + int64(q)*int64(n-q)/denseDiscount + 8*int64(n)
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
