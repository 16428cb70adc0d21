package main

import "github.com/mmcloughlin/avo/operand"

func emitVector(e *emitter) {
	e.function("Dot", "(x, y *float64, n int) float64", "returns xᵀ·y.", e.dot)
	e.function("Axpy", "(alpha float64, x, y *float64, n int)", "computes y += alpha·x.", e.axpy)
	e.function("Scale", "(alpha float64, x *float64, n int)", "computes x *= alpha.", e.scale)
	e.function("MaxAbs", "(x *float64, n int) (index int, magnitude float64)",
		"returns the first index of the largest magnitude among n > 0 values,\nand that magnitude. The index is -1 if there is a NaN.", e.maxAbs)
}

func (e *emitter) dot() {
	x, y, sums := e.arg("x"), e.arg("y"), e.zeros(4)
	e.span(e.arg("n"), len(sums), func(i gp, k int, p part) {
		e.VFMADD231PD(p.source(element(y, i)), p.load(element(x, i)).all(), sums[k].all())
	})
	e.VMOVSD(e.reduce(e.VADDPD, sums...).x(), e.result(0))
}

func (e *emitter) axpy() {
	x, y, alpha := e.arg("x"), e.arg("y"), e.broadcast(e.param("alpha"))
	e.span(e.arg("n"), 4, func(i gp, _ int, p part) {
		v := p.load(element(y, i))
		e.VFMADD231PD(p.source(element(x, i)), alpha.all(), v.all())
		p.store(v, element(y, i))
	})
}

func (e *emitter) scale() {
	x, alpha := e.arg("x"), e.broadcast(e.param("alpha"))
	e.span(e.arg("n"), 4, func(i gp, _ int, p part) {
		v := e.vec()
		e.VMULPD(p.source(element(x, i)), alpha.all(), v.all())
		p.store(v, element(x, i))
	})
}

// maxAbs finds the magnitude in one pass and its place in a second. VMAXPD
// loses NaNs, so the magnitudes are also summed: the sum is NaN only if one is.
func (e *emitter) maxAbs() {
	x, abs := e.arg("x"), e.constant(allButSign)
	maxima, sums := e.zeros(4), e.zeros(4)
	e.span(e.arg("n"), len(sums), func(i gp, k int, p part) {
		v := p.loadAbs(element(x, i), abs)
		e.VMAXPD(v.all(), maxima[k].all(), maxima[k].all())
		e.VADDPD(v.all(), sums[k].all(), sums[k].all())
	})
	largest, sum := e.reduce(e.VMAXPD, maxima...), e.reduce(e.VADDPD, sums...)
	e.VMOVSD(largest.x(), e.result(1))
	index, done := e.copy(operand.I32(-1)), e.label("done")
	e.VUCOMISD(sum.x(), sum.x())
	e.JPS(done)
	e.VBROADCASTSD(largest.x(), largest.all())
	e.spanGroups(e.arg("n"), 4, func(i gp, parts []part) {
		var found gp
		for k, p := range parts {
			e.scope(func() {
				bits := e.compare(p.loadAbs(element(x, i), abs), equal, largest)
				if k == 0 {
					found = bits
					return
				}
				e.SHLQ(operand.U8(k*e.width), bits)
				e.ORQ(bits, found)
			})
		}
		e.TESTQ(found, found)
		e.unless(e.JZ, func() {
			e.TZCNTQ(found, index)
			e.ADDQ(i, index)
			e.JMP(done)
		})
	})
	e.place(done)
	e.MOVQ(index, e.result(0))
}
