package main

import "github.com/blocklu/blocklu/asm/layout"

func emitTransform(e *emitter) {
	e.function("Rotate", "(x, y *float64, n int, c, s float64)", "computes x, y = c·x + s·y, c·y − s·x.", func() {
		c, s := e.broadcast(e.param("c")), e.broadcast(e.param("s"))
		e.transformPair(func(p part, x mem, y vec) { p.rotate(x, y, c, s) })
	})
	e.function("SwapAxpy", "(m float64, x, y *float64, n int)", "computes x, y = y, x + m·y.", func() {
		m := e.broadcast(e.param("m"))
		e.transformPair(func(p part, x mem, y vec) { p.swapAxpy(x, y, m) })
	})
	e.function("Transform", "(a *float64, stride int, y *float64, n int, steps *uint32, count int)",
		"applies count > 0 steps, each to y and to one column x of A.\n"+
			"A step is struct{ kind, column uint32; c, s float64 }. Kind 0 is y += c·x,\n"+
			"kind 1 is SwapAxpy with m = c, kind 2 is Rotate, and kinds 3 and 4 are 0 and 1\n"+
			"with the roles of x and y exchanged.", e.transform)
}

// rotate and swapAxpy transform x in memory and y in its register.

func (p part) rotate(x mem, y, c, s vec) {
	old, fresh := p.load(x), p.vec()
	p.VMULPD(old.all(), c.all(), fresh.all())
	p.VFMADD231PD(y.all(), s.all(), fresh.all())
	p.store(fresh, x)
	p.VMULPD(old.all(), s.all(), old.all())
	p.VFMSUB213PD(old.all(), c.all(), y.all())
}

func (p part) swapAxpy(x mem, y, m vec) {
	old := p.load(x)
	p.store(y, x)
	p.VFMADD213PD(old.all(), m.all(), y.all())
}

func (e *emitter) transformPair(step func(p part, x mem, y vec)) {
	x, y := e.arg("x"), e.arg("y")
	e.span(e.arg("n"), 4, func(i gp, _ int, p part) {
		v := p.load(element(y, i))
		step(p, element(x, i), v)
		p.store(v, element(y, i))
	})
}

// transform keeps a stretch of y in registers while all steps pass over it.
func (e *emitter) transform() {
	a, stride, y := e.arg("a"), e.argBytes("stride"), e.arg("y")
	e.spanGroups(e.arg("n"), 8, func(i gp, parts []part) {
		held := make([]vec, len(parts))
		for k, p := range parts {
			held[k] = p.load(element(y, i))
		}
		top, step := e.lea(element(a, i)), e.arg("steps")
		e.repeat(e.arg("count"), 1, func() {
			x := e.GP64()
			e.MOVL(at(step).Offset(layout.StepColumn), x.As32())
			e.IMULQ(stride, x)
			e.ADDQ(top, x)
			e.oneStep(step, at(x), parts, held)
			e.ADDQ(imm(layout.StepSize), step)
		})
		for k, p := range parts {
			p.store(held[k], element(y, i))
		}
	})
}

func (e *emitter) oneStep(step gp, x mem, parts []part, y []vec) {
	each := func(body func(part, vec)) {
		for k, p := range parts {
			e.scope(func() { body(p, y[k]) })
		}
	}
	c, next := e.broadcast(at(step).Offset(layout.StepC)), e.label("next")
	kind := func(number int, body func()) {
		e.CMPL(at(step).Offset(layout.StepKind), imm(number))
		e.unless(e.JNE, func() {
			body()
			e.JMP(next)
		})
	}
	kind(layout.Eliminates, func() { each(func(p part, y vec) { e.VFMADD231PD(p.source(x), c.all(), y.all()) }) })
	kind(layout.SwapsAndEliminates, func() { each(func(p part, y vec) { p.swapAxpy(x, y, c) }) })
	kind(layout.Rotates, func() {
		s := e.broadcast(at(step).Offset(layout.StepS))
		each(func(p part, y vec) { p.rotate(x, y, c, s) })
	})
	kind(layout.EliminatesBack, func() {
		each(func(p part, y vec) {
			v := p.load(x)
			e.VFMADD231PD(y.all(), c.all(), v.all())
			p.store(v, x)
		})
	})
	each(func(p part, y vec) {
		old := p.load(x)
		e.VFMADD231PD(old.all(), c.all(), y.all())
		p.store(y, x)
		e.VMOVAPD(old.all(), y.all())
	})
	e.place(next)
}
