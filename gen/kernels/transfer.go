package main

import (
	"math"

	"github.com/mmcloughlin/avo/attr"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"

	"github.com/blocklu/blocklu/asm/layout"
)

// emitTransfer writes the passes of package trisolve that compress a vector. All
// but Unload work in groups of four entries, so AVX-512 processors run the same code.
func emitTransfer(e *emitter) {
	lanes := e.laneTable()
	for sides := 1; sides <= 2; sides++ {
		e.function("Unload"+sideNames[sides], "(x *float64, offset *int32, scale, unit *float64, from, to int, targets *uint64)",
			"sets values[i] = x[offset[i]]·scale[i], or 0 if that is within drop·unit[i],\n"+
				"for i from from to to, by whole vectors, and appends the nonzeros to list. Each side\n"+
				"has a target struct{ values *float64; list *int32; count int; drop, largest float64 };\n"+
				"largest is kept up in the first, for both.",
			func() { sweeper{e, e.arg("x"), sides}.unload(lanes) })
	}
	if e.masks() {
		return
	}
	masks := e.laneMasks()
	for sides := 1; sides <= 2; sides++ {
		e.function("Scan"+sideNames[sides], "(x *float64, octets int, drop float64, marks *uint64)",
			"sets a bit for each of 8·octets > 0 entries of side 0 of x whose upper 32 bits\n"+
				"show it to exceed drop, and clears the others.",
			func() { sweeper{e, e.arg("x"), sides}.scan() })
		e.function("Extract"+sideNames[sides],
			"(x *float64, first int, marks, skip *uint64, words uint64, drop float64, "+
				"blockRow *int32, blockValue *float64, singleRow *int32, singleValue *float64) (blocks, singles, nonzeros int, largest float64)",
			"stores the entries of side 0 of x, from offset first, that are in marks and not in\n"+
				"skip, looking at the given words. A group of four is a block if two or more exceed\n"+
				"drop, and packed if one does. It writes one item too many. Of largest, only\n"+
				"the upper half is exact.",
			func() { sweeper{e, e.arg("x"), sides}.extract(masks) })
		e.function("Load"+sideNames[sides], "(x *float64, offset *int32, source *float64, n int) (largest uint64)",
			"sets x[offset[i]] = source[i] for n > 0 values, a multiple of four. It returns\n"+
				"the upper half of the bits of the largest, shifted left over the sign.",
			func() { sweeper{e, e.arg("x"), sides}.load() })
		e.function("UnloadMarked"+sideNames[sides], "(x *float64, marks *uint64, words uint64, slots *float64, targets *uint64)",
			"is Unload for the marked entries in the given words, which it zeroes with their\n"+
				"marks. Each has a slot struct{ scale float64; owner int32; unit uint32 } with the i\n"+
				"of Unload, or −1, and the upper half of its unit.",
			func() { sweeper{e, e.arg("x"), sides}.unloadMarked() })
	}
}

// keepAbove zeroes the lanes of v within limit, and returns the mask of the
// others. NaN is kept. It raises largest to their magnitudes:
// in halves, as integers, so that a NaN stays.
func (e *emitter) keepAbove(v, limit, magnitude, largest vec) gp {
	keep, mask := e.vec(), e.GP64()
	e.VANDPD(v.all(), magnitude.all(), keep.all())
	e.VPMAXUD(largest.all(), keep.all(), largest.all())
	if e.masks() {
		mask = e.compare(keep, notLessOrEqual, limit)
		e.VMOVAPD_Z(v.all(), reg.K2, v.all())
		return mask
	}
	e.VCMPPD(notLessOrEqual, limit.y(), keep.y(), keep.y())
	e.VANDPD(keep.y(), v.y(), v.y())
	e.VMOVMSKPD(keep.y(), mask.As32())
	return mask
}

// laneMasks emits, for each 4-bit number, a register with ones in those lanes.
func (e *emitter) laneMasks() mem {
	table := e.StaticGlobal("laneMasks")
	e.DataAttributes(attr.RODATA | attr.NOPTR)
	for lanes := range uint64(16) {
		for lane := range 4 {
			e.AppendDatum(operand.U64(-(lanes >> lane & 1)))
		}
	}
	return table
}

