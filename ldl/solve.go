package ldl

import (
	"slices"

	"github.com/blocklu/blocklu/internal/elimination/denselu"
	"github.com/blocklu/blocklu/internal/elimination/substitute"
	"github.com/blocklu/blocklu/internal/work"
	"github.com/blocklu/blocklu/kernels"
	"github.com/blocklu/blocklu/sparse"
)

// steps is a set of factors to solve with, in the order L, D, Lᵀ.
type steps uint8

const (
	withL steps = 1 << iota
	withD
	withLTrans
)

// Solve overwrites x with A⁻¹·x. If A is singular, the entries at DependentRows
// come out zero, and the result is a solution whenever there is one.
//
// This and the other solves panic unless x has length Size.
func (f *Factor) Solve(x *sparse.Vector) { f.solve(x, withL|withD|withLTrans) }

// SolveTrans is Solve, since A is symmetric.
func (f *Factor) SolveTrans(x *sparse.Vector) { f.Solve(x) }

// SolveL overwrites x with L⁻¹·x.
func (f *Factor) SolveL(x *sparse.Vector) { f.solve(x, withL) }

// SolveD overwrites x with D⁻¹·x, taking the inverse of a zero pivot as zero.
func (f *Factor) SolveD(x *sparse.Vector) { f.solve(x, withD) }

// SolveLTrans overwrites x with L⁻ᵀ·x.
func (f *Factor) SolveLTrans(x *sparse.Vector) { f.solve(x, withLTrans) }

// SolveU overwrites x with U⁻¹·x, where U = D·Lᵀ.
func (f *Factor) SolveU(x *sparse.Vector) { f.solve(x, withD|withLTrans) }

// SolveUTrans overwrites x with U⁻ᵀ·x, where U = D·Lᵀ.
func (f *Factor) SolveUTrans(x *sparse.Vector) { f.solve(x, withL|withD) }

func (f *Factor) solve(vector *sparse.Vector, todo steps) {
	z, n := f.factors(), f.Size()
	f.checkLength(vector.Len())
	if n == 0 {
		return
	}
	own := (*work.Vector)(vector)
	x, spare, border := own, own.Spare(n), own.Scratch(z.stats.LargestFront)
	if todo&withL != 0 {
		z.load(spare, x)
		x, spare = spare, x
		z.forward(x, border)
	}
	if todo&withD != 0 {
		z.divide(x)
	}
	if todo&withLTrans != 0 {
		z.backward(x, border)
		z.unload(spare, x)
		x = spare
	}
	if x != own {
		vector.CopyFrom((*sparse.Vector)(x))
	}
}

// load sets dst = P·S·src.
func (z *frozen) load(dst, src *work.Vector) {
	from := src.Values()
	if src.Form() == work.Dense {
		to, scale := dst.Forget()[:len(z.rowOf)], z.scale[:len(z.rowOf)]
		for k, row := range z.rowOf {
			to[k] = from[row] * scale[k]
		}
		return
	}
	dst.Clear()
	dst.Marks()
	to := dst.Values()
	for _, row := range src.List() {
		k := z.pivotOf[row]
		to[k] = from[row] * z.scale[k]
		dst.Mark(int(k))
	}
}

// unload sets dst = S·Pᵀ·src.
func (z *frozen) unload(dst, src *work.Vector) {
	from := src.Values()
	if src.Form() == work.Dense {
		to, scale, from := dst.Forget(), z.scale[:len(z.rowOf)], from[:len(z.rowOf)]
		for k, row := range z.rowOf {
			to[row] = from[k] * scale[k]
		}
		return
	}
	dst.Clear()
	to, list := dst.Values(), dst.ListSpace()[:0]
	for _, k := range src.List() {
		if v := from[k] * z.scale[k]; v != 0 {
			to[z.rowOf[k]] = v
			list = append(list, z.rowOf[k])
		}
	}
	dst.SetList(list)
}

