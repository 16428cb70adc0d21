package main

import "github.com/mmcloughlin/avo/operand"

// emitSchur writes the solves with the factors M·C = U of package schur. Both are
// stored by rows and padded with zeros, so no loop has a partial vector. Each kernel
// takes four rows of M and of U at a time: the substitution in U is a chain of
// dependent instructions, and the processor does the product with M while it waits.
func emitSchur(e *emitter) {
	if e.masks() { // at these orders wider vectors only lengthen the chain
		return
	}
	const (
		factors = "(m, u *float64, stride, n int, reciprocal, "
		shape   = "\nThe order n is a positive multiple of 4, and reciprocal has the inverses of\nthe diagonal of U, or zeros in the padding."
	)
	e.function("SchurSolve", factors+"x, product, z *float64)",
		"computes product = M·x and z = U⁻¹·product."+shape, func() { e.schurSolve(1) })
	e.function("SchurSolvePair", factors+"x, product, z *float64)",
		"is SchurSolve for two of each vector, stride apart.", func() { e.schurSolve(2) })
	e.function("SchurSolveTrans", factors+"x, z *float64)",
		"adds Mᵀ·U⁻ᵀ·x to z, and destroys x."+shape, e.schurSolveTrans)
}

// fourRows addresses four neighbouring rows from two registers.
type fourRows struct{ first, third, stride gp }

func (e *emitter) fourRows(first, stride gp) fourRows {
	return fourRows{first, e.lea(plus(first, stride, 2)), stride}
}

func (r fourRows) at(row int) mem {
	return []mem{at(r.first), plus(r.first, r.stride, 1), at(r.third), plus(r.third, r.stride, 1)}[row]
}

// advance moves some pointers on by whole vectors.
func (e *emitter) advance(vectors int, pointers ...gp) {
	for _, p := range pointers {
		e.ADDQ(imm(vectors*e.bytes()), p)
	}
}

// side addresses vector s of those that start at x, stride apart.
func side(x, stride gp, s int) mem { return []mem{at(x), plus(x, stride, 1)}[s] }

func (e *emitter) schurSolve(sides int) {
	stride, n, g, next := e.argBytes("stride"), e.arg("n"), e.arg("n"), e.label("group")
	e.place(next)
	e.SUBQ(imm(4), g)
	top := e.copy(g)
	e.IMULQ(stride, top)
	m, u, z := e.arg("m"), e.arg("u"), e.arg("z")
	e.ADDQ(top, m)
	e.ADDQ(top, u)

	sums := e.vecs(sides)
	e.rowDots(sums, e.fourRows(m, stride), e.arg("x"), e.copy(n), 1)
	product := e.lea(element(e.arg("product"), g))
	for s, sum := range sums {
		e.VMOVUPD(sum.all(), side(product, stride, s))
	}

	// Going leftwards meets the newest unknowns last, and stops at the diagonal block.
	rows, count := e.fourRows(e.lea(element(u, n).Offset(-e.bytes())), stride), e.lea(at(n).Offset(-4))
	e.SUBQ(g, count)
	e.LEAQ(element(z, n).Offset(-e.bytes()), z)
	e.rowDots(sums, rows, z, count, -1)
	for s, sum := range sums {
		e.scope(func() { e.VSUBPD(sum.all(), e.whole(0).load(side(product, stride, s)).all(), sum.all()) })
	}
	e.substituteBack(sums, rows, e.lea(element(e.arg("reciprocal"), g)))
	for s, sum := range sums {
		e.VMOVUPD(sum.all(), side(z, stride, s))
	}
	e.TESTQ(g, g)
	e.JNZ(next)
}

