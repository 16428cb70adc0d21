package main

import (
	"github.com/mmcloughlin/avo/attr"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// The packed kernels take whole vectors only, and leave the rest to Go.
const wholeOnly = "\nn is a multiple of the number of lanes."

func emitPacked(e *emitter) {
	indexed{e, true}.emit("")
	if !e.masks() {
		indexed{e, false}.emit("ByLoads")
	}
	e.function("Scatter", "(value *float64, index *int32, n int, x *float64)",
		"computes x[index[k]] = value[k]."+wholeOnly, indexed{e, true}.scatter)
	e.function("Find", "(index *int32, n int, target int32) int",
		"returns the first place of target, or -1.\nn is a multiple of twice the number of lanes.", e.find)
	e.function("Compress", "(value *float64, index *int32, x *float64, n int, first int32, tol float64) int",
		"packs the x[i] that are NaN or above tol in magnitude, with\n"+
			"indices first+i, and returns their number. It may write to n entries."+wholeOnly, e.compress)
}

// indexed emits kernels that reach x through an index list, with gather
// instructions or with one load a lane.
type indexed struct {
	*emitter
	gathers bool
}

func (g indexed) emit(variant string) {
	g.function("Gather"+variant, "(value *float64, index *int32, n int, x *float64)",
		"computes value[k] = x[index[k]]."+wholeOnly, func() {
			g.each(2, func(_ int, value, index mem, x gp) { g.VMOVUPD(g.fetch(index, x).all(), value) })
		})
	g.function("GatherDot"+variant, "(value *float64, index *int32, n int, x *float64) float64",
		"returns Σ value[k]·x[index[k]]."+wholeOnly, func() {
			sums := g.zeros(2)
			g.each(len(sums), func(k int, value, index mem, x gp) {
				g.VFMADD231PD(value, g.fetch(index, x).all(), sums[k].all())
			})
			g.VMOVSD(g.reduce(g.VADDPD, sums...).x(), g.result(0))
		})
	g.function("ScatterAxpy"+variant, "(alpha float64, value *float64, index *int32, n int, x *float64)",
		"computes x[index[k]] += alpha·value[k], for distinct indices."+wholeOnly, func() {
			alpha := g.broadcast(g.param("alpha"))
			g.each(1, func(_ int, value, index mem, x gp) {
				places := g.places(index, x)
				v := g.fetchFrom(places, index, x)
				g.VFMADD231PD(value, alpha.all(), v.all())
				g.put(v, places, index, x)
			})
		})
}

func (g indexed) scatter() {
	g.each(1, func(_ int, value, index mem, x gp) { g.put(g.whole(0).load(value), g.places(index, x), index, x) })
}

func (g indexed) each(unroll int, body func(k int, value, index mem, x gp)) {
	value, index, x := g.arg("value"), g.arg("index"), g.arg("x")
	g.halving(g.arg("n"), unroll*g.width, g.width, func(size int) {
		for k := range size / g.width {
			g.scope(func() { body(k, at(value).Offset(k*g.bytes()), at(index).Offset(4*k*g.width), x) })
		}
		g.ADDQ(imm(8*size), value)
		g.ADDQ(imm(4*size), index)
	})
}

// places returns the address of each lane. AVX-512 never needs them.
func (g indexed) places(index mem, x gp) []mem {
	if g.masks() {
		return nil
	}
	places := make([]mem, g.width)
	for k, i := range g.offsets(index, g.width) {
		places[k] = element(x, i)
	}
	return places
}

// half returns the view of v that holds one int32 for each float64 lane.
func (e *emitter) half(v vec) reg.Register {
	if e.masks() {
		return v.y()
	}
	return v.x()
}

// vectorIndex returns the addresses of all lanes as one operand. On AVX-512 it
// also fills K2, afresh each time: a gather or scatter clears its mask.
func (g indexed) vectorIndex(index mem, x gp) mem {
	if g.inUse == 4 {
		g.vec() // QEMU 7.2 takes vector register 4 as an index for no index
	}
	i := g.half(g.vec())
	g.VMOVUPS(index, i)
	if g.masks() {
		g.KXNORW(reg.K0, reg.K0, reg.K2)
	}
	return element(x, i)
}

func (g indexed) fetch(index mem, x gp) vec {
	if g.gathers {
		return g.fetchFrom(nil, index, x)
	}
	return g.fetchFrom(g.places(index, x), index, x)
}

func (g indexed) fetchFrom(places []mem, index mem, x gp) vec {
	if !g.gathers {
		v, high := g.vec(), g.vec()
		for k, pair := range []vec{v, high} {
			g.VMOVSD(places[2*k], pair.x())
			g.VMOVHPD(places[2*k+1], pair.x(), pair.x())
		}
		g.VINSERTF128(operand.U8(1), high.x(), v.y(), v.y())
		return v
	}
	v := g.zeros(1)[0] // a gather merges, and would wait for the old value
	if g.masks() {
		g.VGATHERDPD(g.vectorIndex(index, x), reg.K2, v.all())
		return v
	}
	mask := g.vec()
	g.VPCMPEQD(mask.all(), mask.all(), mask.all())
	g.VGATHERDPD(mask.all(), g.vectorIndex(index, x), v.all())
	return v
}

func (g indexed) put(v vec, places []mem, index mem, x gp) {
	if g.masks() {
		g.VSCATTERDPD(v.all(), reg.K2, g.vectorIndex(index, x))
		return
	}
	high := g.vec()
	g.VEXTRACTF128(operand.U8(1), v.y(), high.x())
	for k, pair := range []vec{v, high} {
		g.VMOVSD(pair.x(), places[2*k])
		g.VMOVHPD(pair.x(), places[2*k+1])
	}
}

func (e *emitter) broadcast32(name string, to reg.Register) {
	r, t := e.GP32(), e.vec()
	e.MOVL(e.param(name), r)
	e.VMOVD(r, t.x())
	e.VPBROADCASTD(t.x(), to)
}

func (e *emitter) find() {
	index, target, i, bits := e.arg("index"), e.vec(), e.zero(), e.GP64()
	e.broadcast32("target", target.all())
	done := e.label("done")
	e.repeat(e.arg("n"), 2*e.width, func() {
		if e.masks() {
			e.VPCMPEQD(plus(index, i, 4), target.all(), reg.K2)
			e.KMOVW(reg.K2, bits.As32())
		} else {
			same := e.vec()
			e.VPCMPEQD(plus(index, i, 4), target.all(), same.all())
			e.VMOVMSKPS(same.all(), bits.As32())
		}
		e.TESTQ(bits, bits)
		e.JNZ(done)
		e.ADDQ(imm(2*e.width), i)
	})
	e.MOVQ(operand.I32(-1-64), i) // TZCNT of zero is 64
	e.XORL(bits.As32(), bits.As32())
	e.place(done)
	e.TZCNTQ(bits, bits)
	e.ADDQ(bits, i)
	e.MOVQ(i, e.result(0))
}

// compress stores whole vectors with the kept lanes in front, without a branch.
// What follows those lanes is overwritten by the next store.
func (e *emitter) compress() {
	table := e.lea(e.laneTable())
	value, index, x, count := e.arg("value"), e.arg("index"), e.arg("x"), e.zero()
	abs, tol := e.constant(allButSign), e.broadcast(e.param("tol"))
	step, base := e.half(e.constant(uint64(e.width)<<32|uint64(e.width))), e.half(e.vec())
	e.broadcast32("first", base)
	if e.masks() {
		e.VPADDD(at(table), base, base)
	}
	e.repeat(e.arg("n"), e.width, func() {
		v, size, indices := e.whole(0).load(at(x)), e.vec(), e.vec()
		e.VANDPD(v.all(), abs.all(), size.all())
		keep := e.compare(size, notLessOrEqual, tol)
		if e.masks() {
			e.VCOMPRESSPD(v.all(), reg.K2, v.all())
			e.VMOVUPS(base, indices.y())
			e.VPCOMPRESSD(base, reg.K2, indices.y())
		} else {
			row := e.copy(keep)
			e.SHLQ(operand.U8(6), row)
			e.VMOVUPS(plus(table, row, 1), indices.y())
			e.VPERMPS(v.y(), indices.y(), v.y())
			e.VPADDD(plus(table, row, 1).Offset(32), base, indices.x())
		}
		e.VMOVUPD(v.all(), element(value, count))
		e.VMOVUPS(e.half(indices), plus(index, count, 4))
		e.POPCNTQ(keep, keep)
		e.ADDQ(keep, count)
		e.VPADDD(step, base, base)
		e.ADDQ(imm(e.bytes()), x)
	})
	e.MOVQ(count, e.result(0))
}

// laneTable holds the numbers of the lanes on AVX-512. On AVX2 it has 64 bytes
// for each set of kept lanes: their 32-bit halves, then their numbers.
func (e *emitter) laneTable() mem {
	table := e.StaticGlobal("lanes" + e.suffix)
	e.DataAttributes(attr.RODATA | attr.NOPTR)
	if e.masks() {
		for lane := range e.width {
			e.AppendDatum(operand.U32(lane))
		}
		return table
	}
	for keep := range 16 {
		var kept [4]uint64
		n := 0
		for lane := range uint64(4) {
			if keep>>lane&1 != 0 {
				kept[n] = lane
				n++
			}
		}
		for _, lane := range kept {
			e.AppendDatum(operand.U64((2*lane+1)<<32 | 2*lane))
		}
		for _, pair := range []uint64{kept[1]<<32 | kept[0], kept[3]<<32 | kept[2], 0, 0} {
			e.AppendDatum(operand.U64(pair))
		}
	}
	return table
}
