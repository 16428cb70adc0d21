package mps

import (
	"bytes"
	"io"

	"github.com/blocklu/blocklu/format"
	"github.com/blocklu/blocklu/format/internal/draft"
	"github.com/blocklu/blocklu/internal/textio"
	"github.com/blocklu/blocklu/model"
)

// ReadOptions adjusts reading. The zero value is the default.
type ReadOptions struct {
	Limits format.Limits
}

// File is the content of an MPS or QPS file.
type File struct {
	// Problem is valid, with absent bounds as ∓Inf. Integer columns are marked in
	// Problem.Integer. Semicontinuous ones are relaxed to continuous ones.
	Problem *model.Problem
	// Warnings has one entry for each kind of doubtful input, at its first line.
	Warnings []format.Warning
}

// ReadFile reads the problem in a file.
func ReadFile(path string, opts ReadOptions) (*File, error) {
	return textio.ReadFile(path, opts, Read)
}

// Read reads a problem in fixed or free MPS or QPS form. Its errors are of
// type *format.Error.
func Read(r io.Reader, opts ReadOptions) (*File, error) {
	p := &parser{in: textio.NewScanner(r, opts.Limits), problem: new(model.Problem), current: -1, previous: -1}
	p.limits = p.in.Limits()
	if err := p.parse(); err != nil {
		return nil, err
	}
	if err := p.finish(); err != nil {
		return nil, err
	}
	return &File{p.problem, p.warnings.List()}, nil
}

type section uint8

const (
	start section = iota
	name
	objSense
	objName
	rows
	columns
	rhs
	ranges
	bounds
	quadObj
	qMatrix
	qSection
	end
	unsupported
)

func (s section) isQuadratic() bool { return s == quadObj || s == qMatrix || s == qSection }

var sections = map[string]section{
	"NAME": name, "OBJSENSE": objSense, "OBJSENS": objSense, "OBJNAME": objName,
	"ROWS": rows, "LAZYCONS": rows, "USERCUTS": rows, "COLUMNS": columns, "RHS": rhs, "RANGES": ranges, "BOUNDS": bounds,
	"QUADOBJ": quadObj, "QUADS": quadObj, "HESSIAN": quadObj, "QMATRIX": qMatrix, "QSECTION": qSection, "ENDATA": end,
	"QCMATRIX": unsupported, "CSECTION": unsupported, "SOS": unsupported, "SETS": unsupported,
	"INDICATORS": unsupported, "GENCONS": unsupported, "PWLOBJ": unsupported,
}

type parser struct {
	in       *textio.Scanner
	limits   format.Limits
	problem  *model.Problem // its costs and column bounds grow as they are read
	warnings draft.Warnings

	section         section
	seen            [unsupported]bool
	indentedHeaders bool
	maxNote         int    // line of a comment that speaks of maximizing
	maxByPuLP       bool   // that comment is "*SENSE:Maximize"
	wantedN         string // the objective row that OBJNAME asks for
	sets            [bounds + 1]set
	quadratic       []quadraticPart

	// The current line, and what the lines so far say about the form.
	fields        [][]byte
	card          card
	record, other record
	evidence      evidence

	rowNames    draft.Names // of the constraints
	freeNames   draft.Names // of the N rows
	objective   int32       // the number of the objective among those, if hasObjective
	rows        []row
	columnNames draft.Names
	columns     []column
	entries     draft.Entries
	count       int64 // entries read, of any kind
	previous    int32 // the number of the name that was last looked up after COLUMNS

	hasObjective, hasOffset bool
	current                 int32  // the column being read
	currentName             []byte // its name
	integer                 bool   // between integer markers
}

func (p *parser) parse() (err error) {
	for p.in.Scan() {
		line := p.in.Line()
		if p.fields = p.in.Fields(p.fields); len(p.fields) == 0 {
			continue
		}
		if p.section == columns && p.plainLine() {
			p.plainLines()
			continue
		}
		if first := p.fields[0]; line[0] == '*' || string(first) == "*" || p.section == start && first[0] == '#' {
			p.comment(line)
			continue
		}
		next, isHeader := p.header(line[0] > ' ')
		switch {
		case p.section == end && next == name:
			// Some programs give H a block of its own after ENDATA.
		case p.section == end && !next.isQuadratic():
			p.warn("what follows ENDATA is ignored")
			return p.in.Finish()
		case isHeader:
			err = p.open(next)
		default:
			err = p.data()
		}
		if err != nil {
			return err
		}
	}
	if p.section != end {
		return p.in.Truncated("ENDATA")
	}
	return p.in.Err()
}

func (p *parser) comment(line []byte) {
	if p.section >= rows || p.maxByPuLP {
		return
	}
	text := bytes.ToLower(trim(line))
	p.maxByPuLP = string(text) == "*sense:maximize"
	if p.maxByPuLP || p.maxNote == 0 && bytes.Contains(text, []byte("maximi")) && !bytes.Contains(text, []byte("minimi")) {
		p.maxNote = p.in.LineNumber()
	}
}

