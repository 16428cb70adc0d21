package mps

import (
	"bufio"
	"bytes"
	"fmt"
	"io"
	"math"
	"strconv"
	"strings"

	"github.com/blocklu/blocklu/internal/textio"
	"github.com/blocklu/blocklu/model"
)

// WriteOptions adjusts writing. The zero value keeps all names and writes every
// number exactly. The result is free MPS, laid out in the fixed columns as far
// as its names and numbers fit them.
type WriteOptions struct {
	// Fixed asks for the strict fixed form: numbers are rounded to 12
	// characters, and a name of more than 8 is an error.
	Fixed bool
	// Rename writes R0, R1, … and C0, C1, … in place of the problem's names.
	Rename bool
	// Minimize writes a maximization as the minimization of the negated objective,
	// for programs that do not honour OBJSENSE, such as Clp and GLPK. The optimal
	// point stays the same, and the objective and the duals change sign.
	Minimize bool
}

// WriteFile writes a problem to a file, whole or not at all. A path that ends
// in ".gz" is compressed.
func WriteFile(path string, p *model.Problem, opts WriteOptions) error {
	return textio.WriteFile(path, func(w io.Writer) error { return Write(w, p, opts) })
}

// Write writes a problem, with a QUADOBJ section if it is quadratic. It writes
// nothing if the problem is invalid or the format cannot hold it.
//
// The format gives a two-sided row as one bound and a width. Where no width
// leads exactly from one bound to the other, the bound of larger magnitude
// reads back with a rounding error.
func Write(w io.Writer, p *model.Problem, opts WriteOptions) error {
	out, err := newWriter(w, p, opts)
	if err != nil {
		return err
	}
	rows := make([]row, len(p.RowLower))
	for i := range rows {
		lower, upper := p.RowBounds(i)
		if lower > upper || upper-lower >= model.Infinity && !math.IsInf(upper-lower, 0) {
			return fmt.Errorf("mps: no range expresses the bounds %g and %g of row %q", lower, upper, p.RowName(i))
		}
		rows[i] = rowBetween(lower, upper)
	}
	out.title()
	if p.Sense == model.Maximize && opts.Minimize {
		out.sign = -1
		out.w.WriteString("* The objective is negated, and so is its optimal value.\n")
	} else if p.Sense == model.Maximize {
		out.w.WriteString("OBJSENSE\n    MAX\n")
	}
	out.rowSection(rows)
	out.columnSection()
	out.sideSections(rows)
	out.boundSection()
	out.quadraticSection()
	return out.end()
}

// rowBetween is the inverse of row.bounds.
func rowBetween(lower, upper float64) row {
	switch {
	case lower == upper:
		return row{kind: 'E', rhs: lower}
	case math.IsInf(lower, -1):
		return row{kind: 'L', rhs: upper}
	case math.IsInf(upper, 1):
		return row{kind: 'G', rhs: lower}
	}
	r := row{kind: 'G', rhs: lower, hasWidth: true}
	if math.Abs(upper) < math.Abs(lower) {
		r.kind, r.rhs = 'L', upper
	}
	width := upper - lower
	for _, r.width = range [...]float64{width, math.Nextafter(width, 0), math.Nextafter(width, math.MaxFloat64)} {
		if l, u := r.bounds(); l == lower && u == upper {
			return r
		}
	}
	r.width = width
	return r
}

type writer struct {
	w       *bufio.Writer // keeps its first error for end
	problem *model.Problem
	names   names
	fixed   bool
	sign    float64 // multiplies the objective
	pending string  // a section that is opened by its first line
	line    []byte
}

func newWriter(w io.Writer, p *model.Problem, opts WriteOptions) (*writer, error) {
	if err := p.Validate(); err != nil {
		return nil, err
	}
	out := &writer{w: bufio.NewWriter(w), problem: p, names: problemNames(p, opts.Rename), fixed: opts.Fixed, sign: 1}
	return out, out.names.check(opts.Fixed)
}

