package main

import (
	"math"

	"github.com/mmcloughlin/avo/operand"

	"github.com/blocklu/blocklu/asm/layout"
)

// emitMarked writes the hypersparse triangular solves of package trisolve. They
// are scalar, and gain over Go from BMI and FMA, so AVX-512 adds nothing.
func emitMarked(e *emitter) {
	if e.masks() {
		return
	}
	for sides := 1; sides <= 2; sides++ {
		for backward, name := range []string{"MarkedForward", "MarkedBackward"} {
			e.function(name+sideNames[sides],
				"(x *float64, marks, summary, active *uint64, block, blocks int, spans, entries *int32, drop *float64) (work, marked int)",
				"applies the lists of the marked active sources among the 4096 of a block,\n"+
					"in order, and marks what they reach. A span is struct{ start, end int32 } and an\n"+
					"entry struct{ row, _ int32; value float64 }.",
				func() { e.marker(sides).lists(backward == 1) })
		}
		e.function("SubMarked"+sideNames[sides],
			"(x, z *float64, columns *int32, from int, blockRow *int32, blockValue *float64, singleRow *int32, singleValue *float64, "+
				"marks, summary, pending *uint64, allowed uint64, drop *float64) (work, marked int)",
			"is SubColumns for the columns from+b, where b is a bit of pending and of\n"+
				"allowed, and marks what they reach.",
			func() { e.marker(sides).subColumns() })
	}
}

// nextBit takes the first or last bit of pending that is also in allowed, and
// removes it and those before it from allowed. It jumps to done if there is none.
func (e *emitter) nextBit(pending operand.Op, allowed gp, backward bool, done operand.LabelRef) gp {
	bit := e.copy(pending)
	e.ANDQ(allowed, bit)
	e.JZ(done)
	if backward {
		e.LZCNTQ(bit, bit)
		e.XORQ(imm(63), bit)
		e.BZHIQ(bit, allowed, allowed)
		return bit
	}
	passed := e.GP64()
	e.BLSMSKQ(bit, passed)
	e.ANDNQ(allowed, passed, allowed)
	e.TZCNTQ(bit, bit)
	return bit
}

// marker updates a vector that keeps marks, and counts the new ones.
type marker struct {
	sweeper
	marks, summary, work, marked gp
	magnitude, drop              vec
}

func (e *emitter) marker(sides int) marker {
	m := marker{sweeper{e, e.arg("x"), sides}, e.arg("marks"), e.arg("summary"), e.zero(), e.zero(), e.constant(math.MaxInt64), e.vec()}
	m.loadOne(at(e.arg("drop")), m.drop)
	return m
}

// testAbove clears the zero flag if any side of v exceeds its drop tolerance.
func (m marker) testAbove(v vec) {
	above := m.vec()
	m.VANDPD(v.x(), m.magnitude.x(), above.x())
	m.VCMPPD(notLessOrEqual, m.drop.x(), above.x(), above.x())
	m.VTESTPD(above.x(), above.x())
}

// setBit sets bit i of a bitset, leaves its old value in the carry flag, and
// returns the number of its word.
func (e *emitter) setBit(set, i gp) gp {
	w, word := e.copy(i), e.GP64()
	e.SHRL(operand.U8(6), w.As32())
	e.MOVQ(element(set, w), word)
	e.BTSQ(i, word)
	e.MOVQ(word, element(set, w))
	return w
}

// markOnly marks entry i, but not its word in the summary, and returns that word.
func (m marker) markOnly(i gp) gp {
	w := m.setBit(m.marks, i)
	m.SBBQ(imm(-1), m.marked)
	return w
}

func (m marker) finish() {
	m.MOVQ(m.work, m.result(0))
	m.MOVQ(m.marked, m.result(1))
}

func (m marker) lists(backward bool) {
	zero, words := m.zeros(1)[0], m.AllocLocal(8)
	m.MOVQ(operand.I32(-1), words)
	nextWord, nextSource, clear, done := m.label("word"), m.label("source"), m.label("clear"), m.label("done")

	m.place(nextWord)
	w, allowed := m.arg("block"), m.copy(words)
	bit := m.nextBit(element(m.summary, w), allowed, backward, done)
	m.MOVQ(allowed, words)
	m.SHLQ(operand.U8(6), w)
	m.ADDQ(bit, w)
	sources := m.copy(element(m.arg("active"), w))

	m.place(nextSource)
	j := m.nextBit(element(m.marks, w), sources, backward, nextWord)
	base := m.copy(w)
	m.SHLQ(operand.U8(6), base)
	m.ADDQ(base, j)
	entry, end, spans := m.GP64(), m.GP64(), m.arg("spans")
	m.MOVL(element(spans, j), entry.As32())
	m.MOVL(element(spans, j).Offset(layout.SpanEnd), end.As32())
	m.ADDQ(j, j)
	factor := m.vec()
	m.loadOne(m.entry(j), factor)
	m.SUBQ(entry, end)
	m.JEQ(clear)
	m.LEAQ(plus(m.work, end, layout.ListEntryWork).Offset(layout.ListWork), m.work)
	m.testAbove(factor)
	m.JEQ(clear)
	m.shift(entry, log2(layout.EntrySize))
	m.ADDQ(m.param("entries"), entry)

	// Each entry's update of the summary would wait for that of the one before. In
	// a vector of one block, which is most, it can gather in a register.
	m.CMPQ(m.param("blocks"), imm(1))
	m.unless(m.JNE, func() {
		reached := m.copy(at(m.summary))
		m.applyList(entry, end, factor, func(w gp) { m.BTSQ(w, reached) })
		m.MOVQ(reached, at(m.summary))
		m.JMP(nextSource)
	})
	m.applyList(entry, end, factor, func(w gp) { m.setBit(m.summary, w) })
	m.JMP(nextSource)

	m.place(clear)
	m.storeOne(zero, m.entry(j))
	m.JMP(nextSource)
	m.place(done)
	m.finish()
}

