package mps

import (
	"bytes"
	"math"
	"slices"

	"github.com/blocklu/blocklu/internal/fault"
	"github.com/blocklu/blocklu/internal/textio"
	"github.com/blocklu/blocklu/sparse"
)

type column struct {
	cost, lower, upper       float64
	line                     int // of its latest upper bound, or else its first entry
	hasCost, marked, semi    bool
	lowerGiven, upperGiven   bool // by any type of bound
	lowerNumber, upperNumber bool // by a type that has a value
}

func (p *parser) columnLine() error {
	if n := len(p.fields); n >= 2 && isMarker(p.fields[n-2]) {
		return p.marker(p.fields[n-1])
	} else if n > 3 && isMarker(p.fields[1]) {
		return p.marker(p.fields[2])
	}
	if !p.split(p.fixedEntries, p.freeEntries) {
		return p.malformed("column row value [row value]")
	}
	if err := p.selectColumn(p.record.lead); err != nil {
		return err
	}
	if err := p.countEntries(); err != nil {
		return err
	}
	for _, e := range p.record.entries {
		repeated := false
		switch i := p.findRow(e.name); i {
		case droppedRow:
		case objectiveRow:
			c := &p.columns[p.current]
			c.cost, c.hasCost, repeated = c.cost+e.value, true, c.hasCost
		default:
			r := &p.rows[i]
			r.lastColumn, repeated = p.current, r.lastColumn == p.current
			if len(p.entries) == cap(p.entries) {
				p.entries = slices.Grow(p.entries, len(p.entries)) // doubling copies less than append
			}
			p.entries = append(p.entries, sparse.Triplet{Row: int(i), Col: int(p.current), Value: e.value})
		}
		if repeated {
			p.warn("column %s has several entries in row %s; they are added", p.currentName, e.name)
		}
	}
	return nil
}

// countEntries checks the record's coefficients and counts them against the
// limit.
func (p *parser) countEntries() error {
	for _, e := range p.record.entries {
		if !fault.Finite(e.value) {
			return p.in.NumberError(e.text)
		}
	}
	p.count += int64(len(p.record.entries))
	return p.in.CheckEntries(p.count, "entries")
}

// selectColumn makes the named column current. An empty name keeps the one
// before.
func (p *parser) selectColumn(name []byte) error {
	if len(name) == 0 && p.current < 0 {
		return p.in.Errorf("the first entry names no column")
	}
	if len(name) == 0 || bytes.Equal(name, p.currentName) {
		return nil
	}
	p.currentName = append(p.currentName[:0], name...)
	var seen bool
	if p.current, seen = p.columnIndex[string(name)]; seen {
		p.warn("the entries of column %s do not stand together; they are joined, and added where they share a row", name)
		return nil
	}
	p.current = int32(len(p.columns))
	p.columnIndex[string(name)] = p.current
	p.columns = append(p.columns, column{upper: math.Inf(1), line: p.in.LineNumber(), marked: p.integer})
	p.problem.ColumnNames = append(p.problem.ColumnNames, textio.String(name))
	if p.integer {
		p.warn(relaxedInteger, name)
	}
	return p.in.CheckDimension(int64(len(p.columns)), "columns")
}

const relaxedInteger = "integer column %s is relaxed to a continuous one"

func isMarker(field []byte) bool {
	return len(field) == 8 && field[0] == '\'' && bytes.EqualFold(field, []byte("'MARKER'"))
}

func (p *parser) marker(kind []byte) error {
	switch string(bytes.ToUpper(bytes.Trim(kind, "'"))) {
	case "INTORG":
		p.integer = true
	case "INTEND":
		p.integer = false
	default:
		return p.in.Errorf("marker %s is not supported: only 'INTORG' and 'INTEND' are", textio.Quote(kind))
	}
	return nil
}

func (p *parser) findColumn(name []byte) (int32, bool) {
	j, ok := p.columnIndex[string(name)]
	if !ok {
		p.warn("column %s is not in COLUMNS; its entry is ignored", name)
	}
	return j, ok
}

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
	if !p.split(p.fixedBound, p.freeBound) {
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
	c, inf := &p.columns[j], math.Inf(1)
	code := upperCode(p.record.code)
	switch kind := string(code[:]); kind {
	case "LO", "LI", "UP", "UI", "FX", "SC", "SI":
		if err := p.setBound(c, e, kind[0] == 'L' || kind == "FX", kind[0] != 'L'); err != nil {
			return err
		}
		if kind[0] == 'S' {
			c.semi = true
			p.warn("semicontinuous column %s is relaxed to a continuous one", e.name)
		}
	case "FR":
		c.lower, c.lowerGiven, c.upper, c.upperGiven = -inf, true, inf, true
	case "MI":
		c.lower, c.lowerGiven = -inf, true
	case "PL":
		c.upper, c.upperGiven = inf, true
	case "BV":
		c.lower, c.lowerGiven, c.upper, c.upperGiven = 0, true, 1, true
	default:
		return p.in.Errorf("unknown bound type %s", textio.Quote(p.record.code))
	}
	if kind := string(code[:]); !c.marked && (kind == "LI" || kind == "UI" || kind == "BV") {
		c.marked = true
		p.warn(relaxedInteger, e.name)
	}
	return nil
}

func (p *parser) setBound(c *column, e entry, lower, upper bool) error {
	v := widen(e.value)
	if math.IsNaN(v) || lower && math.IsInf(v, 1) || upper && math.IsInf(v, -1) {
		return p.in.Errorf("no point can meet the bound %s on column %s: %w", textio.Quote(e.text), textio.Quote(e.name), fault.ErrNotFinite)
	}
	if lower && c.lowerNumber || upper && c.upperNumber {
		p.warn("column %s has several bounds on one side; the last is used", e.name)
	}
	if lower {
		c.lower, c.lowerGiven, c.lowerNumber = v, true, true
	}
	if upper {
		c.upper, c.upperGiven, c.upperNumber, c.line = v, true, true, p.in.LineNumber()
	}
	return nil
}

func (p *parser) finishColumns() {
	n, q := len(p.columns), p.problem
	q.Cost, q.Lower, q.Upper = make([]float64, n), make([]float64, n), make([]float64, n)
	for j, c := range p.columns {
		switch {
		case c.upper < 0 && !c.lowerGiven:
			c.lower = math.Inf(-1)
			p.warnAt(c.line, "column %s has a negative upper bound and no lower one, which is taken as -infinity", []byte(q.ColumnNames[j]))
		case c.marked && !c.lowerGiven && !c.upperGiven:
			c.upper = 1
			p.warnAt(c.line, "integer column %s has no bounds, and gets 0 and 1", []byte(q.ColumnNames[j]))
		}
		if c.semi {
			c.lower, c.upper = min(c.lower, 0), max(c.upper, 0)
		}
		q.Cost[j], q.Lower[j], q.Upper[j] = c.cost, c.lower, c.upper
	}
}