// header reports whether the line opens a section. Names may equal keywords,
// so a keyword counts only where the line cannot be data.
func (p *parser) header(atMargin bool) (section, bool) {
	n := len(p.fields)
	inData := p.section >= rows && p.section != end
	if atMargin && n > 1 && startsComment(p.fields[1]) && !p.isName(p.fields[1]) {
		n = 1
	}
	if inData && (n > 2 || n == 2 && !atMargin) || p.section == objName && !atMargin && p.wantedN == "" {
		return start, false
	}
	s, ok := sections[string(bytes.ToUpper(p.fields[0]))]
	return s, ok
}

func (p *parser) open(s section) error {
	keyword, rest := textio.Field(p.in.Line())
	rest = trim(rest)
	switch {
	case s == unsupported:
		return p.in.Errorf("section %s is not supported: only linear constraints on continuous columns are", textio.Quote(keyword))
	case s > rows && !p.seen[rows]:
		return p.in.Errorf("section %s comes before ROWS", textio.Quote(keyword))
	case s == rows && p.seen[columns], s == objName && p.seen[rows]:
		return p.in.Errorf("section %s comes too late", textio.Quote(keyword))
	}
	if p.section == columns && s != columns {
		p.endColumn()
	}
	p.section, p.seen[s], p.previous = s, true, -1
	p.indentedHeaders = p.indentedHeaders || p.in.Offset(keyword) > 0
	switch {
	case s == name:
		p.problem.Name = textio.String(rest)
	case s == objSense && len(rest) > 0 && !startsComment(rest):
		return p.sense(p.fields[1])
	case s == objName:
		p.wantedN = string(rest)
	case s.isQuadratic():
		return p.openQuadratic(rest)
	}
	return nil
}

func (p *parser) data() error {
	switch p.section {
	case start, name:
		return p.notMPS()
	case objSense:
		return p.sense(p.fields[0])
	case objName:
		p.wantedN = string(trim(p.in.Line()))
		return nil
	}
	if len(p.fields) == 1 && p.in.Line()[0] > ' ' {
		err := p.in.Errorf("unknown section %s", textio.Quote(p.fields[0]))
		if !p.in.Scan() {
			return p.in.Truncated("ENDATA")
		}
		return err
	}
	switch p.section {
	case rows:
		return p.rowLine()
	case columns:
		return p.columnLine()
	case rhs, ranges:
		return p.sideLine()
	case bounds:
		return p.boundLine()
	}
	return p.quadraticLine()
}

func (p *parser) notMPS() error {
	counts := 0
	for _, field := range p.fields {
		if _, ok := textio.ParseInt(field); ok {
			counts++
		}
	}
	if p.section == name && counts == len(p.fields) && counts >= 3 {
		return p.in.Errorf("this is Netlib's compressed MPS: expand it with emps first")
	}
	return p.in.Errorf("not an MPS file: found %s where NAME or ROWS should be", textio.Quote(trim(p.in.Line())))
}

func (p *parser) sense(word []byte) error {
	switch string(bytes.ToUpper(word)) {
	case "MIN", "MINIMIZE", "MINIMISE":
		p.problem.Sense = model.Minimize
	case "MAX", "MAXIMIZE", "MAXIMISE":
		p.problem.Sense = model.Maximize
	default:
		return p.in.Errorf("OBJSENSE is %s, not MIN or MAX", textio.Quote(word))
	}
	return nil
}

// warn records a doubt at the current line. The pattern has a %s for each name.
func (p *parser) warn(pattern string, names ...[]byte) {
	p.warnAt(p.in.LineNumber(), pattern, names...)
}

func (p *parser) warnAt(line int, pattern string, names ...[]byte) {
	p.warnings.Add(p.in, line, format.Doubtful, pattern, names...)
}

func (p *parser) finish() (err error) {
	if p.wantedN != "" && !p.hasObjective {
		return p.in.ErrorfAt(0, "OBJNAME asks for %s, which is not an N row", textio.Quote([]byte(p.wantedN)))
	}
	switch {
	case p.maxNote == 0 || p.seen[objSense]:
	case p.maxByPuLP:
		p.problem.Sense = model.Maximize
		p.warnings.Add(p.in, p.maxNote, format.Note, "the objective is maximized, as PuLP's comment *SENSE:Maximize asks; some programs ignore that comment")
	default:
		p.warnAt(p.maxNote, "a comment speaks of maximizing, but without OBJSENSE MAX the objective is minimized")
	}
	p.warnOfMixedForms()
	p.finishRows()
	p.finishColumns()
	if p.problem.A, err = p.entries.Matrix(len(p.rows)); err == nil {
		p.problem.H, err = p.hessian()
	}
	if err == nil {
		err = p.problem.Validate()
	}
	if err != nil {
		return p.in.ErrorfAt(0, "%w", err)
	}
	return nil
}
