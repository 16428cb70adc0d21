package main

import (
	"github.com/mmcloughlin/avo/operand"

	"github.com/blocklu/blocklu/asm/layout"
)

// emitBGR writes the solves with the U of basis/internal/bgr. They take one entry at
// a time, so AVX-512 processors run the same code.
func emitBGR(e *emitter) {
	if e.masks() {
		return
	}
	const (
		dense  = "(x *float64, entries *int32, n int)"
		marked = "(x *float64, marks, summary, active *uint64, from, blocks int, first, entries *int32, drop *float64, limit float64) (work, marked, stop int)"
	)
	for sides := 1; sides <= 2; sides++ {
		e.function("UpperBack"+sideNames[sides], dense,
			"computes x[row] −= value·x[column] for n > 0 entries, last first.",
			func() { sweeper{e, e.arg("x"), sides}.upperBack() })
		e.function("UpperRow"+sideNames[sides], dense,
			"is UpperBack for entries of one row.",
			func() { sweeper{e, e.arg("x"), sides}.upperRow() })
		e.function("UpperColumns"+sideNames[sides], marked,
			"applies the columns of the marked active places in the block of 4096 that\n"+
				"holds from, last first, and marks what they reach. It ignores limit; stop is −1.",
			func() { e.marker(sides).upperLists(true) })
	}
	e.function("UpperRows", marked,
		"applies the rows of the marked active places, in order from the given one to\n"+
			"the end of its block, and marks what they reach. It stops before a place whose x\n"+
			"exceeds limit in magnitude, and returns that, or else −1.",
		func() { e.marker(1).upperLists(false) })
}

// unknown addresses every side of x[i]. It may change i.
func (s sweeper) unknown(i gp) mem {
	if s.sides == 2 {
		s.ADDQ(i, i)
	}
	return element(s.x, i)
}

// eachBack emits a loop over the entries, last first, in groups of up to most. The
// body gets an entry and its number in the group.
func (s sweeper) eachBack(most int, body func(entry mem, k int)) {
	entry, n, size := s.arg("entries"), s.arg("n"), s.GP64()
	s.IMUL3Q(imm(layout.UpperSize), n, size)
	s.ADDQ(size, entry)
	s.halving(n, most, 1, func(count int) {
		for k := range count {
			s.scope(func() { body(at(entry).Offset(-(k+1)*layout.UpperSize), k) })
		}
		s.SUBQ(imm(count*layout.UpperSize), entry)
	})
}

func (s sweeper) upperBack() {
	s.eachBack(2, func(entry mem, _ int) {
		row, both, sum := s.GP64(), s.copy(entry.Offset(layout.UpperLine)), s.vec()
		if s.sides == 2 {
			s.ADDQ(both, both)
		}
		s.MOVL(both.As32(), row.As32())
		s.loadOne(element(s.x, row), sum)
		s.subtractOne(entry.Offset(layout.UpperValue), element(s.x, s.shift(both, -32)), sum)
		s.storeOne(sum, element(s.x, row))
	})
}

func (s sweeper) upperRow() {
	row, sums := s.unknown(s.loadIndex(at(s.arg("entries")).Offset(layout.UpperLine))), s.zeros(2)
	s.loadOne(row, sums[0])
	s.eachBack(2, func(entry mem, k int) {
		s.subtractOne(entry.Offset(layout.UpperValue), s.unknown(s.loadIndex(entry.Offset(layout.UpperLine+4))), sums[k])
	})
	s.VADDPD(sums[1].x(), sums[0].x(), sums[0].x())
	s.storeOne(sums[0], row)
}

func (m marker) upperLists(columns bool) {
	way, zero, limit, factor, size := 0, m.zeros(1)[0], m.vec(), m.vec(), m.vec()
	nextWord, nextPlace, clear, done := m.label("word"), m.label("place"), m.label("clear"), m.label("done")
	block, words := m.local(m.shift(m.arg("from"), -12)), m.copy(operand.I32(-1))
	m.MOVQ(words, m.result(2))
	if columns {
		way = 1
	} else {
		m.VMOVSD(m.param("limit"), limit.x())
		m.SHLXQ(m.shift(m.arg("from"), -6), words, words)
	}
	wordsLeft := m.local(words)

	m.place(nextWord)
	w, allowed := m.copy(block), m.copy(wordsLeft)
	bit := m.nextBit(element(m.summary, w), allowed, columns, done)
	m.MOVQ(allowed, wordsLeft)
	m.ADDQ(bit, m.shift(w, 6))
	pending := m.copy(element(m.arg("active"), w))
	if !columns { // leaves out the places before from
		passed, none := m.arg("from"), m.zero()
		m.SUBQ(m.shifted(w, 6), passed)
		m.CMOVQLT(none, passed)
		m.SHRXQ(passed, pending, pending)
		m.SHLXQ(passed, pending, pending)
	}

	m.place(nextPlace)
	k := m.nextBit(element(m.marks, w), pending, columns, nextWord)
	m.ADDQ(m.shifted(w, 6), k)
	next := m.loadIndex(element(m.arg("first"), k).Offset(4 * way))
	source := m.unknown(k)
	m.loadOne(source, factor)
	m.testAbove(factor)
	m.JEQ(clear)
	if !columns {
		m.VANDPD(factor.x(), m.magnitude.x(), size.x())
		m.VUCOMISD(limit.x(), size.x())
		m.unless(m.JLS, func() {
			m.MOVQ(k, m.result(2))
			m.JMP(done)
		})
	}
	m.ADDQ(imm(layout.ListWork), m.work)
	if !columns {
		m.TESTQ(next, next)
		m.JEQ(nextPlace)
	}
	// As in lists, the summary of a vector of one block can gather in a register.
	m.CMPQ(m.param("blocks"), imm(1))
	m.unless(m.JNE, func() {
		reached := m.copy(at(m.summary))
		m.upperList(next, way, factor, func(w gp) { m.BTSQ(w, reached) })
		m.MOVQ(reached, at(m.summary))
		m.JMP(nextPlace)
	})
	m.upperList(next, way, factor, func(w gp) { m.setBit(m.summary, w) })
	m.JMP(nextPlace)

	m.place(clear)
	m.storeOne(zero, source)
	m.JMP(nextPlace)
	m.place(done)
	m.finish()
}

// upperList subtracts factor times the list that begins at entry next, which is not 0.
func (m marker) upperList(next gp, way int, factor vec, reach func(w gp)) {
	loop, entries := m.label("entry"), m.arg("entries")
	m.place(loop)
	m.LEAQ(plus(next, next, layout.UpperSize/8-1), next)
	entry := element(entries, next)
	i := m.loadIndex(entry.Offset(layout.UpperLine + 4*(1-way)))
	target := element(m.x, i)
	if m.sides == 2 {
		target = element(m.x, m.lea(plus(i, i, 1)))
	}
	m.scope(func() { m.subtractSingle(target, entry.Offset(layout.UpperValue), factor) })
	m.MOVL(entry.Offset(layout.UpperNext+4*way), next.As32())
	reach(m.markOnly(i))
	m.ADDQ(imm(layout.ListEntryWork), m.work)
	m.TESTL(next.As32(), next.As32())
	m.JNZ(loop)
}
