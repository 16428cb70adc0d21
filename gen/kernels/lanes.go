package main

import (
	"fmt"

	"github.com/mmcloughlin/avo/operand"

	"github.com/blocklu/blocklu/asm/layout"
)

// laneShift turns the number of a row of layout.Lanes values into its offset in bytes.
const laneShift = 7

var _ [1 << laneShift]byte = [8 * layout.Lanes]byte{}

// emitLanes writes the kernels for many right-hand sides at once. Row i of such a
// block holds entry i of each of them.
func emitLanes(e *emitter) {
	if e.masks() { // a row is two cache lines, and those set the speed
		return
	}
	e.function("SubtractLanes", "(x *float64, to, from *int32, value *float64, count, step int)",
		fmt.Sprintf("subtracts value times row from of x from its row to, for each of\n"+
			"count entries. Rows have %d values. The three pointers are the fields of the first\n"+
			"entry, and step is the signed number of entries to the next.", layout.Lanes), e.subtractLanes)
	e.function("JudgeLanes", fmt.Sprintf("(worst *[4][%d]float64, r, x, b *float64, bStride int, start, index *int32, value *float64, m int, tolerance, dwarfing float64)", layout.Lanes),
		"sets r = b − A·x for m rows of a matrix in compressed rows. With\n"+
			"t = |A|·|x| + |b| it raises worst[0] to each |r|, worst[1] to t, and worst[2] to\n"+
			"|r| − tolerance·t and, where b ≠ 0, to t − dwarfing·|b|. It adds t to worst[3].", e.judgeLanes)
}

func (e *emitter) laneRow(x gp, index mem) gp {
	row := e.shift(e.loadIndex(index), laneShift)
	e.ADDQ(x, row)
	return row
}

func (e *emitter) subtractLanes() {
	x, to, from, value := e.arg("x"), e.arg("to"), e.arg("from"), e.arg("value")
	step, offset := e.copy(operand.I32(layout.EntrySize)), e.zero()
	e.IMULQ(e.param("step"), step)
	e.repeat(e.arg("count"), 1, func() {
		target, source := e.laneRow(x, plus(to, offset, 1)), e.laneRow(x, plus(from, offset, 1))
		factor := e.broadcast(plus(value, offset, 1))
		for _, p := range e.wholes(layout.Lanes / e.width) {
			v := p.load(at(target))
			e.VFNMADD231PD(p.source(at(source)), factor.all(), v.all())
			p.store(v, at(target))
		}
		e.ADDQ(step, offset)
	})
}

func (e *emitter) judgeLanes() {
	parts, magnitude := e.wholes(layout.Lanes/e.width), e.constant(allButSign)
	r, x, b := e.arg("r"), e.arg("x"), e.arg("b")
	start, index, value := e.arg("start"), e.arg("index"), e.arg("value")
	e.repeat(e.arg("m"), 1, func() {
		var residual, terms []vec
		for _, p := range parts {
			residual, terms = append(residual, p.load(at(b))), append(terms, p.loadAbs(at(b), magnitude))
		}
		k, left := e.loadIndex(at(start)), e.loadIndex(at(start).Offset(4))
		e.SUBQ(k, left)
		e.repeat(left, 1, func() {
			e.scope(func() {
				row, factor, product := e.laneRow(x, plus(index, k, 4)), e.broadcast(element(value, k)), e.vec()
				for l, p := range parts {
					e.VMULPD(p.source(at(row)), factor.all(), product.all())
					e.VSUBPD(product.all(), residual[l].all(), residual[l].all())
					e.VANDPD(magnitude.all(), product.all(), product.all())
					e.VADDPD(product.all(), terms[l].all(), terms[l].all())
				}
			})
			e.INCQ(k)
		})
		for l, p := range parts {
			p.store(residual[l], at(r))
			e.scope(func() { e.recordWorst(p, residual[l], terms[l], p.loadAbs(at(b), magnitude), magnitude) })
		}
		e.ADDQ(imm(4), start)
		e.ADDQ(imm(8*layout.Lanes), r)
		e.ADDQ(e.argBytes("bStride"), b)
	})
}

// recordWorst updates one part of the four rows of worst. It destroys r and b.
func (e *emitter) recordWorst(p part, r, t, b, magnitude vec) {
	worst := e.arg("worst")
	fold := func(op instruction, row int, v vec) {
		e.scope(func() {
			m, folded := at(worst).Offset(8*layout.Lanes*row), e.vec()
			op(p.source(m), v.all(), folded.all())
			p.store(folded, m)
		})
	}
	e.VANDPD(magnitude.all(), r.all(), r.all())
	fold(e.VMAXPD, 0, r)
	fold(e.VMAXPD, 1, t)
	fold(e.VADDPD, 3, t)
	e.VFNMADD231PD(e.broadcast(e.param("tolerance")).all(), t.all(), r.all())
	isZero := e.zeros(1)[0]
	e.VCMPPD(equal, b.all(), isZero.all(), isZero.all())
	e.VFNMADD213PD(t.all(), e.broadcast(e.param("dwarfing")).all(), b.all())
	e.VANDNPD(b.all(), isZero.all(), b.all())
	e.VMAXPD(b.all(), r.all(), r.all())
	fold(e.VMAXPD, 2, r)
}
