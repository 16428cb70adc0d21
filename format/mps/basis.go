package mps

import (
	"bytes"
	"fmt"
	"io"
	"math"
	"slices"

	"github.com/blocklu/blocklu/internal/textio"
	"github.com/blocklu/blocklu/model"
)

// The standard format has no version, so ours stands in a comment.
const basisMark, basisVersion = "* blocklu basis", "1"

// WriteBasis writes a basis of p as an MPS basis file. The basis must have as
// many basic columns as nonbasic rows. The format has no word for a nonbasic row
// that is off its bounds; such a row is written as if at its lower one.
func WriteBasis(w io.Writer, p *model.Problem, b model.Basis, opts WriteOptions) error {
	out, err := newWriter(w, p, opts)
	if err != nil {
		return err
	}
	if err := b.Validate(p); err != nil {
		return err
	}
	var nonbasic []int
	for i, s := range b.Rows {
		if s != model.Basic {
			nonbasic = append(nonbasic, i)
		}
	}
	basic := slices.DeleteFunc(slices.Clone(b.Columns), func(s model.BasisStatus) bool { return s != model.Basic })
	if len(basic) != len(nonbasic) {
		return fmt.Errorf("mps: a basis file cannot pair %d basic columns with %d nonbasic rows", len(basic), len(nonbasic))
	}
	out.title()
	fmt.Fprintln(out.w, basisMark, basisVersion)
	for j, name := range out.names.columns {
		switch b.Columns[j] {
		case model.Basic:
			code, i := "XL", nonbasic[0]
			if nonbasic = nonbasic[1:]; b.Rows[i] == model.AtUpper {
				code = "XU"
			}
			out.card(code, name, out.names.rows[i], "")
		case model.AtUpper:
			out.card("UL", name, "_dummy_", "") // Clp skips a line without a second name
		case model.Superbasic:
			out.card("SB", name, "", "")
		}
	}
	return out.end()
}

// ReadBasis reads an MPS basis file for p. Rows that it does not name are basic
// and such columns nonbasic. Whatever would stand at a bound that p lacks is put
// at the other one, or is Free. Errors in the file are of type *format.Error.
func ReadBasis(r io.Reader, p *model.Problem, opts ReadOptions) (model.Basis, error) {
	if err := p.Validate(); err != nil {
		return model.Basis{}, err
	}
	m, n := p.Dims()
	all := problemNames(p, false)
	b := basisParser{
		in:   textio.NewScanner(r, opts.Limits),
		rows: indexOf(all.rows), columns: indexOf(all.columns),
		basis: model.Basis{Columns: make([]model.BasisStatus, n), Rows: slices.Repeat([]model.BasisStatus{model.Basic}, m)},
	}
	if len(b.rows) < m || len(b.columns) < n {
		return model.Basis{}, fmt.Errorf("mps: a basis file needs distinct names, but the problem repeats some")
	}
	if err := b.parse(); err != nil {
		return model.Basis{}, err
	}
	settle(b.basis.Columns, p.Bounds)
	settle(b.basis.Rows, p.RowBounds)
	return b.basis, nil
}

func settle(places []model.BasisStatus, bounds func(int) (lower, upper float64)) {
	for k, s := range places {
		switch lower, upper := bounds(k); {
		case s != model.AtLower && s != model.AtUpper:
		case math.IsInf(lower, -1) && math.IsInf(upper, 1):
			places[k] = model.Free
		case math.IsInf(lower, -1):
			places[k] = model.AtUpper
		case math.IsInf(upper, 1):
			places[k] = model.AtLower
		}
	}
}

type basisParser struct {
	in            *textio.Scanner
	rows, columns map[string]int
	basis         model.Basis
}

func (b *basisParser) parse() error {
	var fields [][]byte
	for b.in.Scan() {
		switch fields = b.in.Fields(fields); {
		case len(fields) == 4 && bytes.HasPrefix(b.in.Line(), []byte(basisMark+" ")) && string(fields[3]) != basisVersion:
			return b.in.Errorf("the file has version %s, and only version %s is known", textio.Quote(fields[3]), basisVersion)
		case len(fields) == 0 || fields[0][0] == '*' || bytes.EqualFold(fields[0], []byte("NAME")):
		case bytes.EqualFold(fields[0], []byte("ENDATA")):
			return b.in.Finish()
		default:
			if err := b.entry(fields); err != nil {
				return err
			}
		}
	}
	return b.in.Truncated("ENDATA")
}

// columnPlaces gives the place of the column that each type of entry names.
var columnPlaces = map[string]model.BasisStatus{
	"XL": model.Basic, "XU": model.Basic, "BS": model.Basic, "LL": model.AtLower, "UL": model.AtUpper, "SB": model.Superbasic,
}

// entry reads "type column [row]", and ignores any values after that.
func (b *basisParser) entry(fields [][]byte) error {
	code := string(bytes.ToUpper(fields[0]))
	place, ok := columnPlaces[code]
	if !ok {
		return b.in.Errorf("%s is not XU, XL, UL, LL, BS or SB: is this a basis file?", textio.Quote(fields[0]))
	}
	fields = append(fields, nil, nil)
	column, row, paired := fields[1], fields[2], code[0] == 'X'
	var c card
	known := func() bool {
		_, knownColumn := b.columns[textio.String(c[1])]
		_, knownRow := b.rows[textio.String(c[2])]
		return len(c[0]) == 2 && knownColumn && (knownRow || !paired)
	}
	if c.cut(b.in.Line(), known) {
		column, row = c[1], c[2]
	}
	j, ok := b.columns[textio.String(column)]
	if !ok {
		return b.in.Errorf("the problem has no column %s", textio.Quote(column))
	}
	if b.basis.Columns[j] != model.AtLower {
		return b.in.Errorf("column %s is placed twice", textio.Quote(column))
	}
	b.basis.Columns[j] = place
	if !paired {
		return nil
	}
	switch i, ok := b.rows[textio.String(row)]; {
	case !ok:
		return b.in.Errorf("the problem has no row %s", textio.Quote(row))
	case b.basis.Rows[i] != model.Basic:
		return b.in.Errorf("row %s is placed twice", textio.Quote(row))
	case code == "XU":
		b.basis.Rows[i] = model.AtUpper
	default:
		b.basis.Rows[i] = model.AtLower
	}
	return nil
}
