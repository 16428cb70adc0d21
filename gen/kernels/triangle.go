package main

import (
	"math"
	"slices"

	"github.com/mmcloughlin/avo/operand"
)

func emitLower(e *emitter) {
	triangle{e, true, false}.emit("SolveLower", "L⁻¹·x, where L is the lower")
	triangle{e, true, true}.emit("SolveLowerTrans", "L⁻ᵀ·x, where L is the lower")
}

func emitUpper(e *emitter) {
	triangle{e, false, false}.emit("SolveUpper", "U⁻¹·x, where U is the upper")
	triangle{e, false, true}.emit("SolveUpperTrans", "U⁻ᵀ·x, where U is the upper")
}

// triangle emits a solve that takes the columns in groups. The small triangle of
// a group is solved in scalar registers. The rest of its columns is one fused
// update after that or, transposed, one set of fused dot products before.
type triangle struct {
	*emitter
	lower, trans bool
}

func (t triangle) forward() bool { return t.lower != t.trans }

func (t triangle) emit(name, doc string) {
	t.function(name, "(a *float64, stride int, x *float64, n int, unit bool)",
		"overwrites x with "+doc+" triangle of A.", func() {
			one, stride, j := t.constant(math.Float64bits(1)), t.argBytes("stride"), t.zero()
			if !t.forward() {
				j = t.arg("n")
			}
			t.halving(t.arg("n"), fused, 1, func(size int) {
				if !t.forward() {
					t.SUBQ(imm(size), j)
				}
				t.group(j, size, stride, one)
				if t.forward() {
					t.ADDQ(imm(size), j)
				}
			})
		})
}

// group solves for x[j:j+size].
func (t triangle) group(j gp, size int, stride gp, one vec) {
	first := t.copy(j)
	t.IMULQ(stride, first)
	t.ADDQ(t.param("a"), first)
	x := t.arg("x")
	own := t.lea(element(x, j))

	// Point x and cols at the rows outside the group; there are m of them.
	var m gp
	if t.lower {
		m = t.arg("n")
		t.SUBQ(j, m)
		t.SUBQ(imm(size), m)
		t.LEAQ(at(own).Offset(8*size), x)
		t.LEAQ(element(first, j).Offset(8*size), first)
	} else {
		m = t.copy(j)
	}
	cols := t.columns(first, stride, size)
	entry := func(r, c int) mem { // of the small triangle, as it is applied
		if t.trans {
			r, c = c, r
		}
		if t.lower {
			return at(cols[c]).Offset(8 * (r - size))
		}
		return element(cols[c], j).Offset(8 * r)
	}

	unknowns := t.vecs(size)
	if t.trans {
		t.scope(func() { t.subtractLanes(own, t.dotColumns(x, m, cols), unknowns) })
	} else {
		for k, u := range unknowns {
			t.VMOVSD(at(own).Offset(8*k), u.x())
		}
	}
	t.substitute(unknowns, entry, one)
	t.storeJoined(unknowns, own)
	if !t.trans {
		for _, u := range unknowns {
			t.VBROADCASTSD(u.x(), u.all())
		}
		t.subColumns(x, m, cols, unknowns)
	}
}

// subtractLanes sets the scalar to[k] to x[k] minus lane k of sums.
func (t triangle) subtractLanes(x gp, sums vec, to []vec) {
	for k, u := range to {
		t.scope(func() {
			lane := sums
			if k > 0 {
				lane = t.vec()
				t.VPERMPD(operand.U8(k), sums.y(), lane.y())
			}
			t.VMOVSD(at(x).Offset(8*k), u.x())
			t.VSUBSD(lane.x(), u.x(), u.x())
		})
	}
}

// substitute solves the small triangle. Taking reciprocals keeps the slow
// divisions off the chain of dependent instructions.
func (t triangle) substitute(x []vec, entry func(r, c int) mem, one vec) {
	order := []int{0, 1, 2, 3}[:len(x)]
	if !t.forward() {
		slices.Reverse(order)
	}
	for done, c := range order {
		t.CMPB(t.param("unit"), operand.U8(0))
		t.unless(t.JNE, func() {
			inverse := t.vec()
			t.VDIVSD(entry(c, c), one.x(), inverse.x())
			t.VMULSD(inverse.x(), x[c].x(), x[c].x())
		})
		for _, r := range order[done+1:] {
			t.VFNMADD231SD(entry(r, c), x[c].x(), x[r].x())
		}
	}
}

// storeJoined stores scalars with one instruction, from which a later vector
// load can be forwarded.
func (t triangle) storeJoined(x []vec, to gp) {
	t.scope(func() {
		joined := x[0]
		if len(x) > 1 {
			joined = t.vec()
			t.VUNPCKLPD(x[1].x(), x[0].x(), joined.x())
		}
		if len(x) > 2 {
			high := t.vec()
			t.VUNPCKLPD(x[3].x(), x[2].x(), high.x())
			t.VINSERTF128(operand.U8(1), high.x(), joined.y(), joined.y())
		}
		t.storeLanes(joined, len(x), at(to))
	})
}