func (o *writer) title() {
	words := strings.FieldsFunc(strings.ToValidUTF8(o.problem.Name, "?"), isControl)
	fmt.Fprintln(o.w, strings.TrimRight("NAME          "+strings.Join(words, " "), " "))
}

func (o *writer) end() error {
	o.w.WriteString("ENDATA\n")
	return o.w.Flush()
}

// card writes a data line of up to four fields.
func (o *writer) card(code, first, second, number string) {
	o.line = append(o.line[:0], o.pending...)
	o.line = fmt.Appendf(o.line, " %-2s %-8s  %-8s  %12s", code, first, second, number)
	o.w.Write(bytes.TrimRight(o.line, " "))
	o.w.WriteByte('\n')
	o.pending = ""
}

var shortExponent = strings.NewReplacer("e+0", "e", "e+", "e", "e-0", "e-")

func (o *writer) number(v float64) string {
	const width = 12
	if math.IsInf(v, 0) {
		v = math.Copysign(1e30, v)
	}
	text := strconv.FormatFloat(v, 'g', -1, 64)
	for digits := width; o.fixed && len(text) > width; digits-- {
		text = shortExponent.Replace(strconv.FormatFloat(v, 'g', digits, 64))
	}
	return text
}

func (o *writer) rowSection(rows []row) {
	o.pending = "ROWS\n"
	o.card("N", o.names.objective, "", "")
	for i, r := range rows {
		o.card(string(r.kind), o.names.rows[i], "", "")
	}
}

func (o *writer) columnSection() {
	o.w.WriteString("COLUMNS\n")
	for j, name := range o.names.columns {
		c, isInteger := o.problem.Column(j), o.problem.IsInteger(j)
		if isInteger && (j == 0 || !o.problem.IsInteger(j-1)) {
			o.marker("INTORG")
		}
		if cost := o.problem.Cost[j]; cost != 0 || len(c.Index) == 0 {
			o.card("", name, o.names.objective, o.number(o.sign*cost+0)) // never −0
		}
		for k, i := range c.Index {
			o.card("", name, o.names.rows[i], o.number(c.Value[k]))
		}
		if isInteger && !o.problem.IsInteger(j+1) {
			o.marker("INTEND")
		}
	}
}

func (o *writer) marker(kind string) {
	fmt.Fprintf(o.w, "    MARKER    'MARKER'                 '%s'\n", kind)
}

func (o *writer) sideSections(rows []row) {
	o.w.WriteString("RHS\n")
	if o.problem.Offset != 0 {
		o.card("", "RHS", o.names.objective, o.number(-o.sign*o.problem.Offset))
	}
	for i, r := range rows {
		if r.rhs != 0 {
			o.card("", "RHS", o.names.rows[i], o.number(r.rhs))
		}
	}
	o.pending = "RANGES\n"
	for i, r := range rows {
		if r.hasWidth {
			o.card("", "RNG", o.names.rows[i], o.number(r.width))
		}
	}
}

func (o *writer) boundSection() {
	o.pending = "BOUNDS\n"
	for j, name := range o.names.columns {
		lower, upper := o.problem.Bounds(j)
		switch {
		case lower == upper:
			o.card("FX", "BND", name, o.number(lower))
			continue
		case math.IsInf(lower, -1) && math.IsInf(upper, 1):
			o.card("FR", "BND", name, "")
			continue
		case math.IsInf(lower, -1):
			o.card("MI", "BND", name, "")
		case lower != 0 || upper < 0:
			o.card("LO", "BND", name, o.number(lower))
		}
		if !math.IsInf(upper, 1) {
			o.card("UP", "BND", name, o.number(upper))
		} else if o.problem.IsInteger(j) {
			o.card("PL", "BND", name, "") // or readers would take 1
		}
	}
}

func (o *writer) quadraticSection() {
	if !o.problem.IsQuadratic() {
		return
	}
	o.pending = "QUADOBJ\n"
	o.problem.H.DoNonZero(func(i, j int, v float64) {
		if i >= j {
			o.card("", o.names.columns[j], o.names.columns[i], o.number(o.sign*v))
		}
	})
}
