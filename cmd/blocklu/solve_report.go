package main

import (
	"fmt"
	"io"
	"math"
	"strconv"

	"github.com/blocklu/blocklu/format/mps"
	"github.com/blocklu/blocklu/format/trace"
	"github.com/blocklu/blocklu/internal/tool/table"
	"github.com/blocklu/blocklu/model"
)

type solveRecord struct {
	Name           string       `json:"name"`
	Rows           int          `json:"rows"`
	Columns        int          `json:"columns"`
	Nonzeros       int          `json:"nonzeros"`
	Sense          string       `json:"sense"`
	Status         model.Status `json:"status"`
	Detail         string       `json:"detail,omitempty"`
	Objective      number       `json:"objective"`
	Iterations     int          `json:"iterations"`
	Seconds        float64      `json:"seconds"`
	PrimalResidual number       `json:"primal_residual"`
	DualResidual   number       `json:"dual_residual"`
	Violations     violations   `json:"violations"`
	Gap            number       `json:"gap"`
	IgnoredEntries int          `json:"ignored_entries,omitempty"`
	analysis
}

// objectiveOf returns the objective, or NaN if the problem has no optimum.
func objectiveOf(r *model.Result) number {
	if r.Status == model.Infeasible || r.Status == model.Unbounded {
		return number(math.NaN())
	}
	return number(r.Objective)
}

// gapOf returns the duality gap, or NaN if the problem has no optimum.
func gapOf(r *model.Result) number {
	if math.IsNaN(float64(objectiveOf(r))) {
		return number(math.NaN())
	}
	return number(r.Gap)
}

func reportSolve(s *session, t *table.Table, name string, a *answer) error {
	p, r := a.problem, a.result
	record := solveRecord{
		Name: name, Nonzeros: p.A.Nonzeros(), Sense: "minimize", Status: r.Status, Detail: r.Detail, Objective: objectiveOf(r),
		Iterations: r.Iterations, Seconds: r.Elapsed.Seconds(), PrimalResidual: number(r.Residuals.Primal), DualResidual: number(r.Residuals.Dual),
		Violations: violationsOf(r), Gap: gapOf(r), IgnoredEntries: r.IgnoredEntries, analysis: a.analysis,
	}
	if record.Rows, record.Columns = p.Dims(); p.Sense == model.Maximize {
		record.Sense = "maximize"
	}
	objective := strconv.FormatFloat(r.Objective, 'g', 12, 64)
	if math.IsNaN(float64(record.Objective)) {
		objective = "-"
	}
	err := s.report(record, t, name, r.Status.String(), objective, strconv.Itoa(r.Iterations),
		fmt.Sprintf("%.3f", record.Seconds), fmt.Sprintf("%.1e", r.Residuals.Primal), fmt.Sprintf("%.1e", r.Residuals.Dual))
	if r.Detail != "" && !s.json {
		s.say(s.current.label + ": " + r.Detail)
	}
	return err
}

// writeOutputs writes each file that was asked for, even if another fails.
func (f *solveFlags) writeOutputs(s *session, a *answer) {
	for _, out := range []struct {
		path  string
		write func(io.Writer) error
	}{
		{f.solution, func(w io.Writer) error { return writeSolution(s, w, f.solution, a) }},
		{f.basisOut, func(w io.Writer) error { return mps.WriteBasis(w, a.problem, a.result.Basis, mps.WriteOptions{}) }},
		{f.trace, func(w io.Writer) error { return trace.Write(w, a.pivots) }},
	} {
		if out.path != "" {
			s.fail(s.writeFile(out.path, out.write))
		}
	}
}
