package mps

import (
	"bytes"
	"math"

	"github.com/blocklu/blocklu/format"
	"github.com/blocklu/blocklu/format/internal/draft"
	"github.com/blocklu/blocklu/internal/fault"
	"github.com/blocklu/blocklu/internal/textio"
)

// column is what the parser knows of a column besides its cost and bounds.
type column struct {
	line                     int32 // of its latest upper bound, or else its first entry
	hasCost, marked, semi    bool
	lowerGiven, upperGiven   bool // by any type of bound
	lowerNumber, upperNumber bool // by a type that has a value
}

// shortLine returns the number of the current line, or 0 if it is too large.
func (p *parser) shortLine() int32 {
	if p.in.LineNumber() > math.MaxInt32 {
		return 0
	}
	return int32(p.in.LineNumber())
}

func (p *parser) columnLine() error {
	if n := len(p.fields); n >= 2 && isMarker(p.fields[n-2]) {
		return p.marker(p.fields[n-1])
	} else if n > 3 && isMarker(p.fields[1]) {
		return p.marker(p.fields[2])
	}
	if name := p.bareColumn(); name != nil {
		return p.selectColumn(name)
	}
	if !p.split(&entryLayout) {
		return p.malformed("column row value [row value]")
	}
	if err := p.selectColumn(p.record.lead); err != nil {
		return err
	}
	if err := p.countEntries(); err != nil {
		return err
	}
	for _, e := range p.record.entries {
		p.addEntry(p.findRow(e.name), e.value)
	}
	return nil
}

func (p *parser) addEntry(i int32, value float64) {
	if i >= 0 {
		p.entries.Add(i, p.current, value)
	} else if i == objectiveRow {
		if p.columns[p.current].hasCost {
			p.warnOfRepeat(i, p.current)
		}
		p.columns[p.current].hasCost = true
		p.problem.Cost[p.current] += value
	}
}

// endColumn is called after the last entry of the newest column.
func (p *parser) endColumn() { p.entries.SortLast(p.warnOfRepeat) }

func (p *parser) warnOfRepeat(i, j int32) {
	row := []byte(p.problem.ObjectiveName)
	if i != objectiveRow {
		row = p.rowNames.At(i)
	}
	p.evidence.oddities++
	p.warnAt(int(p.columns[j].line), "column %s has several entries in row %s; they are added", p.columnNames.At(j), row)
}

// bareColumn returns the name on a line that declares a column without entries.
// Where headers are indented too, a lone word is more likely a misspelt one.
func (p *parser) bareColumn() []byte {
	switch line, span := p.in.Line(), fixedColumns[1]; {
	case p.indentedHeaders:
	case len(p.fields) == 1:
		return p.fields[0]
	case p.evidence.blankAt > 0 && p.in.Offset(p.fields[0]) == span[0] && len(trim(line)) <= nameWidth && !p.freeEntries():
		return trim(line)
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
	if len(name) > 0 && !bytes.Equal(name, p.currentName) {
		p.changeColumn(name)
	}
	return p.in.CheckDimension(int64(len(p.columns)), "columns")
}

func (p *parser) changeColumn(name []byte) {
	p.currentName = append(p.currentName[:0], name...)
	var isNew bool
	if p.current, isNew = p.columnNames.Add(name); !isNew {
		p.warn("the entries of column %s do not stand together; they are joined, and added where they share a row", name)
		return
	}
	p.endColumn()
	p.entries.StartColumn()
	draft.Push(&p.columns, column{line: p.shortLine()})
	draft.Push(&p.problem.Cost, 0)
	if p.integer {
		p.markInteger(p.current)
	}
}

func (p *parser) markInteger(j int32) {
	if c := &p.columns[j]; !c.marked {
		c.marked = true
		p.warnings.Add(p.in, p.in.LineNumber(), format.Relaxed, draft.RelaxedInteger, p.columnNames.At(j))
	}
}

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
	j, ok := p.columnNames.FindAfter(name, p.previous)
	if p.previous = j; !ok {
		p.evidence.oddities++
		p.warn("column %s is not in COLUMNS; its entry is ignored", name)
	}
	return j, ok
}