// rowDots sets lane r of dots[s] to the product of row r with vector s of x, over
// count entries in the given direction. It moves rows and x past those.
func (e *emitter) rowDots(dots []vec, rows fourRows, x, count gp, direction int) {
	e.scope(func() {
		var sums [][]vec
		for range dots {
			sums = append(sums, e.zeros(4))
		}
		e.repeat(count, 4, func() {
			for s, held := range dots {
				e.VMOVUPD(side(x, rows.stride, s), held.all())
			}
			for r := range 4 {
				e.scope(func() {
					entries := e.whole(0).load(rows.at(r))
					for s, held := range dots {
						e.VFMADD231PD(entries.all(), held.all(), sums[s][r].all())
					}
				})
			}
			e.advance(direction, rows.first, rows.third, x)
		})
		for s, dot := range dots {
			e.VMOVAPD(e.sumLanes(sums[s]).all(), dot.all())
		}
	})
}

// substituteBack solves with a diagonal block of U, for each of one or two vectors
// in place. Meanwhile each unknown has a register, with the sides in its two lanes.
func (e *emitter) substituteBack(sides []vec, block fourRows, reciprocal gp) {
	x, factor, first, last := e.vecs(4), e.vec(), sides[0], sides[len(sides)-1]
	e.VUNPCKLPD(last.y(), first.y(), x[0].y())
	e.VUNPCKHPD(last.y(), first.y(), x[1].y())
	e.VEXTRACTF128(operand.U8(1), x[0].y(), x[2].x())
	e.VEXTRACTF128(operand.U8(1), x[1].y(), x[3].x())
	for c := 3; c >= 0; c-- {
		e.VMOVDDUP(at(reciprocal).Offset(8*c), factor.x())
		e.VMULPD(factor.x(), x[c].x(), x[c].x())
		for r := c - 1; r >= 0; r-- {
			e.VMOVDDUP(block.at(r).Offset(8*c), factor.x())
			e.VFNMADD231PD(factor.x(), x[c].x(), x[r].x())
		}
	}
	e.VINSERTF128(operand.U8(1), x[2].x(), x[0].y(), x[0].y())
	e.VINSERTF128(operand.U8(1), x[3].x(), x[1].y(), x[1].y())
	e.VUNPCKHPD(x[1].y(), x[0].y(), last.y())
	e.VUNPCKLPD(x[1].y(), x[0].y(), first.y())
}

func (e *emitter) schurSolveTrans() {
	stride, left := e.argBytes("stride"), e.arg("n")
	m, u, x, reciprocal := e.arg("m"), e.arg("u"), e.arg("x"), e.arg("reciprocal")
	e.repeat(left, 4, func() {
		block, unknowns := e.fourRows(e.copy(u), stride), e.vecs(4)
		for r, v := range unknowns {
			e.VBROADCASTSD(at(x).Offset(8*r), v.all())
		}
		for r, v := range unknowns {
			e.scope(func() { e.VMULPD(e.broadcast(at(reciprocal).Offset(8*r)).all(), v.all(), v.all()) })
			for c := r + 1; c < 4; c++ {
				e.scope(func() { e.VFNMADD231PD(e.broadcast(block.at(r).Offset(8*c)).all(), v.all(), unknowns[c].all()) })
			}
		}
		e.advance(1, block.first, block.third, u, x, reciprocal)
		e.combineFour(e.VFNMADD231PD, e.copy(x), e.copy(left), block, unknowns)
		e.combineFour(e.VFMADD231PD, e.arg("z"), e.arg("n"), e.fourRows(e.copy(m), stride), unknowns)
		e.LEAQ(plus(m, stride, 4), m)
		e.LEAQ(plus(u, stride, 4), u)
	})
}

// combineFour adds to count entries of y, or subtracts from them, the rows times their factors.
func (e *emitter) combineFour(multiplyAdd instruction, y, count gp, rows fourRows, factors []vec) {
	e.repeat(count, 4, func() {
		v := e.whole(0).load(at(y))
		for r, factor := range factors {
			multiplyAdd(rows.at(r), factor.all(), v.all())
		}
		e.VMOVUPD(v.all(), at(y))
		e.advance(1, rows.first, rows.third, y)
	})
}
