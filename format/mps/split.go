package mps

import (
	"bytes"

	"github.com/blocklu/blocklu/internal/textio"
)

func (p *parser) fixedRow() bool {
	c := &p.card
	p.record.reset(c[0], c[1])
	hasComment := len(p.fields) > 2 && startsComment(p.fields[2]) && hasBlank(c[1])
	return len(c[0]) > 0 && len(c[1]) > 0 && c.endsAt(2) && !hasComment
}

func (p *parser) freeRow() bool {
	f := p.fields
	if len(f) < 2 || len(f) > 2 && !startsComment(f[2]) {
		return false
	}
	p.record.reset(f[0], f[1])
	return true
}

// fixedEntries reads "[lead] name number [name number]".
func (p *parser) fixedEntries() bool {
	c, r := &p.card, &p.record
	r.reset(nil, c[1])
	if len(c[0]) > 0 || !r.add(c[2], c[3]) {
		return false
	}
	return c.endsAt(4) && !p.isName(c[4]) || r.add(c[4], c[5])
}

func (p *parser) freeEntries() bool {
	if p.freePairs(p.fields[0], p.fields[1:]) {
		return true
	}
	return (p.section == rhs || p.section == ranges || p.isName(p.fields[0])) && p.freePairs(nil, p.fields)
}

func (p *parser) freePairs(lead []byte, f [][]byte) bool {
	p.record.reset(nil, lead)
	for ; len(f) > 0; f = f[2:] {
		if len(p.record.entries) > 0 && startsComment(f[0]) && !p.isName(f[0]) {
			break
		}
		if len(f) < 2 || !p.record.add(f[0], f[1]) {
			return false
		}
	}
	return len(p.record.entries) > 0
}

// isName reports whether an entry of the current section may refer to field.
func (p *parser) isName(field []byte) (found bool) {
	if p.section == bounds || p.section.isQuadratic() {
		_, found = p.columnNames.FindAfter(field, p.previous)
	} else {
		found = p.lookUpRow(field) != unknownRow
	}
	return found
}

// fixedBound reads "type [set] column [number]".
func (p *parser) fixedBound() bool {
	c, r := &p.card, &p.record
	r.reset(c[0], c[1])
	if r.add(c[2], c[3]) {
		return len(c[0]) > 0 && c.endsAt(4)
	}
	return len(c[0]) > 0 && !needsValue(c[0]) && c.endsAt(3) && p.isName(c[2])
}

func (p *parser) freeBound() bool {
	code, f := p.fields[0], p.fields[1:]
	// The readings are tried with and without a set, first on known columns only.
	for _, mustKnow := range []bool{true, false} {
		for skip := min(1, len(f)-1); skip >= 0; skip-- {
			p.record.reset(code, nil)
			if skip == 1 {
				p.record.lead = f[0]
			}
			name, rest := f[skip], f[skip+1:]
			if len(rest) > 0 && !startsComment(rest[0]) {
				if !p.record.add(name, rest[0]) {
					continue
				}
				rest = rest[1:]
			} else if p.record.add(name, nil); needsValue(code) {
				continue
			}
			if (len(rest) == 0 || startsComment(rest[0])) && (!mustKnow || p.isName(name)) {
				return true
			}
		}
	}
	return false
}

// malformed explains a line that fits neither form.
func (p *parser) malformed(shape string) error {
	if hasBlank(p.fields[len(p.fields)-1]) { // the rest of a line that textio gave up on
		return p.in.Errorf("the line has more than a million fields: has the file lost its line ends?")
	}
	if code := upperCode(p.fields[0]); p.section == bounds && code[0] == 'S' && (code[1] == 'C' || code[1] == 'I') && p.isName(p.fields[len(p.fields)-1]) {
		return p.in.Errorf("the semicontinuous bound on column %s has no value: give its upper bound, or 1e30 for none", textio.Quote(p.fields[len(p.fields)-1]))
	}
	for _, field := range p.fields[1:] {
		if _, ok := textio.ParseFloat(bytes.ReplaceAll(field, []byte(","), nil)); ok && bytes.IndexByte(field, ',') >= 0 {
			return p.in.NumberError(field)
		}
	}
	if n := len(p.fields); (n == 3 || n == 5) && p.section != rows && p.section != bounds {
		for k := 2; k < n; k += 2 {
			if _, ok := textio.ParseFloat(p.fields[k]); !ok && p.isName(p.fields[k-1]) {
				return p.in.NumberError(p.fields[k])
			}
		}
	}
	err := p.in.Errorf("%s is not of the form %q", textio.Quote(bytes.Join(p.fields, []byte(" "))), shape)
	if !p.in.Scan() {
		return p.in.Truncated("this line is complete")
	}
	return err
}
