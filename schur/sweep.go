package schur

import (
	"math"

	"github.com/blocklu/blocklu/kernels"
)

// Both sweeps combine the last row, the spike, with each other row in turn, in M
// and U alike. They record their steps and hand them to one kernel call.

// sweepForward makes U triangular when only its last row is not, from column
// from on. Each step depends on the one before, so steps are found a panel at a
// time, and then applied to the columns right of the panel.
func (f *Factor) sweepForward(from int) {
	last, width := f.k-1, f.padded()
	spike := f.u[last*f.stride:][:width]
	f.steps = f.steps[:0]
	for left := from &^ (panel - 1); left < last; left += panel {
		done, right := len(f.steps), left+panel
		f.sweepPanel(left, min(panel, last-left), (*[panel]float64)(spike[left:]))
		if len(f.steps) > done && right < width {
			kernels.Transform(f.transposed(f.u, last, right, width), spike[right:], f.steps[done:])
		}
	}
	f.applySteps(f.m, 0)
}

// sweepPanel clears the first n entries of y, the part of the spike that starts
// at column left.
func (f *Factor) sweepPanel(left, n int, y *[panel]float64) {
	for d := range n {
		if y[d] == 0 {
			continue
		}
		i := left + d
		x := (*[panel]float64)(f.u[i*f.stride+left:])
		switch {
		case f.kind == QR:
			c, s, r := rotation(x[d], y[d])
			f.steps = append(f.steps, kernels.Rotation(i, c, s))
			x[d] = r
			for j := d + 1; j < panel; j++ {
				x[j], y[j] = c*x[j]+s*y[j], c*y[j]-s*x[j]
			}
		case math.Abs(y[d]) <= math.Abs(x[d]):
			m := -y[d] / x[d]
			f.steps = append(f.steps, kernels.Elimination(i, m, false))
			// The usual case takes the whole panel, whose first entries are zeros, and so needs no loop.
			y[1], y[2], y[3], y[4] = y[1]+m*x[1], y[2]+m*x[2], y[3]+m*x[3], y[4]+m*x[4]
			y[5], y[6], y[7] = y[5]+m*x[5], y[6]+m*x[6], y[7]+m*x[7]
		default:
			m := -x[d] / y[d]
			f.steps = append(f.steps, kernels.Elimination(i, m, true))
			x[d] = y[d]
			for j := d + 1; j < panel; j++ {
				x[j], y[j] = y[j], x[j]+m*y[j]
			}
		}
		y[d] = 0
	}
}

// sweepBackward applies the steps that reduce v[from:] to its last entry, and
// returns that entry. Going up the rows keeps U triangular but for its last row,
// which fills from column from on.
func (f *Factor) sweepBackward(v []float64, from int) float64 {
	pivot, steps := v[f.k-1], f.steps[:0]
	for i := f.k - 2; i >= from; i-- {
		switch x := v[i]; {
		case x == 0:
		case f.kind == QR:
			var c, s float64
			c, s, pivot = rotation(pivot, x)
			steps = append(steps, kernels.Rotation(i, c, -s))
		case math.Abs(x) <= math.Abs(pivot):
			steps = append(steps, kernels.BackElimination(i, -x/pivot, false))
		default:
			steps = append(steps, kernels.BackElimination(i, -pivot/x, true))
			pivot = x
		}
	}
	f.steps = steps
	f.applySteps(f.u, from&^(panel-1))
	f.applySteps(f.m, 0)
	return pivot
}

// applySteps applies the recorded steps to the rows of a, from a column on.
func (f *Factor) applySteps(a []float64, from int) {
	if last, width := f.k-1, f.padded(); len(f.steps) > 0 {
		kernels.Transform(f.transposed(a, last, from, width), a[last*f.stride:][from:width], f.steps)
	}
}

// rotation returns c, s and r with c·a + s·b = r and c·b − s·a = 0, for b ≠ 0.
func rotation(a, b float64) (c, s, r float64) {
	if square := a*a + b*b; square > 0x1p-900 && square < 0x1p900 {
		r = math.Sqrt(square)
		return a / r, b / r, r
	}
	scale := max(math.Abs(a), math.Abs(b))
	a, b = a/scale, b/scale
	r = math.Sqrt(a*a + b*b)
	return a / r, b / r, r * scale
}
