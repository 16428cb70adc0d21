package main

import (
	"github.com/mmcloughlin/avo/operand"

	"github.com/blocklu/blocklu/asm/layout"
)

var sideNames = map[int]string{1: "", 2: "Pair"}

// emitStore writes the products with stored columns. A block is four rows, so
// only with two sides is there enough to fill a zmm register.
func emitStore(e *emitter) {
	const signature = "(x, z *float64, columns *int32, n int, blockRow *int32, blockValue *float64, singleRow *int32, singleValue *float64)"
	for sides := e.width / 4; sides <= 2; sides++ {
		e.function("SubColumns"+sideNames[sides], signature,
			"subtracts z[j] times column j from x, for j from n−1 down to 0.\nz may lie in x.",
			func() { e.storeWalker(sides).subColumns() })
		e.function("SubDots"+sideNames[sides], signature,
			"subtracts column j times x from z[j], for j from 0 up to n−1.\nz may lie in x.",
			func() { e.storeWalker(sides).subDots() })
	}
}

type storeWalker struct {
	sweeper
	z, column, n                                 gp
	blockRow, blockValue, singleRow, singleValue gp
}

func (e *emitter) storeWalker(sides int) storeWalker {
	return storeWalker{sweeper{e, e.arg("x"), sides}, e.arg("z"), e.arg("columns"), e.arg("n"),
		e.arg("blockRow"), e.arg("blockValue"), e.arg("singleRow"), e.arg("singleValue")}
}

// each emits a loop over one range of the column, two items at a time. The body
// gets which of the two it is, the item's place in x and its values.
func (w storeWalker) each(field int, rows, values gp, itemBytes int, body func(k int, x, value mem)) {
	i, end := w.GP64(), w.GP64()
	w.MOVL(at(w.column).Offset(field), i.As32())
	w.MOVL(at(w.column).Offset(field+4), end.As32())
	w.CMPQ(i, end)
	w.unless(w.JEQ, func() {
		value, loop := w.GP64(), w.label("items")
		w.IMUL3Q(imm(itemBytes), i, value)
		w.ADDQ(values, value)
		w.place(loop)
		for k, offset := range w.offsets(plus(rows, i, 4), 2) {
			w.scope(func() { body(k, w.entry(offset), at(value).Offset(k*itemBytes)) })
		}
		w.ADDQ(imm(2*itemBytes), value)
		w.ADDQ(imm(2), i)
		w.CMPQ(i, end)
		w.JNE(loop)
	})
}

// registers is the number of them that a block of x fills.
func (w sweeper) registers() int { return 4 * w.sides / w.width }

// A spreader loads the part of a block's values which goes with register r of
// x, each value once for each side.
type spreader func(values mem, r int) vec

func (w sweeper) spreader() spreader {
	var doubled vec
	if w.masks() {
		doubled = w.vec()
		w.VMOVQ(w.copy(operand.U64(0x0303020201010000)), doubled.x())
		w.VPMOVZXBQ(doubled.x(), doubled.all())
	}
	return func(values mem, r int) vec {
		v := w.vec()
		switch {
		case w.sides == 1:
			w.VMOVUPD(values, v.y())
		case w.masks():
			w.VMOVUPD(values, v.y())
			w.VPERMPD(v.all(), doubled.all(), v.all())
		default:
			w.VBROADCASTF128(values.Offset(16*r), v.y())
			w.VPERMILPD(operand.U8(0b1100), v.y(), v.y())
		}
		return v
	}
}

// scaledFactor fills a register with the coefficients at z times the column's scale.
func (w sweeper) scaledFactor(z mem, column gp, factor vec) {
	switch {
	case w.sides == 1:
		w.VBROADCASTSD(z, factor.all())
	case w.masks():
		w.VBROADCASTF64X2(z, factor.all())
	default:
		w.VBROADCASTF128(z, factor.all())
	}
	w.VMULPD(w.broadcast(at(column).Offset(layout.StoredScale)).all(), factor.all(), factor.all())
}

func (w sweeper) subtractSingle(x, value mem, factor vec) {
	sum, v := w.vec(), w.vec()
	w.loadOne(x, sum)
	w.VMOVDDUP(value, v.x())
	w.VFNMADD231PD(v.x(), factor.x(), sum.x())
	w.storeOne(sum, x)
}

func (w sweeper) subtractBlock(x, values mem, factor vec, spread spreader) {
	for r := range w.registers() {
		v := spread(values, r)
		w.VFNMADD213PD(x.Offset(r*w.bytes()), factor.all(), v.all())
		w.VMOVUPD(v.all(), x.Offset(r*w.bytes()))
	}
}

func (w storeWalker) subColumns() {
	spread, loop, size := w.spreader(), w.label("column"), w.GP64()
	w.IMUL3Q(imm(layout.StoredSize), w.n, size)
	w.ADDQ(size, w.column)
	w.IMUL3Q(imm(8*w.sides), w.n, size)
	w.ADDQ(size, w.z)
	w.place(loop)
	w.SUBQ(imm(layout.StoredSize), w.column)
	w.SUBQ(imm(8*w.sides), w.z)
	factor, bits := w.vec(), w.vec()
	w.scaledFactor(at(w.z), w.column, factor)
	w.VPSLLQ(operand.U8(1), factor.x(), bits.x()) // drops the signs
	w.VPTEST(bits.x(), bits.x())
	w.unless(w.JEQ, func() {
		w.each(layout.StoredSingles, w.singleRow, w.singleValue, 8, func(_ int, x, value mem) { w.subtractSingle(x, value, factor) })
		w.each(layout.StoredBlocks, w.blockRow, w.blockValue, 32, func(_ int, x, value mem) { w.subtractBlock(x, value, factor, spread) })
	})
	w.DECQ(w.n)
	w.JNZ(loop)
}

func (w storeWalker) subDots() {
	spread, loop := w.spreader(), w.label("column")
	w.place(loop)
	singles, blocks := w.zeros(2), w.zeros(2*w.registers())
	w.each(layout.StoredSingles, w.singleRow, w.singleValue, 8, func(k int, x, value mem) {
		w.subtractOne(value, x, singles[k])
	})
	w.each(layout.StoredBlocks, w.blockRow, w.blockValue, 32, func(k int, x, value mem) {
		for r := range w.registers() {
			w.VFNMADD231PD(x.Offset(r*w.bytes()), spread(value, r).all(), blocks[k*w.registers()+r].all())
		}
	})
	w.VADDPD(singles[1].x(), singles[0].x(), singles[0].x())
	if w.masks() {
		w.VADDPD(blocks[1].all(), blocks[0].all(), blocks[0].all())
		w.halve(blocks[0])
		blocks = blocks[:1]
	}
	sum, z, scale := w.fold(blocks), w.vec(), w.vec()
	w.VADDPD(singles[0].x(), sum.x(), sum.x())
	w.loadOne(at(w.z), z)
	w.VMOVDDUP(at(w.column).Offset(layout.StoredScale), scale.x())
	w.VFMADD231PD(scale.x(), sum.x(), z.x())
	w.storeOne(z, at(w.z))
	w.ADDQ(imm(layout.StoredSize), w.column)
	w.ADDQ(imm(8*w.sides), w.z)
	w.DECQ(w.n)
	w.JNZ(loop)
}
