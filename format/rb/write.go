package rb

import (
	"bufio"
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
// if the matrix does not have the field or the symmetry that f says, or if the
// title or the key is too long or holds a control character.
func Write(w io.Writer, f *File) error {
	count, err := entries.Count(f.Matrix, f.Field, f.Symmetry)
	if err != nil {
		return fmt.Errorf("rb: %w", err)
	}
	if len(f.Title) > dataColumns || len(f.Key) > cardColumns-dataColumns || strings.ContainsFunc(f.Title+f.Key, unicode.IsControl) {
		return fmt.Errorf("rb: title %q and key %q must have at most 72 and 8 bytes, and no control characters", f.Title, f.Key)
	}
	rows, cols := f.Matrix.Dims()
	out := bufio.NewWriter(w)
	pointers, indices := integerCards(out, float64(count+1), cols+1), integerCards(out, float64(rows), count)
	values := f.valueCards(out, count)

	fmt.Fprintln(out, f.Title+strings.Repeat(" ", dataColumns-len(f.Title))+f.Key)
	fmt.Fprintf(out, "%14d%14d%14d%14d\n", pointers.lines()+indices.lines()+values.lines(), pointers.lines(), indices.lines(), values.lines())
	shape := "usz"[f.Symmetry]
	if rows != cols {
		shape = 'r'
	}
	fmt.Fprintf(out, "%c%ca%25d%14d%14d%14d\n", "rip"[f.Field], shape, rows, cols, count, 0)
	fmt.Fprintf(out, "%-16s%-16s%s\n", pointers.format, indices.format, values.format)

	next := 1
	pointers.put(1)
	for j := range cols {
		next += len(entries.Stored(f.Matrix, j, f.Symmetry).Index)
		pointers.put(float64(next))
	}
	for j := range cols {
		for _, i := range entries.Stored(f.Matrix, j, f.Symmetry).Index {
			indices.put(float64(i) + 1)
		}
	}
	for j := 0; j < cols && f.Field != format.Pattern; j++ {
		for _, v := range entries.Stored(f.Matrix, j, f.Symmetry).Value {
			values.put(v)
		}
	}
	return out.Flush()
}

// cards writes one section, in fields that always start with a blank.
type cards struct {
	out            *bufio.Writer
	format         string
	width          int
	count, written int
	append         func([]byte, float64) []byte
	text           []byte
}

func integerCards(out *bufio.Writer, widest float64, count int) *cards {
	width := len(entries.AppendInteger(nil, widest)) + 1
	return &cards{out: out, format: fmt.Sprintf("(%dI%d)", cardColumns/width, width), width: width, count: count, append: entries.AppendInteger}
}

func (f *File) valueCards(out *bufio.Writer, count int) *cards {
	switch f.Field {
	case format.Pattern:
		return &cards{width: 1}
	case format.Integer:
		widest := 0.0 // negative, to leave room for a sign
		f.Matrix.DoNonZero(func(_, _ int, v float64) { widest = min(widest, v, -v) })
		return integerCards(out, widest, count)
	}
	return &cards{out: out, format: "(3E25.16)", width: 25, count: count,
		append: func(dst []byte, v float64) []byte { return strconv.AppendFloat(dst, v, 'E', 16, 64) }}
}

func (c *cards) perLine() int { return cardColumns / c.width }

func (c *cards) lines() int { return (c.count + c.perLine() - 1) / c.perLine() }

func (c *cards) put(v float64) {
	c.text = c.append(c.text[:0], v)
	for range c.width - len(c.text) {
		c.out.WriteByte(' ')
	}
	c.out.Write(c.text)
	if c.written++; c.written%c.perLine() == 0 || c.written == c.count {
		c.out.WriteByte('\n')
	}
}
