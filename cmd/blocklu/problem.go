package main

import (
	"bytes"
	"errors"
	"flag"
	"io"
	"regexp"
	"strings"

	"github.com/blocklu/blocklu/format"
	"github.com/blocklu/blocklu/format/cplexlp"
	"github.com/blocklu/blocklu/format/mps"
	"github.com/blocklu/blocklu/internal/textio"
	"github.com/blocklu/blocklu/model"
)

// senseFlags override the sense that a file gives its objective.
type senseFlags struct{ maximize, minimize bool }

func (f *senseFlags) declare(flags *flag.FlagSet) {
	flags.BoolVar(&f.maximize, "maximize", false, "maximize the objective, whatever the file says")
	flags.BoolVar(&f.minimize, "minimize", false, "minimize the objective, whatever the file says")
}

func (f senseFlags) validate() error {
	if f.maximize && f.minimize {
		return errors.New("-maximize and -minimize contradict each other")
	}
	return nil
}

// readProblem reads an MPS or LP file. It leaves the warnings to the caller.
func readProblem(s *session, r io.Reader, sense senseFlags) (*model.Problem, []format.Warning, error) {
	var file mps.File
	in := r.(input)
	switch lines := in.firstLines(bannerLines); {
	case !isProblem(lines) && (isMatrixMarket(lines) || isRutherfordBoeing(lines)):
		return nil, nil, errors.New(`this is a matrix, not a linear or quadratic program: "blocklu factor" takes it`)
	case isLP(lines, in.path):
		f, err := cplexlp.Read(in, cplexlp.ReadOptions{Limits: s.limits})
		if err != nil {
			return nil, nil, err
		}
		file = mps.File(*f)
	default:
		f, err := mps.Read(in, mps.ReadOptions{Limits: s.limits})
		if err != nil {
			return nil, nil, err
		}
		file = *f
	}
	return file.Problem, sense.apply(file.Problem, file.Warnings), nil
}

// apply sets the sense, and returns the warnings that still hold.
func (f senseFlags) apply(p *model.Problem, warnings []format.Warning) (kept []format.Warning) {
	if !f.maximize && !f.minimize {
		return warnings
	}
	if p.Sense = model.Minimize; f.maximize {
		p.Sense = model.Maximize
	}
	for _, w := range warnings {
		if !strings.HasPrefix(w.Message, "a comment speaks of maximizing") && !strings.HasPrefix(w.Message, "the objective is maximized") {
			kept = append(kept, w)
		}
	}
	return kept
}

// The starts of the two kinds of file. The comments of lp_solve's format count as
// LP, whose reader explains the difference.
var (
	lpStart  = regexp.MustCompile(`(?i)^(\\|/[*/]|(min|max)(imi[sz]e|imum)?\b|subject\s+to\b)`)
	mpsStart = regexp.MustCompile(`(?i)^(\*|(NAME|ROWS|OBJSENSE?|OBJNAME)\b)`)
)

// isProblem reports whether the first line is that of an LP or MPS file.
func isProblem(lines [][]byte) bool {
	return len(lines) > 0 && (lpStart.Match(lines[0]) || mpsStart.Match(lines[0]))
}

// isLP decides by the first line, and by the name only if that line fits neither
// format, so that the error comes from the right reader.
func isLP(lines [][]byte, path string) bool {
	if isProblem(lines) {
		return lpStart.Match(lines[0])
	}
	return textio.Extension(path) == ".lp"
}

func isMatrixMarket(lines [][]byte) bool {
	return bytes.Contains(bytes.ToLower(bytes.Join(lines, nil)), []byte("%matrixmarket"))
}
