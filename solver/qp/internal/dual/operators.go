package dual

import (
	"github.com/blocklu/blocklu/kernels"
	"github.com/blocklu/blocklu/solver/qp/internal/dense"
	"github.com/blocklu/blocklu/sparse"
)

// Operator is a symmetric matrix: Full, or Diagonal if that is nil.
type Operator struct {
	Full     *dense.Symmetric
	Diagonal []float64
}

func (o *Operator) entry(j int) float64 {
	if o.Full != nil {
		return o.Full.Diagonal(j)
	}
	return o.Diagonal[j]
}

// zeros counts the zeros on the diagonal.
func (o *Operator) zeros() (count int) {
	n := len(o.Diagonal)
	if o.Full != nil {
		n = o.Full.Cols
	}
	for j := range n {
		if o.entry(j) == 0 {
			count++
		}
	}
	return count
}

// mul computes dst = O·x.
func (o *Operator) mul(dst, x []float64) {
	if o.Full != nil {
		kernels.MulTransVec(dst, o.Full.Matrix, x)
		return
	}
	for j, d := range o.Diagonal {
		dst[j] = d * x[j]
	}
}

// addColumn computes dst += alpha·O·eⱼ.
func (o *Operator) addColumn(dst []float64, alpha float64, j int) {
	if o.Full != nil {
		kernels.Axpy(alpha, o.Full.Col(j), dst)
	} else {
		dst[j] += alpha * o.Diagonal[j]
	}
}

// A is stored in full unless it has over denseShare zeros for each nonzero, with
// each row counted as rowCost more nonzeros.
const denseShare, rowCost = 6, 6

// normals are those of the constraints. Constraint k < n is the bound on column
// k, and constraint n+i is row i of A.
type normals struct {
	n, m   int
	packed *sparse.Matrix // Aᵀ, or nil
	full   kernels.Matrix // Aᵀ otherwise
}

func newNormals(a *sparse.Matrix, m, n int) normals {
	c := normals{n: n, m: m}
	if a != nil && denseShare*(a.Nonzeros()+rowCost*m) < m*n {
		c.packed = a.Transpose()
		return c
	}
	c.full = kernels.NewMatrix(n, m)
	for j := 0; j < n && a != nil; j++ {
		column := a.Column(j)
		for k, i := range column.Index {
			c.full.Data[j+int(i)*n] = column.Value[k]
		}
	}
	return c
}

// dot returns the value of constraint k at x.
func (c *normals) dot(k int, x []float64) float64 {
	switch {
	case k < c.n:
		return x[k]
	case c.packed != nil:
		return c.packed.Column(k - c.n).Dot(x)
	}
	return kernels.Dot(c.full.Col(k-c.n), x)
}

// addTo adds alpha times normal k to dst.
func (c *normals) addTo(dst []float64, alpha float64, k int) {
	switch {
	case k < c.n:
		dst[k] += alpha
	case c.packed != nil:
		c.packed.Column(k-c.n).AddTo(dst, alpha)
	default:
		kernels.Axpy(alpha, c.full.Col(k-c.n), dst)
	}
}

// extend fills in v[n:] = A·v[:n].
func (c *normals) extend(v []float64) {
	switch {
	case c.m == 0:
	case c.packed != nil:
		for i := range c.m {
			v[c.n+i] = c.packed.Column(i).Dot(v)
		}
	default:
		kernels.MulTransVec(v[c.n:], c.full, v[:c.n])
	}
}

// subtractRows computes dst −= Aᵀy.
func (c *normals) subtractRows(dst, y []float64) {
	if c.packed == nil {
		kernels.SubMulVec(dst, c.full, y)
		return
	}
	for i, v := range y {
		if v != 0 {
			c.packed.Column(i).AddTo(dst, -v)
		}
	}
}

// image sets dst to o times normal k.
func (c *normals) image(dst []float64, o *Operator, k int) {
	if k >= c.n && c.packed == nil {
		o.mul(dst, c.full.Col(k-c.n))
		return
	}
	clear(dst)
	if k < c.n {
		o.addColumn(dst, 1, k)
		return
	}
	row := c.packed.Column(k - c.n)
	for e, j := range row.Index {
		o.addColumn(dst, row.Value[e], int(j))
	}
}

// work is the counted cost of extend.
func (c *normals) work() int64 {
	if c.packed != nil {
		return int64(c.packed.Nonzeros())
	}
	return int64(c.m * c.n / dense.Discount)
}

// largest returns the greatest magnitude in the normal of a row.
func (c *normals) largest(k int) (size float64) {
	if c.packed != nil {
		_, size = kernels.MaxAbs(c.packed.Column(k - c.n).Value)
	} else {
		_, size = kernels.MaxAbs(c.full.Col(k - c.n))
	}
	return size
}