func (s sweeper) scan() {
	const upperHalves, evenLanes = operand.U8(0b11011101), operand.U8(0b10001000)
	drop, magnitude, order := s.vec(), s.constant(math.MaxInt32<<32|math.MaxInt32), s.vec()
	s.VBROADCASTSD(s.param("drop"), drop.y())
	s.VMOVSHDUP(drop.y(), drop.y())
	// Shuffles work within each half of a register, so a permutation must follow.
	s.VMOVQ(s.copy(operand.U64([]uint64{0x0706030205040100, 0x0703060205010400}[s.sides-1])), order.x())
	s.VPMOVZXBD(order.x(), order.y())
	octets, marks, loop, v := s.arg("octets"), s.arg("marks"), s.label("octet"), s.vecs(s.sides)
	s.place(loop)
	for k := range v {
		s.VMOVUPS(at(s.x).Offset(64*k), v[k].y())
		s.VSHUFPS(upperHalves, at(s.x).Offset(64*k+32), v[k].y(), v[k].y())
	}
	if s.sides == 2 {
		s.VSHUFPS(evenLanes, v[1].y(), v[0].y(), v[0].y())
	}
	mask := s.GP32()
	s.VPERMD(v[0].y(), order.y(), v[0].y())
	s.VPAND(magnitude.y(), v[0].y(), v[0].y())
	s.VPCMPGTD(drop.y(), v[0].y(), v[0].y())
	s.VMOVMSKPS(v[0].y(), mask)
	s.MOVB(mask.As8L(), at(marks))
	s.ADDQ(imm(64*s.sides), s.x)
	s.INCQ(marks)
	s.DECQ(octets)
	s.JNZ(loop)
}

func (s sweeper) extract(laneMasks mem) {
	drop, magnitude, v, largest := s.broadcast(s.param("drop")), s.constant(math.MaxInt64), s.vec(), s.zeros(1)[0]
	words, blocks, singles, nonzeros := s.arg("words"), s.zero(), s.zero(), s.zero()
	nextWord, nextGroup, done := s.label("word"), s.label("group"), s.label("done")
	s.place(nextWord)
	base := s.GP64()
	s.TZCNTQ(words, base)
	s.JCS(done)
	s.BLSRQ(words, words)
	pending := s.copy(element(s.arg("skip"), base))
	s.ANDNQ(element(s.arg("marks"), base), pending, pending)
	s.JZ(nextWord)
	s.SHLQ(operand.U8(7), base)
	s.ADDQ(s.param("first"), base)

	s.place(nextGroup)
	offset, lanes, t := s.GP64(), s.GP64(), s.GP64()
	s.TZCNTQ(pending, offset)
	s.ANDL(operand.U8(60), offset.As32())
	s.SHRXQ(offset, pending, lanes)
	s.ANDL(operand.U8(15), lanes.As32())
	s.SHLXQ(offset, lanes, t)
	s.XORQ(t, pending)
	s.LEAQ(plus(base, offset, 2), offset)
	s.VMOVUPD(s.entry(offset), v.y())
	if s.sides == 2 {
		s.VUNPCKLPD(s.entry(offset).Offset(32), v.y(), v.y())
		s.VPERMPD(operand.U8(0b11011000), v.y(), v.y())
	}
	s.SHLL(operand.U8(5), lanes.As32())
	s.VANDPD(plus(s.lea(laneMasks), lanes, 1), v.y(), v.y())
	mask, count := s.keepAbove(v, drop, magnitude, largest), s.GP64()
	s.POPCNTQ(mask, count)
	s.ADDQ(count, nonzeros)
	s.MOVL(offset.As32(), plus(s.arg("blockRow"), blocks, 4))
	place := s.copy(blocks)
	s.SHLQ(operand.U8(5), place)
	s.VMOVUPD(v.y(), plus(s.arg("blockValue"), place, 1))
	// With no lane set this reads a lane all the same, and the result is discarded.
	s.TZCNTQ(mask, mask)
	s.ANDL(operand.U8(3), mask.As32())
	s.LEAQ(plus(offset, mask, 2), offset)
	s.MOVL(offset.As32(), plus(s.arg("singleRow"), singles, 4))
	s.MOVQ(s.copy(s.entry(offset)), element(s.arg("singleValue"), singles))
	s.DECL(count.As32())
	s.CMPL(count.As32(), imm(1))
	s.ADCQ(imm(0), singles) // if there was exactly one
	s.DECL(count.As32())
	s.CMPL(count.As32(), imm(3))
	s.ADCQ(imm(0), blocks) // two, three or four
	s.TESTQ(pending, pending)
	s.JNZ(nextGroup)
	s.JMP(nextWord)

	s.place(done)
	for i, r := range []gp{blocks, singles, nonzeros} {
		s.MOVQ(r, s.result(i))
	}
	s.foldLargest(largest)
	s.VMOVSD(largest.x(), s.result(3))
}

