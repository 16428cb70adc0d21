package main

import (
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// More predicates of VCMPPD, all false of NaN.
const (
	lessOrEqual = operand.U8(0x12)
	greater     = operand.U8(0x1e)
)

// emitPricing writes the passes of a dual simplex iteration. The products with A
// are bound by loads of single values, so AVX-512 machines use the AVX2 ones.
func emitPricing(e *emitter) {
	e.function("Drain", "(step float64, row, d *float64, n int)", "computes d -= step·row and clears row.", e.drain)
	e.function("Breakpoints", "(hits *int32, first int, row, move, d *float64, n int, sign, zero, limit float64) int",
		"stores first+k for each k with pivot = sign·row[k]·move[k] > zero\n"+
			"and d[k]·move[k] ≤ limit·pivot, and returns their number. zero ≥ 0.", e.breakpoints)
	e.function("DualStep", "(x, lower, upper, weight, merit, alpha, tau *float64, n int, step, square, cross, floor, tol float64)",
		"computes x -= step·alpha, weight = max(weight + square·alpha² +\n"+
			"cross·alpha·tau, floor), and merit = v²/weight where x violates a bound by\nv > tol, else 0.", e.dualStep)
	if e.masks() {
		return
	}
	e.function("AddRows", "(dst *float64, pattern *int32, n int, factor *float64, span, index *int32, value *float64)",
		"adds factor[i]·value[k] to dst[index[k]], for each of the n > 0 rows i\n"+
			"in pattern and span[2i] ≤ k < span[2i+1].", e.addRows)
}

func (e *emitter) drain() {
	row, d, step, zero := e.arg("row"), e.arg("d"), e.broadcast(e.param("step")), e.zeros(1)[0]
	e.span(e.arg("n"), 4, func(i gp, _ int, p part) {
		v := p.load(element(d, i))
		e.VFNMADD231PD(p.source(element(row, i)), step.all(), v.all())
		p.store(v, element(d, i))
		p.store(zero, element(row, i))
	})
}

// keepWhere clears the lanes of v where a does not stand in that relation to b.
func (e *emitter) keepWhere(v, a vec, predicate operand.U8, b vec) {
	if e.masks() {
		e.VCMPPD(predicate, b.all(), a.all(), reg.K2)
		e.VMOVAPD_Z(v.all(), reg.K2, v.all())
		return
	}
	e.scope(func() {
		lanes := e.vec()
		e.VCMPPD(predicate, b.all(), a.all(), lanes.all())
		e.VANDPD(lanes.all(), v.all(), v.all())
	})
}

// breakpoints takes one branch for a group of vectors, since hits are rare.
func (e *emitter) breakpoints() {
	hits, row, move, d, count := e.arg("hits"), e.arg("row"), e.arg("move"), e.arg("d"), e.zero()
	sign, zero, limit := e.broadcast(e.param("sign")), e.broadcast(e.param("zero")), e.broadcast(e.param("limit"))
	e.spanGroups(e.arg("n"), 4, func(i gp, parts []part) {
		found := e.zero()
		for k, p := range parts {
			e.scope(func() {
				side, pivot, room, reach := p.load(element(move, i)), e.vec(), e.vec(), e.vec()
				e.VMULPD(p.source(element(row, i)), side.all(), pivot.all())
				e.VMULPD(sign.all(), pivot.all(), pivot.all())
				e.VMULPD(p.source(element(d, i)), side.all(), room.all())
				e.VMULPD(limit.all(), pivot.all(), reach.all())
				e.keepWhere(pivot, room, lessOrEqual, reach)
				bits := e.compare(pivot, greater, zero)
				if k > 0 {
					e.SHLQ(operand.U8(k*e.width), bits)
				}
				e.ORQ(bits, found)
			})
		}
		e.TESTQ(found, found)
		e.unless(e.JZ, func() {
			next, k := e.label("hit"), e.GP64()
			e.place(next)
			e.TZCNTQ(found, k)
			e.ADDQ(i, k)
			e.ADDQ(e.param("first"), k)
			e.MOVL(k.As32(), plus(hits, count, 4))
			e.INCQ(count)
			e.BLSRQ(found, found)
			e.JNZ(next)
		})
	})
	e.MOVQ(count, e.result(0))
}

func (e *emitter) dualStep() {
	x, lower, upper, weight, merit := e.arg("x"), e.arg("lower"), e.arg("upper"), e.arg("weight"), e.arg("merit")
	alpha, tau := e.arg("alpha"), e.arg("tau")
	scalar := func(name string) vec { return e.broadcast(e.param(name)) }
	step, square, cross, floor, tol := scalar("step"), scalar("square"), scalar("cross"), scalar("floor"), scalar("tol")
	e.span(e.arg("n"), 2, func(i gp, _ int, p part) {
		a, v, w := p.load(element(alpha, i)), p.load(element(x, i)), p.load(element(weight, i))
		e.VFNMADD231PD(a.all(), step.all(), v.all())
		p.store(v, element(x, i))
		e.scope(func() {
			change := p.load(element(tau, i))
			e.VMULPD(cross.all(), change.all(), change.all())
			e.VFMADD231PD(a.all(), square.all(), change.all())
			e.VFMADD231PD(a.all(), change.all(), w.all())
		})
		e.VMAXPD(floor.all(), w.all(), w.all())
		p.store(w, element(weight, i))
		below := p.load(element(lower, i))
		e.VSUBPD(v.all(), below.all(), below.all())
		e.VSUBPD(p.source(element(upper, i)), v.all(), v.all())
		e.VMAXPD(below.all(), v.all(), v.all())
		e.keepWhere(v, v, greater, tol)
		e.VMULPD(v.all(), v.all(), v.all())
		e.VDIVPD(w.all(), v.all(), v.all())
		p.store(v, element(merit, i))
	})
}

func (e *emitter) addRows() {
	dst, pattern, n, factor := e.arg("dst"), e.arg("pattern"), e.arg("n"), e.arg("factor")
	span, index, value := e.arg("span"), e.arg("index"), e.arg("value")
	i, k, end, j, f, v := e.GP64(), e.GP64(), e.GP64(), e.GP64(), e.vec(), e.vec()
	row, entry := e.label("row"), e.label("entry")
	e.place(row)
	e.MOVL(at(pattern), i.As32())
	e.MOVL(element(span, i), k.As32())
	e.MOVL(element(span, i).Offset(4), end.As32())
	e.VMOVSD(element(factor, i), f.x())
	e.CMPQ(k, end)
	e.unless(e.JGE, func() {
		e.place(entry)
		e.MOVL(plus(index, k, 4), j.As32())
		term := e.vec() // QEMU 7.2 would read 16 bytes for a scalar FMA from memory
		e.VMOVSD(element(value, k), term.x())
		e.VMOVSD(element(dst, j), v.x())
		e.VFMADD231SD(term.x(), f.x(), v.x())
		e.VMOVSD(v.x(), element(dst, j))
		e.INCQ(k)
		e.CMPQ(k, end)
		e.JL(entry)
	})
	e.ADDQ(imm(4), pattern)
	e.DECQ(n)
	e.JNZ(row)
}
