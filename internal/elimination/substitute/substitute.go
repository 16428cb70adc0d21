// Package substitute solves with a unit triangle straight from the list of entries
// that an elimination leaves, for one right-hand side or for a block of them. The
// list needs no preparation, and its one loop has no branch to mispredict.
//
// The indices of the entries are not checked: they come from an elimination of the
// same order as the vectors.
package substitute

import (
	"github.com/blocklu/blocklu/asm"
	"github.com/blocklu/blocklu/asm/layout"
	"github.com/blocklu/blocklu/internal/cpu"
	"github.com/blocklu/blocklu/internal/work"
	"github.com/blocklu/blocklu/kernels"
)

// Lanes is the number of right-hand sides in a block. Entry i of side s is at
// i·Lanes + s.
const Lanes = layout.Lanes

// Block returns a block of right-hand sides as the matrix that has one in each row.
func Block(x []float64) kernels.Matrix {
	return kernels.Matrix{Rows: Lanes, Cols: len(x) / Lanes, Stride: Lanes, Data: x}
}

// Lower solves with a lower triangle, or with its transpose. The entries are in an
// order in which a forward substitution may apply them, and x has the given width:
// 1 or Lanes.
func Lower(x []float64, width int, entries []work.Entry, trans bool) {
	apply(x, width, entries, trans, trans)
}

// Upper is Lower for an upper triangle, whose entries are in an order in which a
// forward substitution with the transpose may apply them.
func Upper(x []float64, width int, entries []work.Entry, trans bool) {
	apply(x, width, entries, trans, !trans)
}

func apply(values []float64, width int, entries []work.Entry, trans, backward bool) {
	if width == Lanes {
		applyToBlock(values, entries, trans, backward)
		return
	}
	x, list := work.Unchecked(values), work.Unchecked(entries)
	first, end, step := work.Direction(len(entries), backward)
	if trans {
		for k := first; k != end; k += step {
			e := list.At(k)
			*x.At(int(e.Col)) -= e.Value * *x.At(int(e.Row))
		}
		return
	}
	for k := first; k != end; k += step {
		e := list.At(k)
		*x.At(int(e.Row)) -= e.Value * *x.At(int(e.Col))
	}
}

// batch is the most entries for one call into assembly, which cannot be preempted.
const batch = 1 << 13

func applyToBlock(x []float64, entries []work.Entry, trans, backward bool) {
	k, _, step := work.Direction(len(entries), backward)
	for left := len(entries); left > 0; {
		e, count := &entries[k], 1
		to, from := &e.Row, &e.Col
		if trans {
			to, from = from, to
		}
		if cpu.Active() == cpu.Generic {
			kernels.Axpy(-e.Value, x[int(*from)*Lanes:][:Lanes], x[int(*to)*Lanes:][:Lanes])
		} else {
			count = min(left, batch)
			asm.SubtractLanesAVX2(&x[0], to, from, &e.Value, count, step)
		}
		k, left = k+count*step, left-count
	}
}

// Permutation carries right-hand sides into pivot order and back.
type Permutation struct {
	// Index gives the caller's index at each place.
	Index []int32
	// Scale, by place, multiplies the entries in either direction. It may be nil.
	Scale []float64
}

// Load sets x, in pivot order, to b. Both have the given width. The rows of a block b start
// stride apart.
func (p Permutation) Load(x []float64, width int, b []float64, stride int) {
	switch {
	case width == Lanes:
		for k, i := range p.Index {
			p.move(rowOf(x, k), (*row)(b[int(i)*stride:]), k)
		}
	case p.Scale == nil:
		x = x[:len(p.Index)]
		for k, i := range p.Index {
			x[k] = b[i]
		}
	default:
		x, scale := x[:len(p.Index)], p.Scale[:len(p.Index)]
		for k, i := range p.Index {
			x[k] = b[i] * scale[k]
		}
	}
}

// Unload sets dst to x, which is in pivot order.
func (p Permutation) Unload(dst []float64, width int, x []float64) {
	switch {
	case width == Lanes:
		for k, i := range p.Index {
			p.move(rowOf(dst, int(i)), rowOf(x, k), k)
		}
	case p.Scale == nil:
		x = x[:len(p.Index)]
		for k, i := range p.Index {
			dst[i] = x[k]
		}
	default:
		x, scale := x[:len(p.Index)], p.Scale[:len(p.Index)]
		for k, i := range p.Index {
			dst[i] = x[k] * scale[k]
		}
	}
}

func (p Permutation) move(to, from *row, place int) {
	if p.Scale == nil || p.Scale[place] == 1 {
		to.set(from)
	} else {
		to.setScaled(p.Scale[place], from)
	}
}
