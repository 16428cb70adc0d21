package cplexlp

import (
	"bytes"
	"math"

	"golang.org/x/text/unicode/norm"

	"github.com/blocklu/blocklu/format"
	"github.com/blocklu/blocklu/format/internal/draft"
	"github.com/blocklu/blocklu/internal/fault"
	"github.com/blocklu/blocklu/internal/textio"
	"github.com/blocklu/blocklu/model"
)

// column is what the parser knows of a column besides its cost and bounds.
type column struct {
	lowerGiven, upperGiven bool
	integer, binary, semi  bool
}

// column reads the name of a column, and adds the column if it is new.
func (p *parser) column() (int32, error) {
	if p.kind != word {
		return noColumn, p.unexpected("the name of a column")
	}
	j, isNew := p.columnNames.Add(p.text)
	if isNew {
		if err := p.addColumn(); err != nil {
			return noColumn, err
		}
	}
	p.next()
	return j, nil
}

// typographic holds what text from a document has in place of our operators.
const typographic = "\u00a0−–×·≤≥²"

func (p *parser) addColumn() error {
	switch {
	case p.isInfinity() || p.is("nan"):
		return p.in.NumberError(p.text)
	case bytes.ContainsAny(p.text, typographic):
		return p.in.Errorf("%s is no name: write operators in ASCII, as in 2 x ^ 2 - y <= 1", textio.Quote(p.text))
	case looksLikeArithmetic(p.text):
		p.warn("%s is read as the name of a column: the format has no parentheses, fractions or separators", p.text)
	case p.hasLookalike():
		p.warn("two columns look alike as %s, but have different encodings of their accents", p.text)
	case p.section >= bounds:
		p.warn("column %s is in neither the objective nor a constraint: is it misspelt?", p.text)
	}
	q := p.problem
	draft.Push(&q.Cost, 0)
	draft.Push(&q.Lower, 0)
	draft.Push(&q.Upper, math.Inf(1))
	draft.Push(&p.columns, column{})
	return p.in.CheckDimension(int64(len(p.columns)), "columns")
}

// hasLookalike reports whether another column has the current name in another
// normal form of Unicode, as happens when text is pasted together.
func (p *parser) hasLookalike() bool {
	for _, form := range [...]norm.Form{norm.NFC, norm.NFD} {
		if form.QuickSpan(p.text) == len(p.text) {
			continue
		}
		other := form.Bytes(p.text)
		if _, found := p.columnNames.Find(other); found && !bytes.Equal(other, p.text) {
			return true
		}
	}
	return false
}

// looksLikeArithmetic finds the names, valid as they are, that come of typing
// 2(x + y), x/2, $5, 5% or a semicolon at the end of a line.
func looksLikeArithmetic(name []byte) bool {
	_, divisor, _ := bytes.Cut(name, []byte("/"))
	isUnbalanced := bytes.Count(name, []byte("(")) != bytes.Count(name, []byte(")"))
	isFraction := len(divisor) > 0 && numberLength(divisor) == len(divisor)
	isPrice := name[0] == '$' && len(name) > 1 && isDigit(name[1])
	return isUnbalanced || isFraction || isPrice || bytes.ContainsAny(name[:1], "(/%") || bytes.ContainsAny(name[len(name)-1:], ";,")
}

// bound reads "[number relation] column [relation number]", or "column free".
func (p *parser) bound() error {
	var before kind
	var first float64
	if p.kind != word || p.isInfinity() {
		sign := p.signs()
		v, err := p.value()
		if err != nil {
			return err
		}
		if before, first = p.kind, sign*v; !before.isRelation() {
			return p.unexpected("<=, >= or = (a bound is on one column, without a coefficient)")
		}
		p.next()
	}
	line := p.in.LineNumber()
	j, err := p.column()
	if err == nil && before.isRelation() {
		err = p.setBound(line, j, before.reversed(), first)
	}
	switch after := p.kind; {
	case err != nil:
		return err
	case after.isRelation() && before.isRelation() && (after != before || after == equal):
		return p.in.Errorf("the two relations of a bound must both be <=, or both >=")
	case after.isRelation():
		p.next()
		sign := p.signs()
		v, err := p.value()
		if err != nil {
			return err
		}
		return p.setBound(line, j, after, sign*v)
	case before.isRelation():
		return nil
	case !p.is("free"):
		return p.unexpected("<=, >=, = or free")
	}
	p.next()
	p.problem.Lower[j], p.problem.Upper[j] = math.Inf(-1), math.Inf(1)
	return nil
}

func (p *parser) setBound(line int, j int32, relation kind, v float64) error {
	c, q, name := &p.columns[j], p.problem, p.columnNames.At(j)
	limits := model.Between(q.Lower[j], q.Upper[j])
	if restrict(&limits, relation, v); !canBeMet(limits) {
		return p.in.ErrorfAt(line, "no point can meet the bound %g on column %s: %w", v, textio.Quote(name), fault.ErrNotFinite)
	}
	if c.lowerGiven && limits.Lower != q.Lower[j] || c.upperGiven && limits.Upper != q.Upper[j] {
		p.warnings.Add(p.in, line, format.Doubtful, draft.SeveralBounds, name)
	}
	q.Lower[j], q.Upper[j] = limits.Lower, limits.Upper
	c.lowerGiven, c.upperGiven = c.lowerGiven || relation != atMost, c.upperGiven || relation != atLeast
	return nil
}

// listedColumn reads a name under General, Binary or Semi-continuous.
func (p *parser) listedColumn() error {
	line := p.in.LineNumber()
	j, err := p.column()
	if err != nil {
		return err
	}
	c, name := &p.columns[j], p.columnNames.At(j)
	if p.section == semicontinuous {
		c.semi = true
		p.warnings.Add(p.in, line, format.Doubtful, draft.RelaxedSemicontinuous, name)
		return nil
	}
	if !c.integer {
		p.warnings.Add(p.in, line, format.Relaxed, draft.RelaxedInteger, name)
	}
	c.integer, c.binary = true, c.binary || p.section == binaries
	return nil
}

func (p *parser) finishColumns() {
	q := p.problem
	q.ColumnNames = p.columnNames.Strings()
	for j, c := range p.columns {
		if c.binary {
			q.Lower[j], q.Upper[j] = max(q.Lower[j], 0), min(q.Upper[j], 1)
		}
		if c.semi {
			q.Lower[j], q.Upper[j] = min(q.Lower[j], 0), max(q.Upper[j], 0)
		}
		if c.integer {
			if q.Integer == nil {
				q.Integer = make([]bool, len(p.columns))
			}
			q.Integer[j] = true
		}
	}
}
