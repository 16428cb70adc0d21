package main

import (
	"math"

	"github.com/mmcloughlin/avo/operand"
)

// emitTransfer writes the passes of internal/sweep that compress a vector. They
// work in groups of four entries, so AVX-512 processors run the same code.
func emitTransfer(e *emitter) {
	if e.masks() {
		return
	}
	lanes := e.laneTable()
	for sides := 1; sides <= 2; sides++ {
		e.function("Extract"+sideNames[sides],
			"(x *float64, first, groups int, drop float64, blockRow *int32, blockValue *float64, singleRow *int32, singleValue *float64) (blocks, singles, nonzeros int)",
			"stores groups > 0 groups of four entries of side 0 of x, from offset first:\n"+
				"as a block if two or more exceed drop, packed if one does. It writes one item too many.",
			func() { sweeper{e, e.arg("x"), sides}.extract() })
		e.function("Unload"+sideNames[sides], "(x *float64, offset *int32, scale, unit *float64, from, to int, targets *uint64)",
			"sets values[i] = x[offset[i]]·scale[i], or 0 if that is within drop·unit[i],\n"+
				"for i from from to to, by fours, and appends the nonzeros to list. Each side has a\n"+
				"target struct{ values *float64; list *int32; count int; drop float64 }.",
			func() { sweeper{e, e.arg("x"), sides}.unload(lanes) })
	}
}

// keepAbove zeroes the lanes of v within limit, and returns the mask of the
// others. NaN is kept.
func (e *emitter) keepAbove(v, limit, magnitude vec) gp {
	keep, mask := e.vec(), e.GP64()
	e.VANDPD(v.y(), magnitude.y(), keep.y())
	e.VCMPPD(notLessOrEqual, limit.y(), keep.y(), keep.y())
	e.VANDPD(keep.y(), v.y(), v.y())
	e.VMOVMSKPD(keep.y(), mask.As32())
	return mask
}

func (s sweeper) extract() {
	drop, magnitude := s.broadcast(s.param("drop")), s.constant(math.MaxInt64)
	offset, groups, nonzeros := s.arg("first"), s.arg("groups"), s.zero()
	blockRow, blockValue, singleRow, singleValue := s.arg("blockRow"), s.arg("blockValue"), s.arg("singleRow"), s.arg("singleValue")
	loop, v := s.label("group"), s.vec()
	s.place(loop)
	s.VMOVUPD(s.entry(offset), v.y())
	if s.sides == 2 {
		s.VUNPCKLPD(s.entry(offset).Offset(32), v.y(), v.y())
		s.VPERMPD(operand.U8(0b11011000), v.y(), v.y())
	}
	mask, count, t := s.keepAbove(v, drop, magnitude), s.GP64(), s.GP64()
	s.POPCNTQ(mask, count)
	s.ADDQ(count, nonzeros)
	s.MOVL(offset.As32(), at(blockRow))
	s.VMOVUPD(v.y(), at(blockValue))
	// With no lane set this reads a lane all the same, and the result is discarded.
	s.TZCNTQ(mask, mask)
	s.ANDL(operand.U8(3), mask.As32())
	s.LEAQ(plus(offset, mask, 2), mask)
	s.MOVL(mask.As32(), at(singleRow))
	s.MOVQ(s.entry(mask), t)
	s.MOVQ(t, at(singleValue))
	// Bit count of each constant says whether that count advances the cursor.
	for _, kind := range []struct {
		counts     uint32
		row, value gp
		valueShift uint8
	}{{0b11100, blockRow, blockValue, 5}, {0b00010, singleRow, singleValue, 3}} {
		s.MOVL(operand.U32(kind.counts), t.As32())
		s.SHRXQ(count, t, t)
		s.ANDL(operand.U8(1), t.As32())
		s.LEAQ(plus(kind.row, t, 4), kind.row)
		s.SHLQ(operand.U8(kind.valueShift), t)
		s.ADDQ(t, kind.value)
	}
	s.ADDQ(imm(8), offset)
	s.DECQ(groups)
	s.JNZ(loop)
	for i, cursor := range []gp{blockRow, singleRow} {
		s.SUBQ(s.param([]string{"blockRow", "singleRow"}[i]), cursor)
		s.SHRQ(operand.U8(2), cursor)
		s.MOVQ(cursor, s.result(i))
	}
	s.MOVQ(nonzeros, s.result(2))
}

// The layout of a target of unload, in bytes.
const (
	targetValues = 0
	targetList   = 8
	targetCount  = 16
	targetDrop   = 24
	targetSize   = 32
)

func (s sweeper) unload(laneTable mem) {
	type target struct {
		values, cursor gp
		drop           vec
	}
	var targets []target
	for side := range s.sides {
		t := at(s.arg("targets")).Offset(side * targetSize)
		cursor := s.lea(plus(s.copy(t.Offset(targetList)), s.copy(t.Offset(targetCount)), 4))
		targets = append(targets, target{s.copy(t.Offset(targetValues)), cursor, s.broadcast(t.Offset(targetDrop))})
	}
	magnitude, four, first := s.constant(math.MaxInt64), s.constant(4<<32|4), s.vec()
	s.VPBROADCASTD(s.param("from"), first.x())
	i, offset, scale, unit, lanes := s.arg("from"), s.arg("offset"), s.arg("scale"), s.arg("unit"), s.lea(laneTable)
	loop := s.label("group")
	s.place(loop)
	v := s.loadFour(plus(offset, i, 4))
	if s.sides == 2 {
		sides := s.vecs(2)
		s.VUNPCKLPD(v[1].y(), v[0].y(), sides[0].y())
		s.VUNPCKHPD(v[1].y(), v[0].y(), sides[1].y())
		v = sides
	}
	for side, t := range targets {
		s.scope(func() {
			limit, count := s.vec(), s.GP64()
			s.VMULPD(element(scale, i), v[side].y(), v[side].y())
			s.VMULPD(element(unit, i), t.drop.y(), limit.y())
			mask := s.keepAbove(v[side], limit, magnitude)
			s.VMOVUPD(v[side].y(), element(t.values, i))
			s.POPCNTQ(mask, count)
			s.SHLL(operand.U8(6), mask.As32())
			s.VPADDD(plus(lanes, mask, 1).Offset(32), first.x(), limit.x())
			s.VMOVDQU(limit.x(), at(t.cursor))
			s.LEAQ(plus(t.cursor, count, 4), t.cursor)
		})
	}
	s.VPADDD(four.x(), first.x(), first.x())
	s.ADDQ(imm(4), i)
	s.CMPQ(i, s.param("to"))
	s.JLT(loop)
	for side, t := range targets {
		to := at(s.arg("targets")).Offset(side * targetSize)
		s.SUBQ(to.Offset(targetList), t.cursor)
		s.SHRQ(operand.U8(2), t.cursor)
		s.MOVQ(t.cursor, to.Offset(targetCount))
	}
}
