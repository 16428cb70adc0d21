package trace

import (
	"cmp"
	"io"

	"github.com/blocklu/blocklu/format"
	"github.com/blocklu/blocklu/internal/textio"
	"github.com/blocklu/blocklu/sparse"
)

// ReadOptions adjusts reading. The zero value is the default.
type ReadOptions struct {
	Limits format.Limits
}

// ReadFile reads the trace in a file.
func ReadFile(path string, opts ReadOptions) (*Trace, error) {
	return textio.ReadFile(path, opts, Read)
}

// Read reads a trace and checks that it is consistent. Its errors are of type
// *format.Error.
func Read(r io.Reader, opts ReadOptions) (*Trace, error) {
	p := parser{in: textio.NewScanner(r, opts.Limits)}
	for _, part := range []func() error{p.header, p.matrix, p.basis, p.pivotList, p.end} {
		if err := part(); err != nil {
			return nil, err
		}
	}
	return &p.trace, nil
}

type parser struct {
	in                           *textio.Scanner
	rows, cols, nonzeros, pivots int     // as declared
	start                        []int32 // of each column in entries
	entries                      sparse.Column
	book                         *book
	trace                        Trace
	fields                       [][]byte
}

// next returns the fields of the next line that is no comment, or nil.
func (p *parser) next() [][]byte {
	for p.in.Scan() {
		p.fields = p.in.Fields(p.fields)
		if len(p.fields) > 0 && p.fields[0][0] != '#' {
			return p.fields
		}
	}
	return nil
}

// record returns the values on the next line, which must start with key and,
// unless count is negative, have that many values.
func (p *parser) record(key string, count int) ([][]byte, error) {
	switch fields := p.next(); {
	case fields == nil:
		return nil, p.in.Truncated("the next %q line", key)
	case string(fields[0]) != key && key == "trace":
		return nil, p.in.Errorf("not a pivot trace: it starts with %s, not with \"trace %d\"", textio.Quote(fields[0]), version)
	case string(fields[0]) != key:
		return nil, p.in.Errorf("found %s where a %q line should be", textio.Quote(fields[0]), key)
	case count >= 0 && len(fields) != count+1:
		return nil, p.in.Errorf("a %q line has %d values, this one %d", key, count, len(fields)-1)
	default:
		return fields[1:], nil
	}
}

func (p *parser) integer(key string) (int64, error) {
	values, err := p.record(key, 1)
	if err != nil {
		return 0, err
	}
	return p.in.Int(values[0])
}

func (p *parser) header() error {
	if v, err := p.integer("trace"); err != nil {
		return err
	} else if v != version {
		return p.in.Errorf("trace version %d: only version %d is known", v, version)
	}
	for _, count := range []struct {
		key   string
		to    *int
		check func(int64, string) error
	}{
		{"rows", &p.rows, p.in.CheckDimension},
		{"columns", &p.cols, p.in.CheckDimension},
		{"nonzeros", &p.nonzeros, p.in.CheckEntries},
		{"pivots", &p.pivots, p.in.CheckEntries},
	} {
		n, err := p.integer(count.key)
		if err == nil {
			err = count.check(n, count.key)
		}
		if err != nil {
			return err
		}
		*count.to = int(n)
	}
	return p.in.CheckEntries(int64(p.rows)+int64(p.cols), "variables")
}

func (p *parser) column(all *sparse.Column) error {
	values, err := p.record("c", -1)
	if err != nil {
		return err
	}
	if len(values) == 0 {
		return p.in.Errorf("the column has no count")
	}
	count, err := p.in.Int(values[0])
	if err != nil {
		return err
	}
	// A column may have more numbers than a list of fields holds.
	pairs, numbers := p.in.Line()[p.in.Offset(values[0])+len(values[0]):], int64(0)
	for field, rest := textio.Field(pairs); len(field) > 0; field, rest = textio.Field(rest) {
		numbers++
	}
	if numbers != 2*count {
		return p.in.Errorf("the column declares %d pairs of row and value, but has %d numbers", count, numbers)
	}
	for range count {
		var row, value []byte
		row, pairs = textio.Field(pairs)
		value, pairs = textio.Field(pairs)
		i, err := p.in.Int(row)
		if err != nil {
			return err
		}
		if i < 0 || i >= int64(p.rows) {
			return p.in.Errorf("row %d is outside 0 to %d", i, p.rows-1)
		}
		v, err := p.in.Float(value)
		if err != nil {
			return err
		}
		all.Index, all.Value = append(all.Index, int32(i)), append(all.Value, v)
	}
	if len(all.Index) > p.nonzeros {
		return p.in.Errorf("more than the %d nonzeros that the header declares", p.nonzeros)
	}
	return nil
}

func (p *parser) matrix() error {
	p.start = []int32{0}
	for range p.cols {
		if err := p.column(&p.entries); err != nil {
			return err
		}
		p.start = append(p.start, int32(len(p.entries.Index)))
	}
	if len(p.entries.Index) != p.nonzeros {
		return p.in.Errorf("the columns have %d nonzeros, but the header declares %d", len(p.entries.Index), p.nonzeros)
	}
	return nil
}

func (p *parser) basis() error {
	p.book = newBook(p.rows + p.cols)
	for range p.rows {
		j, err := p.integer("b")
		if err != nil {
			return err
		}
		if err := p.book.add(j); err != nil {
			return p.in.Errorf("%w", err)
		}
		p.trace.Basis = append(p.trace.Basis, int(j))
	}
	return nil
}

func (p *parser) pivotList() error {
	for range p.pivots {
		values, err := p.record("p", 3)
		if err != nil {
			return err
		}
		enter, errEnter := p.in.Int(values[0])
		leave, errLeave := p.in.Int(values[1])
		alpha, errAlpha := p.in.Float(values[2])
		if err := cmp.Or(errEnter, errLeave, errAlpha); err != nil {
			return err
		}
		if _, err := p.book.exchange(enter, leave, alpha); err != nil {
			return p.in.Errorf("%w", err)
		}
		p.trace.Pivots = append(p.trace.Pivots, Pivot{int(enter), int(leave), alpha})
	}
	return nil
}

// end builds the matrix, now that the file has borne out its number of rows.
func (p *parser) end() (err error) {
	if fields := p.next(); fields != nil {
		return p.in.Errorf("found %s after the %d pivots that the header declares", textio.Quote(fields[0]), p.pivots)
	}
	if err := p.in.Err(); err != nil {
		return err
	}
	if p.trace.A, err = sparse.FromColumns(p.rows, p.cols, p.start, p.entries.Index, p.entries.Value); err != nil {
		return p.in.ErrorfAt(0, "%w", err)
	}
	return nil
}
