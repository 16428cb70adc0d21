package matrixmarket

import (
	"bufio"
	"errors"
	"fmt"
	"io"
	"strconv"
	"strings"
	"unicode"

	"github.com/blocklu/blocklu/format"
	"github.com/blocklu/blocklu/format/internal/entries"
	"github.com/blocklu/blocklu/internal/textio"
)

// WriteFile writes a matrix to a file, whole or not at all. A path that ends in
// ".gz" is compressed.
func WriteFile(path string, f *File) error {
	return textio.WriteFile(path, func(w io.Writer) error { return Write(w, f) })
}

// Write writes a matrix, with numbers that read back exactly. It writes nothing
// if the matrix does not have the field or the symmetry that f says. Control
// characters in a comment, but for tabs, become blanks.
func Write(w io.Writer, f *File) error {
	count, err := entries.Count(f.Matrix, f.Field, f.Symmetry)
	if err == nil && f.Array && f.Field == format.Pattern {
		err = errors.New("an array cannot be a pattern")
	}
	if err != nil {
		return fmt.Errorf("matrixmarket: %w", err)
	}
	out := bufio.NewWriter(w)
	rows, cols := f.Matrix.Dims()
	layout, size, column := "coordinate", fmt.Sprintln(rows, cols, count), f.writeCoordinates
	if f.Array {
		layout, size, column = "array", fmt.Sprintln(rows, cols), f.writeValues
	}
	fmt.Fprintln(out, "%%MatrixMarket matrix", layout,
		[]string{"real", "integer", "pattern"}[f.Field], []string{"general", "symmetric", "skew-symmetric"}[f.Symmetry])
	for _, comment := range f.Comments {
		fmt.Fprintln(out, "%"+strings.Map(blankControl, comment))
	}
	out.WriteString(size)
	for j := range cols {
		column(out, j)
	}
	return out.Flush()
}

func blankControl(r rune) rune {
	if unicode.IsControl(r) && r != '\t' {
		return ' '
	}
	return r
}

func (f *File) writeCoordinates(out *bufio.Writer, j int) {
	c := entries.Stored(f.Matrix, j, f.Symmetry)
	for k, i := range c.Index {
		line := strconv.AppendInt(out.AvailableBuffer(), int64(i)+1, 10)
		line = strconv.AppendInt(append(line, ' '), int64(j)+1, 10)
		if f.Field != format.Pattern {
			line = f.appendValue(append(line, ' '), c.Value[k])
		}
		out.Write(append(line, '\n'))
	}
}

func (f *File) writeValues(out *bufio.Writer, j int) {
	rows, _ := f.Matrix.Dims()
	for i := entries.FirstRow(j, f.Symmetry); i < rows; i++ {
		out.Write(append(f.appendValue(out.AvailableBuffer(), f.Matrix.At(i, j)), '\n'))
	}
}

func (f *File) appendValue(dst []byte, v float64) []byte {
	if f.Field == format.Integer {
		return entries.AppendInteger(dst, v)
	}
	return textio.AppendFloat(dst, v)
}
