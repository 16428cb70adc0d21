package main

import "github.com/mmcloughlin/avo/operand"

// emitProducts writes the products of a sparse matrix with dense vectors. They are
// bound by loads, so AVX-512 machines use the AVX2 ones. Those with one vector do not fuse
// their multiplications, so that they give the bits of a plain loop.
func emitProducts(e *emitter) {
	if e.masks() {
		return
	}
	const signature = "(dst *float64, target, length *int32, n int, index *int32, value, x *float64)"
	e.function("SliceDots", signature,
		"stores at dst[target[…]] the products with x of n > 0 slices of four\n"+
			"interleaved packed lines, each slice of positive length.", func() { e.sliceDots(false) })
	e.function("BandDots", signature,
		"is SliceDots with one target for each slice and one index for each step.\n"+
			"Those of the other lanes follow it.", func() { e.sliceDots(true) })
	e.function("CombineRows", "(dst *float64, dstStride, width int, start *int32, n int, index *int32, value, x *float64, stride int)",
		"sets n > 0 rows of dst to as many compressed rows times X. Both\n"+
			"dense matrices are row-major, with the given width.", e.combineRows)
	e.function("GatherScaled", "(dst *float64, index *int32, n int, x, scale *float64)",
		"computes dst[k] = x[index[k]]·scale[k]."+wholeOnly, e.gatherScaled)
	e.function("MultiplyEach", "(x *float64, n int, factors *float64)",
		"computes x[k] *= factors[k].", e.multiplyEach)
	e.function("MultiplyPairs", "(x *float64, n int, factors *float64)",
		"multiplies x[2k] and x[2k+1] by factors[k], for an even number n of k.", e.multiplyPairs)
}

func (e *emitter) sliceDots(band bool) {
	g, named := indexed{e, false}, e.width
	if band {
		named = 1
	}
	dst, target, length, n := e.arg("dst"), e.arg("target"), e.arg("length"), e.arg("n")
	index, value, x, left := e.arg("index"), e.arg("value"), e.arg("x"), e.GP64()
	slice, step := e.label("slice"), e.label("step")
	e.place(slice)
	e.MOVL(at(length), left.As32())
	sum := e.zeros(1)[0]
	e.place(step)
	e.scope(func() {
		var v vec
		if band {
			v = e.whole(0).load(element(x, e.loadIndex(at(index))))
		} else {
			v = g.fetch(at(index), x)
		}
		e.VMULPD(at(value), v.all(), v.all())
		e.VADDPD(v.all(), sum.all(), sum.all())
	})
	e.ADDQ(imm(4*named), index)
	e.ADDQ(imm(e.bytes()), value)
	e.DECQ(left)
	e.JNZ(step)
	if band {
		e.whole(0).store(sum, element(dst, e.loadIndex(at(target))))
	} else {
		g.put(sum, g.places(at(target), dst), at(target), dst)
	}
	e.ADDQ(imm(4*named), target)
	e.ADDQ(imm(4), length)
	e.DECQ(n)
	e.JNZ(slice)
}

// combineRows keeps a stretch of a row of dst in registers while its entries pass over it.
func (e *emitter) combineRows() {
	index, value, stride := e.arg("index"), e.arg("value"), e.argBytes("stride")
	dstStride := e.local(e.argBytes("dstStride"))
	e.spanGroups(e.arg("width"), 4, func(i gp, parts []part) {
		dst, top, start := e.lea(element(e.arg("dst"), i)), e.lea(element(e.arg("x"), i)), e.arg("start")
		k := e.loadIndex(at(start))
		e.repeat(e.arg("n"), 1, func() {
			sums, left := e.zeros(len(parts)), e.loadIndex(at(start).Offset(4))
			e.SUBQ(k, left)
			e.repeat(left, 1, func() {
				row, factor := e.loadIndex(plus(index, k, 4)), e.broadcast(element(value, k))
				e.IMULQ(stride, row)
				for at, p := range parts {
					e.scope(func() { e.VFMADD231PD(p.source(plus(top, row, 1)), factor.all(), sums[at].all()) })
				}
				e.INCQ(k)
			})
			for k, p := range parts {
				p.store(sums[k], at(dst))
			}
			e.ADDQ(dstStride, dst)
			e.ADDQ(imm(4), start)
		})
	})
}

func (e *emitter) gatherScaled() {
	dst, index, x, scale := e.arg("dst"), e.arg("index"), e.arg("x"), e.arg("scale")
	e.repeat(e.arg("n"), e.width, func() {
		v := indexed{e, false}.fetch(at(index), x)
		e.VMULPD(at(scale), v.all(), v.all())
		e.VMOVUPD(v.all(), at(dst))
		e.advance(1, dst, scale)
		e.ADDQ(imm(4*e.width), index)
	})
}

func (e *emitter) multiplyEach() {
	x, factors := e.arg("x"), e.arg("factors")
	e.span(e.arg("n"), 4, func(i gp, _ int, p part) {
		v := p.load(element(x, i))
		e.VMULPD(p.source(element(factors, i)), v.all(), v.all())
		p.store(v, element(x, i))
	})
}

func (e *emitter) multiplyPairs() {
	const eachTwice = operand.U8(0b01_01_00_00)
	x, factors, v := e.arg("x"), e.arg("factors"), e.vec()
	e.repeat(e.arg("n"), 2, func() {
		e.VMOVUPD(at(factors), v.x())
		e.VPERMPD(eachTwice, v.y(), v.y())
		e.VMULPD(at(x), v.y(), v.y())
		e.VMOVUPD(v.y(), at(x))
		e.advance(1, x)
		e.ADDQ(imm(16), factors)
	})
}
