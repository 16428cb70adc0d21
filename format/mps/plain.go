package mps

import (
	"math/bits"

	"github.com/blocklu/blocklu/internal/fault"
	"github.com/blocklu/blocklu/internal/textio"
)

// Most of a large file is plain lines of COLUMNS: a column, then one or two declared
// rows with finite values. This file reads those in a loop of their own. Whatever
// else it meets it leaves untouched, for the general way.

// entryFields has the bytes of each field that a line of COLUMNS uses in the fixed
// form, and entryBytes those of all five.
var entryFields, entryBytes = func() (fields [5]textio.Mask, all textio.Mask) {
	for k, span := range fixedColumns[1:] {
		fields[k] = 1<<span[1] - 1<<span[0]
		all |= fields[k]
	}
	return fields, all
}()

// isAligned is freeWillDo's test of the columns, for a line of 3 or 5 fields.
func isAligned(m textio.Mask, count int) bool {
	f := &entryFields
	return m&^entryBytes == 0 && m&f[0] != 0 && m&f[1] != 0 && m&f[2] != 0 && (count == 3 || m&f[3] != 0 && m&f[4] != 0)
}

// plainLines reads short plain lines for as long as they come.
func (p *parser) plainLines() {
	isFree := p.evidence.isFree()
	for {
		line, m := p.in.PeekShort()
		count := bits.OnesCount64(uint64(m.Starts()))
		if count != 3 && count != 5 || !isFree && !isAligned(m, count) {
			return
		}
		var fields [5][]byte
		for k := range count {
			var begin, end int
			begin, end, m = m.Cut()
			fields[k] = line[begin:end]
		}
		var e plainEntries
		if !p.parsePlain(&e, fields[:count]) {
			return
		}
		p.in.SkipShort(line)
		p.addPlain(fields[0], &e)
	}
}

// plainLine reads the current line if it is plain, however long it is.
func (p *parser) plainLine() bool {
	var e plainEntries
	if n := len(p.fields); n != 3 && n != 5 || !p.freeWillDo(entryLayout.first) || !p.parsePlain(&e, p.fields) {
		return false
	}
	p.addPlain(p.fields[0], &e)
	return true
}

type plainEntries struct {
	count  int
	rows   [2]int32
	values [2]float64
}

func (p *parser) parsePlain(e *plainEntries, f [][]byte) bool {
	if f[0][0] == '*' || f[1][0] == '\'' || p.count+2 > int64(p.limits.Entries) || len(p.columns) >= p.limits.Dimension {
		return false // a comment, a marker, or close to a limit
	}
	e.count = len(f) / 2
	for k := range e.count {
		row := p.lookUpRow(f[2*k+1])
		value, ok := textio.ParseFloat(f[2*k+2])
		if !ok || !fault.Finite(value) || row == unknownRow {
			return false
		}
		e.rows[k], e.values[k] = row, value
	}
	return true
}

func (p *parser) addPlain(column []byte, e *plainEntries) {
	if string(column) != string(p.currentName) {
		p.changeColumn(column)
	}
	for k := range e.count {
		p.addEntry(e.rows[k], e.values[k])
	}
	p.count += int64(e.count)
}

// plainBound is split for the usual line of BOUNDS: a type, a set, a declared column
// and a number.
func (p *parser) plainBound() bool {
	f := p.fields
	if len(f) != 4 || !p.freeWillDo(boundLayout.first) {
		return false
	}
	j, known := p.columnNames.FindAfter(f[2], p.previous)
	if p.record.reset(f[0], f[1]); !known {
		return false
	}
	p.previous = j
	return p.record.add(f[2], f[3])
}
