package main

import (
	"cmp"
	"fmt"
	"io"
	"math"
	"strconv"
	"strings"

	"github.com/blocklu/blocklu/internal/tool/table"
)

// markdown writes a table whose first column is text.
type markdown struct {
	out io.Writer
	err error
}

func newMarkdown(out io.Writer, titles ...string) *markdown {
	t := &markdown{out: out}
	t.row(titles...)
	_, err := fmt.Fprintln(out, "|---|"+strings.Repeat("--:|", len(titles)-1))
	t.err = cmp.Or(t.err, err)
	return t
}

var markup = strings.NewReplacer("|", `\|`, "<", `\<`, "[", `\[`, "*", `\*`, "`", "\\`", `\`, `\\`)

func (t *markdown) row(cells ...string) {
	line := "|"
	for _, cell := range cells {
		line += " " + markup.Replace(table.Escape(cell)) + " |"
	}
	_, err := fmt.Fprintln(t.out, line)
	t.err = cmp.Or(t.err, err)
}

// figure writes a positive number with two or three significant digits, and a
// dash for one that could not be measured.
func figure(v float64) string {
	if !(v > 0) || math.IsInf(v, 1) {
		return "–"
	}
	return strconv.FormatFloat(v, 'f', max(0, 1-int(math.Floor(math.Log10(v/2)))), 64)
}
