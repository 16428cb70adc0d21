package main

// emitProducts writes the products of a sparse matrix with dense vectors. They are
// bound by loads, so AVX-512 machines use the AVX2 ones. None fuses its multiplications,
// so that each gives the bits of a plain loop.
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
	e.function("CombineRows", "(dst *float64, width int, index *int32, value *float64, n int, x *float64, stride int)",
		"sets width values of dst to the sum of value[k] times as many of x from\n"+
			"index[k]·stride on, for n > 0 entries.", e.combineRows)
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

// combineRows keeps a stretch of dst in registers while all entries pass over it.
func (e *emitter) combineRows() {
	dst, index, value, x, stride := e.arg("dst"), e.arg("index"), e.arg("value"), e.arg("x"), e.argBytes("stride")
	e.spanGroups(e.arg("width"), 4, func(i gp, parts []part) {
		sums, top, k := e.zeros(len(parts)), e.lea(element(x, i)), e.zero()
		e.repeat(e.arg("n"), 1, func() {
			row, factor := e.loadIndex(plus(index, k, 4)), e.broadcast(element(value, k))
			e.IMULQ(stride, row)
			for at, p := range parts {
				e.scope(func() {
					term := e.vec()
					e.VMULPD(p.source(plus(top, row, 1)), factor.all(), term.all())
					e.VADDPD(term.all(), sums[at].all(), sums[at].all())
				})
			}
			e.INCQ(k)
		})
		for at, p := range parts {
			p.store(sums[at], element(dst, i))
		}
	})
}
