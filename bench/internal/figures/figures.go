// Package figures writes tables of measurements as Markdown.
package figures

import (
	"fmt"
	"strconv"
	"strings"
)

// Table has rows of labels, which are Markdown, followed by figures.
type Table struct {
	Titles []string
	// Digits has the decimal places for each column of figures. Those beyond it get two.
	Digits []int

	labels  [][]string
	figures [][]float64
}

// Add appends a row.
func (t *Table) Add(labels []string, figures ...float64) {
	t.labels, t.figures = append(t.labels, labels), append(t.figures, figures)
}

// Summarize appends a row with a summary of each column of figures, such as its
// mean. The table must have a row.
func (t *Table) Summarize(label string, summary func([]float64) float64) {
	labels, figures := make([]string, len(t.labels[0])), make([]float64, len(t.figures[0]))
	labels[0] = "**" + label + "**"
	for k := range figures {
		var column []float64
		for _, row := range t.figures {
			column = append(column, row[k])
		}
		figures[k] = summary(column)
	}
	t.Add(labels, figures...)
}

// Write writes an empty line and the table.
func (t *Table) Write(w *strings.Builder) {
	writeRow := func(cells []string) { fmt.Fprintf(w, "| %s |\n", strings.Join(cells, " | ")) }
	w.WriteString("\n")
	writeRow(t.Titles)
	fmt.Fprintf(w, "|---|%s\n", strings.Repeat("--:|", len(t.Titles)-1))
	for i, labels := range t.labels {
		cells := append([]string(nil), labels...)
		for k, v := range t.figures[i] {
			digits := 2
			if k < len(t.Digits) {
				digits = t.Digits[k]
			}
			cells = append(cells, strconv.FormatFloat(v, 'f', digits, 64))
		}
		writeRow(cells)
	}
}
