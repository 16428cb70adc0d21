package main

import (
	"fmt"

	"github.com/mmcloughlin/avo/operand"
)

const (
	maxDepth     = 128 // most columns of A in one call
	stripVectors = 3   // height of a full strip
)

func emitBlock(e *emitter) {
	e.function("SubMul", "(c *float64, cStride int, a *float64, aStride int, b *float64, down, across, m, n, k int)",
		fmt.Sprintf("computes C −= A·B, with C of shape m×n and A of shape m×k,\n"+
			"m > 0 and 0 < k ≤ %d. B(p, j) is b[p*down+j*across].", maxDepth), e.subMul)
}

// block emits the product by strips of rows. A strip of A is copied to the
// stack, where it is aligned and contiguous and stays in the first-level cache
// while tiles of C, held in registers, move along the strip. B is read in place.
type block struct {
	*emitter
	row     gp  // first of the strip
	lanes   gp  // in the last vector of the strip
	packed  gp  // the copy of the strip
	vectors int // height of the strip
}

func (e *emitter) subMul() {
	e.Attributes(0) // the frame needs a stack check
	b := block{emitter: e, row: e.zero(), lanes: e.GP64()}
	b.packed = e.lea(e.AllocLocal(maxDepth*stripVectors*e.bytes() + 64).Offset(63))
	e.ANDQ(imm(-64), b.packed)

	next, done := e.label("strip"), e.label("done")
	e.place(next)
	left := e.arg("m")
	e.SUBQ(b.row, left)
	e.JLE(done)
	for b.vectors = stripVectors; b.vectors > 0; b.vectors-- {
		above := (b.vectors - 1) * e.width
		e.CMPQ(left, imm(above))
		e.unless(e.JLE, func() {
			e.SUBQ(imm(above), left)
			e.MOVQ(operand.I32(e.width), b.lanes)
			e.CMPQ(left, b.lanes)
			e.CMOVQLT(left, b.lanes)
			b.strip()
			e.ADDQ(imm(b.vectors*e.width), b.row)
			e.JMP(next)
		})
	}
	e.place(done)
}

// parts runs body on the vectors of one column of the strip.
func (b block) parts(body func([]part)) {
	b.partial(b.lanes, b.width, func(last part) {
		last.offset = (b.vectors - 1) * b.bytes()
		body(append(b.wholes(b.vectors-1), last))
	})
}

func (b block) strip() {
	b.pack()
	c, top := b.lea(element(b.arg("c"), b.row)), b.arg("b")
	most := 8
	if (most+1)*b.vectors >= b.registers {
		most = 4
	}
	b.halving(b.arg("n"), most, 1, func(cols int) {
		b.prefetch(c, cols)
		b.subtract(c, b.multiply(top, cols))
	})
}

func (b block) pack() {
	from, stride := b.lea(element(b.arg("a"), b.row)), b.argBytes("aStride")
	to, left := b.copy(b.packed), b.arg("k")
	b.parts(func(parts []part) {
		b.repeat(left, 1, func() {
			for k, p := range parts {
				b.whole(k).store(p.load(at(from)), at(to))
			}
			b.ADDQ(stride, from)
			b.ADDQ(imm(b.vectors*b.bytes()), to)
		})
	})
}

// prefetch asks for the tile of C, which arrives while the product is formed.
func (b block) prefetch(c gp, cols int) {
	col, stride := b.copy(c), b.arg("cStride")
	for j := range cols {
		if j > 0 {
			b.LEAQ(element(col, stride), col)
		}
		size := b.vectors * b.bytes()
		for offset := 0; offset < size-8; offset += 64 {
			b.PREFETCHT0(at(col).Offset(offset))
		}
		b.PREFETCHT0(at(col).Offset(size - 8))
	}
}

// multiply returns the strip times the columns of B from top on, and moves top
// past them.
func (b block) multiply(top gp, cols int) [][]vec {
	tile := make([][]vec, cols)
	for j := range tile {
		tile[j] = b.zeros(b.vectors)
	}
	down, across := b.argBytes("down"), b.argBytes("across")
	thrice := b.lea(plus(across, across, 2))
	bases := []gp{b.copy(top)} // one for every four columns
	if cols > 4 {
		bases = append(bases, b.lea(plus(top, across, 4)))
	}
	b.LEAQ(plus(top, across, uint8(cols)), top)
	a, left := b.copy(b.packed), b.arg("k")
	steps := func(n int) {
		b.repeat(left, n, func() {
			for p := range n {
				b.scope(func() { b.outerProduct(tile, at(a).Offset(p*b.vectors*b.bytes()), bases, across, thrice) })
				for _, base := range bases {
					b.ADDQ(down, base)
				}
			}
			b.ADDQ(imm(n*b.vectors*b.bytes()), a)
		})
	}
	if !b.masks() && b.vectors == stripVectors && cols == 4 { // where decoding limits the speed
		steps(4)
		b.ANDQ(imm(3), left)
	}
	steps(1)
	return tile
}

// outerProduct adds to the tile a column of the strip times a row of B.
func (b block) outerProduct(tile [][]vec, a mem, bases []gp, across, thrice gp) {
	column := make([]vec, b.vectors)
	for k := range column {
		column[k] = b.whole(k).load(a)
	}
	for j, sums := range tile {
		base := bases[j/4]
		b.scope(func() {
			factor := b.broadcast([]mem{at(base), plus(base, across, 1), plus(base, across, 2), plus(base, thrice, 1)}[j%4])
			for k, sum := range sums {
				b.VFMADD231PD(column[k].all(), factor.all(), sum.all())
			}
		})
	}
}

// subtract takes the tile from C, and moves c past it.
func (b block) subtract(c gp, tile [][]vec) {
	stride := b.argBytes("cStride")
	b.parts(func(parts []part) {
		for _, sums := range tile {
			for k, p := range parts {
				b.scope(func() {
					v := p.load(at(c))
					b.VSUBPD(sums[k].all(), v.all(), v.all())
					p.store(v, at(c))
				})
			}
			b.ADDQ(stride, c)
		}
	})
}