func (s sweeper) load() {
	offset, source, i, loop := s.arg("offset"), s.arg("source"), s.zero(), s.label("group")
	largest, v := s.zeros(1)[0], s.vec()
	s.place(loop)
	s.VMOVUPD(element(source, i), v.y())
	s.scope(func() { s.scatterFour(v, s.offsets(plus(offset, i, 4), 4)) })
	s.VPADDQ(v.y(), v.y(), v.y())
	s.VPMAXUD(v.y(), largest.y(), largest.y())
	s.ADDQ(imm(4), i)
	s.CMPQ(i, s.param("n"))
	s.JLT(loop)
	s.VPSRLQ(operand.U8(32), largest.y(), largest.y())
	s.VPSLLQ(operand.U8(32), largest.y(), largest.y())
	s.foldLargest(largest)
	s.VMOVQ(largest.x(), s.result(0))
}

// foldLargest reduces the 64-bit lanes of v, in halves, to its first.
func (e *emitter) foldLargest(v vec) {
	e.narrow(e.VPMAXUD, v)
	t := e.vec()
	e.VEXTRACTF128(operand.U8(1), v.y(), t.x())
	e.VPMAXUD(t.x(), v.x(), v.x())
	e.VUNPCKHPD(v.x(), v.x(), t.x())
	e.VPMAXUD(t.x(), v.x(), v.x())
}

// target is one side of the results, with the end of its list.
type target struct {
	values, cursor gp
	drop, largest  vec
}

func (s sweeper) loadTargets() (targets []target) {
	for side := range s.sides {
		t := at(s.arg("targets")).Offset(side * layout.TargetSize)
		cursor := s.lea(plus(s.copy(t.Offset(layout.TargetList)), s.copy(t.Offset(layout.TargetCount)), 4))
		targets = append(targets, target{s.copy(t.Offset(layout.TargetValues)), cursor, s.broadcast(t.Offset(layout.TargetDrop)), s.broadcast(t.Offset(layout.TargetLargest))})
	}
	return targets
}

func (s sweeper) storeCounts(targets []target) {
	for side, t := range targets {
		to := at(s.arg("targets")).Offset(side * layout.TargetSize)
		s.SUBQ(to.Offset(layout.TargetList), t.cursor)
		s.SHRQ(operand.U8(2), t.cursor)
		s.MOVQ(t.cursor, to.Offset(layout.TargetCount))
		if side == 0 {
			s.foldLargest(t.largest)
			s.VMOVSD(t.largest.x(), to.Offset(layout.TargetLargest))
		}
	}
}

