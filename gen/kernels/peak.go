package main

// peakChains is the number of independent instructions in one round.
const peakChains = 12

// emitPeak writes loops that do nothing but one kind of instruction. Benchmarks
// run them to learn the limits against which the kernels are judged.
func emitPeak(e *emitter) {
	const doc = " twelve vectors in each of n rounds, to measure throughput."
	rounds := func(body func(k int, v vec)) {
		v := e.zeros(peakChains)
		e.repeat(e.arg("n"), 1, func() {
			for k := range v {
				e.scope(func() { body(k, v[k]) })
			}
		})
	}
	e.function("PeakFMA", "(n int)", "multiplies and adds"+doc, func() {
		zero := e.zeros(1)[0]
		rounds(func(_ int, v vec) { e.VFMADD231PD(zero.all(), zero.all(), v.all()) })
	})
	e.function("PeakLoad", "(x *[96]float64, n int)", "loads"+doc, func() {
		x := e.arg("x")
		rounds(func(k int, _ vec) { e.whole(k).load(at(x)) })
	})
	e.function("PeakStore", "(x *[96]float64, n int)", "stores"+doc, func() {
		x := e.arg("x")
		rounds(func(k int, v vec) { e.whole(k).store(v, at(x)) })
	})
	e.function("PeakGather", "(x *float64, index *[96]int32, n int)", "gathers"+doc, func() {
		x, index := e.arg("x"), e.arg("index")
		rounds(func(k int, _ vec) { indexed{e, true}.fetch(at(index).Offset(4*k*e.width), x) })
	})
}
