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
	e.function("Place", "(graph *uint64, places, list *int32, n int, values *float64, largest, least uint64) (uint64, uint64)",
		"sets and marks x at places[i] to values[i], for n > 0 listed i. It widens the\n"+
			"range of their bits, shifted left over the sign.",
		e.placeListed)
	for kind, suffix := range []string{"", "Trans"} {
		e.function("Forward"+suffix, "(graph *uint64, block int) (next int)",
			"applies the forward arcs of the marked nodes, in order from a block of 4096,\n"+
				"and marks what they reach. It stops after any block once it has done much.",
			func() { e.graphPass(kind).forward() })
		e.function("Backward"+suffix, "(graph *uint64, block int, values *float64, list *int32) (next int)",
			"is Forward for the backward arcs, downwards. It unmarks the nodes, and moves\n"+
				"each x to its owner in values and list. What it drops goes to values[−1].",
			func() { e.graphPass(kind).backward() })
	}
	e.function("Keep", "(graph *uint64, block int, list *int32, end int) int",
		"stores the marked nodes of a block whose x is not dropped, from the index end\n"+
			"of list on. It returns the new end, and writes there too.",
		e.keep)
}

// node addresses the node of a place.
func (e *emitter) node(nodes, place gp) mem {
	return element(nodes, e.lea(plus(place, place, layout.NodeSize/8-1)))
}

