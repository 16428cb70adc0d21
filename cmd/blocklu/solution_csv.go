package main

import (
	"encoding/csv"
	"io"
	"math"
	"regexp"
	"strconv"

	"github.com/blocklu/blocklu/internal/fault"
	"github.com/blocklu/blocklu/model"
)

// writeCSV writes a line for the status, the objective, each warning, each column
// and each row. All lines have the same fields, and leave empty those that they lack.
func (f *solutionFile) writeCSV(w io.Writer) error {
	out := csv.NewWriter(w)
	header := []string{"kind", "name", "value", "dual", "basis", "ray", "cost_from", "cost_to", "bound_from", "bound_to", "conflict"}
	line := func(cells ...string) { out.Write(append(cells, make([]string, len(header)-len(cells))...)) }
	line(header...)
	line("status", f.Status.String())
	line("objective", asText(f.objectiveName), numberCell(f.Objective))
	for _, warning := range f.Warnings {
		line("warning", asText(warning))
	}
	var columnSides, rowSides map[int]string
	if f.Conflict != nil {
		columnSides, rowSides = sidesByIndex(f.Conflict.Columns), sidesByIndex(f.Conflict.Rows)
	}
	none := span{number(math.NaN()), number(math.NaN())}
	for j, c := range f.Columns {
		cost, bound := none, none
		if f.Ranging != nil {
			cost, bound = f.Ranging.Columns[j].Cost, f.Ranging.Columns[j].Bound
		}
		line("column", asText(c.Name), numberCell(c.Value), numberCell(c.ReducedCost), basisCell(c.Basis), rayCell(c.Ray),
			numberCell(cost[0]), numberCell(cost[1]), numberCell(bound[0]), numberCell(bound[1]), columnSides[j])
	}
	for i, r := range f.Rows {
		bound := none
		if f.Ranging != nil {
			bound = f.Ranging.Rows[i].Bound
		}
		line("row", asText(r.Name), numberCell(r.Activity), numberCell(r.Dual), basisCell(r.Basis), rayCell(r.Ray),
			"", "", numberCell(bound[0]), numberCell(bound[1]), rowSides[i])
	}
	out.Flush()
	return out.Error()
}

func sidesByIndex(members []conflictMember) map[int]string {
	sides := make(map[int]string)
	for _, m := range members {
		sides[m.index] = m.sides()
	}
	return sides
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
	if !fault.Finite(float64(v)) {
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
