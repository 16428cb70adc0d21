package cplexlp

import (
	"bufio"
	"cmp"
	"fmt"
	"io"
	"math"
	"strconv"
	"strings"
	"unicode"

	"github.com/blocklu/blocklu/internal/fault"
	"github.com/blocklu/blocklu/internal/textio"
	"github.com/blocklu/blocklu/model"
	"github.com/blocklu/blocklu/sparse"
)

// WriteOptions adjusts writing. The zero value keeps all names and the sense.
type WriteOptions struct {
	// Rename replaces each name that the format cannot hold, such as "1st" or
	// "a-b", by a similar one: "_1st", "a_b". Otherwise such a name is an error.
	Rename bool
	// Minimize writes a maximization as the minimization of the negated objective.
	Minimize bool
}

// WriteFile writes a problem to a file, whole or not at all. A path that ends
// in ".gz" is compressed.
func WriteFile(path string, p *model.Problem, opts WriteOptions) error {
	return textio.WriteFile(path, func(w io.Writer) error { return Write(w, p, opts) })
}

// Write writes a problem, with numbers that read back exactly and columns that read
// back in their order. It writes nothing if the problem is invalid or the format
// cannot hold it.
//
// A row with two bounds, or none, is written as an equation with a further column,
// and a constant in the objective as a fixed column, because programs agree on no
// other way. Read removes those columns again.
func Write(w io.Writer, p *model.Problem, opts WriteOptions) (err error) {
	if err := p.Validate(); err != nil {
		return err
	}
	m, n := p.Dims()
	o := &writer{w: bufio.NewWriter(w), problem: p, sign: 1}
	if o.columnNames, err = writableNames("column", n, p.ColumnName, opts.Rename); err != nil {
		return err
	}
	if o.rowNames, err = writableNames("row", m, p.RowName, opts.Rename); err != nil {
		return err
	}
	objective, err := writableNames("objective", 1, func(int) string { return cmp.Or(p.ObjectiveName, "obj") }, opts.Rename)
	if err != nil {
		return err
	}
	if p.IsQuadratic() {
		p.H.DoNonZero(func(i, j int, v float64) {
			if !fault.Finite(2 * v) {
				err = fmt.Errorf("cplexlp: H(%d, %d) = %g is too large to double, as the format needs", i, j, v)
			}
		})
	}
	if err != nil {
		return err
	}
	if p.A != nil {
		o.rows = p.A.Transpose()
	}
	o.objective(objective[0], opts.Minimize)
	o.constraints()
	o.bounds()
	o.integers()
	o.w.WriteString("End\n")
	return o.w.Flush()
}

type writer struct {
	w                     *bufio.Writer // keeps its first error for Flush
	problem               *model.Problem
	rows                  *sparse.Matrix // Aᵀ, or nil
	rowNames, columnNames []string
	sign                  float64 // multiplies the objective

	pending string // a section that is opened by its first line
	width   int    // of the current line
	isFirst bool   // no term of the current sum has been written
}

func (o *writer) row(i int) sparse.Column {
	if o.rows == nil {
		return sparse.Column{}
	}
	return o.rows.Column(i)
}

// put writes a blank and some words, on a new line if they would pass the margin.
func (o *writer) put(words ...string) {
	const margin, indent = 79, "   "
	length := 0
	for _, w := range words {
		length += 1 + len(w)
	}
	if o.w.WriteString(o.pending); o.width > 0 && o.width+length > margin {
		o.w.WriteString("\n" + indent)
		o.width = len(indent)
	}
	for _, w := range words {
		o.w.WriteByte(' ')
		o.w.WriteString(w)
	}
	o.pending, o.width = "", o.width+length
}

func (o *writer) endLine() {
	o.w.WriteByte('\n')
	o.width = 0
}

func text(v float64) string { return strconv.FormatFloat(v+0, 'g', -1, 64) } // never −0

func boundText(v float64) string {
	if math.IsInf(v, 0) {
		return strings.ToLower(text(v))
	}
	return text(v)
}

func (o *writer) startSum(words ...string) {
	o.put(words...)
	o.isFirst = true
}

// term writes a coefficient and its factors, of which a constant has none.
func (o *writer) term(coefficient float64, factors ...string) {
	words := make([]string, 0, 5)
	if coefficient < 0 {
		words = append(words, "-")
	} else if !o.isFirst {
		words = append(words, "+")
	}
	if size := math.Abs(coefficient); size != 1 || len(factors) == 0 {
		words = append(words, text(size))
	}
	o.put(append(words, factors...)...)
	o.isFirst = false
}

