package barrier

import (
	"context"
	"math"

	"github.com/blocklu/blocklu/internal/fault"
	"github.com/blocklu/blocklu/solver/internal/simplex"
	"github.com/blocklu/blocklu/solver/qp/internal/quasi"
	"github.com/blocklu/blocklu/sparse"
)

// newton solves, for a diagonal Θ by variable and the matrix [A I] of the form,
//
//	(H + Θ)·p + [A I]ᵀw = f,   [A I]·p − δ·w = r.
//
// The slacks are eliminated first. A variable whose Θ is quasi.Absent stays fixed.
type newton struct {
	*quasi.System
	cols      int
	curvature []float64 // the diagonal of H, by column
	inverse   []float64 // 1/Θ, by slack
	inner     []float64 // p by column, then w
}

// newNewton leaves the columns that are fixed for good out of the pattern.
func newNewton(ctx context.Context, f *simplex.Form, h *sparse.Matrix) (*newton, error) {
	n, order := f.Cols, f.Cols+f.Rows
	room := int64(h.Nonzeros()) + 2*int64(f.Start[n])
	if room > math.MaxInt32/2 {
		return nil, fault.ErrTooLarge
	}
	k := &newton{cols: n, curvature: make([]float64, n), inverse: make([]float64, f.Rows), inner: make([]float64, order)}
	a := quasi.Matrix{Start: make([]int32, order+1), Index: make([]int32, 0, room), Value: make([]float64, 0, room)}
	next := make([]int32, f.Rows)
	for j := range n {
		if f.Lower[j] < f.Upper[j] {
			c := h.Column(j)
			for e, i := range c.Index {
				if int(i) == j {
					k.curvature[j] = c.Value[e]
				} else if f.Lower[i] < f.Upper[i] {
					a.Index, a.Value = append(a.Index, i), append(a.Value, c.Value[e])
				}
			}
			c = f.Column(j)
			for e, i := range c.Index {
				a.Index, a.Value = append(a.Index, int32(n)+i), append(a.Value, c.Value[e])
				next[i]++
			}
		}
		a.Start[j+1] = int32(len(a.Index))
	}
	for i, count := range next {
		next[i], a.Start[n+i+1] = a.Start[n+i], a.Start[n+i]+count
	}
	a.Index, a.Value = a.Index[:a.Start[order]], a.Value[:a.Start[order]]
	for j := range n {
		for p := a.Start[j]; p < a.Start[j+1]; p++ {
			if i := int(a.Index[p]) - n; i >= 0 {
				a.Index[next[i]], a.Value[next[i]] = int32(j), a.Value[p]
				next[i]++
			}
		}
	}
	var err error
	k.System, err = quasi.New(ctx, a)
	return k, err
}

func (k *newton) factorize(ctx context.Context, theta []float64, delta float64) error {
	for j, h := range k.curvature {
		k.Diagonal[j] = h + theta[j]
	}
	for i, t := range theta[k.cols:] {
		if k.inverse[i] = 1 / t; t == quasi.Absent {
			k.inverse[i] = 0
		}
		k.Diagonal[k.cols+i] = -delta - k.inverse[i]
	}
	return k.Factorize(ctx)
}

// solve overwrites f with p and r with w. Given allowances for the errors in the
// two blocks of equations it refines, and returns the worst error over its allowance.
func (k *newton) solve(f, r []float64, allowance *[2]float64) (excess float64) {
	slacks, rows := f[k.cols:][:len(r)], k.inner[k.cols:][:len(r)]
	copy(k.inner, f[:k.cols])
	for i, inverse := range k.inverse {
		rows[i] = r[i] - slacks[i]*inverse
	}
	if allowance == nil {
		k.Solve(k.inner)
	} else {
		excess = k.SolveRefined(k.inner, k.cols, *allowance)
	}
	for j, p := range k.inner[:k.cols] {
		if f[j] = p; k.Diagonal[j] >= quasi.Absent {
			f[j] = 0
		}
	}
	for i, inverse := range k.inverse {
		slacks[i], r[i] = (slacks[i]-rows[i])*inverse, rows[i]
	}
	return excess
}
