package main

import "github.com/mmcloughlin/avo/operand"

// smallOrder is the order of the triangle that stays in registers.
const smallOrder = 8

// emitRows writes the two operations of a dense LU that work along rows.
func emitRows(e *emitter) {
	if !e.masks() { // wider vectors have nothing to add
		e.function("SwapRows", "(a *float64, stride, n int, pivots *int32, count int)",
			"exchanges rows k and pivots[k] of n columns, for each k < count in turn.", e.swapRows)
	}
	e.function("SolveEight", "(l *[64]float64, b *float64, stride, n int)",
		"overwrites the 8×n matrix B with (I + L)⁻¹·B. L is zero on and\n"+
			"above its diagonal, and those zeros spread an infinity to the rows above it.", e.solveEight)
}

func (e *emitter) swapRows() {
	e.eachGroup(e.zero(), func(cols []gp) {
		pivots, k := e.arg("pivots"), e.zero()
		e.repeat(e.arg("count"), 1, func() {
			p := e.GP64()
			e.MOVL(plus(pivots, k, 4), p.As32())
			for _, col := range cols {
				upper, lower := e.copy(element(col, k)), e.copy(element(col, p))
				e.MOVQ(lower, element(col, k))
				e.MOVQ(upper, element(col, p))
			}
			e.INCQ(k)
		})
	})
}

// solveEight works on four columns at once, to hide the latency of each.
func (e *emitter) solveEight() {
	l, b, stride := e.arg("l"), e.arg("b"), e.argBytes("stride")
	parts := e.wholes(smallOrder / e.width)
	e.halving(e.arg("n"), fused, 1, func(size int) {
		cols, x := e.columns(b, stride, size), make([][]vec, size)
		for j, col := range cols {
			for _, p := range parts {
				x[j] = append(x[j], p.load(at(col)))
			}
		}
		for c := range smallOrder - 1 {
			e.scope(func() { e.eliminateBelow(c, at(l).Offset(8*smallOrder*c), parts, x) })
		}
		for j, col := range cols {
			for k, p := range parts {
				p.store(x[j][k], at(col))
			}
		}
		e.LEAQ(plus(b, stride, uint8(size)), b)
	})
}

// eliminateBelow computes x −= x[c]·l for each of the columns x.
func (e *emitter) eliminateBelow(c int, l mem, parts []part, columns [][]vec) {
	first := (c + 1) / e.width // the vectors before it hold only zeros of l
	var multipliers []vec
	for _, p := range parts[first:] {
		multipliers = append(multipliers, p.load(l))
	}
	pivot, lane := e.vec(), operand.Op(operand.U8(c%4*0b01010101))
	if e.masks() {
		lane = e.constant(uint64(c)).all()
	}
	for _, x := range columns {
		if e.masks() {
			e.VPERMPD(x[0].all(), lane, pivot.all())
		} else {
			e.VPERMPD(lane, x[c/4].all(), pivot.all())
		}
		for k, m := range multipliers {
			e.VFNMADD231PD(m.all(), pivot.all(), x[first+k].all())
		}
	}
}
