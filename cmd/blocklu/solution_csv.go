package main

import (
	"encoding/csv"
	"io"
	"math"
	"regexp"
	"strconv"

	"github.com/blocklu/blocklu/model"
)

// writeCSV writes a line for the status, the objective, each warning, each column
// and each row. All lines have the same fields, and leave empty those that they lack.
func (f *solutionFile) writeCSV(w io.Writer) error {
	out := csv.NewWriter(w)
	header := []string{"kind", "name", "value", "dual", "basis", "ray"}
	line := func(cells ...string) { out.Write(append(cells, make([]string, len(header)-len(cells))...)) }
	line(header...)
	line("status", f.Status.String())
	line("objective", asText(f.objectiveName), numberCell(f.Objective))
	for _, warning := range f.Warnings {
		line("warning", asText(warning))
	}
	for _, c := range f.Columns {
		line("column", asText(c.Name), numberCell(c.Value), numberCell(c.ReducedCost), basisCell(c.Basis), rayCell(c.Ray))
	}
	for _, r := range f.Rows {
		line("row", asText(r.Name), numberCell(r.Activity), numberCell(r.Dual), basisCell(r.Basis), rayCell(r.Ray))
	}
	out.Flush()
	return out.Error()
}

// notText matches what a spreadsheet would take for a formula, a number, a truth
// value or a date, and what starts with the mark that asText adds.
var notText = regexp.MustCompile(`(?i)^([\s=+\-@'#＝＋－＠]|[.,($€£]*\d|(true|false)$|(jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]*[-./ ]?\d+$)`)

// asText puts an apostrophe before text that a spreadsheet would not leave alone.
func asText(text string) string {
	if notText.MatchString(text) {
		return "'" + text
	}
	return text
}

func numberCell(v number) string {
	if math.IsNaN(float64(v)) || math.IsInf(float64(v), 0) {
		return ""
	}
	return strconv.FormatFloat(float64(v)+0, 'g', -1, 64) // never −0
}

func basisCell(status *model.BasisStatus) string {
	if status == nil {
		return ""
	}
	return status.String()
}

func rayCell(v *float64) string {
	if v == nil {
		return ""
	}
	return numberCell(number(*v))
}
