package matrixmarket

import (
	"bytes"
	"io"
	"strings"

	"github.com/blocklu/blocklu/format"
	"github.com/blocklu/blocklu/format/internal/entries"
	"github.com/blocklu/blocklu/internal/textio"
)

// ReadOptions adjusts reading. The zero value is the default.
type ReadOptions struct {
	Limits format.Limits
}

// ReadFile reads the matrix in a file.
func ReadFile(path string, opts ReadOptions) (*File, error) {
	return textio.ReadFile(path, opts, Read)
}

// Read reads a matrix. Repeated entries are summed and zeros are dropped. Its
// errors are of type *format.Error.
func Read(r io.Reader, opts ReadOptions) (*File, error) {
	p := parser{in: textio.NewScanner(r, opts.Limits)}
	for _, part := range []func() error{p.banner, p.size, p.body, p.end} {
		if err := part(); err != nil {
			return nil, err
		}
	}
	return &p.file, nil
}

type parser struct {
	in                *textio.Scanner
	file              File
	rows, cols, count int // as declared
	list              *entries.List
}

var (
	arrays     = map[string]bool{"coordinate": false, "array": true}
	fields     = map[string]format.Field{"real": format.Real, "double": format.Real, "integer": format.Integer, "unsigned-integer": format.Integer, "pattern": format.Pattern}
	symmetries = map[string]format.Symmetry{"general": format.General, "symmetric": format.Symmetric, "hermitian": format.Symmetric, "skew-symmetric": format.Skew}
)

func (p *parser) banner() error {
	var words []string
	for len(words) == 0 {
		if !p.in.Scan() {
			return p.in.Truncated("the %%%%MatrixMarket banner")
		}
		const longest = 1 << 10 // far more than a banner needs
		line := bytes.TrimLeft(p.in.Line(), "% \t")
		words = strings.Fields(strings.ToLower(string(line[:min(len(line), longest)])))
	}
	switch {
	case words[0] != "matrixmarket":
		return p.in.Errorf("not a Matrix Market file: it starts with %s, not with %%%%MatrixMarket", textio.Quote(p.in.Line()))
	case len(words) != 5 || words[1] != "matrix":
		return p.in.Errorf("the banner must have the form \"%%%%MatrixMarket matrix coordinate real general\"")
	case words[3] == "complex":
		return p.in.Errorf("complex values are not supported")
	}
	var ok bool
	if p.file.Array, ok = arrays[words[2]]; !ok {
		return p.in.Errorf("unknown layout %s: want coordinate or array", textio.Quote([]byte(words[2])))
	}
	if p.file.Field, ok = fields[words[3]]; !ok {
		return p.in.Errorf("unknown field %s: want real, integer or pattern", textio.Quote([]byte(words[3])))
	}
	if p.file.Symmetry, ok = symmetries[words[4]]; !ok {
		return p.in.Errorf("unknown symmetry %s: want general, symmetric or skew-symmetric", textio.Quote([]byte(words[4])))
	}
	if p.file.Array && p.file.Field == format.Pattern {
		return p.in.Errorf("an array cannot be a pattern: it would hold nothing")
	}
	return nil
}

// next splits the next line that holds data, or returns nil at the end. Until
// the size is known, it keeps the comments that it passes.
func (p *parser) next() (field, rest []byte) {
	for p.in.Scan() {
		switch field, rest = textio.Field(p.in.Line()); {
		case len(field) == 0:
		case field[0] != '%':
			return field, rest
		case p.list == nil:
			_, comment, _ := bytes.Cut(p.in.Line(), []byte("%"))
			p.file.Comments = append(p.file.Comments, textio.String(comment))
		}
	}
	return nil, nil
}

// lineEnd refuses anything but a comment after the fields that were wanted.
func (p *parser) lineEnd(rest []byte, wanted string) error {
	if field, _ := textio.Field(rest); len(field) > 0 && field[0] != '%' {
		return p.in.Errorf("%s is one field too many: the banner calls for %s", textio.Quote(field), wanted)
	}
	return nil
}

func (p *parser) size() (err error) {
	field, rest := p.next()
	if field == nil {
		return p.in.Truncated("the line that gives the size")
	}
	numbers, wanted := make([]int64, 3), "rows, columns and the number of entries"
	if p.file.Array {
		numbers, wanted = numbers[:2], "rows and columns"
	}
	for k := range numbers {
		if k > 0 {
			field, rest = textio.Field(rest)
		}
		var ok bool
		if numbers[k], ok = textio.ParseInt(field); !ok {
			return p.in.Errorf("the size line %s must give %s, as integers between blanks", textio.Quote(p.in.Line()), wanted)
		}
	}
	if err := p.lineEnd(rest, wanted); err != nil {
		return err
	}
	rows, cols := numbers[0], numbers[1]
	if err := entries.CheckShape(p.in, rows, cols); err != nil {
		return err
	}
	count := rows * cols
	switch {
	case !p.file.Array:
		count = numbers[2]
	case p.file.Symmetry == format.Symmetric:
		count = rows * (rows + 1) / 2
	case p.file.Symmetry == format.Skew:
		count = rows * (rows - 1) / 2
	}
	p.rows, p.cols, p.count = int(rows), int(cols), int(count)
	p.list, err = entries.NewList(p.in, rows, cols, count, p.file.Symmetry)
	return err
}

func (p *parser) body() error {
	i, j := entries.FirstRow(0, p.file.Symmetry), 0 // of the next value of an array
	for k := range p.count {
		field, rest := p.next()
		var err error
		switch {
		case field == nil:
			err = p.in.Truncated("entry %d of %d", k+1, p.count)
		case p.file.Array:
			err = p.value(i, j, field, rest, "one value a line")
			if i++; i == p.rows {
				j++
				i = entries.FirstRow(j, p.file.Symmetry)
			}
		default:
			err = p.coordinate(field, rest)
		}
		if err != nil {
			return err
		}
	}
	return nil
}

func (p *parser) coordinate(field, rest []byte) error {
	i, err := p.index(field, "row", p.rows)
	if err != nil {
		return err
	}
	field, rest = textio.Field(rest)
	j, err := p.index(field, "column", p.cols)
	if err != nil {
		return err
	}
	if p.file.Field != format.Pattern {
		field, rest = textio.Field(rest)
		return p.value(i, j, field, rest, "a row, a column and one real value")
	}
	if err := p.lineEnd(rest, "a pattern, without values"); err != nil {
		return err
	}
	return p.list.Add(i, j, 1)
}

func (p *parser) index(field []byte, what string, n int) (int, error) {
	i, err := p.in.Int(field)
	if err != nil {
		return 0, err
	}
	return int(i - 1), entries.CheckIndex(p.in, what, i, n)
}

func (p *parser) value(i, j int, field, rest []byte, wanted string) error {
	v, err := p.in.Float(field)
	if err != nil {
		return err
	}
	if err := p.lineEnd(rest, wanted); err != nil {
		return err
	}
	return p.list.Add(i, j, v)
}

func (p *parser) end() (err error) {
	if field, _ := p.next(); field != nil {
		return p.in.Errorf("more entries than the %d that the size line calls for", p.count)
	}
	if err := p.in.Err(); err != nil {
		return err
	}
	p.file.Matrix, err = p.list.Matrix()
	return err
}
