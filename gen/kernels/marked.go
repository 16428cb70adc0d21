package main

import (
	"math"

	"github.com/mmcloughlin/avo/operand"
)

// emitMarked writes the hypersparse triangular solves of internal/sweep. They
// are scalar, and gain over Go from BMI and FMA, so AVX-512 adds nothing.
func emitMarked(e *emitter) {
	if e.masks() {
		return
	}
	for sides := 1; sides <= 2; sides++ {
		for backward, name := range []string{"MarkedForward", "MarkedBackward"} {
			e.function(name+sideNames[sides],
				"(x *float64, marks, summary, active *uint64, block int, start, entries *int32, drop *float64) (work int)",
				"applies the marked active columns among the 4096 of a block, in order,\n"+
					"and marks what they reach. An entry is struct{ row, _ int32; value float64 }.",
				func() { sweeper{e, e.arg("x"), sides}.marked(backward == 1) })
		}
	}
}

// nextBit takes the first or last bit of pending that is also in allowed, and
// removes it and those before it from allowed. It jumps to done if there is none.
func (e *emitter) nextBit(pending mem, allowed gp, backward bool, done operand.LabelRef) gp {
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

func (s sweeper) marked(backward bool) {
	magnitude, drop, zero := s.constant(math.MaxInt64), s.vec(), s.zeros(1)[0]
	s.loadOne(at(s.arg("drop")), drop)
	marks, summary, work, one := s.arg("marks"), s.arg("summary"), s.zero(), s.copy(operand.U32(1))
	words := s.copy(operand.I32(-1))
	nextWord, nextColumn, done := s.label("word"), s.label("column"), s.label("done")

	s.place(nextWord)
	w := s.arg("block")
	bit := s.nextBit(element(summary, w), words, backward, done)
	s.SHLQ(operand.U8(6), w)
	s.ADDQ(bit, w)
	columns := s.copy(element(s.arg("active"), w))

	s.place(nextColumn)
	j := s.nextBit(element(marks, w), columns, backward, nextWord)
	base := s.copy(w)
	s.SHLQ(operand.U8(6), base)
	s.ADDQ(base, j)
	entry, end, start := s.GP64(), s.GP64(), s.arg("start")
	s.MOVL(plus(start, j, 4), entry.As32())
	s.MOVL(plus(start, j, 4).Offset(4), end.As32())
	s.ADDQ(j, j)
	factor, above := s.vec(), s.vec()
	s.loadOne(s.entry(j), factor)
	s.VANDPD(factor.x(), magnitude.x(), above.x())
	s.VCMPPD(notLessOrEqual, drop.x(), above.x(), above.x())
	s.ADDQ(imm(25), work)
	s.VTESTPD(above.x(), above.x())
	s.unless(s.JNE, func() {
		s.storeOne(zero, s.entry(j))
		s.JMP(nextColumn)
	})
	for _, r := range []gp{entry, end} {
		s.SHLQ(operand.U8(4), r)
		s.ADDQ(s.param("entries"), r)
	}

	loop, row, t := s.label("entry"), s.GP64(), s.GP64()
	s.place(loop)
	s.MOVL(at(entry), row.As32())
	s.LEAQ(plus(row, row, 1), t)
	sum, v := s.vec(), s.vec()
	s.loadOne(s.entry(t), sum)
	s.VMOVDDUP(at(entry).Offset(8), v.x())
	s.VFNMADD231PD(v.x(), factor.x(), sum.x())
	s.storeOne(sum, s.entry(t))
	for _, level := range []gp{marks, summary} {
		s.SHLXQ(row, one, t)
		s.SHRL(operand.U8(6), row.As32())
		s.ORQ(t, element(level, row))
	}
	s.ADDQ(imm(4), work)
	s.ADDQ(imm(16), entry)
	s.CMPQ(entry, end)
	s.JNE(loop)
	s.JMP(nextColumn)

	s.place(done)
	s.MOVQ(work, s.result(0))
}
