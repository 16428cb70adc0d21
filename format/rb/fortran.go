package rb

import (
	"bytes"
	"cmp"
	"regexp"
	"strconv"
	"strings"

	"github.com/blocklu/blocklu/internal/fault"
	"github.com/blocklu/blocklu/internal/textio"
)

// layout is a Fortran format that repeats one edit descriptor.
type layout struct {
	perLine, width int
	letter         byte // I, E, D, F or G
	decimals       int
	scale          int // the k of kP
}

var layoutPattern = regexp.MustCompile(`^\((?:([+-]?\d{1,2})P,?)?(\d{0,4})\(?(?:(\d{1,2})X,)?(?:([+-]?\d{1,2})P,?)?` +
	`(I|E[SN]?|D|F|G)(\d{1,3})(?:\.(\d{1,3}))?(?:E\d)?\)?\)$`)

func parseLayout(text string) (l layout, ok bool) {
	m := layoutPattern.FindStringSubmatch(strings.ToUpper(strings.Join(strings.Fields(text), "")))
	if m == nil {
		return l, false
	}
	number := func(s string) int {
		n, _ := strconv.Atoi(s) // an absent part is 0
		return n
	}
	l = layout{number(cmp.Or(m[2], "1")), number(m[3]) + number(m[6]), m[5][0], number(m[7]), number(cmp.Or(m[4], m[1]))}
	return l, l.perLine > 0 && l.width > 0
}

// number converts a field as Fortran does: an exponent needs no letter, blanks
// inside count for nothing, a scale factor applies only without an exponent, and
// format F implies a missing decimal point. Under E, D and G a missing point is
// doubtful: only C programs write that, and they mean what they write.
func (l layout) number(in *textio.Scanner, field []byte) (v float64, doubtful bool, err error) {
	var space [48]byte
	text, point, exponent := space[:0], false, false
	for _, c := range field {
		switch {
		case c == ' ':
			continue
		case c == '.':
			point = true
		case c > '9':
			exponent = true
		case (c == '+' || c == '-') && len(text) > 0 && !exponent:
			text, exponent = append(text, 'e'), true
		}
		text = append(text, c)
	}
	if !exponent && l.letter != 'I' {
		shift := l.scale
		if !point && l.letter == 'F' {
			shift += l.decimals
		}
		text = strconv.AppendInt(append(text, 'e'), int64(-shift), 10)
	}
	v, ok := textio.ParseFloat(text)
	if !ok {
		return 0, false, in.NumberError(field)
	} else if !fault.Finite(v) {
		return 0, false, in.Errorf("%s: %w", textio.Quote(field), fault.ErrNotFinite)
	}
	asWritten := l.letter != 'I' && (l.letter != 'F' || exponent)
	return v, asWritten && !point && l.decimals > 0 && v != 0, nil
}

// section calls use with each of the count fields that start on the next line.
func (p *parser) section(what string, l layout, count int, use func(k int, field []byte) error) error {
	var fields [][]byte
	exact := true // every line so far was as wide as its format says
	for k := 0; k < count; k += len(fields) {
		line := p.next()
		if line == nil {
			return p.in.Truncated("%s %d of %d", what, k+1, count)
		}
		n := min(l.perLine, count-k)
		if fields = l.split(fields[:0], line, n); len(fields) != n {
			return p.in.Errorf("the format calls for %d fields of width %d from %s %d on, and the line does not have them", n, l.width, what, k+1)
		}
		if k+n == count && exact && l.cutShort(line, n, k > 0) {
			return p.in.Errorf("the file is truncated: %s %d is narrower than its format and the fields before it", what, count)
		}
		exact = exact && len(line) == n*l.width
		for i, field := range fields {
			if err := use(k+i, field); err != nil {
				return err
			}
		}
	}
	return nil
}

// split returns the n fields of a line, or another number if it has not n.
// Blanks decide where they give n fields, since some writers do not keep to the
// widths they declare. Otherwise fields touch, and the widths decide.
func (l layout) split(fields [][]byte, line []byte, n int) [][]byte {
	if fields = textio.AppendFields(fields, line); len(fields) == n && !brokenExponent(fields) {
		return fields
	}
	fields = fields[:0]
	end := n * l.width
	if len(line) < end || len(line) > max(end, cardColumns) ||
		end < dataColumns && len(bytes.TrimSpace(line[end:min(len(line), dataColumns)])) > 0 {
		return fields
	}
	for at := 0; at < end; at += l.width {
		field := bytes.TrimSpace(line[at : at+l.width])
		if len(field) == 0 || bytes.IndexByte(field, ' ') >= 0 && !brokenExponent(textio.AppendFields(nil, field)[:1]) {
			break
		}
		fields = append(fields, field)
	}
	return fields
}

// brokenExponent reports whether a field ends in an exponent letter, as the
// first half of 1.5E 03 does.
func brokenExponent(fields [][]byte) bool {
	for _, f := range fields {
		if last := f[len(f)-1] | 0x20; last == 'e' || last == 'd' {
			return true
		}
	}
	return false
}

// cutShort reports whether the last of n fields stops before its last column,
// though the fields before it, on this line or on earlier ones, are aligned.
func (l layout) cutShort(line []byte, n int, earlierLines bool) bool {
	start := (n - 1) * l.width
	if l.letter == 'G' || len(line) >= n*l.width || len(line) <= start {
		return false
	}
	if n == 1 {
		return earlierLines && (l.letter != 'I' || line[0] == ' ')
	}
	return line[start-1] > ' ' && line[start] == ' '
}
