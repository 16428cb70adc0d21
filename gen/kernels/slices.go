package main

import (
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"

	"github.com/blocklu/blocklu/asm/layout"
)

func emitSlices(e *emitter) {
	const signature = "(x *float64, heads, index *int32, value *float64)"
	if !e.masks() {
		e.function("Slices", signature, "runs a triangular schedule without gathers.", func() { e.slices(1, false) })
	}
	e.function("SlicesGather", signature, "runs a triangular schedule with one gather a step.", func() { e.slices(1, true) })
	e.function("SlicesPair", signature, "runs a triangular schedule on two interleaved vectors.", func() { e.slices(2, false) })
}

// sweeper addresses a vector of one or two interleaved sides by offset.
type sweeper struct {
	*emitter
	x     gp
	sides int
}

func (s sweeper) entry(offset reg.Register) mem { return plus(s.x, offset, uint8(4*s.sides)) }

// offsets loads an even number of nonnegative int32, two to a load: the loops that
// use them are bound by the number of loads.
func (e *emitter) offsets(from mem, n int) (all []gp) {
	for k := 0; k < n; k += 2 {
		low, both := e.GP64(), e.copy(from.Offset(4*k))
		e.MOVL(both.As32(), low.As32())
		all = append(all, low, e.shift(both, -32))
	}
	return all
}

// loadFour fills four lanes from the entries at the offsets: for one side, one
// register in order; for two, entries 0 and 2 in one and 1 and 3 in another,
// which is how duplicateFour spreads their factors.
func (s sweeper) loadFour(offsets mem) []vec {
	o, v := s.offsets(offsets, 4), s.vecs(2)
	if s.sides == 2 {
		for k := range v {
			s.VMOVUPD(s.entry(o[k]), v[k].x())
			s.VINSERTF128(operand.U8(1), s.entry(o[k+2]), v[k].y(), v[k].y())
		}
		return v
	}
	for k := range v {
		s.VMOVSD(s.entry(o[2*k]), v[k].x())
		s.VMOVHPD(s.entry(o[2*k+1]), v[k].x(), v[k].x())
	}
	s.VINSERTF128(operand.U8(1), v[1].x(), v[0].y(), v[0].y())
	return v[:1]
}

// storeFour is the inverse of loadFour.
func (s sweeper) storeFour(v []vec, offsets mem) {
	o := s.offsets(offsets, 4)
	if s.sides == 2 {
		for k := range v {
			s.VMOVUPD(v[k].x(), s.entry(o[k]))
			s.VEXTRACTF128(operand.U8(1), v[k].y(), s.entry(o[k+2]))
		}
		return
	}
	s.scatterFour(v[0], o)
}

// scatterFour stores each lane of v in the first side of an entry.
func (s sweeper) scatterFour(v vec, o []gp) {
	high := s.vec()
	s.VEXTRACTF128(operand.U8(1), v.y(), high.x())
	for k, half := range []vec{v, high} {
		s.VMOVSD(half.x(), s.entry(o[2*k]))
		s.VMOVHPD(half.x(), s.entry(o[2*k+1]))
	}
}

// duplicateFour returns four factors as operands to match loadFour.
func (s sweeper) duplicateFour(values mem) []operand.Op {
	if s.sides == 1 {
		return []operand.Op{values}
	}
	v := s.vecs(2)
	s.VMOVUPD(values, v[1].y())
	s.VMOVDDUP(v[1].y(), v[0].y())
	s.VPERMILPD(operand.U8(15), v[1].y(), v[1].y())
	return []operand.Op{v[0].y(), v[1].y()}
}

// loadOne and storeOne move every side of one entry.
func (s sweeper) loadOne(from mem, v vec) {
	if s.sides == 1 {
		s.VMOVSD(from, v.x())
	} else {
		s.VMOVUPD(from, v.x())
	}
}

func (s sweeper) storeOne(v vec, to mem) {
	if s.sides == 1 {
		s.VMOVSD(v.x(), to)
	} else {
		s.VMOVUPD(v.x(), to)
	}
}

// subtractOne computes sum −= factor·entry on every side.
func (s sweeper) subtractOne(factor, entry mem, sum vec) {
	v := s.vec()
	s.VMOVDDUP(factor, v.x())
	if s.sides == 1 {
		s.VFNMADD231SD(entry, v.x(), sum.x())
	} else {
		s.VFNMADD231PD(entry, v.x(), sum.x())
	}
}

// fold adds up the lanes of each side of the ymm registers into the first.
func (s sweeper) fold(sums []vec) vec {
	sum, t := sums[0], s.vec()
	for _, other := range sums[1:] {
		s.VADDPD(other.y(), sum.y(), sum.y())
	}
	s.VEXTRACTF128(operand.U8(1), sum.y(), t.x())
	s.VADDPD(t.x(), sum.x(), sum.x())
	if s.sides == 1 {
		s.VUNPCKHPD(sum.x(), sum.x(), t.x())
		s.VADDSD(t.x(), sum.x(), sum.x())
	}
	return sum
}

