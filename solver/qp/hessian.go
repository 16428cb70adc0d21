package qp

import (
	"math"
	"slices"

	"github.com/blocklu/blocklu/internal/work"
	"github.com/blocklu/blocklu/kernels"
	"github.com/blocklu/blocklu/kkt"
	"github.com/blocklu/blocklu/solver/internal/simplex"
	"github.com/blocklu/blocklu/solver/qp/internal/dense"
	"github.com/blocklu/blocklu/sparse"
)

// hessian multiplies by the scaled H, which has zero rows for the slacks.
type hessian struct {
	base     *sparse.Matrix // before any update; nil while full stands in for it
	owner    *kkt.System    // holds the updates
	diagonal []float64      // of base, if it has no other entries
	updates  int
	work     int64

	// A dense H is weight·C·full·C for the column scales C. It keeps its last
	// product, which the active-set method often asks for twice.
	full                   *dense.Symmetric
	weight                 float64
	scale, roots           []float64 // C, and the roots of the scaled diagonal
	scaled, input, product []float64
}

func (h *hessian) setSparse(base *sparse.Matrix) {
	n, _ := base.Dims()
	h.base, h.diagonal = base, make([]float64, n)
	for j := range n {
		if c := base.Column(j); len(c.Index) == 1 && int(c.Index[0]) == j {
			h.diagonal[j] = c.Value[0]
		} else if len(c.Index) > 0 {
			h.diagonal = nil
			return
		}
	}
}

func (h *hessian) setFull(f *simplex.Form, full *dense.Symmetric) {
	h.full, h.weight, h.scale = full, math.Abs(f.CostScale), f.Scaling.Column
	h.roots, h.scaled = make([]float64, f.Cols), make([]float64, f.Cols)
	h.input, h.product = make([]float64, f.Cols), make([]float64, f.Cols)
	for j, scale := range h.scale {
		h.roots[j] = scale * math.Sqrt(h.weight*full.Diagonal(j))
	}
}

// paddedHessian returns h, which may be nil, in the scale of f, with a row and
// column for every variable.
func paddedHessian(f *simplex.Form, h *sparse.Matrix) (*sparse.Matrix, error) {
	vars, scale := f.Cols+f.Rows, f.Scaling.Column
	if h == nil {
		return sparse.FromTriplets(vars, vars, nil)
	}
	start, index, value := make([]int32, vars+1), make([]int32, 0, h.Nonzeros()), make([]float64, 0, h.Nonzeros())
	for j := range vars {
		if j < f.Cols {
			c := h.Column(j)
			index = append(index, c.Index...)
			for k, i := range c.Index {
				value = append(value, c.Value[k]*(scale[i]*scale[j])*f.CostScale)
			}
		}
		start[j+1] = int32(len(index))
	}
	return sparse.FromColumns(vars, vars, start, index, value)
}

// mulDense computes dst = H·x.
func (h *hessian) mulDense(dst, x []float64) {
	h.work += int64(len(x) * (1 + h.updates))
	switch {
	case h.updates == 0 && h.full != nil:
		h.mulFull(x[:len(h.scale)])
		clear(dst[copy(dst, h.product):])
	case h.updates == 0 && h.diagonal != nil:
		for j, d := range h.diagonal {
			dst[j] = d * x[j]
		}
	case h.updates == 0:
		h.base.MulVecTo(dst, true, x)
		h.work += int64(h.base.Nonzeros())
	default:
		h.owner.MulHessian(dst, x)
		h.work += int64(h.base.Nonzeros())
	}
}

func (h *hessian) mulFull(x []float64) {
	if slices.Equal(x, h.input) {
		return
	}
	for j, scale := range h.scale {
		h.input[j], h.scaled[j], h.product[j] = x[j], x[j]*scale, 0
	}
	columns := h.full.AddProduct(h.product, h.weight, h.scaled)
	for j, scale := range h.scale {
		h.product[j] *= scale
	}
	h.work += int64(columns) * int64(len(x)) / dense.Discount
}

// termSizes sets dst to |H|·|x| without the updates, or to a bound on that.
func (h *hessian) termSizes(dst, x []float64) {
	clear(dst)
	if h.full != nil {
		sum := 0.0
		for j, root := range h.roots {
			sum += root * math.Abs(x[j])
		}
		kernels.Axpy(sum, h.roots, dst[:len(h.roots)])
		return
	}
	for j, v := range x {
		if v != 0 {
			c := h.base.Column(j)
			for k, i := range c.Index {
				dst[i] += math.Abs(c.Value[k] * v)
			}
		}
	}
	h.work += int64(h.base.Nonzeros())
}

// mul computes dst = H·p for a p whose nonzeros are listed.
func (h *hessian) mul(dst *sparse.Vector, p []float64, nonzeros []int32) {
	raw := (*work.Vector)(dst)
	if h.updates > 0 || h.full != nil {
		h.mulDense(raw.Forget(), p)
		return
	}
	raw.Clear()
	if h.base.Nonzeros() == 0 {
		return
	}
	out := raw.Values()
	if h.diagonal != nil {
		list := raw.ListSpace()[:0]
		for _, j := range nonzeros {
			if v := h.diagonal[j] * p[j]; v != 0 {
				out[j], list = v, append(list, j)
			}
		}
		raw.SetList(list)
		h.work += 2 * int64(len(nonzeros))
		return
	}
	raw.Marks()
	for _, j := range nonzeros {
		c := h.base.Column(int(j))
		for k, i := range c.Index {
			out[i] += c.Value[k] * p[j]
			raw.Mark(int(i))
		}
		h.work += int64(2*len(c.Index) + 2)
	}
}

// curvature computes hp = H·p and returns pᵀHp, or zero if rounding in the sum
// or in p could account for it.
func (h *hessian) curvature(hp *sparse.Vector, p []float64, nonzeros []int32) float64 {
	h.mul(hp, p, nonzeros)
	var sum, size, norm float64
	product := hp.Values()
	for _, j := range nonzeros {
		sum, size, norm = sum+p[j]*product[j], size+math.Abs(product[j]), norm+p[j]*p[j]
	}
	if math.Abs(sum) > clearCurvature*norm {
		return sum
	}
	size *= largest(p, nonzeros)
	bound := 0.0
	for _, j := range nonzeros {
		if int(j) < len(h.roots) {
			bound += h.roots[j] * math.Abs(p[j])
		}
		if h.full != nil {
			continue
		}
		c := h.base.Column(int(j))
		for k, i := range c.Index {
			size += math.Abs(p[j] * c.Value[k] * p[i])
		}
	}
	size += bound * bound
	if math.Abs(sum) <= flatSum*size+flatDirection*norm {
		return 0
	}
	return sum
}

const (
	// Scaled entries of H are at most about 1, so a Rayleigh quotient above
	// clearCurvature needs no closer look.
	clearCurvature = 1e-9
	flatSum        = 1e-13
	flatDirection  = 1e-24
)
