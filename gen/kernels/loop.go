package main

import (
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// tailMask selects the lanes of a partial vector on AVX-512.
var tailMask = reg.K1

// part is one vector of a loop body, whole or partial. A partial load fills the
// other lanes with zeros, and no partial access touches memory outside its
// lanes. AVX2 assembles partial vectors from narrower moves, because its masked
// stores are slow on AMD processors.
type part struct {
	*emitter
	offset int // bytes from the loop's position
	lanes  int // 0: those of tailMask
}

func (e *emitter) whole(k int) part { return part{e, k * e.bytes(), e.width} }

func (e *emitter) wholes(n int) []part {
	parts := make([]part, n)
	for k := range parts {
		parts[k] = e.whole(k)
	}
	return parts
}

// load returns a new register holding the part at m.
func (p part) load(m mem) vec {
	v := p.vec()
	switch m = m.Offset(p.offset); p.lanes {
	case p.width:
		p.VMOVUPD(m, v.all())
	case 0:
		p.VMOVUPD_Z(m, tailMask, v.all())
	case 1:
		p.VMOVSD(m, v.x())
	case 2:
		p.VMOVUPD(m, v.x())
	case 3:
		p.VMOVSD(m.Offset(16), v.x())
		p.VINSERTF128(operand.U8(1), v.x(), v.y(), v.y())
		p.VINSERTF128(operand.U8(0), m, v.y(), v.y())
	}
	return v
}

// source is load for a value used once: a whole part stays in memory.
func (p part) source(m mem) operand.Op {
	if p.lanes == p.width {
		return m.Offset(p.offset)
	}
	return p.load(m).all()
}

func (p part) store(v vec, m mem) {
	switch m = m.Offset(p.offset); p.lanes {
	case p.width:
		p.VMOVUPD(v.all(), m)
	case 0:
		p.VMOVUPD(v.all(), tailMask, m)
	case 1:
		p.VMOVSD(v.x(), m)
	case 2:
		p.VMOVUPD(v.x(), m)
	case 3:
		p.scope(func() {
			high := p.vec()
			p.VMOVUPD(v.x(), m)
			p.VEXTRACTF128(operand.U8(1), v.y(), high.x())
			p.VMOVSD(high.x(), m.Offset(16))
		})
	}
}

// partial emits body for a vector of count lanes, 1 ≤ count ≤ most: once under a
// mask, or once for each count.
func (e *emitter) partial(count gp, most int, body func(part)) {
	if e.masks() {
		bits := e.copy(operand.I32(-1))
		e.BZHIQ(count, bits, bits)
		e.KMOVW(bits.As32(), tailMask)
		e.scope(func() { body(part{e, 0, 0}) })
		return
	}
	done := e.label("joined")
	for lanes := most; lanes > 1; lanes-- {
		e.CMPQ(count, imm(lanes))
		e.unless(e.JNE, func() {
			body(part{e, 0, lanes})
			e.JMP(done)
		})
	}
	e.scope(func() { body(part{e, 0, 1}) })
	e.place(done)
}

// repeat runs body while left ≥ step, taking step from left each time. It leaves
// left lower by one more step, which keeps the bits below a step that is a power
// of two.
func (e *emitter) repeat(left gp, step int, body func()) {
	e.SUBQ(imm(step), left)
	e.unless(e.JL, func() {
		loop := e.label("loop")
		e.place(loop)
		body()
		e.SUBQ(imm(step), left)
		e.JGE(loop)
	})
}

// halving covers n items in groups of most, and then at most one group of each
// lower power of two down to least. It destroys n, except its bits below least.
func (e *emitter) halving(n gp, most, least int, body func(size int)) {
	e.repeat(n, most, func() { body(most) })
	for size := most / 2; size >= least; size /= 2 {
		e.TESTQ(operand.U32(size), n)
		e.unless(e.JZ, func() { body(size) })
	}
}

// spanGroups covers n elements, up to unroll vectors at a time; i is the index
// of the first element of the parts. It destroys n.
func (e *emitter) spanGroups(n gp, unroll int, body func(i gp, parts []part)) {
	i := e.zero()
	e.halving(n, unroll*e.width, e.width, func(size int) {
		body(i, e.wholes(size/e.width))
		e.ADDQ(imm(size), i)
	})
	e.ANDQ(imm(e.width-1), n)
	e.unless(e.JZ, func() {
		e.partial(n, e.width-1, func(p part) { body(i, []part{p}) })
	})
}

// span is spanGroups one vector at a time; k is its place in the unrolled group.
func (e *emitter) span(n gp, unroll int, body func(i gp, k int, p part)) {
	e.spanGroups(n, unroll, func(i gp, parts []part) {
		for k, p := range parts {
			e.scope(func() { body(i, k, p) })
		}
	})
}

// instruction is a three-operand Avo instruction.
type instruction func(...operand.Op)

// combine folds registers into the first, pairwise.
func (e *emitter) combine(op instruction, v []vec) vec {
	for n := len(v) / 2; n > 0; n /= 2 {
		for k := range n {
			op(v[k+n].all(), v[k].all(), v[k].all())
		}
	}
	return v[0]
}

// narrow folds the lanes of v into its low four.
func (e *emitter) narrow(op instruction, v vec) {
	if e.masks() {
		e.scope(func() {
			high := e.vec()
			e.VEXTRACTF64X4(operand.U8(1), v.all(), high.y())
			op(high.y(), v.y(), v.y())
		})
	}
}

// reduce folds all lanes of all registers into the lowest lane of the first.
func (e *emitter) reduce(op instruction, all ...vec) vec {
	v := e.combine(op, all)
	e.narrow(op, v)
	e.scope(func() {
		high := e.vec()
		e.VEXTRACTF128(operand.U8(1), v.y(), high.x())
		op(high.x(), v.x(), v.x())
		e.VUNPCKHPD(v.x(), v.x(), high.x())
		op(high.x(), v.x(), v.x())
	})
	return v
}

// Predicates of VCMPPD.
const (
	equal          = operand.U8(0x00)
	notLessOrEqual = operand.U8(0x16) // true of NaN
)

// compare returns a bit for each lane where a stands in that relation to b. On
// AVX-512 the bits are in K2 as well.
func (e *emitter) compare(a vec, predicate operand.U8, b vec) gp {
	bits := e.GP64()
	if e.masks() {
		e.VCMPPD(predicate, b.all(), a.all(), reg.K2)
		e.KMOVW(reg.K2, bits.As32())
		return bits
	}
	e.scope(func() {
		lanes := e.vec()
		e.VCMPPD(predicate, b.all(), a.all(), lanes.all())
		e.VMOVMSKPD(lanes.all(), bits.As32())
	})
	return bits
}

// allButSign is the mask that takes an absolute value.
const allButSign = 1<<63 - 1

func (p part) loadAbs(m mem, mask vec) vec {
	v := p.vec()
	p.VANDPD(p.source(m), mask.all(), v.all())
	return v
}
