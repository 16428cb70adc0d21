// Package section writes the results of a benchmark as they come, and puts them
// in their place in a page that several commands share.
package section

import (
	"bytes"
	"cmp"
	"fmt"
	"io"
	"math"
	"os"
	"runtime"
	"strconv"
	"strings"

	"github.com/blocklu/blocklu/bench/internal/page"
	"github.com/blocklu/blocklu/internal/cpu"
)

// Table is a table whose first column is text.
type Table struct {
	// Err is the first error in writing.
	Err error
	out io.Writer
}

// NewTable writes the titles of a table.
func NewTable(out io.Writer, titles ...string) *Table {
	var p page.Page
	p.Table(1, titles...)
	_, err := io.WriteString(out, strings.TrimPrefix(p.String(), "\n"))
	return &Table{err, out}
}

// Row writes one row. Its cells stay text, whatever they hold.
func (t *Table) Row(cells ...string) {
	var p page.Page
	p.Row(cells...)
	_, err := io.WriteString(t.out, p.String())
	t.Err = cmp.Or(t.Err, err)
}

// Figure writes a positive number with two or three significant digits, and a
// dash for one that could not be measured.
func Figure(v float64) string {
	if !(v > 0) || math.IsInf(v, 1) {
		return "–"
	}
	return strconv.FormatFloat(v, 'f', max(0, 1-int(math.Floor(math.Log10(v/2)))), 64)
}

// Record runs measure, which writes to out. Unless path is empty, what it wrote
// and a line on the processor also replace the text in that file between the
// lines "<!-- name -->" and "<!-- end -->".
func Record(out io.Writer, path, name string, measure func(io.Writer) error) error {
	if path == "" {
		return measure(out)
	}
	if _, _, err := around(path, name); err != nil {
		return err
	}
	var text bytes.Buffer
	if err := measure(io.MultiWriter(out, &text)); err != nil {
		return err
	}
	before, after, err := around(path, name)
	if err != nil {
		return err
	}
	host, _ := cpu.Host()
	machine := fmt.Sprintf("Measured on %s with %v kernels and %s.", strings.TrimSpace(host.Brand), cpu.Active(), runtime.Version())
	return os.WriteFile(path, fmt.Appendf(nil, "%s\n%s\n%s\n\n%s", before, &text, machine, after), 0o644)
}

// around returns the text of a file before and after a place, with its markers.
func around(path, name string) (before, after string, err error) {
	text, err := os.ReadFile(path)
	if err != nil {
		return "", "", err
	}
	opening, closing := "<!-- "+name+" -->\n", "<!-- end -->\n"
	before, rest, opened := strings.Cut(string(text), opening)
	_, after, closed := strings.Cut(rest, closing)
	if !opened || !closed {
		return "", "", fmt.Errorf("%s has no place for %s", path, name)
	}
	return before + opening, closing + after, nil
}
