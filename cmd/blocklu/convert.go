package main

import (
	"cmp"
	"errors"
	"flag"
	"fmt"
	"io"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"unicode"

	"github.com/blocklu/blocklu/format"
	"github.com/blocklu/blocklu/format/cplexlp"
	"github.com/blocklu/blocklu/format/matrixmarket"
	"github.com/blocklu/blocklu/format/mps"
	"github.com/blocklu/blocklu/format/rb"
	"github.com/blocklu/blocklu/internal/textio"
	"github.com/blocklu/blocklu/internal/tool/table"
	"github.com/blocklu/blocklu/model"
	"github.com/blocklu/blocklu/sparse"
)

var convertCommand = command{
	name:       "convert",
	operands:   "INPUT OUTPUT",
	summary:    "Convert between MPS and LP, or between Matrix Market and Rutherford-Boeing",
	setup:      setupConvert,
	writesLast: true,
}

// fileFormat is a value of -to.
type fileFormat string

const (
	mpsFormat    fileFormat = "mps"
	lpFormat     fileFormat = "lp"
	marketFormat fileFormat = "mtx"
	rbFormat     fileFormat = "rb"
)

// rbExtension also matches the types of Harwell-Boeing files, such as "rua".
var rbExtension = regexp.MustCompile(`^(rb|hb|[rip][urshz]a)$`)

func formatNamed(name string) (fileFormat, bool) {
	switch name = strings.ToLower(name); {
	case name == "mps", name == "qps":
		return mpsFormat, true
	case name == "mtx", name == "mm":
		return marketFormat, true
	case rbExtension.MatchString(name):
		return rbFormat, true
	}
	return lpFormat, name == "lp"
}

// convertFlags holds the flags of the convert command.
type convertFlags struct {
	to                    string
	sense                 senseFlags
	negate, fixed, rename bool
}

type convertRecord struct {
	Name     string     `json:"name"`
	Output   string     `json:"output"`
	Format   fileFormat `json:"format"`
	Rows     int        `json:"rows"`
	Columns  int        `json:"columns"`
	Nonzeros int        `json:"nonzeros"`
}

func setupConvert(flags *flag.FlagSet) func(*session, []string) error {
	f := new(convertFlags)
	flags.StringVar(&f.to, "to", "", "`format` of the output: mps, lp, mtx or rb (default: by its extension)")
	flags.BoolVar(&f.negate, "negate", false, "write a maximization as a minimization of the negated objective, which Clp and GLPK need in MPS")
	flags.BoolVar(&f.fixed, "fixed", false, "write MPS in the strict fixed form, with numbers rounded to 12 characters")
	flags.BoolVar(&f.rename, "rename", false, "name the rows R0, R1, … and the columns C0, C1, …")
	f.sense.declare(flags)
	return f.run
}

func (f *convertFlags) run(s *session, files []string) error {
	if len(files) != 2 {
		return errors.New(`convert takes an input and an output, as in "blocklu convert model.lp model.mps"`)
	}
	output := files[1]
	to, known := formatNamed(cmp.Or(f.to, strings.TrimPrefix(textio.Extension(output), ".")))
	isMatrix := to == marketFormat || to == rbFormat
	switch {
	case !known:
		return fmt.Errorf("the format of %s is not known: give -to with mps, lp, mtx or rb", output)
	case f.fixed && to != mpsFormat:
		return errors.New("-fixed is for MPS")
	case isMatrix && (f.negate || f.rename || f.sense != senseFlags{}):
		return errors.New("-negate, -rename, -maximize and -minimize are for MPS and LP")
	}
	if err := f.sense.validate(); err != nil {
		return err
	}
	prepare := f.prepareProblem
	if isMatrix {
		prepare = prepareMatrix
	}
	s.stdoutTaken = s.stream(output) == s.stdout
	t := s.newTable(files[:1], table.Column{Title: "rows", Width: 7}, table.Column{Title: "columns"},
		table.Column{Title: "nonzeros", Width: 9}, table.Column{Title: "written to", Left: true})
	return s.eachInput(files[:1], func(name string, r io.Reader) error {
		a, write, err := prepare(s, r, to)
		if err == nil {
			err = s.writeFile(output, write)
		}
		if err != nil || s.stdoutTaken && !s.json {
			return err
		}
		rows, cols := a.Dims()
		return s.report(convertRecord{name, output, to, rows, cols, a.Nonzeros()}, t, name, strconv.Itoa(rows), strconv.Itoa(cols), strconv.Itoa(a.Nonzeros()), output)
	})
}

// prepareMatrix reads a matrix, and returns it with the function that writes it.
func prepareMatrix(s *session, r io.Reader, to fileFormat) (*sparse.Matrix, func(io.Writer) error, error) {
	in := r.(input)
	file, err := readMatrix(s, in)
	if err != nil {
		return nil, nil, err
	}
	if file.Field == format.Pattern { // repeated entries have been summed
		file.Matrix.DoNonZero(func(_, _ int, v float64) {
			if v != 1 {
				file.Field = format.Integer
			}
		})
	}
	if to == marketFormat {
		return file.Matrix, func(w io.Writer) error { return matrixmarket.Write(w, file) }, nil
	}
	const titleWidth = 72
	title := strings.Join(strings.FieldsFunc(inputName(in.path), unicode.IsControl), " ")
	title = strings.ToValidUTF8(title[:min(len(title), titleWidth)], "")
	return file.Matrix, func(w io.Writer) error {
		return rb.Write(w, &rb.File{Matrix: file.Matrix, Field: file.Field, Symmetry: file.Symmetry, Title: title})
	}, nil
}

// prepareProblem reads a problem, and returns its matrix and the function that writes it.
func (f *convertFlags) prepareProblem(s *session, r io.Reader, to fileFormat) (*sparse.Matrix, func(io.Writer) error, error) {
	p, warnings, err := readProblem(s, r, f.sense)
	if err == nil {
		err = s.warnAll(slices.DeleteFunc(warnings, func(w format.Warning) bool { return w.Kind == format.Relaxed }))
	}
	if err != nil {
		return nil, nil, err
	}
	if f.rename {
		p.ObjectiveName, p.RowNames, p.ColumnNames = "", nil, nil
	}
	if p.Sense == model.Maximize && to == mpsFormat && !f.negate {
		s.warn("Clp and GLPK do not honour OBJSENSE MAX: for them, convert with -negate")
	}
	write := func(w io.Writer, rename bool) error {
		if to == lpFormat {
			return cplexlp.Write(w, p, cplexlp.WriteOptions{Rename: rename, Minimize: f.negate})
		}
		return mps.Write(w, p, mps.WriteOptions{Rename: rename, Minimize: f.negate, Fixed: f.fixed})
	}
	return p.A, func(w io.Writer) error {
		// The writers refuse a name before they write anything.
		err := write(w, false)
		if !errors.Is(err, format.ErrName) {
			return err
		}
		if err := s.warnAll([]format.Warning{{File: r.(input).path, Message: "names are changed, because " + nameTrouble(err)}}); err != nil {
			return err
		}
		return write(w, true)
	}, nil
}

// nameTrouble returns what a writer says of a name, without its advice for programmers.
func nameTrouble(err error) string {
	cause, _, _ := strings.Cut(err.Error(), "; WriteOptions")
	_, cause, _ = strings.Cut(cause, ": ") // drops the name of the package
	return cause
}
