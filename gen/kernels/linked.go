package main

import (
	"github.com/mmcloughlin/avo/operand"

	"github.com/blocklu/blocklu/asm/layout"
)

// emitLinked writes the passes over a graph of basis/internal/linked. They are scalar,
// so AVX-512 processors run the same code.
func emitLinked(e *emitter) {
	if e.masks() {
		return
	}
	const link = "(first, arcs *uint32, active *uint64, count int, "
	for trans, name := range []string{"LinkColumns", "LinkRows"} {
		e.function(name, link+"entries *int32, n int) int",
			"puts an arc for each of n > 0 entries struct{ row, col int32; value float64 }\n"+
				"at the front of its list, and returns the new count of arcs. first is that of node 0.",
			func() {
				e.link(func(entry mem) (from, to gp) {
					fields := [2]int{layout.EntryCol, layout.EntryRow}
					return e.loadIndex(entry.Offset(fields[trans])), e.shift(e.loadIndex(entry.Offset(fields[1-trans])), layout.ArcPlaceShift)
				})
			})
	}
	e.function("LinkReversed", link+"entries *uint32, n, to int) int",
		"is LinkRows for entries that are arcs: the new ones lead from their ends.",
		func() {
			to := e.arg("to")
			e.link(func(entry mem) (gp, gp) { return e.shift(e.loadIndex(entry), -layout.ArcPlaceShift), to })
		})
	e.function("Place", "(graph *uint64, places, list *int32, n int, values *float64, largest, least uint64) (uint64, uint64)",
		"sets and marks x at places[i] to values[i], for n > 0 listed i. It widens the\n"+
			"range of their bits, shifted left over the sign.",
		e.placeListed)
	for backward, name := range []string{"FollowForward", "FollowBackward"} {
		e.function(name, "(graph *uint64, block int) (next int)",
			"applies the arcs of the marked active nodes, in order from a block of 4096,\n"+
				"and marks what they reach. It stops after any block once it has done much.",
			func() { e.follow(backward == 1) })
	}
	e.function("Keep", "(graph *uint64, block, end int) int",
		"stores arcs to the marked nodes of a block, with their x as values unless that\n"+
			"is dropped, from the index end on. It returns the new end, and writes there too.",
		e.keep)
	for trans, name := range []string{"Deliver", "DeliverTrans"} {
		e.function(name, "(graph *uint64, block int, values *float64, list *int32, count int) int",
			"moves the marked x of a block to their owners in values, lists those after\n"+
				"the count so far, and returns the new count. What it drops goes to values[−1].",
			func() { e.deliver(trans == 1) })
	}
}

// link emits a loop over entries of 16 bytes, with the value last. ends gives the
// place that an entry's arc leaves, and its field to.
func (e *emitter) link(ends func(entry mem) (from, to gp)) {
	first, arcs, active, entry, n := e.arg("first"), e.arg("arcs"), e.arg("active"), e.arg("entries"), e.arg("n")
	next, loop, arc, had := e.shifted(e.param("count"), 1), e.label("entry"), e.vec(), e.zero()
	e.place(loop)
	from, to := ends(at(entry))
	e.setBit(active, from)
	e.SBBQ(had, had)
	front := plus(first, e.shift(from, layout.NodeShift), 1)
	e.VMOVUPD(front, arc.x())
	e.VMOVUPD(arc.x(), element(arcs, next))
	rest := e.copy(next)
	e.ANDL(had.As32(), rest.As32())
	e.SUBQ(had, next)
	e.SUBQ(had, next)
	// One store, because the next entry may well load the same front.
	e.VMOVD(to.As32(), arc.x())
	e.VPINSRD(operand.U8(1), rest.As32(), arc.x(), arc.x())
	e.VMOVHPD(at(entry).Offset(layout.EntryValue), arc.x(), arc.x())
	e.VMOVUPD(arc.x(), front)
	e.ADDQ(imm(layout.EntrySize), entry)
	e.DECQ(n)
	e.JNZ(loop)
	e.MOVQ(e.shift(next, -1), e.result(0))
}

func (e *emitter) placeListed() {
	g := e.arg("graph")
	nodes, marks, summary := e.copy(at(g).Offset(layout.GraphNodes)), e.copy(at(g).Offset(layout.GraphMarks)), e.copy(at(g).Offset(layout.GraphSummary))
	places, list, n, values, largest, least := e.arg("places"), e.arg("list"), e.arg("n"), e.arg("values"), e.arg("largest"), e.arg("least")
	loop := e.label("entry")
	e.place(loop)
	i := e.loadIndex(plus(list, n, 4).Offset(-4))
	place, v := e.loadIndex(plus(places, i, 4)), e.copy(element(values, i))
	e.MOVQ(v, plus(nodes, e.shifted(place, layout.NodeShift), 1))
	e.ADDQ(v, v)
	e.raise(largest, v)
	e.CMPQ(v, least)
	e.CMOVQCS(v, least)
	e.setBit(summary, e.setBit(marks, place))
	e.DECQ(n)
	e.JNZ(loop)
	e.MOVQ(largest, e.result(0))
	e.MOVQ(least, e.result(1))
}