// halve adds the upper half of a zmm register to its lower half.
func (e *emitter) halve(v vec) {
	t := e.vec()
	e.VEXTRACTF64X4(operand.U8(1), v.all(), t.y())
	e.VADDPD(t.y(), v.y(), v.y())
}

// slicer interprets a schedule.
type slicer struct {
	sweeper
	gathers       bool
	heads, k, end gp
	index, value  mem // of entry k
}

func (e *emitter) slices(sides int, gathers bool) {
	k := e.zero()
	s := slicer{sweeper{e, e.arg("x"), sides}, gathers, e.arg("heads"), k, e.GP64(), plus(e.arg("index"), k, 4), element(e.arg("value"), k)}
	next, kind := e.label("next"), e.GP32()
	e.place(next)
	e.MOVL(at(s.heads), kind)
	e.MOVL(kind, s.end.As32())
	e.SHRL(operand.U8(layout.OpBits), s.end.As32())
	e.ADDQ(k, s.end)
	e.ANDL(operand.U8(1<<layout.OpBits-1), kind)
	for _, op := range []struct {
		kind, rows int
		emit       func()
	}{{layout.OpSlice, e.width, s.slice}, {layout.OpShort, 1, s.short}, {layout.OpLong, 1, s.long}} {
		e.CMPL(kind, imm(op.kind))
		e.unless(e.JNE, func() {
			op.emit()
			e.ADDQ(imm(4+4*op.rows), s.heads)
			e.JMP(next)
		})
	}
}

// repeat emits the loop over the steps of an instruction.
func (s slicer) repeat(entries int, step func()) {
	loop := s.label("step")
	s.place(loop)
	s.scope(step)
	s.ADDQ(imm(entries), s.k)
	s.CMPQ(s.k, s.end)
	s.JNE(loop)
}

// gather loads a full register of entries.
func (s slicer) gather(offsets mem) vec {
	// The index is register 1 or 2. In register 4, QEMU 7.2 would take it for none.
	index, v := s.vec(), s.zeros(1)[0]
	if s.masks() {
		s.VMOVDQU(offsets, index.y())
		s.KXNORB(reg.K0, reg.K0, reg.K1)
		s.VGATHERDPD(s.entry(index.y()), reg.K1, v.all())
		return v
	}
	mask := s.vec()
	s.VMOVDQU(offsets, index.x())
	s.VPCMPEQD(mask.y(), mask.y(), mask.y())
	s.VGATHERDPD(mask.y(), s.entry(index.x()), v.y())
	return v
}

// subtractStep computes sums −= value·x[index] in every lane.
func (s slicer) subtractStep(sums []vec) {
	if s.gathers {
		s.VFNMADD231PD(s.value, s.gather(s.index).all(), sums[0].all())
		return
	}
	for lane := 0; lane < s.width; lane += 4 {
		entries := s.loadFour(s.index.Offset(4 * lane))
		for k, factor := range s.duplicateFour(s.value.Offset(8 * lane)) {
			s.VFNMADD231PD(factor, entries[k].y(), sums[lane/4*s.sides+k].y())
		}
	}
}

func (s slicer) slice() {
	rows := at(s.heads).Offset(4)
	var sums []vec
	if s.gathers && s.masks() {
		sums = []vec{s.gather(rows)}
		s.repeat(s.width, func() { s.subtractStep(sums) })
		index := s.vec()
		s.VMOVDQU(rows, index.y())
		s.KXNORB(reg.K0, reg.K0, reg.K1)
		s.VSCATTERDPD(sums[0].all(), reg.K1, s.entry(index.y()))
		return
	}
	for lane := 0; lane < s.width; lane += 4 {
		sums = append(sums, s.loadFour(rows.Offset(4*lane))...)
	}
	s.repeat(s.width, func() { s.subtractStep(sums) })
	for lane := 0; lane < s.width; lane += 4 {
		s.storeFour(sums[lane/4*s.sides:][:s.sides], rows.Offset(4*lane))
	}
}

func (s slicer) row() mem {
	return s.entry(s.loadIndex(at(s.heads).Offset(4)))
}

func (s slicer) long() {
	sums := s.zeros(1)
	if !s.gathers {
		sums = append(sums, s.zeros(s.width/4*s.sides-1)...)
	}
	s.SUBQ(imm(layout.LongTail), s.end)
	s.repeat(s.width, func() { s.subtractStep(sums) })
	if s.gathers && s.masks() {
		s.halve(sums[0])
	}
	sum, old, row := s.fold(sums), s.vec(), s.row()
	s.loadOne(row, old)
	s.VADDPD(old.x(), sum.x(), sum.x())
	for k := range layout.LongTail {
		s.scope(func() { s.subtractOne(s.value.Offset(8*k), s.entry(s.loadIndex(s.index.Offset(4*k))), sum) })
	}
	s.ADDQ(imm(layout.LongTail), s.k)
	s.storeOne(sum, row)
}

func (s slicer) short() {
	sum, row := s.vec(), s.row()
	s.loadOne(row, sum)
	s.repeat(1, func() { s.subtractOne(s.value, s.entry(s.loadIndex(s.index)), sum) })
	s.storeOne(sum, row)
}
