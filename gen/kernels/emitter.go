package main

import (
	"fmt"
	"math/bits"
	"strings"

	"github.com/mmcloughlin/avo/attr"
	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/gotypes"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

type instructionSet struct {
	suffix    string
	width     int // float64 lanes in a register
	registers int
}

var (
	avx2   = instructionSet{"AVX2", 4, 16}
	avx512 = instructionSet{"AVX512", 8, 32}
)

// masks reports whether the set has mask registers.
func (s instructionSet) masks() bool { return s == avx512 }

func (s instructionSet) bytes() int { return 8 * s.width }

// emitter writes the functions of one file.
//
// Avo allocates the general registers. Vector registers are handed out here, as
// a stack: Avo would give AVX2 code registers 16 to 31, and does not know that
// writing the low half of a register clears the rest.
type emitter struct {
	*build.Context
	instructionSet
	inUse  int // vector registers
	labels int
}

type (
	gp  = reg.GPVirtual
	mem = operand.Mem
)

// vec is a vector register. Embedded is its view at the set's full width.
type vec struct{ reg.VecPhysical }

func (v vec) all() reg.Register { return v.VecPhysical }
func (v vec) x() reg.Register   { return v.AsX() }
func (v vec) y() reg.Register   { return v.AsY() }

// function emits a kernel. Its doc continues a sentence begun by its name.
func (e *emitter) function(name, signature, doc string, body func()) {
	name += e.suffix
	e.Function(name)
	e.Attributes(attr.NOSPLIT)
	e.SignatureExpr("func" + signature)
	e.Doc(strings.Split(name+" "+doc, "\n")...)
	if strings.Contains(signature, "*") {
		e.Pragma("noescape")
	}
	e.labels = 0
	e.scope(body)
	e.VZEROUPPER()
	e.RET()
}

// scope frees the vector registers that body takes.
func (e *emitter) scope(body func()) {
	defer func(n int) { e.inUse = n }(e.inUse)
	body()
}

func (e *emitter) vec() vec {
	if e.inUse == e.registers {
		panic("out of vector registers")
	}
	spec := reg.S256
	if e.masks() {
		spec = reg.S512
	}
	e.inUse++
	return vec{reg.Vector.Lookup(reg.Index(e.inUse-1), spec).(reg.VecPhysical)}
}

func (e *emitter) vecs(n int) []vec {
	v := make([]vec, n)
	for i := range v {
		v[i] = e.vec()
	}
	return v
}

func (e *emitter) zeros(n int) []vec {
	v := e.vecs(n)
	for _, r := range v {
		e.VXORPD(r.x(), r.x(), r.x())
	}
	return v
}

// address locates an argument or result. Floats are moved through it with VEX
// instructions, because Avo's Load and Store would use legacy SSE.
func address(c gotypes.Component) mem {
	b, err := c.Resolve()
	if err != nil {
		panic(err)
	}
	return b.Addr
}

func (e *emitter) param(name string) mem { return address(e.Param(name)) }
func (e *emitter) result(i int) mem      { return address(e.ReturnIndex(i)) }

// arg loads an integer or pointer argument.
func (e *emitter) arg(name string) gp { return e.copy(e.param(name)) }

// argBytes loads a count of float64 values as a count of bytes.
func (e *emitter) argBytes(name string) gp {
	r := e.arg(name)
	e.SHLQ(operand.U8(3), r)
	return r
}

func (e *emitter) copy(from operand.Op) gp {
	r := e.GP64()
	e.MOVQ(from, r)
	return r
}

func (e *emitter) zero() gp {
	r := e.GP64()
	e.XORL(r.As32(), r.As32())
	return r
}

func (e *emitter) lea(m mem) gp {
	r := e.GP64()
	e.LEAQ(m, r)
	return r
}

func (e *emitter) broadcast(from operand.Op) vec {
	v := e.vec()
	e.VBROADCASTSD(from, v.all())
	return v
}

// constant returns a register with the given bits in every lane.
func (e *emitter) constant(bits uint64) vec {
	v := e.vec()
	e.VMOVQ(e.copy(operand.U64(bits)), v.x())
	e.VBROADCASTSD(v.x(), v.all())
	return v
}

func (e *emitter) label(name string) operand.LabelRef {
	e.labels++
	return operand.LabelRef(fmt.Sprintf("%s%d", name, e.labels))
}

func (e *emitter) place(l operand.LabelRef) { e.Label(string(l)) }

// unless emits body, to be skipped if the conditional jump is taken.
func (e *emitter) unless(jump func(operand.Op), body func()) {
	skip := e.label("skip")
	jump(skip)
	e.scope(body)
	e.place(skip)
}

func imm(n int) operand.Constant {
	if -128 <= n && n < 128 {
		return operand.I8(n)
	}
	return operand.I32(n)
}

func at(base reg.Register) mem { return mem{Base: base} }

// element addresses base[i] in an array of float64.
func element(base, i reg.Register) mem { return mem{Base: base, Index: i, Scale: 8} }

// plus addresses base plus scale·bytes.
func plus(base, bytes reg.Register, scale uint8) mem {
	return mem{Base: base, Index: bytes, Scale: scale}
}

// shift shifts r left, or right if by is negative, and returns it.
func (e *emitter) shift(r gp, by int) gp {
	if by < 0 {
		e.SHRQ(operand.U8(-by), r)
	} else {
		e.SHLQ(operand.U8(by), r)
	}
	return r
}

// shifted is shift on a copy.
func (e *emitter) shifted(r operand.Op, by int) gp { return e.shift(e.copy(r), by) }

// loadIndex loads a nonnegative int32.
func (e *emitter) loadIndex(from mem) gp {
	r := e.GP64()
	e.MOVL(from, r.As32())
	return r
}

// local keeps a value on the stack, to spare a register.
func (e *emitter) local(from operand.Op) mem {
	m := e.AllocLocal(8)
	e.MOVQ(e.copy(from), m)
	return m
}

// log2 returns the exponent of a power of two.
func log2(n int) int { return bits.TrailingZeros(uint(n)) }