// followSteps is the number of arcs after which Follow lets the scheduler in.
const followSteps = 1 << 12

func (e *emitter) follow(backward bool) {
	direction, step, g := 0, 1, e.arg("graph")
	if backward {
		direction, step = 1, -1
	}
	field := func(offset int) mem { return at(g).Offset(offset) }
	active, drop, updateWord := e.local(field(layout.GraphActive+layout.SliceSize*direction)), e.local(field(layout.GraphDrop)), e.local(field(layout.GraphUpdateWord))
	blocks, block := e.local(field(layout.GraphBlocks)), e.result(0)
	nodes, arcs, marks, steps := e.copy(field(layout.GraphNodes)), e.copy(field(layout.GraphArcs)), e.copy(field(layout.GraphMarks)), e.zero()
	carried := e.local(steps)
	summary, factor, x, done := e.copy(field(layout.GraphSummary)), e.vec(), e.vec(), e.label("done")

	// run emits the work on one block. pending is its word of the summary, first
	// makes a bit of that the number of a word, and reach records a word there.
	run := func(pending func() operand.Op, first, reach func(w gp), finished operand.LabelRef) {
		nextWord, nextNode, nextArc := e.label("word"), e.label("node"), e.label("arc")
		words, wordDone := e.copy(operand.I32(-1)), nextWord
		e.place(nextWord)
		w := e.nextBit(pending(), words, backward, finished)
		first(w)
		// A copy of the word's marks spares the next node a trip through memory.
		sources, current := e.copy(element(e.copy(active), w)), e.copy(element(marks, w))
		if backward {
			wordDone = e.label("count")
		}

		e.place(nextNode)
		arc := e.nextBit(current, sources, backward, wordDone)
		e.ADDQ(e.shifted(w, 6), arc)
		source := plus(nodes, e.shift(arc, layout.NodeShift), 1)
		size := e.copy(source)
		e.VMOVSD(source, factor.x())
		e.ADDQ(size, size)
		e.CMPQ(size, drop)
		e.JLS(nextNode)
		e.LEAQ(source.Offset(layout.NodeFirst+layout.ArcSize*direction), arc)

		e.place(nextArc)
		to, bit := e.loadIndex(at(arc)), e.GP64()
		e.VMOVSD(element(nodes, to), x.x())
		e.VFNMADD231SD(at(arc).Offset(layout.ArcValue), factor.x(), x.x())
		e.VMOVSD(x.x(), element(nodes, to))
		e.MOVL(at(arc).Offset(layout.ArcNext), arc.As32())
		e.RORXQ(operand.U8(layout.ArcPlaceShift), to, bit)
		word := element(marks, e.shift(to, -layout.ArcPlaceShift-6))
		bits := e.copy(word)
		e.BTSQ(bit, bits)
		e.MOVQ(bits, word)
		e.CMPQ(to, w)
		e.CMOVQEQ(bits, current)
		reach(to)
		e.INCQ(steps)
		e.TESTL(arc.As32(), arc.As32())
		e.LEAQ(element(arcs, arc), arc)
		e.JNZ(nextArc)
		e.JMP(nextNode)
		if backward { // the updates come first
			e.place(wordDone)
			e.CMPQ(w, updateWord)
			sofar := e.copy(carried)
			e.CMOVQCC(steps, sofar)
			e.MOVQ(sofar, carried)
			e.JMP(nextWord)
		}
	}
	e.MOVQ(e.arg("block"), block)
	e.CMPQ(blocks, imm(1))
	e.unless(e.JEQ, func() {
		nextBlock, blockDone := e.label("block"), e.label("blockDone")
		e.place(nextBlock)
		run(func() operand.Op { return element(summary, e.copy(block)) },
			func(w gp) { e.ADDQ(e.shifted(block, 6), w) }, func(w gp) { e.setBit(summary, w) }, blockDone)
		e.place(blockDone)
		b, skip := e.copy(block), e.label("skip")
		e.place(skip)
		e.ADDQ(imm(step), b)
		e.MOVQ(b, block)
		e.CMPQ(b, blocks)
		e.JCC(done)
		e.CMPQ(element(summary, b), imm(0))
		e.JEQ(skip)
		e.CMPQ(steps, imm(followSteps))
		e.JLT(nextBlock)
		e.JMP(done)
	})
	// Each arc's update of the summary would wait for that of the one before. In a
	// graph of one block it can stay in a register.
	finished := e.label("finished")
	e.MOVQ(at(summary), summary)
	run(func() operand.Op { return summary }, func(gp) {}, func(w gp) { e.BTSQ(w, summary) }, finished)
	e.place(finished)
	e.MOVQ(summary, at(e.copy(at(e.arg("graph")).Offset(layout.GraphSummary))))
	e.MOVQ(operand.I32(step), block)

	e.place(done)
	g = e.arg("graph")
	e.ADDQ(steps, field(layout.GraphSteps))
	e.ADDQ(e.copy(carried), field(layout.GraphCarried))
}