func (e *emitter) placeListed() {
	g := e.arg("graph")
	nodes, marks, summary := e.copy(at(g).Offset(layout.GraphNodes)), e.copy(at(g).Offset(layout.GraphMarks)), e.copy(at(g).Offset(layout.GraphSummary))
	places, list, n, values, largest, least := e.arg("places"), e.arg("list"), e.arg("n"), e.arg("values"), e.arg("largest"), e.arg("least")
	loop := e.label("entry")
	e.place(loop)
	i := e.loadIndex(plus(list, n, 4).Offset(-4))
	place, v := e.loadIndex(plus(places, i, 4)), e.copy(element(values, i))
	e.MOVQ(v, e.node(nodes, place))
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

// raise makes largest at least size, as unsigned numbers.
func (e *emitter) raise(largest, size gp) {
	e.CMPQ(largest, size)
	e.CMOVQCS(size, largest)
}

// passSteps is the number of arcs after which a pass lets the scheduler in.
const passSteps = 1 << 12

// graphPass holds the registers of a pass. kind is 1 in a transposed solve.
type graphPass struct {
	*emitter
	kind                               int
	nodes, arcs, marks, summary, steps gp
	drop                               mem
	x                                  vec // of the node whose list is applied
}

func (e *emitter) graphPass(kind int) graphPass {
	p := graphPass{emitter: e, kind: kind, x: e.vec()}
	p.nodes, p.arcs, p.marks = e.copy(p.field(layout.GraphNodes)), e.copy(p.field(layout.GraphArcs)), e.copy(p.field(layout.GraphMarks))
	p.summary, p.steps, p.drop = e.copy(p.field(layout.GraphSummary)), e.zero(), e.local(p.field(layout.GraphDrop))
	return p
}

func (p graphPass) field(offset int) mem { return at(p.arg("graph")).Offset(offset) }

// blockWords gives a pass the summary of one block.
type blockWords struct {
	pending func() operand.Op
	number  func(bit gp) // turns a bit of pending into the number of a word
	reach   func(word gp)
	large   bool // the graph has several blocks, and is unlikely to be in the cache
}

// eachBlock emits run for the blocks in turn, and sets the result. run ends by
// jumping to its label.
func (p graphPass) eachBlock(step int, run func(words blockWords, finished operand.LabelRef)) {
	block, done := p.result(0), p.label("done")
	p.MOVQ(p.arg("block"), block)
	p.CMPQ(p.field(layout.GraphBlocks), imm(1))
	p.unless(p.JEQ, func() {
		nextBlock, skip := p.label("block"), p.label("skip")
		p.place(nextBlock)
		run(blockWords{
			func() operand.Op { return element(p.summary, p.copy(block)) },
			func(w gp) { p.ADDQ(p.shifted(block, 6), w) },
			func(w gp) { p.setBit(p.summary, w) },
			true,
		}, skip)
		p.place(skip)
		b, blocks, search := p.copy(block), p.copy(p.field(layout.GraphBlocks)), p.label("search")
		p.place(search)
		p.ADDQ(imm(step), b)
		p.MOVQ(b, block)
		p.CMPQ(b, blocks)
		p.JCC(done)
		p.CMPQ(element(p.summary, b), imm(0))
		p.JEQ(search)
		p.CMPQ(p.steps, imm(passSteps))
		p.JLT(nextBlock)
		p.JMP(done)
	})
	// Each arc's update of the summary would wait for that of the one before. In a
	// graph of one block it can stay in a register.
	finished := p.label("finished")
	p.MOVQ(at(p.summary), p.summary)
	run(blockWords{func() operand.Op { return p.summary }, func(gp) {}, func(w gp) { p.BTSQ(w, p.summary) }, false}, finished)
	p.place(finished)
	p.MOVQ(p.summary, at(p.copy(p.field(layout.GraphSummary))))
	p.MOVQ(operand.I32(step), block)
	p.place(done)
	p.ADDQ(p.steps, p.field(layout.GraphSteps))
}

// loadUnlessDropped loads the x of a node, and jumps if it counts as zero. It runs
// between in any case.
func (p graphPass) loadUnlessDropped(n mem, between func(), dropped operand.LabelRef) {
	size := p.copy(n)
	p.VMOVSD(n, p.x.x())
	between()
	p.ADDQ(size, size)
	p.CMPQ(size, p.drop)
	p.JLS(dropped)
}

// followList applies a list that is not empty. current is a copy of word w of the
// marks, which spares the next node a trip through memory.
func (p graphPass) followList(link, w, current gp, words blockWords) {
	next, arc, sum := p.label("arc"), element(p.arcs, link), p.vec()
	p.place(next)
	to := p.loadIndex(arc.Offset(layout.ArcTarget + 4*p.kind))
	target := p.node(p.nodes, to)
	p.VMOVSD(arc.Offset(layout.ArcValue), sum.x())
	p.VFNMADD213SD(target, p.x.x(), sum.x())
	p.VMOVSD(sum.x(), target)
	p.MOVL(arc.Offset(layout.ArcNext+4*p.kind), link.As32())
	if words.large { // the pass will come to the target's backward list
		p.PREFETCHT0(element(p.arcs, p.loadIndex(target.Offset(layout.NodeFirst+8*p.kind+4))))
	}
	word := p.setBit(p.marks, to)
	joined := p.copy(current)
	p.BTSQ(to, joined)
	p.CMPQ(word, w)
	p.CMOVQEQ(joined, current)
	words.reach(word)
	p.INCQ(p.steps)
	p.TESTL(link.As32(), link.As32())
	p.JNZ(next)
}

func (p graphPass) forward() {
	active := p.local(p.field(layout.GraphActive + layout.SliceSize*p.kind))
	p.eachBlock(1, func(words blockWords, finished operand.LabelRef) {
		nextWord, nextNode, allowed := p.label("word"), p.label("node"), p.copy(operand.I32(-1))
		p.place(nextWord)
		w := p.nextBit(words.pending(), allowed, false, finished)
		words.number(w)
		sources, current := p.copy(element(p.copy(active), w)), p.copy(element(p.marks, w))
		p.place(nextNode)
		place := p.nextBit(current, sources, false, nextWord)
		p.ADDQ(p.shifted(w, 6), place)
		n := p.node(p.nodes, place)
		p.loadUnlessDropped(n, func() {}, nextNode)
		p.followList(p.loadIndex(n.Offset(layout.NodeFirst+8*p.kind)), w, current, words)
		p.JMP(nextNode)
	})
}

func (p graphPass) backward() {
	updateWord, carried, largest := p.local(p.field(layout.GraphUpdateWord)), p.local(p.steps), p.vec()
	cursor := p.lea(plus(p.arg("list"), p.copy(p.field(layout.GraphCount)), 4))
	p.VMOVSD(p.field(layout.GraphLargest), largest.x())
	nobody := p.local(operand.I32(-1))
	p.eachBlock(-1, func(words blockWords, finished operand.LabelRef) {
		nextWord, nextNode, wordDone := p.label("word"), p.label("node"), p.label("wordDone")
		p.place(nextWord)
		w := p.lastBit(words.pending(), finished)
		words.number(w)
		current := p.copy(element(p.marks, w))

		p.place(nextNode)
		place := p.lastBit(current, wordDone)
		p.BZHIQ(place, current, current)
		p.ADDQ(p.shifted(w, 6), place)
		n := p.node(p.nodes, place)
		p.loadUnlessDropped(n, func() { p.MOVQ(operand.I32(0), n) }, nextNode)
		p.scope(func() { p.deliver(n, cursor, nobody, largest) })
		link := p.loadIndex(n.Offset(layout.NodeFirst + 8*p.kind + 4))
		p.TESTL(link.As32(), link.As32())
		p.JZ(nextNode)
		p.followList(link, w, current, words)
		p.JMP(nextNode)

		p.place(wordDone)
		p.MOVQ(current, element(p.marks, w))
		pending := words.pending()
		rest := p.copy(pending)
		p.BTRQ(w, rest)
		p.MOVQ(rest, pending)
		sofar := p.copy(carried) // the updates come first
		p.CMPQ(w, updateWord)
		p.CMOVQCC(p.steps, sofar)
		p.MOVQ(sofar, carried)
		p.JMP(nextWord)
	})
	p.ADDQ(p.copy(carried), p.field(layout.GraphCarried))
	p.SUBQ(p.param("list"), cursor)
	p.MOVQ(p.shift(cursor, -2), p.field(layout.GraphCount))
	p.VMOVSD(largest.x(), p.field(layout.GraphLargest))
}

// lastBit returns the number of the last bit of a word, or jumps if there is none.
func (e *emitter) lastBit(word operand.Op, none operand.LabelRef) gp {
	bit := e.GP64()
	e.LZCNTQ(word, bit)
	e.JCS(none)
	e.XORQ(imm(63), bit)
	return bit
}

// deliver gives x to the owner of its node, and lists that unless it is nobody or x
// has underflowed.
func (p graphPass) deliver(n mem, cursor gp, nobody mem, largest vec) {
	v, size, owner := p.x, p.vec(), p.GP64()
	p.MOVLQSX(n.Offset(layout.NodeOwner+4*p.kind), owner)
	if p.kind == 0 {
		v = p.vec()
		p.VMULSD(n.Offset(layout.NodeScale), p.x.x(), v.x())
		bits := p.GP64()
		p.VMOVQ(v.x(), bits)
		p.ADDQ(bits, bits)
		p.CMOVQEQ(nobody, owner)
	}
	p.VMOVSD(v.x(), element(p.arg("values"), owner))
	p.VPADDQ(v.x(), v.x(), size.x())
	p.VPMAXUD(size.x(), largest.x(), largest.x())
	p.MOVL(owner.As32(), at(cursor))
	p.LEAQ(plus(cursor, p.signOf(owner), 4).Offset(4), cursor)
}

// signOf returns −1 if r is negative and otherwise 0. It destroys r.
func (e *emitter) signOf(r gp) gp {
	e.SARQ(operand.U8(63), r)
	return r
}

func (e *emitter) keep() {
	g, block, list, end := e.arg("graph"), e.arg("block"), e.arg("list"), e.arg("end")
	field := func(offset int) gp { return e.copy(at(g).Offset(offset)) }
	nodes, drop, largest := field(layout.GraphNodes), field(layout.GraphDrop), field(layout.GraphLargest)
	words := e.copy(element(field(layout.GraphSummary), block))
	marks, firstWord := e.local(at(g).Offset(layout.GraphMarks)), e.local(e.shift(block, 6))
	nextWord, nextNode, done, base := e.label("word"), e.label("node"), e.label("done"), e.GP64()
	e.place(nextWord)
	e.TZCNTQ(words, base)
	e.JCS(done)
	e.BLSRQ(words, words)
	e.ADDQ(firstWord, base)
	pending := e.copy(element(e.copy(marks), base)) // never zero
	e.shift(base, 6)

	e.place(nextNode)
	place := e.GP64()
	e.TZCNTQ(pending, place)
	e.ADDQ(base, place)
	x, entry := e.copy(e.node(nodes, place)), plus(list, e.shifted(end, log2(layout.KeptSize)), 1)
	e.MOVL(place.As32(), entry)
	e.MOVQ(x, entry.Offset(layout.KeptValue))
	e.ADDQ(x, x)
	e.raise(largest, x)
	e.CMPQ(drop, x)
	e.ADCQ(imm(0), end)
	e.BLSRQ(pending, pending)
	e.JNZ(nextNode)
	e.JMP(nextWord)

	e.place(done)
	e.MOVQ(largest, at(e.arg("graph")).Offset(layout.GraphLargest))
	e.MOVQ(end, e.result(0))
}