func (s sweeper) unloadMarked() {
	targets, magnitude, zero, drop := s.loadTargets(), s.constant(math.MaxInt64), s.zeros(1)[0], s.vec()
	s.VUNPCKLPD(targets[s.sides-1].drop.x(), targets[0].drop.x(), drop.x())
	words, slots := s.arg("words"), s.arg("slots")
	nextWord, nextEntry, done := s.label("word"), s.label("entry"), s.label("done")
	s.place(nextWord)
	base, marks := s.GP64(), s.arg("marks")
	s.TZCNTQ(words, base)
	s.JCS(done)
	s.BLSRQ(words, words)
	pending := s.copy(element(marks, base))
	s.MOVQ(operand.I32(0), element(marks, base))
	s.SHLQ(operand.U8(7), base)

	s.place(nextEntry)
	offset, i, v, limit := s.GP64(), s.GP64(), s.vec(), s.vec()
	s.TZCNTQ(pending, offset)
	s.JCS(nextWord)
	s.BLSRQ(pending, pending)
	s.LEAQ(plus(base, offset, 2), offset)
	s.loadOne(s.entry(offset), v)
	s.storeOne(zero, s.entry(offset))
	slot := plus(slots, offset, layout.SlotSize/2)
	s.MOVLQSX(slot.Offset(layout.SlotOwner), i)
	s.TESTQ(i, i)
	s.JS(nextEntry)
	s.VMOVDDUP(slot, limit.x())
	s.VMULPD(limit.x(), v.x(), v.x())
	s.VMOVDDUP(slot.Offset(layout.SlotOwner), limit.x()) // the owner only blurs the last digits of the unit
	s.VMULPD(drop.x(), limit.x(), limit.x())
	mask := s.keepAbove(v, limit, magnitude, targets[0].largest)
	for side, t := range targets {
		if side == 0 {
			s.VMOVSD(v.x(), element(t.values, i))
		} else {
			s.VMOVHPD(v.x(), element(t.values, i))
		}
		s.MOVL(i.As32(), at(t.cursor))
		kept := s.copy(mask)
		s.ANDL(imm(1<<side), kept.As32())
		s.LEAQ(plus(t.cursor, kept, uint8(4>>side)), t.cursor)
	}
	s.JMP(nextEntry)
	s.place(done)
	s.storeCounts(targets)
}

// loadSides fills one register for each side from the entries at the offsets.
func (s sweeper) loadSides(offsets mem) []vec {
	v := s.loadFour(offsets)
	if s.masks() {
		s.scope(func() {
			for k, high := range s.loadFour(offsets.Offset(16)) {
				s.VINSERTF64X4(operand.U8(1), high.y(), v[k].all(), v[k].all())
			}
		})
	}
	if s.sides == 1 {
		return v
	}
	first := s.vec()
	s.VUNPCKLPD(v[1].all(), v[0].all(), first.all())
	s.VUNPCKHPD(v[1].all(), v[0].all(), v[1].all())
	return []vec{first, v[1]}
}

func (s sweeper) unload(laneTable mem) {
	targets := s.loadTargets()
	magnitude, step, indices := s.constant(math.MaxInt64), s.half(s.constant(uint64(s.width)<<32|uint64(s.width))), s.half(s.vec())
	s.VPBROADCASTD(s.param("from"), indices)
	i, offset, scales, units, lanes := s.arg("from"), s.arg("offset"), s.arg("scale"), s.arg("unit"), s.lea(laneTable)
	if s.masks() {
		s.VPADDD(at(lanes), indices, indices)
	}
	loop := s.label("group")
	s.place(loop)
	v, scale, unit := s.loadSides(plus(offset, i, 4)), s.whole(0).load(element(scales, i)), s.whole(0).load(element(units, i))
	for side, t := range targets {
		s.scope(func() {
			limit, count := s.vec(), s.GP64()
			s.VMULPD(scale.all(), v[side].all(), v[side].all())
			s.VMULPD(unit.all(), t.drop.all(), limit.all())
			mask, kept := s.keepAbove(v[side], limit, magnitude, targets[0].largest), s.half(limit)
			s.VMOVUPD(v[side].all(), element(t.values, i))
			if s.POPCNTQ(mask, count); s.masks() {
				s.VPCOMPRESSD(indices, reg.K2, kept)
			} else {
				s.SHLL(operand.U8(6), mask.As32())
				s.VPADDD(plus(lanes, mask, 1).Offset(32), indices, kept)
			}
			s.VMOVUPS(kept, at(t.cursor))
			s.LEAQ(plus(t.cursor, count, 4), t.cursor)
		})
	}
	s.VPADDD(step, indices, indices)
	s.ADDQ(imm(s.width), i)
	s.CMPQ(i, s.param("to"))
	s.JLT(loop)
	s.storeCounts(targets)
}
