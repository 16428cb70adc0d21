package planned

import "github.com/blocklu/blocklu/internal/elimination/substitute"

// Scratch returns the number of values of scratch that Solve needs for each right-hand side.
func (f *Factor) Scratch() int { return len(f.Rows) + f.scratch() }

func (f *Factor) scratch() (most int) {
	for _, front := range f.fronts[:f.inUse] {
		most = max(most, front.Scratch())
	}
	return most
}

// Solve sets dst to A⁻¹·b, or to A⁻ᵀ·b if trans is set. The slices may be the same.
// Their width is 1 or substitute.Lanes.
func (f *Factor) Solve(dst []float64, width int, trans bool, b, scratch []float64) {
	in, out := substitute.Permutation{Index: f.Rows}, substitute.Permutation{Index: f.Columns, Scale: f.columnFactor}
	if len(f.rowFactor) > 0 {
		in.Scale = f.rowFactor
	}
	if trans {
		in, out = out, in
	}
	x, scratch := scratch[:len(f.Rows)*width], scratch[len(f.Rows)*width:]
	in.Load(x, width, b)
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
