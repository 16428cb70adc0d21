package main

import (
	"encoding/json"
	"io"

	"github.com/blocklu/blocklu/model"
)

const solutionVersion = 1

// solutionFile is what -solution writes; docs/lp.md describes it.
type solutionFile struct {
	Version        int              `json:"version"`
	Name           string           `json:"name"`
	Status         model.Status     `json:"status"`
	Detail         string           `json:"detail,omitempty"`
	Objective      number           `json:"objective"`
	PrimalResidual number           `json:"primal_residual"`
	DualResidual   number           `json:"dual_residual"`
	Columns        []solutionColumn `json:"columns"`
	Rows           []solutionRow    `json:"rows"`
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

func writeSolution(w io.Writer, p *model.Problem, r *model.Result) error {
	file := solutionFile{
		solutionVersion, p.Name, r.Status, r.Detail, objectiveOf(r), number(r.Residuals.Primal), number(r.Residuals.Dual),
		make([]solutionColumn, len(r.X)), make([]solutionRow, len(r.Dual)),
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
	encoder := json.NewEncoder(w)
	encoder.SetIndent("", "  ")
	return encoder.Encode(file)
}

// optional returns entry k of a list that may be absent.
func optional[T any](list []T, k int) *T {
	if len(list) == 0 {
		return nil
	}
	return &list[k]
}
