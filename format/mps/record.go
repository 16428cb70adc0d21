package mps

import (
	"bytes"
	"slices"
	"unicode/utf8"

	"github.com/blocklu/blocklu/internal/textio"
)

// record is a data line taken apart, whichever form it had. Its slices point
// into the line.
type record struct {
	code    []byte // the type of a row, bound or basis entry
	lead    []byte // the row in ROWS, the column in COLUMNS, else the set; may be empty
	entries []entry
}

// entry is a name and the number after it, which a bound may lack.
type entry struct {
	name, text []byte
	value      float64
}

func (r *record) reset(code, lead []byte) { r.code, r.lead, r.entries = code, lead, r.entries[:0] }

// add appends an entry, and reports whether it has a name and a number.
func (r *record) add(name, number []byte) bool {
	v, ok := textio.ParseFloat(number)
	r.entries = append(r.entries, entry{name, number, v})
	return ok && len(name) > 0
}

func (r *record) equal(other *record) bool {
	return bytes.Equal(r.code, other.code) && bytes.Equal(r.lead, other.lead) &&
		slices.EqualFunc(r.entries, other.entries, func(a, b entry) bool { return bytes.Equal(a.name, b.name) && bytes.Equal(a.text, b.text) })
}

func (r *record) hasBlankInName() bool {
	found := hasBlank(r.lead)
	for _, e := range r.entries {
		found = found || hasBlank(e.name)
	}
	return found
}

func hasBlank(name []byte) bool { return bytes.IndexByte(name, ' ') >= 0 }

func startsComment(field []byte) bool { return len(field) > 0 && (field[0] == '$' || field[0] == '*') }

// card is the six fields of a line of the fixed form.
type card [6][]byte

// fixedColumns has the first column of each field and the one after its last,
// counted from 0. Numbers may spill into the gaps around them.
var fixedColumns = [6][2]int{{1, 3}, {4, 12}, {14, 22}, {23, 38}, {39, 47}, {48, 72}}

// cut splits a line at the columns of the fixed form, and reports whether the
// gaps are blank and accept takes the fields. Programs count columns in bytes or
// in characters, so both are tried.
func (c *card) cut(line []byte, accept func() bool) bool {
	if c.cutBy(line, func(text []byte, n int) int { return min(n, len(text)) }) && accept() {
		return true
	}
	return utf8.RuneCount(line) < len(line) && c.cutBy(line, runeBytes) && accept()
}

func runeBytes(text []byte, n int) (size int) {
	for ; n > 0 && size < len(text); n-- {
		_, width := utf8.DecodeRune(text[size:])
		size += width
	}
	return size
}

// cutBy takes a function that gives the length in bytes of n columns of text.
func (c *card) cutBy(line []byte, length func(text []byte, n int) int) bool {
	*c = card{}
	column := 0
	for k, span := range fixedColumns {
		gap := length(line, span[0]-column)
		if len(trim(line[:gap])) > 0 {
			return false
		}
		line, column = line[gap:], span[1]
		size := length(line, span[1]-span[0])
		if k == 3 && size < len(line) && line[size] != ' ' && !hasBlank(trim(line)) {
			size = len(line) // a long number that ends the line
		}
		if c[k], line = trim(line[:size]), line[size:]; bytes.IndexByte(c[k], '\t') >= 0 {
			return false
		}
	}
	// Columns 73 to 80 may hold a sequence number.
	return len(trim(line)) == 0 || len(line) <= 8 && len(c[5]) <= 13
}

func trim(text []byte) []byte {
	for len(text) > 0 && text[0] <= ' ' {
		text = text[1:]
	}
	for len(text) > 0 && text[len(text)-1] <= ' ' {
		text = text[:len(text)-1]
	}
	return text
}

// endsAt reports whether the fields from k on are empty or a comment.
func (c *card) endsAt(k int) bool {
	for _, field := range c[k:] {
		if len(field) > 0 {
			return startsComment(field)
		}
	}
	return true
}
