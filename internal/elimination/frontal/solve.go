package frontal

import (
	"github.com/blocklu/blocklu/internal/elimination/denselu"
	"github.com/blocklu/blocklu/internal/elimination/substitute"
	"github.com/blocklu/blocklu/internal/work"
	"github.com/blocklu/blocklu/kernels"
)

// Scratch returns the number of values of scratch that Solve needs for each right-hand side.
func (f *Factor) Scratch() int { return f.widest }

// Solve overwrites x, which is by place, with (L·U)⁻¹·x or (L·U)⁻ᵀ·x. Its width is 1
// or substitute.Lanes.
func (f *Factor) Solve(x []float64, width int, trans bool, scratch []float64) {
	var p substitute.Supernode
	for s := range f.panels {
		if f.describe(&p, s, trans); p.Pivots.Cols > 0 {
			p.Forward(x, width, denselu.Triangle{Upper: trans, Trans: trans}, scratch)
		}
	}
	for s := len(f.panels) - 1; s >= 0; s-- {
		if next := &f.panels[max(s-1, 0)]; trans {
			scratch[0] = substitute.Touch(next.lower)
		} else {
			scratch[0] = substitute.Touch(next.upper)
		}
		if f.describe(&p, s, !trans); p.Pivots.Cols > 0 {
			p.Backward(x, width, denselu.Triangle{Upper: !trans, Trans: trans}, scratch)
		}
	}
}

// describe sets n to the columns of L, or those of Uᵀ, of one panel. It goes field by
// field, since the copy of a whole value would wait for the stores that made it.
func (f *Factor) describe(n *substitute.Supernode, s int, upper bool) {
	p, top, below := &f.panels[s], &n.Pivots, &n.Below
	e, rest := int(p.pivots), int(p.rest)
	n.First, top.Rows, top.Cols, top.Stride, top.Data = int(p.first), e, e, e+rest, p.lower
	if below.Rows, below.Cols = rest, e; upper {
		below.Stride, below.Data, n.Rows = rest, p.upper, f.colPlaces[p.places:][:rest]
	} else {
		below.Stride, below.Data, n.Rows = e+rest, p.lower[e:], f.rowPlaces[p.places:][:rest]
	}
}

// Pivots sets dst to the diagonal of U.
func (f *Factor) Pivots(dst []float64) {
	for s := range f.panels {
		p := &f.panels[s]
		for t := range int(p.pivots) {
			dst[int(p.first)+t] = p.lower[t*int(p.pivots+p.rest+1)]
		}
	}
}

// Nonzeros returns the numbers of nonzeros of L and U, without their diagonals.
func (f *Factor) Nonzeros() (l, u int) {
	count := func(x []float64) (n int) {
		for _, v := range x {
			n += work.Bit(v != 0)
		}
		return n
	}
	for s := range f.panels {
		p := &f.panels[s]
		m := int(p.pivots + p.rest)
		for t := range int(p.pivots) {
			column := p.lower[t*m:][:m]
			l, u = l+count(column[t+1:]), u+count(column[:t])
		}
		u += count(p.upper)
	}
	return l, u
}

// Stored returns the number of values in the panels.
func (f *Factor) Stored() (n int) {
	for s := range f.panels {
		n += len(f.panels[s].lower) + len(f.panels[s].upper)
	}
	return n
}

// AppendEntries appends the nonzeros of L by columns, or those of U by rows, without
// the diagonal and with first added to their places.
func (f *Factor) AppendEntries(dst []work.Entry, upper bool, first int32) []work.Entry {
	add := func(line, other int, v float64) {
		if e := (work.Entry{Row: first + int32(other), Col: first + int32(line), Value: v}); v != 0 {
			if upper {
				e.Row, e.Col = e.Col, e.Row
			}
			dst = append(dst, e)
		}
	}
	for s := range f.panels {
		var p substitute.Supernode
		f.describe(&p, s, upper)
		for t := range p.Pivots.Cols {
			for i := t + 1; i < p.Pivots.Cols; i++ {
				add(p.First+t, p.First+i, inTriangle(p.Pivots, i, t, upper))
			}
			for i, v := range p.Below.Col(t) {
				add(p.First+t, int(p.Rows[i]), v)
			}
		}
	}
	return dst
}

func inTriangle(a kernels.Matrix, i, j int, transposed bool) float64 {
	if transposed {
		i, j = j, i
	}
	return a.Data[i+j*a.Stride]
}
