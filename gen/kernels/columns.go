package main

import "github.com/mmcloughlin/avo/operand"

// fused is the number of columns that share one pass over a vector.
const fused = 4

func emitColumns(e *emitter) {
	e.function("SubMulVec", "(y *float64, m int, a *float64, stride int, z *float64, n int)",
		"computes y −= A·z, with A of shape m×n.", func() {
			y, z := e.arg("y"), e.arg("z")
			e.eachGroup(z, func(cols []gp) {
				e.subColumns(y, e.arg("m"), cols, e.broadcasts(z, len(cols)))
			})
		})
	e.function("MulTransVec", "(z *float64, n int, a *float64, stride int, x *float64, m int)",
		"computes z = Aᵀ·x, with A of shape m×n.", func() {
			x, z := e.arg("x"), e.arg("z")
			e.eachGroup(z, func(cols []gp) {
				e.storeLanes(e.dotColumns(x, e.arg("m"), cols), len(cols), at(z))
			})
		})
	e.function("RankOne", "(a *float64, stride int, alpha float64, x *float64, m int, y *float64, n int)",
		"computes A += alpha·x·yᵀ, with A of shape m×n.", e.rankOne)
}

// eachGroup runs body on groups of the columns of A, advancing z along with them.
func (e *emitter) eachGroup(z gp, body func(cols []gp)) {
	a, stride := e.arg("a"), e.argBytes("stride")
	e.halving(e.arg("n"), fused, 1, func(size int) {
		body(e.columns(a, stride, size))
		e.LEAQ(plus(a, stride, uint8(size)), a)
		e.ADDQ(imm(8*size), z)
	})
}

// columns returns pointers to n neighbouring columns.
func (e *emitter) columns(first, stride gp, n int) []gp {
	cols := []gp{first}
	for j := 1; j < n; j++ {
		cols = append(cols, e.lea(plus(cols[j-1], stride, 1)))
	}
	return cols
}

func (e *emitter) broadcasts(z gp, n int) []vec {
	v := make([]vec, n)
	for j := range v {
		v[j] = e.broadcast(at(z).Offset(8 * j))
	}
	return v
}

// subColumns computes y −= Σ z[j]·cols[j] over m rows.
func (e *emitter) subColumns(y, m gp, cols []gp, z []vec) {
	e.span(m, 2, func(i gp, _ int, p part) {
		v := p.load(element(y, i))
		for j, col := range cols {
			e.scope(func() { e.VFNMADD231PD(p.source(element(col, i)), z[j].all(), v.all()) })
		}
		p.store(v, element(y, i))
	})
}

// dotColumns returns cols[j]ᵀ·x over m rows in lane j, for 1, 2 or 4 columns.
func (e *emitter) dotColumns(x, m gp, cols []gp) vec {
	unroll := min(4, 8/len(cols))
	sums := make([][]vec, len(cols))
	for j := range sums {
		sums[j] = e.zeros(unroll)
	}
	e.span(m, unroll, func(i gp, k int, p part) {
		v := p.load(element(x, i))
		for j, col := range cols {
			e.scope(func() { e.VFMADD231PD(p.source(element(col, i)), v.all(), sums[j][k].all()) })
		}
	})
	if len(cols) == 1 {
		return e.reduce(e.VADDPD, sums[0]...)
	}
	s := make([]vec, len(cols))
	for j := range s {
		s[j] = e.combine(e.VADDPD, sums[j])
		e.narrow(e.VADDPD, s[j])
	}
	return e.sumLanes(s)
}

// sumLanes returns the sum of the low four lanes of s[j] in lane j.
func (e *emitter) sumLanes(s []vec) vec {
	t := e.vec()
	for j := 0; j < len(s); j += 2 { // s[j] = halves of the sums of s[j] and s[j+1], interleaved
		e.VUNPCKHPD(s[j+1].y(), s[j].y(), t.y())
		e.VUNPCKLPD(s[j+1].y(), s[j].y(), s[j].y())
		e.VADDPD(t.y(), s[j].y(), s[j].y())
	}
	last := s[len(s)-2]
	e.VPERM2F128(operand.U8(0x21), last.y(), s[0].y(), t.y())
	e.VBLENDPD(operand.U8(0b1100), last.y(), s[0].y(), s[0].y())
	e.VADDPD(t.y(), s[0].y(), s[0].y())
	return s[0]
}

// storeLanes stores the low 1, 2 or 4 lanes of v.
func (e *emitter) storeLanes(v vec, n int, m mem) {
	switch n {
	case 1:
		e.VMOVSD(v.x(), m)
	case 2:
		e.VMOVUPD(v.x(), m)
	default:
		e.VMOVUPD(v.y(), m)
	}
}

func (e *emitter) rankOne() {
	x, y, alpha := e.arg("x"), e.arg("y"), e.broadcast(e.param("alpha"))
	e.eachGroup(y, func(cols []gp) {
		factors := e.broadcasts(y, len(cols))
		for _, f := range factors {
			e.VMULPD(alpha.all(), f.all(), f.all())
		}
		e.spanGroups(e.arg("m"), 2, func(i gp, parts []part) {
			held := make([]vec, len(parts))
			for k, p := range parts {
				held[k] = p.load(element(x, i))
			}
			for j, col := range cols {
				for k, p := range parts {
					e.scope(func() {
						v := p.load(element(col, i))
						e.VFMADD231PD(held[k].all(), factors[j].all(), v.all())
						p.store(v, element(col, i))
					})
				}
			}
		})
	})
}