func (o *writer) objective(name string, alwaysMinimize bool) {
	p := o.problem
	if title := strings.FieldsFunc(strings.ToValidUTF8(p.Name, "?"), unicode.IsControl); len(title) > 0 {
		fmt.Fprintln(o.w, `\ Problem:`, strings.Join(title, " "))
	}
	if o.pending = "Minimize\n"; p.Sense == model.Maximize && alwaysMinimize {
		o.sign, o.pending = -1, "\\ The objective is negated, and so is its optimal value.\nMinimize\n"
	} else if p.Sense == model.Maximize {
		o.pending = "Maximize\n"
	}
	o.startSum(name + ":")
	listAll := !o.columnsComeInOrder()
	for j, cost := range p.Cost {
		if cost != 0 || listAll {
			o.term(o.sign*cost, o.columnNames[j])
		}
	}
	if p.IsQuadratic() {
		o.startSum("+", "[")
		p.H.DoNonZero(func(i, j int, v float64) {
			if i == j {
				o.term(o.sign*v, o.columnNames[j], "^", "2")
			} else if i > j {
				o.term(2*o.sign*v, o.columnNames[j], "*", o.columnNames[i])
			}
		})
		o.put("]", "/", "2")
	}
	if p.Offset != 0 {
		o.term(o.sign*p.Offset, constantName)
	}
	o.endLine()
}

// columnsComeInOrder reports whether the nonzeros alone name all the columns, and
// in their order. If not, the objective lists the columns without a cost too.
func (o *writer) columnsComeInOrder() bool {
	p, seen, inOrder := o.problem, 0, true
	see := func(j int) {
		inOrder = inOrder && j <= seen
		seen = max(seen, j+1)
	}
	for j, cost := range p.Cost {
		if cost != 0 {
			see(j)
		}
	}
	if seen == 0 || p.IsQuadratic() { // GLPK wants a term
		return seen == len(p.Cost) && inOrder
	}
	for i := range p.RowLower {
		for _, j := range o.row(i).Index {
			see(int(j))
		}
	}
	return seen == len(p.Cost) && inOrder
}

// needsRange reports whether no single relation expresses the bounds of a row.
func needsRange(lower, upper float64) bool {
	return lower != upper && math.IsInf(lower, 0) == math.IsInf(upper, 0)
}

func rangeName(i int) string { return rangePrefix + strconv.Itoa(i+1) }

func (o *writer) constraints() {
	o.w.WriteString("Subject To\n")
	for i, name := range o.rowNames {
		o.startSum(name + ":")
		row := o.row(i)
		for k, j := range row.Index {
			o.term(row.Value[k], o.columnNames[j])
		}
		if o.isFirst {
			o.term(0, o.columnNames[:min(1, len(o.columnNames))]...)
		}
		switch lower, upper := o.problem.RowBounds(i); {
		case needsRange(lower, upper):
			o.term(-1, rangeName(i))
			o.put("=", "0")
		case lower == upper:
			o.put("=", text(lower))
		case math.IsInf(lower, 0):
			o.put("<=", text(upper))
		default:
			o.put(">=", text(lower))
		}
		o.endLine()
	}
}

func (o *writer) bounds() {
	o.pending = "Bounds\n"
	for j, name := range o.columnNames {
		lower, upper := o.problem.Bounds(j)
		o.bound(name, lower, upper)
	}
	for i := range o.rowNames {
		if lower, upper := o.problem.RowBounds(i); needsRange(lower, upper) {
			o.bound(rangeName(i), lower, upper)
		}
	}
	if o.problem.Offset != 0 {
		o.bound(constantName, 1, 1)
	}
}

func (o *writer) bound(name string, lower, upper float64) {
	switch {
	case lower == 0 && math.IsInf(upper, 0):
		return
	case lower == upper:
		o.put(name, "=", text(lower))
	case math.IsInf(lower, 0) && math.IsInf(upper, 0):
		o.put(name, "free")
	case math.IsInf(upper, 0):
		o.put(name, ">=", text(lower))
	default:
		o.put(boundText(lower), "<=", name, "<=", text(upper))
	}
	o.endLine()
}

func (o *writer) integers() {
	o.pending = "Generals\n"
	for j, name := range o.columnNames {
		if o.problem.IsInteger(j) {
			o.put(name)
			o.endLine()
		}
	}
}
