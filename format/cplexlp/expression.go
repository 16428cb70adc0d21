package cplexlp

import (
	"bytes"
	"math"

	"github.com/blocklu/blocklu/format"
	"github.com/blocklu/blocklu/format/internal/draft"
	"github.com/blocklu/blocklu/internal/fault"
	"github.com/blocklu/blocklu/internal/textio"
	"github.com/blocklu/blocklu/model"
	"github.com/blocklu/blocklu/sparse"
)

// noColumn stands for a factor that a term lacks.
const noColumn = -1

// term is a coefficient times up to two columns.
type term struct {
	coefficient   float64
	first, second int32
}

// signs reads any number of signs, and returns their product.
func (p *parser) signs() float64 {
	sign := 1.0
	for ; p.kind.isSign(); p.next() {
		if p.kind == minus {
			sign = -sign
		}
	}
	return sign
}

// value reads a number, or the word for infinity.
func (p *parser) value() (float64, error) {
	if p.isInfinity() {
		p.next()
		return math.Inf(1), nil
	}
	if p.kind != number {
		return 0, p.unexpected("a number")
	}
	v, ok := textio.ParseFloat(p.text)
	switch after := p.rest; {
	case !ok:
		return 0, p.in.NumberError(p.text)
	case len(after) > 1 && after[0] == ',' && isDigit(after[1]):
		return 0, p.in.NumberError(p.text[:len(p.text)+1+numberLength(after[1:])])
	case len(after) > 0 && after[0]|0x20 == 'd' && exponentLength(after) > 0 && bytes.IndexByte(p.text, '.') >= 0:
		p.warn("the D in %s is read as the start of a name: write an exponent with E", p.text[:len(p.text)+exponentLength(after)])
	}
	p.next()
	return v, nil
}

// term reads signs and a term. It stops before an opening bracket, and returns the
// coefficient of that. If withinLine is set, a number at the end of a line is a
// constant, whatever the next line starts with.
func (p *parser) term(withinLine bool) (t term, err error) {
	t = term{p.signs(), noColumn, noColumn}
	if p.kind == number || p.isInfinity() {
		v, err := p.value()
		if t.coefficient *= v; err != nil || p.startsLine && (withinLine || p.atHeader()) {
			return t, err
		}
		if p.kind == times {
			p.next()
		} else if p.kind != word {
			return t, nil
		}
	}
	if p.kind == openBracket {
		return t, nil
	}
	if !fault.Finite(t.coefficient) {
		return t, p.in.Errorf("the coefficient of %s: %w", textio.Quote(p.text), fault.ErrNotFinite)
	}
	if t.first, err = p.column(); err != nil {
		return t, err
	}
	switch p.kind {
	case times:
		p.next()
		t.second, err = p.column()
	case power:
		p.next()
		if v, _ := textio.ParseFloat(p.text); p.kind != number || v != 2 {
			return t, p.unexpected("the exponent 2")
		}
		p.next()
		t.second = t.first
	}
	if p.count++; err != nil {
		return t, err
	}
	return t, p.in.CheckEntries(p.count, "entries")
}

func (p *parser) objective() error {
	if p.section == maximize {
		p.problem.Sense = model.Maximize
	}
	if p.kind == label && !p.atHeader() {
		p.problem.ObjectiveName = textio.String(p.text)
		p.next()
	}
	for ; !p.atHeader(); p.hasTerms = true {
		if p.hasTerms && !p.kind.isSign() {
			return p.unexpected("a sign or Subject To")
		}
		t, err := p.term(false)
		switch {
		case err != nil:
			return err
		case !fault.Finite(t.coefficient):
			return p.in.Errorf("a number in the objective: %w", fault.ErrNotFinite)
		case t.second != noColumn:
			p.addProduct(t)
		case t.first != noColumn:
			p.problem.Cost[t.first] += t.coefficient
		case p.kind != openBracket:
			p.problem.Offset += t.coefficient
		default:
			if err := p.bracket(t.coefficient); err != nil {
				return err
			}
		}
	}
	return nil
}

// addProduct adds a term to the lower triangle of H. The objective has ½xᵀHx.
func (p *parser) addProduct(t term) {
	if t.first == t.second {
		t.coefficient *= 2
	}
	draft.Push(&p.quadratic, sparse.Triplet{Row: int(max(t.first, t.second)), Col: int(min(t.first, t.second)), Value: t.coefficient})
}

// bracket reads "[ products ] / 2", and adds it to the objective times factor.
func (p *parser) bracket(factor float64) error {
	begin := len(p.quadratic)
	for p.next(); p.kind != closeBracket; {
		if len(p.quadratic) > begin && !p.kind.isSign() {
			return p.unexpected("a sign or ]")
		}
		t, err := p.term(false)
		if err != nil {
			return err
		}
		if t.second == noColumn {
			return p.unexpected("^ 2, or * and a second column,")
		}
		p.addProduct(t)
	}
	line := p.in.LineNumber()
	if p.next(); p.kind == divide {
		p.next()
		divisor, err := p.value()
		if err != nil {
			return err
		}
		if divisor != 2 {
			return p.in.ErrorfAt(line, "the bracket is divided by %g, and only 2 is allowed", divisor)
		}
		factor /= 2
	} else {
		p.warnings.Add(p.in, line, format.Note, "no / 2 follows the bracket, so its terms count in full")
	}
	for k := range p.quadratic[begin:] {
		p.quadratic[begin+k].Value *= factor
	}
	return nil
}
