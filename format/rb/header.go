package rb

import (
	"bytes"
	"strings"
	"unicode/utf8"

	"github.com/blocklu/blocklu/format"
	"github.com/blocklu/blocklu/format/internal/entries"
	"github.com/blocklu/blocklu/internal/textio"
)

// The letters of the matrix type. In a file of field q the values are elsewhere.
var (
	fields     = map[byte]format.Field{'r': format.Real, 'i': format.Integer, 'p': format.Pattern, 'q': format.Pattern}
	symmetries = map[byte]format.Symmetry{'u': format.General, 'r': format.General, 's': format.Symmetric, 'h': format.Symmetric, 'z': format.Skew}
)

// integers returns the fields of a line, or nil if one is not an integer.
func integers(line []byte) (all []int64) {
	for _, field := range textio.AppendFields(nil, line) {
		v, ok := textio.ParseInt(field)
		if !ok {
			return nil
		}
		all = append(all, v)
	}
	return all
}

// header reads the title, which may be blank, the counts of lines and the type.
// Of the counts only that of the right-hand sides matters.
func (p *parser) header() error {
	var counts []int64
	for seen := range 3 {
		line := p.next()
		switch numbers := integers(line); {
		case line == nil:
			return p.in.Truncated("the end of a Rutherford-Boeing header")
		case counts != nil && numbers == nil:
			p.hasRHS = len(counts) == 5 && counts[4] > 0
			return p.matrixType(line)
		case len(numbers) == 4 || len(numbers) == 5:
			counts = numbers
		case seen > 0:
			return p.in.Errorf("not a Rutherford-Boeing file: %s follows the title, and not four or five counts of lines (a Matrix Market file starts with %%%%MatrixMarket)", textio.Quote(line))
		}
		if seen == 0 && counts == nil {
			p.title(line)
		}
	}
	return p.in.Errorf("not a Rutherford-Boeing file: the third line must start with a matrix type, such as rua")
}

func (p *parser) title(line []byte) {
	cut := min(dataColumns, len(line))
	for utf8.Valid(line) && !utf8.Valid(line[:cut]) {
		cut++
	}
	p.file.Title = strings.TrimSpace(textio.String(line[:cut]))
	p.file.Key = strings.TrimSpace(textio.String(line[cut:]))
}

func (p *parser) matrixType(line []byte) (err error) {
	word, rest := textio.Field(line)
	kind, size := bytes.ToLower(word), integers(rest)
	if len(kind) != 3 || len(size) < 3 || len(size) > 4 {
		return p.in.Errorf("not a Rutherford-Boeing file: %s is not a matrix type followed by rows, columns and entries", textio.Quote(line))
	}
	field, knownField := fields[kind[0]]
	symmetry, knownSymmetry := symmetries[kind[1]]
	switch {
	case kind[0] == 'c' && knownSymmetry:
		return p.in.Errorf("type %s: complex values are not supported", textio.Quote(word))
	case knownField && knownSymmetry && kind[2] == 'e':
		return p.in.Errorf("type %s: unassembled finite-element matrices are not supported", textio.Quote(word))
	case !knownField || !knownSymmetry || kind[2] != 'a':
		return p.in.Errorf("unknown matrix type %s", textio.Quote(word))
	}
	p.file.Field, p.file.Symmetry = field, symmetry
	p.rows, p.cols, p.count = int(size[0]), int(size[1]), int(size[2])
	p.list, err = entries.NewList(p.in, size[0], size[1], size[2], symmetry)
	return err
}

// formats reads the line of Fortran formats, and skips the one that describes
// the right-hand sides.
func (p *parser) formats() error {
	line := p.next()
	if line == nil {
		return p.in.Truncated("the line of Fortran formats")
	}
	need := 3
	if p.file.Field == format.Pattern {
		need = 2
	}
	groups := parenthesized(line, need)
	if len(groups) < need {
		return p.in.Errorf("%s does not hold %d Fortran formats in parentheses", textio.Quote(line), need)
	}
	for k, text := range groups[:need] {
		l, ok := parseLayout(string(text))
		if !ok || k < 2 && l.letter != 'I' {
			return p.in.Errorf("unsupported Fortran format %s: want one such as (16I5), or (1P,4E20.12) for values", textio.Quote(text))
		}
		p.layouts = append(p.layouts, l)
	}
	if p.hasRHS && p.next() == nil {
		return p.in.Truncated("the line that describes the right-hand sides")
	}
	return nil
}

// parenthesized returns up to most of the outermost groups in parentheses.
func parenthesized(line []byte, most int) (groups [][]byte) {
	depth, start := 0, 0
	for i, c := range line {
		if c == '(' {
			if depth++; depth == 1 {
				start = i
			}
		} else if c == ')' && depth > 0 {
			if depth--; depth == 0 && len(groups) < most {
				groups = append(groups, line[start:i+1])
			}
		}
	}
	return groups
}