// divide solves with D.
func (z *frozen) divide(x *work.Vector) {
	v := x.Values()[:len(z.pivots)]
	if x.Form() == work.Dense {
		for k := 0; k < len(v); k++ {
			if p := &z.pivots[k]; int(p.mate) == k {
				v[k] *= p.diagonal
			} else {
				v[k], v[k+1] = p.diagonal*v[k]+p.off*v[k+1], p.off*v[k]+z.pivots[k+1].diagonal*v[k+1]
				k++
			}
		}
		return
	}
	x.Marks()
	list := x.AppendNonzeros(x.ListSpace()[:0], 0) // rising, so a block's rows are neighbours
	done := int32(none)
	for _, k := range list {
		if p := &z.pivots[k]; p.mate == k {
			v[k] *= p.diagonal
		} else if k != done {
			done = p.mate
			v[k], v[done] = p.diagonal*v[k]+p.off*v[done], p.off*v[k]+z.pivots[done].diagonal*v[done]
			x.Mark(int(done))
		}
	}
}

func nonzero(v float64) bool { return v != 0 }

// Laying a triangle out for the vector unit takes more memory than its entries, and the
// time of many solves. With leastDirect entries, the first directSolves dense ones go without.
const leastDirect, directSolves = 1 << 15, 16

func (z *frozen) solveTriangle(x *work.Vector, trans bool) {
	if x.Form() == work.Dense && len(z.entries) >= leastDirect && z.solves.Load() < directSolves {
		z.solves.Add(1)
		substitute.Lower(x.Values(), 1, z.entries, trans)
		return
	}
	z.triangle.SolveLeading((*sparse.Vector)(x), trans)
}

// forward solves with the unit triangle, skipping panels that it does not reach.
func (z *frozen) forward(x *work.Vector, border []float64) {
	z.solveTriangle(x, false)
	if v := x.Values(); slices.ContainsFunc(v[z.tail:], nonzero) {
		z.forwardPanels(v, 1, border)
		z.markTail(x)
	}
}

func (z *frozen) forwardPanels(x []float64, width int, scratch []float64) {
	for k := range z.panels {
		p := z.supernode(k)
		p.Forward(x, width, denselu.Triangle{}, scratch)
	}
}

func (z *frozen) backwardPanels(x []float64, width int, scratch []float64) {
	for k := len(z.panels) - 1; k >= 0; k-- {
		scratch[0] = substitute.Touch(z.panels[max(k-1, 0)].triangle.Data)
		p := z.supernode(k)
		p.Backward(x, width, denselu.Triangle{Trans: true}, scratch)
	}
}

// solveBlock sets dst to the solutions for a block of right-hand sides.
func (z *frozen) solveBlock(dst []float64, b kernels.Matrix, scratch []float64) {
	const width = substitute.Lanes
	x, scratch := scratch[:len(dst)], scratch[len(dst):]
	order := substitute.Permutation{Index: z.rowOf, Scale: z.scale}
	order.Load(x, width, b.Data, b.Stride)
	substitute.Lower(x, width, z.entries, false)
	z.forwardPanels(x, width, scratch)
	for k := 0; k < len(z.pivots); k++ {
		p, row := &z.pivots[k], x[k*width:][:width]
		if int(p.mate) == k {
			kernels.Scale(p.diagonal, row)
			continue
		}
		k++
		for s, v := range x[k*width:][:width] {
			row[s], x[k*width+s] = p.diagonal*row[s]+p.off*v, p.off*row[s]+z.pivots[k].diagonal*v
		}
	}
	z.backwardPanels(x, width, scratch)
	substitute.Lower(x, width, z.entries, true)
	order.Unload(dst, width, x)
}

// backward solves with the transposed unit triangle.
func (z *frozen) backward(x *work.Vector, border []float64) {
	if v := x.Values(); slices.ContainsFunc(v[z.tail:], nonzero) {
		z.backwardPanels(v, 1, border)
		if 8*z.tail < 7*len(v) {
			x.Forget()
		}
		z.markTail(x)
	}
	z.solveTriangle(x, true)
}

// markTail records the nonzeros that the panels wrote.
func (z *frozen) markTail(x *work.Vector) {
	if x.Form() == work.Dense {
		return
	}
	x.Marks()
	for k, v := range x.Values()[z.tail:] {
		if v != 0 {
			x.Mark(z.tail + k)
		}
	}
}
