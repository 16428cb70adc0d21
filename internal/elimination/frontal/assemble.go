package frontal

import (
	"github.com/blocklu/blocklu/asm"
	"github.com/blocklu/blocklu/internal/cpu"
	"github.com/blocklu/blocklu/internal/work"
	"github.com/blocklu/blocklu/kernels"
)

// assemble makes d the sum of the entries of front s and the contribution blocks of
// its children, which it takes off the stack.
func (f *Factor) assemble(d *dense, s int, p *part) {
	fr := &f.fronts[s]
	clear(d.lower)
	clear(d.upper)
	clear(d.block)
	rows, cols := d.rows(), d.columns()
	for t := range fr.pivots {
		rows[d.delayed+int(t)], cols[d.delayed+int(t)] = fr.first+t, fr.first+t
	}
	d.addEntries(f.entriesOf(s), f.run.values)

	next := 0 // among the delayed rows
	for c := fr.child; c != none; c = f.fronts[c].sibling {
		child, local := &f.panels[c], f.fronts[c].of(f.inParent)
		if delayed := child.delayed(); delayed > 0 {
			copy(rows[next:], child.rows()[child.pivots:])
			copy(cols[next:], child.columns()[child.pivots:])
			p.mapped = p.mapped[:0]
			for range delayed {
				p.mapped = append(p.mapped, int32(next-d.delayed))
				next++
			}
			p.mapped = append(p.mapped, local...)
			local = p.mapped
		}
		d.addBlock(child.block, local)
		if f.fronts[c].part == fr.part {
			p.stack.pop(len(child.block), !fr.high)
		}
	}
}

func (d *dense) addEntries(entries []Entry, values []float64) {
	k, m := d.k, d.k+d.b
	for _, e := range entries {
		if i, j := int(e.Row)+d.delayed, int(e.Col)+d.delayed; j < k {
			d.lower[i+j*m] = values[e.Source]
		} else {
			d.upper[j-k+i*d.b] = values[e.Source]
		}
	}
}

// addBlock adds a contribution block whose rows and columns have these local indices.
func (d *dense) addBlock(block []float64, local []int32) {
	n, own, summed := len(local), d.k-d.delayed, 0
	for summed < n && int(local[summed]) < own {
		summed++
	}
	m := d.k + d.b
	extendAdd(d.lower, d.delayed*(1+m), m, matrix(block, n, summed, n), local, local[:summed])
	if summed == n {
		return
	}
	border, right := local[summed:], block[summed*n:]
	extendAdd(d.block, -own*(1+d.b), d.b, matrix(right[summed:], n-summed, n-summed, n), border, border)

	// The local indices lie inside the front by construction, so these loops go unchecked.
	upper, from := work.Unchecked(d.upper), work.Unchecked(right)
	i, offset := 0, d.delayed*d.b-own
	for ; i+4 <= summed; i += 4 {
		r0, r1, r2, r3 := offset+int(local[i])*d.b, offset+int(local[i+1])*d.b, offset+int(local[i+2])*d.b, offset+int(local[i+3])*d.b
		at := i
		for _, j := range border {
			*upper.At(r0 + int(j)) += *from.At(at)
			*upper.At(r1 + int(j)) += *from.At(at + 1)
			*upper.At(r2 + int(j)) += *from.At(at + 2)
			*upper.At(r3 + int(j)) += *from.At(at + 3)
			at += n
		}
	}
	for ; i < summed; i++ {
		row, at := offset+int(local[i])*d.b, i
		for _, j := range border {
			*upper.At(row + int(j)) += *from.At(at)
			at += n
		}
	}
}

// extendColumns is the most columns for one call into assembly, which cannot be preempted.
const extendColumns = 64

// extendAdd adds entry (i, j) of a to dst[offset+rows[i]+cols[j]*stride]. The rows rise.
func extendAdd(dst []float64, offset, stride int, a kernels.Matrix, rows, cols []int32) {
	if cpu.Active() != cpu.Generic {
		for j := 0; j < len(cols); j += extendColumns {
			asm.ExtendAddAVX2(&dst[0], offset, stride, &a.Data[j*a.Stride], a.Stride, &rows[0], len(rows), &cols[j], min(extendColumns, len(cols)-j))
		}
		return
	}
	for j, col := range cols {
		top := offset + int(col)*stride
		for i, v := range a.Col(j) {
			dst[top+int(rows[i])] += v
		}
	}
}
