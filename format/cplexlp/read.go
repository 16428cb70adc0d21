package cplexlp

import (
	"bytes"
	"io"
	"strings"

	"github.com/blocklu/blocklu/format"
	"github.com/blocklu/blocklu/format/internal/draft"
	"github.com/blocklu/blocklu/internal/textio"
	"github.com/blocklu/blocklu/model"
	"github.com/blocklu/blocklu/sparse"
)

// ReadOptions adjusts reading. The zero value is the default.
type ReadOptions struct {
	Limits format.Limits
}

// File is the content of an LP file.
type File struct {
	// Problem is valid, with absent bounds as ∓Inf. Its columns are in the order in
	// which the file first names them. Integer columns are marked in
	// Problem.Integer. Semicontinuous ones are relaxed to continuous ones.
	Problem *model.Problem
	// Warnings has one entry for each kind of doubtful input, at its first line.
	Warnings []format.Warning
}

// ReadFile reads the problem in a file.
func ReadFile(path string, opts ReadOptions) (*File, error) {
	return textio.ReadFile(path, opts, Read)
}

// Read reads a problem. Its errors are of type *format.Error.
func Read(r io.Reader, opts ReadOptions) (*File, error) {
	p := &parser{lexer: lexer{in: textio.NewScanner(r, opts.Limits)}, problem: new(model.Problem), rowStart: []int32{0}}
	if err := p.parse(); err != nil {
		return nil, err
	}
	if err := p.finish(); err != nil {
		return nil, p.in.ErrorfAt(0, "%w", err)
	}
	return &File{p.problem, p.warnings.List()}, nil
}

type parser struct {
	lexer
	problem  *model.Problem // its costs and bounds grow as they are read
	warnings draft.Warnings

	section      section
	headerIndent int  // of the keyword that opened it
	hasTerms     bool // the objective has some

	columnNames draft.Names
	columns     []column
	labels      draft.Names // of the rows that have one
	rowLabel    []int32     // for each row, the number of its label, or -1

	rowStart  []int32       // of each row in entries
	entries   sparse.Column // of A, by rows
	quadratic []sparse.Triplet
	count     int64 // terms read, of any kind
}

func (p *parser) parse() error {
	p.comment = p.findName
	p.next()
	p.comment = nil
	for {
		s, rest := p.header()
		if err := p.checkHeader(s, rest); err != nil {
			return err
		}
		if _, isColumn := p.columnNames.Find(p.text); isColumn && p.section.isList() {
			p.warn("%s is read as a keyword, although a column has that name: indent the column", p.text)
		}
		p.section, p.headerIndent, p.rest = s, p.in.Offset(p.text), rest
		keyword := textio.Quote(bytes.TrimSpace(p.in.Line()))
		if p.next(); s == end {
			if p.kind != endOfInput {
				p.warn("what follows End is ignored")
			}
			return p.in.Finish()
		}
		if err := p.readSection(keyword); err != nil {
			return err
		}
	}
}

func (p *parser) checkHeader(s section, rest []byte) error {
	line := bytes.TrimSpace(p.in.Line())
	switch {
	case p.kind == endOfInput && p.section == noSection:
		return p.in.Truncated("Minimize or Maximize")
	case p.kind == endOfInput:
		return p.in.Truncated("the keyword End")
	case p.section != noSection:
	case bytes.HasPrefix(line, []byte("/*")), bytes.HasPrefix(line, []byte("//")), p.kind == label && bytes.HasSuffix(line, []byte(";")):
		return p.in.Errorf("this looks like the LP format of lp_solve, and only that of CPLEX is read: lp_solve -wfmps converts the file to MPS")
	case s == noSection:
		return p.in.Errorf("not an LP file: found %s where Minimize or Maximize should be", textio.Quote(line))
	case bytes.HasPrefix(bytes.ToLower(rest), []byte("multi-objective")):
		return p.in.Errorf("this is a multi-objective model: only one objective is supported, so combine them or keep one")
	}
	return nil
}

func (p *parser) readSection(keyword string) (err error) {
	if p.section.isObjective() {
		return p.objective()
	}
	for err == nil && !p.atHeader() {
		switch p.section {
		case constraints, moreConstraints:
			err = p.constraint()
		case bounds:
			err = p.bound()
		case unsupported:
			err = p.in.Errorf("section %s is not supported: only linear constraints are", keyword)
		default:
			err = p.listedColumn()
		}
	}
	return err
}

// findName takes the problem's name from a comment, as CPLEX, GLPK, Gurobi and
// Pyomo put it there.
func (p *parser) findName(comment []byte) {
	text := strings.TrimSpace(textio.String(comment))
	if inner, isBlock := strings.CutPrefix(text, "*"); isBlock {
		text = strings.TrimSpace(strings.TrimSuffix(inner, `*\`))
	}
	for _, prefix := range []string{"Problem name:", "Problem:", "Model ", "Source Pyomo model name="} {
		if name, ok := strings.CutPrefix(text, prefix); ok && p.problem.Name == "" {
			p.problem.Name = strings.TrimSpace(name)
		}
	}
}

// warn records a doubt at the current line. The pattern has a %s for each name.
func (p *parser) warn(pattern string, names ...[]byte) {
	p.warnings.Add(p.in, p.in.LineNumber(), format.Doubtful, pattern, names...)
}

// unexpected says that the current token is not what was wanted.
func (p *parser) unexpected(wanted string) error {
	switch {
	case p.kind == endOfInput:
		return p.in.Truncated("%s", wanted)
	case p.kind == implies:
		return p.in.Errorf("indicator constraints are not supported: only linear constraints are")
	case bytes.ContainsAny(p.text, "≤≥"):
		return p.in.Errorf("found %s: write <= and >=", textio.Quote(p.text))
	}
	return p.in.Errorf("found %s where %s should be", textio.Quote(p.text), wanted)
}

func (p *parser) finish() (err error) {
	p.finishColumns()
	p.nameRows()
	q := p.problem
	m, n := q.Dims()
	if q.A, err = sparse.FromRows(m, n, p.rowStart, p.entries.Index, p.entries.Value); err != nil {
		return err
	}
	triangle, err := sparse.FromTriplets(n, n, p.quadratic)
	if err == nil && triangle.Nonzeros() > 0 {
		q.H, err = model.Symmetric(triangle)
	}
	if err == nil {
		err = foldHelpers(q)
	}
	if err != nil {
		return err
	}
	return q.Validate()
}
