package dual

import (
	"context"

	"github.com/blocklu/blocklu/kernels"
	"github.com/blocklu/blocklu/solver/qp/internal/dense"
	"github.com/blocklu/blocklu/sparse"
)

// Operator is a symmetric matrix: Full, or Diagonal if that is nil.
type Operator struct {
	Full     *dense.Symmetric
	Diagonal []float64

	factor *dense.Cholesky // if not nil, the operator is the inverse of its matrix
}

func (o *Operator) entry(j int) float64 {
	if o.Full != nil {
		return o.Full.Diagonal(j)
	}
	return o.Diagonal[j]
}

// mul computes dst = O·x.
func (o *Operator) mul(dst, x []float64) {
	switch {
	case o.factor != nil:
		copy(dst, x)
		o.solve(dst)
	case o.Full != nil:
		kernels.MulTransVec(dst, o.Full.Matrix, x)
	default:
		for j, d := range o.Diagonal {
			dst[j] = d * x[j]
		}
	}
}

func (o *Operator) solve(x []float64) {
	o.factor.SolveTrans(x)
	o.factor.Solve(x)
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
	images kernels.Matrix // −H⁻¹·full, if H⁻¹ is full too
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

// keepImages multiplies dense rows by a full inverse all at once, which is several
// times faster than one by one. The only error is that of the context.
func (c *normals) keepImages(ctx context.Context, inverse *Operator) error {
	const panelWidth = 96
	if c.packed != nil || inverse.Full == nil {
		return nil
	}
	images := kernels.NewMatrix(c.n, c.m)
	for first := 0; first < c.m; first += panelWidth {
		if err := ctx.Err(); err != nil {
			return err
		}
		width := min(panelWidth, c.m-first)
		kernels.SubMul(images.View(0, first, c.n, width), inverse.Full.Matrix, c.full.View(0, first, c.n, width))
	}
	c.images = images
	return nil
}

// negatedImage sets dst to −inverse times normal k.
func (c *normals) negatedImage(dst []float64, inverse *Operator, k int) {
	if k >= c.n && c.images.Cols > 0 {
		copy(dst, c.images.Col(k-c.n))
		return
	}
	switch clear(dst); {
	case inverse.factor != nil:
		c.addTo(dst, -1, k)
		inverse.solve(dst)
	case k < c.n:
		inverse.addColumn(dst, -1, k)
	case c.packed == nil: // and the inverse is diagonal
		c.addTo(dst, -1, k)
		inverse.mul(dst, dst)
	default:
		row := c.packed.Column(k - c.n)
		for e, j := range row.Index {
			inverse.addColumn(dst, -row.Value[e], int(j))
		}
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
