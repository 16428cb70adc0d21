package dense

import (
	"context"
	"math"

	"gonum.org/v1/gonum/mat"

	"github.com/blocklu/blocklu/kernels"
	"github.com/blocklu/blocklu/sparse"
)

// Symmetric is a symmetric matrix with both triangles stored.
type Symmetric struct{ kernels.Matrix }

// NewSymmetric returns the zero matrix of order n.
func NewSymmetric(n int) *Symmetric {
	return &Symmetric{kernels.Matrix{Rows: n, Cols: n, Stride: stride(n), Data: make([]float64, n*stride(n))}}
}

// FromSparse copies a symmetric matrix.
func FromSparse(h *sparse.Matrix) *Symmetric {
	n, _ := h.Dims()
	s := NewSymmetric(n)
	for j := range n {
		from, to := h.Column(j), s.Col(j)
		if len(from.Index) == n {
			copy(to, from.Value)
			continue
		}
		for k, i := range from.Index {
			to[i] = from.Value[k]
		}
	}
	return s
}

// FromGonum copies a symmetric matrix.
func FromGonum(h mat.Symmetric) *Symmetric {
	n := h.SymmetricDim()
	s := NewSymmetric(n)
	raw, isRaw := h.(*mat.SymDense)
	for j := range n {
		column := s.Col(j)
		if isRaw { // its rows above the diagonal are our columns below it
			upper := raw.RawSymmetric()
			copy(column[j:], upper.Data[j*upper.Stride:][j:n])
			continue
		}
		for i := j; i < n; i++ {
			column[i] = h.At(i, j)
		}
	}
	const strip = 32 // columns that stay in cache
	for first := 0; first < n; first += strip {
		s.mirror(first, min(first+strip, n), n)
	}
	return s
}

// mirror copies the columns first:last, from below the diagonal to before row
// end, into the upper triangle.
func (s *Symmetric) mirror(first, last, end int) {
	for i := first + 1; i < end; i++ {
		to, from := s.Data[i*s.Stride:][first:min(last, i)], s.Data[i+first*s.Stride:]
		for k := range to {
			to[k] = from[k*s.Stride]
		}
	}
}

// Diagonal returns entry (j, j).
func (s *Symmetric) Diagonal(j int) float64 { return s.Data[j*(s.Stride+1)] }

// Sparse returns the matrix in sparse form.
func (s *Symmetric) Sparse() (*sparse.Matrix, error) {
	n := s.Cols
	if int64(n)*int64(n) > math.MaxInt32 {
		return nil, sparse.ErrTooLarge
	}
	start, index, value := make([]int32, n+1), make([]int32, n*n), make([]float64, 0, n*n)
	for j := range n {
		for i := range n {
			index[j*n+i] = int32(i)
		}
		value = append(value, s.Col(j)...)
		start[j+1] = int32(len(value))
	}
	return sparse.FromColumns(n, n, start, index, value)
}

// Factorize returns the factor of S + shift·diag(S), or nil unless every pivot
// exceeds floor times its diagonal entry. A zero column counts as a unit one if
// shift is positive. The only error is that of the context.
func (s *Symmetric) Factorize(ctx context.Context, shift, floor float64) (*Cholesky, error) {
	const panelWidth = 96
	n, c := s.Cols, new(Cholesky)
	c.Reserve(n)
	c.l.Rows, c.l.Cols = n, n
	least := make([]float64, panelWidth)
	for first := 0; first < n; first += panelWidth {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		width := min(panelWidth, n-first)
		for j := first; j < first+width; j++ {
			row := c.row(j)
			copy(row, s.Col(j)[j:])
			least[j-first] = floor * math.Abs(row[0])
			if row[0] *= 1 + shift; row[0] == 0 && shift > 0 && isZero(s.Col(j)) {
				row[0] = 1
			}
		}
		panel, left := c.l.View(first, first, n-first, width), c.l.View(first, 0, n-first, first)
		kernels.SubMulTrans(panel, left, left.View(0, 0, width, first))
		if !factorizePanel(panel, least) {
			return nil, nil
		}
	}
	return c, nil
}

func isZero(x []float64) bool {
	_, largest := kernels.MaxAbs(x)
	return largest == 0
}

// factorizePanel turns the leading columns of a matrix into those of its lower
// Cholesky factor. It reports whether each pivot exceeded its entry of least.
func factorizePanel(a kernels.Matrix, least []float64) bool {
	const narrow = 12
	if a.Cols > narrow {
		h := (a.Cols/2 + narrow - 1) / narrow * narrow
		if !factorizePanel(a.View(0, 0, a.Rows, h), least) {
			return false
		}
		left, right := a.View(h, 0, a.Rows-h, h), a.View(h, h, a.Rows-h, a.Cols-h)
		kernels.SubMulTrans(right, left, left.View(0, 0, right.Cols, h))
		return factorizePanel(right, least[h:])
	}
	var row [narrow]float64
	for j := range a.Cols {
		column := a.Col(j)[j:]
		for k := range j {
			row[k] = a.Data[j+k*a.Stride]
		}
		kernels.SubMulVec(column, a.View(j, 0, a.Rows-j, j), row[:j])
		if !(column[0] > least[j]) {
			return false
		}
		kernels.Scale(1/math.Sqrt(column[0]), column)
	}
	return true
}

// Inverse returns S = (RᵀR)⁻¹. The only error is that of the context.
//
// With L = Rᵀ, the product S·L is upper triangular with the diagonal 1/lⱼⱼ. That
// gives each column of S from those after it, a panel at a time.
func (c *Cholesky) Inverse(ctx context.Context) (*Symmetric, error) {
	const panelWidth = 48
	n := c.Size()
	s := NewSymmetric(n)
	for end := n; end > 0; end -= panelWidth {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		first, below := max(end-panelWidth, 0), n-end
		if below > 0 {
			kernels.SubMul(s.View(end, first, below, end-first), s.View(end, end, below, below), c.l.View(end, first, below, end-first))
		}
		for j := end - 1; j >= first; j-- {
			l, column, later := c.row(j), s.Col(j)[j:], end-j-1
			if later > 0 {
				kernels.MulTransVec(column[1:][:later], s.View(j+1, j+1, n-j-1, later), l[1:])
				kernels.Scale(-1, column[1:][:later])
			}
			if later > 0 && below > 0 {
				kernels.SubMulVec(column[1+later:], s.View(end, j+1, below, later), l[1:][:later])
			}
			kernels.Scale(1/l[0], column[1:])
			column[0] = (1/l[0] - kernels.Dot(column[1:], l[1:])) / l[0]
			s.mirror(j, j+1, end)
		}
		s.mirror(first, end, n)
	}
	return s, nil
}

// AddProduct computes dst += alpha·S·x. It reads only the columns at which x is
// not zero, and returns their number.
func (s *Symmetric) AddProduct(dst []float64, alpha float64, x []float64) (columns int) {
	for j, v := range x {
		if v != 0 {
			kernels.Axpy(alpha*v, s.Col(j), dst)
			columns++
		}
	}
	return columns
}
