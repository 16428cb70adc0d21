// Package table prints aligned text tables a row at a time, so that a long run
// shows each result as it comes.
package table

import (
	"fmt"
	"io"
	"strconv"
	"strings"
	"unicode/utf8"
)

// Column describes one column.
type Column struct {
	Title string
	Width int  // least width; a longer title widens the column
	Left  bool // align left, as text; numbers go right
}

// Table writes its titles before its first row.
type Table struct {
	w       io.Writer
	columns []Column
	started bool
}

// New returns a table that writes to w.
func New(w io.Writer, columns ...Column) *Table { return &Table{w: w, columns: columns} }

// Row writes one row, with control characters escaped. A cell too wide for its
// column pushes the next ones to the right until there is room again.
func (t *Table) Row(cells ...string) error {
	if !t.started {
		t.started = true
		titles := make([]string, len(t.columns))
		for k, c := range t.columns {
			titles[k] = c.Title
		}
		if err := t.Row(titles...); err != nil {
			return err
		}
	}
	var line strings.Builder
	used, edge := -2, -2 // ends of the last cell and of its column
	for k, cell := range cells {
		c, text := t.columns[k], Escape(cell)
		width, length := max(c.Width, utf8.RuneCountInString(c.Title)), utf8.RuneCountInString(text)
		begin := edge + 2
		if edge = begin + width; !c.Left {
			begin = edge - length
		}
		begin = max(begin, used+2)
		line.WriteString(strings.Repeat(" ", begin-max(used, 0)) + text)
		used = begin + length
	}
	_, err := fmt.Fprintln(t.w, strings.TrimRight(line.String(), " "))
	return err
}

// Escape makes text safe to show: control characters, other characters that do
// not print and invalid bytes become Go escapes.
func Escape(text string) string {
	var out strings.Builder
	for len(text) > 0 {
		r, size := utf8.DecodeRuneInString(text)
		if strconv.IsPrint(r) && (r != utf8.RuneError || size > 1) {
			out.WriteRune(r)
		} else {
			quoted := strconv.Quote(text[:size])
			out.WriteString(quoted[1 : len(quoted)-1])
		}
		text = text[size:]
	}
	return out.String()
}

// Width returns the width of the longest text, once escaped.
func Width(texts ...string) int {
	width := 0
	for _, text := range texts {
		width = max(width, utf8.RuneCountInString(Escape(text)))
	}
	return width
}
