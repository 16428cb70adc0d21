package main

import (
	"bytes"
	"errors"
	"io"
	"regexp"
	"slices"
	"strings"

	"github.com/blocklu/blocklu/format"
	"github.com/blocklu/blocklu/format/matrixmarket"
	"github.com/blocklu/blocklu/format/rb"
	"github.com/blocklu/blocklu/internal/textio"
	"github.com/blocklu/blocklu/sparse"
)

// bannerLines is how far down a Matrix Market banner is looked for.
const bannerLines = 10

// readMatrix reads a Matrix Market file, which it knows by its banner, or else a
// Rutherford-Boeing file, whose title becomes a comment.
func readMatrix(s *session, r io.Reader) (*matrixmarket.File, error) {
	lines := r.(input).firstLines(bannerLines)
	if isMatrixMarket(lines) {
		return matrixmarket.Read(r, matrixmarket.ReadOptions{Limits: s.limits})
	}
	f, err := rb.Read(r, rb.ReadOptions{Limits: s.limits})
	if errors.Is(err, format.ErrSyntax) && isProblem(lines) && !isRutherfordBoeing(lines) {
		return nil, errors.New(`this is a linear or quadratic program, not a matrix: "blocklu solve" takes it, and it converts only to mps or lp`)
	} else if err != nil {
		return nil, err
	}
	file := &matrixmarket.File{Matrix: f.Matrix, Field: f.Field, Symmetry: f.Symmetry}
	if title := strings.TrimSpace(f.Title + " " + f.Key); title != "" {
		file.Comments = []string{" " + title}
	}
	return file, s.warnAll(f.Warnings)
}

// rbType matches the third line of a Rutherford-Boeing file.
var rbType = regexp.MustCompile(`(?i)^[ripq][urshz]a(\s+\d+){3,4}$`)

func isRutherfordBoeing(lines [][]byte) bool { return slices.ContainsFunc(lines, rbType.Match) }

// readRightHandSides reads a matrix file, or plain columns of numbers.
func readRightHandSides(s *session, path string) (rhs *sparse.Matrix, err error) {
	err = s.withMember(path, rhsMember, func(r io.Reader) error {
		if lines := r.(input).firstLines(bannerLines); !isMatrixMarket(lines) && !isRutherfordBoeing(lines) {
			rhs, err = readColumns(s, r, separator(lines))
			return err
		}
		f, err := readMatrix(s, r)
		if err == nil {
			rhs = f.Matrix
		}
		return err
	})
	return rhs, err
}

// errorCell matches what a spreadsheet saves for a formula that has failed, or for a
// number that is too wide: #N/A, #DIV/0!, #NAME?, or ### before further cells.
var errorCell = regexp.MustCompile(`^#(N/A|NV|[A-Z/0]+[!?])([\s,;]|$)|^#{3,}[,;]`)

// isComment also holds for a spreadsheet's empty row, which has only separators.
func isComment(line []byte) bool {
	return len(bytes.Trim(line, ",; \t")) == 0 || line[0] == '%' || line[0] == '#' && !errorCell.Match(line)
}

// localNumbers matches a line whose commas may be decimal, or mark thousands.
var localNumbers = regexp.MustCompile(`^(([-+]?\d*,?\d+([eE][-+]?\d+)?|[-+]?[1-9]\d{0,2}(,\d{3})+(\.\d*)?|[-+]?[1-9]\d{0,2}(\.\d{3})+,\d+)(\s+|$))+$`)

// separator returns what parts the numbers of a file that starts with these lines:
// a semicolon, a comma or a blank. A column such as "1,5" over "2,25" is more likely
// to have decimal commas than two columns, and is left to be refused for them.
func separator(lines [][]byte) byte {
	lines = slices.DeleteFunc(slices.Clone(lines), isComment)
	for _, line := range lines {
		switch {
		case bytes.Contains(line, []byte(";")):
			return ';'
		case !bytes.Contains(line, []byte(",")):
		case !localNumbers.Match(line), len(lines) == 1 && !bytes.ContainsAny(line, " \t"):
			return ','
		}
	}
	return ' '
}

// cutNumber returns the first field of a line, and what follows its separator.
func cutNumber(line []byte, separator byte) (field, rest []byte) {
	if separator == ' ' {
		field, rest = textio.Field(line)
	} else {
		field, rest, _ = bytes.Cut(line, []byte{separator})
	}
	return bytes.Trim(field, " \t\""), bytes.TrimSpace(rest)
}

// readColumns reads plain numbers, a row to a line. A line that starts with % or
// # is a comment.
func readColumns(s *session, r io.Reader, separator byte) (*sparse.Matrix, error) {
	in := textio.NewScanner(r, s.limits)
	start, cols := []int32{0}, 0
	var nonzeros sparse.Column
	for in.Scan() {
		line, count := bytes.TrimSpace(in.Line()), 0
		if isComment(line) {
			continue
		}
		for ; len(line) > 0; count++ {
			var field []byte
			if field, line = cutNumber(line, separator); len(field) == 0 {
				return nil, in.Errorf("number %d is missing", count+1)
			}
			v, err := in.Float(field)
			if err != nil {
				return nil, err
			}
			if v != 0 {
				nonzeros.Index, nonzeros.Value = append(nonzeros.Index, int32(count)), append(nonzeros.Value, v)
			}
		}
		if len(start) > 1 && count != cols {
			return nil, in.Errorf("%d numbers, but the lines before have %d", count, cols)
		}
		if err := in.CheckEntries(int64(len(start))*int64(count), "numbers"); err != nil {
			return nil, err
		}
		start, cols = append(start, int32(len(nonzeros.Index))), count
	}
	if in.Err() != nil || len(start) == 1 {
		return nil, in.Truncated("any number")
	}
	return sparse.FromRows(len(start)-1, cols, start, nonzeros.Index, nonzeros.Value)
}
