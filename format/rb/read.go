package rb

import (
	"bytes"
	"io"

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

// Read reads a matrix. Repeated entries are summed and zeros are dropped. The
// right-hand sides of a Harwell-Boeing file are skipped with a warning. Errors
// are of type *format.Error.
func Read(r io.Reader, opts ReadOptions) (*File, error) {
	p := parser{in: textio.NewScanner(r, opts.Limits)}
	for _, part := range []func() error{p.header, p.formats, p.pointers, p.indices, p.values, p.end} {
		if err := part(); err != nil {
			return nil, err
		}
	}
	return &p.file, nil
}

type parser struct {
	in   *textio.Scanner
	file File

	rows, cols, count int // as declared
	hasRHS            bool
	layouts           []layout // of the pointers, the indices and the values

	start, index []int32 // from 0
	col          int     // of the entry last added
	list         *entries.List
}

// next advances to the next line that is not blank, and returns it without its
// trailing blanks. It returns nil at the end.
func (p *parser) next() []byte {
	for p.in.Scan() {
		if line := bytes.TrimRightFunc(p.in.Line(), func(r rune) bool { return r <= ' ' }); len(line) > 0 {
			return line
		}
	}
	return nil
}

func (p *parser) warn(kind format.WarningKind, message string) {
	p.file.Warnings = append(p.file.Warnings, p.in.Warning(p.in.LineNumber(), kind, message))
}

func (p *parser) pointers() error {
	return p.section("column pointer", p.layouts[0], p.cols+1, func(j int, field []byte) error {
		v, err := p.in.Int(field)
		switch {
		case err != nil:
			return err
		case j == 0 && v != 1:
			return p.in.Errorf("the first column pointer is %d, not 1", v)
		case j > 0 && v-1 < int64(p.start[j-1]):
			return p.in.Errorf("column pointer %d is %d, less than the one before", j+1, v)
		case v-1 > int64(p.count) || j == p.cols && v-1 != int64(p.count):
			return p.in.Errorf("column pointer %d is %d, but the header declares %d entries", j+1, v, p.count)
		}
		p.start = append(p.start, int32(v-1))
		return nil
	})
}

func (p *parser) indices() error {
	return p.section("row index", p.layouts[1], p.count, func(k int, field []byte) error {
		i, err := p.in.Int(field)
		if err != nil {
			return err
		}
		if err := entries.CheckIndex(p.in, "row", i, p.rows); err != nil {
			return err
		}
		if p.index = append(p.index, int32(i-1)); p.file.Field == format.Pattern {
			return p.add(k, 1)
		}
		return nil
	})
}

func (p *parser) values() error {
	if p.file.Field == format.Pattern {
		return nil
	}
	l, warned := p.layouts[2], false
	return p.section("value", l, p.count, func(k int, field []byte) error {
		v, doubtful, err := l.number(p.in, field)
		if err != nil {
			return err
		}
		if doubtful && !warned {
			warned = true
			p.warn(format.Doubtful, textio.Quote(field)+" has no decimal point and is taken as written; Fortran would imply one")
		}
		return p.add(k, v)
	})
}

// add gives entry k its value.
func (p *parser) add(k int, value float64) error {
	for k >= int(p.start[p.col+1]) {
		p.col++
	}
	return p.list.Add(int(p.index[k]), p.col, value)
}

func (p *parser) end() (err error) {
	switch more := p.next() != nil; {
	case more && p.hasRHS:
		p.warn(format.Note, "the right-hand sides are not read")
	case more:
		p.warn(format.Doubtful, "the text after the matrix is not read")
	}
	if err := p.in.Finish(); err != nil {
		return err
	}
	p.file.Matrix, err = p.list.Matrix()
	return err
}
