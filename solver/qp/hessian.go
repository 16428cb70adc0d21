package qp

import (
	"context"
	"errors"
	"math"
	"slices"

	"github.com/blocklu/blocklu/internal/work"
	"github.com/blocklu/blocklu/kkt"
	"github.com/blocklu/blocklu/solver/internal/simplex"
	"github.com/blocklu/blocklu/sparse"
)

// hessian multiplies by the scaled H, which has zero rows for the slacks.
type hessian struct {
	base     *sparse.Matrix // before any update
	owner    *kkt.System    // holds the updates
	diagonal []float64      // of base, if it has no other entries
	updates  int
	work     int64
}

func newHessian(base *sparse.Matrix, owner *kkt.System) hessian {
	n, _ := base.Dims()
	diagonal, isDiagonal := make([]float64, n), true
	base.DoNonZero(func(i, j int, v float64) { diagonal[j], isDiagonal = v, isDiagonal && i == j })
	if !isDiagonal {
		diagonal = nil
	}
	return hessian{base: base, owner: owner, diagonal: diagonal}
}

// paddedHessian returns h in the scale of f, with a row and column for every
// variable.
func paddedHessian(f *simplex.Form, h *sparse.Matrix) (*sparse.Matrix, error) {
	scaled, err := f.Hessian(h)
	if err != nil {
		return nil, err
	}
	entries := make([]sparse.Triplet, 0, scaled.Nonzeros())
	scaled.DoNonZero(func(i, j int, v float64) { entries = append(entries, sparse.Triplet{Row: i, Col: j, Value: v}) })
	return sparse.FromTriplets(f.Cols+f.Rows, f.Cols+f.Rows, entries)
}

// mulDense computes dst = H·x.
func (h *hessian) mulDense(dst, x []float64) {
	h.owner.MulHessian(dst, x)
	h.work += int64(h.base.Nonzeros() + len(x)*(1+h.updates))
}

// mul computes dst = H·p for a p whose nonzeros are listed.
func (h *hessian) mul(dst *sparse.Vector, p []float64, nonzeros []int32) {
	raw := (*work.Vector)(dst)
	if h.updates > 0 {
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
	for _, j := range nonzeros {
		c := h.base.Column(int(j))
		for k, i := range c.Index {
			size += math.Abs(p[j] * c.Value[k] * p[i])
		}
	}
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
	// convexShift is the negative eigenvalue that H may have, once its diagonal
	// is scaled to 1, and still count as positive semidefinite.
	convexShift = 1e-10
)

// isConvex reports whether h is positive semidefinite, from its diagonal if
// that decides, and else from the inertia of h + convexShift·diag(h).
func isConvex(ctx context.Context, h *sparse.Matrix) (bool, error) {
	n, _ := h.Dims()
	root, used := make([]float64, n), make([]bool, n)
	dominant := true
	for j := range n {
		c, d, sum := h.Column(j), h.At(j, j), 0.0
		if len(c.Index) == 0 {
			continue
		}
		if d <= 0 {
			return false, nil
		}
		for _, v := range c.Value {
			sum += math.Abs(v)
		}
		root[j], used[j], dominant = math.Sqrt(d), true, dominant && sum <= 2*d
	}
	if dominant {
		return true, nil
	}
	entries := make([]sparse.Triplet, 0, h.Nonzeros())
	h.DoNonZero(func(i, j int, v float64) {
		entries = append(entries, sparse.Triplet{Row: i, Col: j, Value: v / (root[i] * root[j])})
	})
	unit, err := sparse.FromTriplets(n, n, entries)
	if err != nil {
		return false, nil // an entry overflowed, so it dwarfs its two diagonals
	}
	return isDefinite(ctx, unit, used)
}

// isDefinite reports whether h + convexShift·I is positive definite on the used
// variables.
func isDefinite(ctx context.Context, h *sparse.Matrix, used []bool) (bool, error) {
	noRows, err := sparse.FromTriplets(0, len(used), nil)
	if err != nil {
		return false, err
	}
	k, err := kkt.New(h, noRows, kkt.Options{})
	if err != nil {
		return false, err
	}
	if err := k.SetRegularization(ctx, slices.Repeat([]float64{convexShift}, len(used)), 0); err != nil {
		return false, err
	}
	if err := k.Factorize(ctx, used); errors.Is(err, kkt.ErrSingular) {
		return false, nil
	} else if err != nil {
		return false, err
	}
	inertia, err := k.Inertia(ctx)
	return inertia.Negative == 0, err
}
