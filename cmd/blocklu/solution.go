package main

import (
	"encoding/json"
	"io"

	"github.com/blocklu/blocklu/internal/textio"
	"github.com/blocklu/blocklu/model"
)

const solutionVersion = 1

// solutionFile is what -solution writes; docs/command.md describes it.
type solutionFile struct {
	Version        int              `json:"version"`
	Name           string           `json:"name"`
	Status         model.Status     `json:"status"`
	Detail         string           `json:"detail,omitempty"`
	Objective      number           `json:"objective"`
	PrimalResidual number           `json:"primal_residual"`
	DualResidual   number           `json:"dual_residual"`
	Violations     violations       `json:"violations"`
	Gap            number           `json:"gap"`
	Warnings       []string         `json:"warnings"`
	Columns        []solutionColumn `json:"columns"`
	Rows           []solutionRow    `json:"rows"`
	analysis

	objectiveName string
}

// violations are absolute, unlike residuals.
type violations struct {
	Column number `json:"column"`
	Row    number `json:"row"`
	Dual   number `json:"dual"`
}

func violationsOf(r *model.Result) violations {
	return violations{number(r.Violations.Column), number(r.Violations.Row), number(r.Violations.Dual)}
}

type solutionColumn struct {
	Name        string             `json:"name"`
	Value       number             `json:"value"`
	ReducedCost number             `json:"reduced_cost"`
	Basis       *model.BasisStatus `json:"basis,omitempty"`
	Ray         *float64           `json:"ray,omitempty"`
}

type solutionRow struct {
	Name     string             `json:"name"`
	Activity number             `json:"activity"`
	Dual     number             `json:"dual"`
	Basis    *model.BasisStatus `json:"basis,omitempty"`
	Ray      *float64           `json:"ray,omitempty"`
}

// writeSolution writes CSV if the path has that extension, and otherwise JSON.
func writeSolution(s *session, w io.Writer, path string, a *answer) error {
	file := newSolutionFile(a, s.warnings())
	if textio.Extension(path) == ".csv" {
		return file.writeCSV(w)
	}
	encoder := json.NewEncoder(w)
	if !s.json || path != "-" { // -json promises one object a line
		encoder.SetIndent("", "  ")
	}
	return encoder.Encode(file)
}

func newSolutionFile(a *answer, warnings []string) *solutionFile {
	p, r := a.problem, a.result
	file := &solutionFile{
		Version: solutionVersion, Name: p.Name, Status: r.Status, Detail: r.Detail, Objective: objectiveOf(r),
		PrimalResidual: number(r.Residuals.Primal), DualResidual: number(r.Residuals.Dual), Violations: violationsOf(r), Gap: gapOf(r),
		Warnings: warnings, Columns: make([]solutionColumn, len(r.X)), Rows: make([]solutionRow, len(r.Dual)),
		analysis: a.analysis, objectiveName: p.ObjectiveName,
	}
	columnRay, rowRay := r.Ray, []float64(nil)
	if r.Status == model.Infeasible {
		columnRay, rowRay = nil, r.Ray
	}
	for j, x := range r.X {
		file.Columns[j] = solutionColumn{p.ColumnName(j), number(x), number(r.ReducedCost[j]), optional(r.Basis.Columns, j), optional(columnRay, j)}
	}
	for i, y := range r.Dual {
		file.Rows[i] = solutionRow{p.RowName(i), number(r.Activity[i]), number(y), optional(r.Basis.Rows, i), optional(rowRay, i)}
	}
	return file
}

// optional returns entry k of a list that may be absent.
func optional[T any](list []T, k int) *T {
	if len(list) == 0 {
		return nil
	}
	return &list[k]
}