// eachMarked emits a loop over the marked nodes of a block, which it unmarks if
// asked. The body gets the offset of a node from the first, in units of 8 bytes.
func (e *emitter) eachMarked(g gp, unmark bool, body func(offset gp)) {
	block := e.arg("block")
	summary := element(e.copy(at(g).Offset(layout.GraphSummary)), block)
	words := e.copy(summary)
	if unmark {
		e.MOVQ(operand.I32(0), summary)
	}
	marks, firstWord := e.local(at(g).Offset(layout.GraphMarks)), e.local(e.shift(block, 6))
	nextWord, nextNode, done, base := e.label("word"), e.label("node"), e.label("done"), e.GP64()
	e.place(nextWord)
	e.TZCNTQ(words, base)
	e.JCS(done)
	e.BLSRQ(words, words)
	e.ADDQ(firstWord, base)
	word := element(e.copy(marks), base)
	pending := e.copy(word) // never zero
	if unmark {
		e.MOVQ(operand.I32(0), word)
	}
	e.shift(base, 6+layout.ArcPlaceShift)

	e.place(nextNode)
	offset := e.GP64()
	e.TZCNTQ(pending, offset)
	e.LEAQ(element(base, offset), offset)
	body(offset)
	e.BLSRQ(pending, pending)
	e.JNZ(nextNode)
	e.JMP(nextWord)
	e.place(done)
}

// raise makes largest at least size, as unsigned numbers.
func (e *emitter) raise(largest, size gp) {
	e.CMPQ(largest, size)
	e.CMOVQCS(size, largest)
}

func (e *emitter) keep() {
	g, end := e.arg("graph"), e.arg("end")
	field := func(offset int) gp { return e.copy(at(g).Offset(offset)) }
	nodes, arcs, drop, largest := field(layout.GraphNodes), field(layout.GraphArcs), field(layout.GraphDrop), field(layout.GraphLargest)
	e.eachMarked(g, false, func(offset gp) {
		x, next := e.copy(element(nodes, offset)), e.lea(plus(end, end, 1).Offset(2))
		arc := element(arcs, next).Offset(-layout.ArcSize)
		e.MOVL(offset.As32(), arc)
		e.MOVL(next.As32(), arc.Offset(layout.ArcNext))
		e.MOVQ(x, arc.Offset(layout.ArcValue))
		e.ADDQ(x, x)
		e.raise(largest, x)
		e.CMPQ(drop, x)
		e.ADCQ(imm(0), end)
	})
	e.MOVQ(largest, at(e.arg("graph")).Offset(layout.GraphLargest))
	e.MOVQ(end, e.result(0))
}

func (e *emitter) deliver(trans bool) {
	g, nobody, checksum, x := e.arg("graph"), e.copy(operand.I32(-1)), e.vec(), e.vec()
	field := func(offset int) mem { return at(g).Offset(offset) }
	nodes, drop, largest := e.copy(field(layout.GraphNodes)), e.copy(field(layout.GraphDrop)), e.copy(field(layout.GraphLargest))
	values, list, count := e.arg("values"), e.arg("list"), e.arg("count")
	e.VMOVSD(field(layout.GraphChecksum), checksum.x())
	e.eachMarked(g, true, func(offset gp) {
		n := element(nodes, offset)
		size, owner := e.copy(n), e.copy(n.Offset(layout.NodeOwner))
		e.VMOVSD(n, x.x())
		e.MOVQ(operand.I32(0), n)
		if e.ADDQ(size, size); trans {
			e.raise(largest, size)
		} else {
			e.VFMADD231SD(n.Offset(layout.NodeWeight), x.x(), checksum.x())
		}
		e.VMULSD(n.Offset(layout.NodeScale), x.x(), x.x())
		e.CMPQ(drop, size)
		e.CMOVQCC(nobody, owner)
		e.VMOVSD(x.x(), element(values, owner))
		e.MOVL(owner.As32(), plus(list, count, 4))
		e.CMPQ(owner, nobody)
		e.ADCQ(imm(0), count)
	})
	if g = e.arg("graph"); trans {
		e.MOVQ(largest, field(layout.GraphLargest))
	} else {
		e.VMOVSD(checksum.x(), field(layout.GraphChecksum))
	}
	e.MOVQ(count, e.result(0))
}
