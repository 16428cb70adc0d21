package mps

import (
	"math"
	"slices"

	"github.com/blocklu/blocklu/format/internal/draft"
	"github.com/blocklu/blocklu/internal/fault"
	"github.com/blocklu/blocklu/internal/textio"
)

// upperCode returns a two-letter code in upper case, or zeros.
func upperCode(code []byte) [2]byte {
	if len(code) != 2 {
		return [2]byte{}
	}
	return [2]byte{code[0] &^ 0x20, code[1] &^ 0x20}
}

func needsValue(code []byte) bool {
	switch c := upperCode(code); string(c[:]) {
	case "FR", "MI", "PL", "BV":
		return false
	}
	return true
}

func (p *parser) boundLine() error {
	if !p.plainBound() && !p.split(&boundLayout) {
		return p.malformed("type [set] column value")
	}
	if !p.inFirstSet() {
		return nil
	}
	e := p.record.entries[0]
	j, ok := p.findColumn(e.name)
	if !ok {
		return nil
	}
	p.extendBounds()
	c, lower, upper, inf := &p.columns[j], &p.problem.Lower[j], &p.problem.Upper[j], math.Inf(1)
	code := upperCode(p.record.code)
	switch kind := string(code[:]); kind {
	case "LO", "LI", "UP", "UI", "FX", "SC", "SI":
		if err := p.setBound(j, e, kind[0] == 'L' || kind == "FX", kind[0] != 'L'); err != nil {
			return err
		}
		if kind[0] == 'S' {
			c.semi = true
			p.warn(draft.RelaxedSemicontinuous, e.name)
		}
	case "FR":
		*lower, c.lowerGiven, *upper, c.upperGiven = -inf, true, inf, true
	case "MI":
		*lower, c.lowerGiven = -inf, true
	case "PL":
		*upper, c.upperGiven = inf, true
	case "BV":
		*lower, c.lowerGiven, *upper, c.upperGiven = 0, true, 1, true
	default:
		return p.in.Errorf("unknown bound type %s", textio.Quote(p.record.code))
	}
	if kind := string(code[:]); kind == "LI" || kind == "UI" || kind == "SI" || kind == "BV" {
		p.markInteger(j)
	}
	return nil
}

func (p *parser) setBound(j int32, e entry, lower, upper bool) error {
	c, v := &p.columns[j], widen(e.value)
	if math.IsNaN(v) || lower && math.IsInf(v, 1) || upper && math.IsInf(v, -1) {
		return p.in.Errorf("no point can meet the bound %s on column %s: %w", textio.Quote(e.text), textio.Quote(e.name), fault.ErrNotFinite)
	}
	if lower && c.lowerNumber || upper && c.upperNumber {
		p.warn(draft.SeveralBounds, e.name)
	}
	if lower {
		p.problem.Lower[j], c.lowerGiven, c.lowerNumber = v, true, true
	}
	if upper {
		p.problem.Upper[j], c.upperGiven, c.upperNumber, c.line = v, true, true, p.shortLine()
	}
	return nil
}

// extendBounds gives the default bounds to the columns that have none yet.
func (p *parser) extendBounds() {
	if q, more := p.problem, len(p.columns)-len(p.problem.Lower); more > 0 {
		q.Lower, q.Upper = slices.Grow(q.Lower, more), slices.Grow(q.Upper, more)
		for range more {
			q.Lower, q.Upper = append(q.Lower, 0), append(q.Upper, math.Inf(1))
		}
	}
}

func (p *parser) finishColumns() {
	p.extendBounds()
	q := p.problem
	q.ColumnNames, p.columnNames = p.columnNames.Strings(), draft.Names{}
	for j, c := range p.columns {
		switch {
		case q.Upper[j] < 0 && !c.lowerGiven:
			q.Lower[j] = math.Inf(-1)
			p.warnAt(int(c.line), "column %s has a negative upper bound and no lower one, which is taken as -infinity", []byte(q.ColumnNames[j]))
		case c.marked && !c.lowerGiven && !c.upperGiven:
			q.Upper[j] = 1
			p.warnAt(int(c.line), "integer column %s has no bounds, and gets 0 and 1", []byte(q.ColumnNames[j]))
		}
		if c.semi {
			q.Lower[j], q.Upper[j] = min(q.Lower[j], 0), max(q.Upper[j], 0)
		}
		if c.marked {
			if q.Integer == nil {
				q.Integer = make([]bool, len(p.columns))
			}
			q.Integer[j] = true
		}
	}
}
