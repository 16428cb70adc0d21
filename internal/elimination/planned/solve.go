package planned

import (
	"math"

	"github.com/blocklu/blocklu/internal/elimination/substitute"
	"github.com/blocklu/blocklu/internal/work"
	"github.com/blocklu/blocklu/kernels"
)

// Scratch returns the number of values of scratch that Solve needs for each right-hand side.
func (f *Factor) Scratch() int { return len(f.Rows) + f.scratch() }

func (f *Factor) scratch() (most int) {
	for _, front := range f.fronts[:f.inUse] {
		most = max(most, front.Scratch())
	}
	return most
}

// Solve sets dst to A⁻¹·b, or to A⁻ᵀ·b if trans is set. The slices may be the same.
// Their width is 1 or substitute.Lanes, and the rows of b start stride apart.
func (f *Factor) Solve(dst []float64, width int, trans bool, b []float64, stride int, scratch []float64) {
	in, out := substitute.Permutation{Index: f.Rows}, substitute.Permutation{Index: f.Columns, Scale: f.columnFactor}
	if len(f.rowFactor) > 0 {
		in.Scale = f.rowFactor
	}
	if trans {
		in, out = out, in
	}
	x, scratch := scratch[:len(f.Rows)*width], scratch[len(f.Rows)*width:]
	in.Load(x, width, b, stride)
	for k := range f.stages {
		if !trans {
			k = len(f.stages) - 1 - k
		}
		s := &f.stages[k]
		upper := f.upper[f.upperEnd[s.singles]:f.upperEnd[s.end]]
		if trans {
			substitute.Upper(x, width, upper, true)
		}
		if s.front != nil {
			s.front.Solve(x[int(s.first)*width:int(s.end)*width], width, trans, scratch)
		} else {
			substitute.Lower(x, width, f.lower[f.lowerEnd[s.first]:f.lowerEnd[s.end]], trans)
		}
		if !trans {
			substitute.Upper(x, width, upper, false)
		}
	}
	out.Unload(dst, width, x)
}

// solvesWell reports whether a trial solve has a small backward error in the norm of A.
func (f *Factor) solvesWell(a *work.Compressed) bool {
	const acceptable = 1e-13
	n := a.Columns()
	x, r, sums := make([]float64, n), make([]float64, n), make([]float64, n)
	for j := range n {
		c := (*square)(a).Column(j)
		c.AddTo(r, 1+float64(j%7)/8)
		for k, i := range c.Index {
			sums[i] += math.Abs(c.Value[k])
		}
	}
	f.Solve(x, 1, false, r, 1, make([]float64, f.Scratch()))
	for j, v := range x {
		(*square)(a).Column(j).AddTo(r, -v)
	}
	_, residual := kernels.MaxAbs(r)
	_, size := kernels.MaxAbs(x)
	_, norm := kernels.MaxAbs(sums)
	return residual <= acceptable*norm*size
}
