package main

import "github.com/mmcloughlin/avo/operand"

// emitFronts writes the kernels of a multifrontal elimination. They work on short
// runs of values, where wider vectors have nothing to add.
func emitFronts(e *emitter) {
	if e.masks() {
		return
	}
	e.function("ExtendAdd", "(dst *float64, offset, dstStride int, a *float64, stride int, rows *int32, m int, cols *int32, n int)",
		"adds entry (i, j) of the m×n matrix A to\n"+
			"dst[offset+rows[i]+cols[j]*dstStride]. The rows rise, and m > 0.", e.extendAdd)
	e.function("SolveRight", "(x *float64, step, m int, t *float64, down, across, k int, unit bool)",
		"overwrites the m×k matrix X with X·T⁻¹, where T is upper triangular\n"+
			"and k > 0. X(i, j) is x[i+j*step] and T(p, j) is t[p*down+j*across]. The steps may\n"+
			"be negative. With unit set, the diagonal of T is taken to be ones.", e.solveRight)
}

// loadSigned loads an int32 that may be negative.
func (e *emitter) loadSigned(from mem) gp {
	r := e.GP64()
	e.MOVLQSX(from, r)
	return r
}

// extendAdd takes four rows at once wherever they stay neighbours.
func (e *emitter) extendAdd() {
	a, cols, left := e.local(e.param("a")), e.local(e.param("cols")), e.arg("n")
	e.halving(left, fused, 1, func(size int) {
		var to []gp
		list := e.copy(cols)
		for j := range size {
			col := e.loadSigned(at(list).Offset(4 * j))
			e.IMULQ(e.param("dstStride"), col)
			e.ADDQ(e.param("offset"), col)
			e.LEAQ(element(e.arg("dst"), col), col)
			to = append(to, col)
		}
		e.ADDQ(imm(4*size), cols)
		from, stride := e.copy(a), e.argBytes("stride")
		e.MOVQ(e.lea(plus(from, stride, uint8(size))), a)
		thrice := e.lea(plus(stride, stride, 2))
		sources := []mem{at(from), plus(from, stride, 1), plus(from, stride, 2), plus(from, thrice, 1)}

		rows, count := e.arg("rows"), e.arg("m")
		next, single, done := e.label("row"), e.label("single"), e.label("done")
		e.place(next)
		row := e.loadSigned(at(rows))
		add := func(lanes int) {
			p := part{e, 0, lanes}
			for j, col := range to {
				e.scope(func() {
					v := p.load(sources[j])
					e.VADDPD(p.source(element(col, row)), v.all(), v.all())
					p.store(v, element(col, row))
				})
			}
			e.ADDQ(imm(8*lanes), from)
			e.ADDQ(imm(4*lanes), rows)
			e.SUBQ(imm(lanes), count)
			e.JG(next)
		}
		e.CMPQ(count, imm(e.width))
		e.JL(single)
		e.CMPL(e.lea(at(row).Offset(e.width-1)).As32(), at(rows).Offset(4*(e.width-1)))
		e.JNE(single)
		add(e.width)
		e.JMP(done)
		e.place(single)
		add(1)
		e.place(done)
	})
}

// solveRight takes a strip of rows through all columns, each of which is its
// right-hand side less a combination of the columns before it.
func (e *emitter) solveRight() {
	const stripVectors = 8
	one := e.constant(0x3ff << 52)
	e.spanGroups(e.arg("m"), stripVectors, func(i gp, parts []part) {
		first := e.lea(element(e.arg("x"), i))
		step, down := e.argBytes("step"), e.argBytes("down")
		col, top, j := e.copy(first), e.arg("t"), e.zero()
		next := e.label("column")
		e.place(next)
		e.scope(func() {
			var sums []vec
			for _, p := range parts {
				sums = append(sums, p.load(at(col)))
			}
			earlier, t := e.copy(first), e.copy(top)
			e.repeat(e.copy(j), 1, func() {
				e.scope(func() {
					factor := e.broadcast(at(t))
					for k, p := range parts {
						e.VFNMADD231PD(p.source(at(earlier)), factor.all(), sums[k].all())
					}
				})
				e.ADDQ(step, earlier)
				e.ADDQ(down, t)
			})
			e.CMPB(e.param("unit"), operand.U8(0))
			e.unless(e.JNE, func() {
				reciprocal := e.broadcast(at(t))
				e.VDIVPD(reciprocal.all(), one.all(), reciprocal.all())
				for _, sum := range sums {
					e.VMULPD(reciprocal.all(), sum.all(), sum.all())
				}
			})
			for k, p := range parts {
				p.store(sums[k], at(col))
			}
		})
		e.ADDQ(step, col)
		e.ADDQ(e.argBytes("across"), top)
		e.INCQ(j)
		e.CMPQ(j, e.param("k"))
		e.JL(next)
	})
}