// applyList runs count > 0 entries. reach records the word of each in the summary.
func (m marker) applyList(entry, count gp, factor vec, reach func(w gp)) {
	loop, row := m.label("entry"), m.GP64()
	m.place(loop)
	m.MOVL(at(entry), row.As32())
	target := element(m.x, row)
	if m.sides == 2 {
		target = m.entry(m.lea(plus(row, row, 1)))
	}
	m.scope(func() { m.subtractSingle(target, at(entry).Offset(layout.EntryValue), factor) })
	reach(m.markOnly(row))
	m.ADDQ(imm(layout.EntrySize), entry)
	m.DECQ(count)
	m.JNZ(loop)
}

// items emits a loop over one range of a stored column. The body gets the
// offset of an item, which it may change, and its values.
func (m marker) items(column gp, field int, rows, values string, itemBytes int, body func(offset gp, value mem)) {
	i := m.GP64()
	m.MOVL(at(column).Offset(field), i.As32())
	m.CMPL(i.As32(), at(column).Offset(field+4))
	m.unless(m.JEQ, func() {
		value, offset, loop := m.GP64(), m.GP64(), m.label("item")
		m.IMUL3Q(imm(itemBytes), i, value)
		m.ADDQ(m.param(values), value)
		m.place(loop)
		m.MOVL(plus(m.arg(rows), i, 4), offset.As32())
		body(offset, at(value))
		m.ADDQ(imm(layout.ColumnItemWork), m.work)
		m.ADDQ(imm(itemBytes), value)
		m.INCL(i.As32())
		m.CMPL(i.As32(), at(column).Offset(field+4))
		m.JNE(loop)
	})
}

func (m marker) toEntry(offset gp) {
	m.SHRL(operand.U8(1), offset.As32())
	m.SUBL(operand.U8(layout.Margin), offset.As32())
}

func (m marker) subColumns() {
	const notEqual = operand.U8(0x04)
	allowed, zero, spread := m.arg("allowed"), m.vec(), m.spreader()
	next, done := m.label("column"), m.label("done")
	m.place(next)
	column := m.nextBit(at(m.arg("pending")), allowed, true, done)
	m.ADDQ(m.param("from"), column)
	z, factor := plus(m.arg("z"), m.lea(plus(column, column, 1)), uint8(4*m.sides)), m.vec()
	m.loadOne(z, factor)
	m.testAbove(factor)
	m.JEQ(next)
	m.ADDQ(imm(layout.ColumnWork), m.work)
	m.IMUL3Q(imm(layout.StoredSize), column, column)
	m.ADDQ(m.param("columns"), column)
	m.scaledFactor(z, column, factor)
	// This is NaN if a factor is not finite, and every lane of a block then changes.
	m.VSUBPD(factor.y(), factor.y(), zero.y())
	m.VHADDPD(zero.y(), zero.y(), zero.y())
	m.items(column, layout.StoredSingles, "singleRow", "singleValue", 8, func(offset gp, value mem) {
		m.subtractSingle(m.entry(offset), value, factor)
		m.toEntry(offset)
		m.setBit(m.summary, m.markOnly(offset))
	})
	m.items(column, layout.StoredBlocks, "blockRow", "blockValue", 32, func(offset gp, value mem) {
		m.subtractBlock(m.entry(offset), value, factor, spread)
		m.toEntry(offset)
		nonzero, lanes, fresh := m.vec(), m.GP64(), m.GP64()
		m.VCMPPD(notEqual, value, zero.y(), nonzero.y())
		m.VMOVMSKPD(nonzero.y(), lanes.As32())
		m.SHLXQ(offset, lanes, lanes)
		m.SHRL(operand.U8(6), offset.As32())
		m.MOVQ(element(m.marks, offset), fresh)
		m.ORQ(lanes, element(m.marks, offset))
		m.ANDNQ(lanes, fresh, fresh)
		m.POPCNTQ(fresh, fresh)
		m.ADDQ(fresh, m.marked)
		m.setBit(m.summary, offset)
	})
	m.JMP(next)
	m.place(done)
	m.finish()
}
