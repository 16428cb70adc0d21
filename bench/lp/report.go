package main

import (
	"fmt"
	"io"
	"math"
	"slices"
	"strconv"

	"gonum.org/v1/gonum/stat"

	"github.com/blocklu/blocklu/bench/internal/page"
	"github.com/blocklu/blocklu/bench/internal/published"
	"github.com/blocklu/blocklu/bench/lp/internal/peer"
	"github.com/blocklu/blocklu/internal/textio"
	"github.com/blocklu/blocklu/internal/tool/table"
	"github.com/blocklu/blocklu/model"
)

// report prints a row for each solve, and at the end a row for each solver.
type report struct {
	w      io.Writer
	names  []string
	rows   *table.Table
	totals []totals
}

// totals gathers one solver's results. The ratios are to the first solver, and
// those of iterations leave out the solves that did not finish.
type totals struct {
	time, iterations, perIteration []float64
	errors                         []float64
	seconds                        float64
	answered                       int
}

func newReport(w io.Writer, names []string) *report {
	return &report{w, names, table.New(w,
		table.Column{Title: "problem", Width: 9, Left: true}, table.Column{Title: "solver", Width: table.Width(names...), Left: true},
		table.Column{Title: "status", Width: 10, Left: true}, table.Column{Title: "objective", Width: 19}, table.Column{Title: "error", Width: 7},
		table.Column{Title: "iterations"}, table.Column{Title: "seconds", Width: 9}, table.Column{Title: "µs/iter", Width: 8},
	), make([]totals, len(names))}
}

func microsPerIteration(o peer.Outcome) float64 {
	return 1e6 * o.Elapsed.Seconds() / float64(max(o.Iterations, 1))
}

// relativeError returns that of the objective, or +Inf for a wrong status.
func relativeError(got peer.Outcome, want published.Answer) float64 {
	switch {
	case got.Status != want.Status:
		return math.Inf(1)
	case got.Status != model.Optimal || got.Objective == want.Objective:
		return 0
	}
	return math.Abs(got.Objective/want.Objective - 1)
}

func (r *report) add(path string, outcomes []peer.Outcome, answers published.Answers) error {
	first := outcomes[0]
	for k, o := range outcomes {
		t, errorCell := &r.totals[k], "-"
		t.seconds += o.Elapsed.Seconds()
		t.time = append(t.time, o.Elapsed.Seconds()/first.Elapsed.Seconds())
		if o.Status.IsAnswer() {
			t.answered++
		}
		if o.Status.IsAnswer() && first.Status.IsAnswer() {
			t.iterations = append(t.iterations, float64(max(o.Iterations, 1))/float64(max(first.Iterations, 1)))
			t.perIteration = append(t.perIteration, microsPerIteration(o)/microsPerIteration(first))
		}
		if want, ok := answers.For(path); ok && o.Status != model.Limit {
			e := relativeError(o, want)
			t.errors, errorCell = append(t.errors, e), fmt.Sprintf("%.1e", e)
		}
		err := r.rows.Row(textio.Stem(path), r.names[k], o.Status.String(), fmt.Sprintf("%.12g", o.Objective), errorCell,
			strconv.Itoa(o.Iterations), fmt.Sprintf("%.4f", o.Elapsed.Seconds()), fmt.Sprintf("%.1f", microsPerIteration(o)))
		if err != nil {
			return err
		}
	}
	return nil
}

var summaryTitles = []string{"solver", "answered", "worst error", "total seconds", "time", "iterations", "time/iteration"}

// summary returns the cells under summaryTitles for solver k.
func (r *report) summary(k int) []string {
	t := r.totals[k]
	mean := func(ratios []float64) string { return number(stat.GeometricMean(ratios, nil), 3) }
	worst := "-"
	if len(t.errors) > 0 {
		worst = fmt.Sprintf("%.1e", slices.Max(t.errors))
	}
	return []string{r.names[k], fmt.Sprintf("%d/%d", t.answered, len(t.time)), worst, number(t.seconds, 2), mean(t.time), mean(t.iterations), mean(t.perIteration)}
}

func (r *report) summarize() error {
	fmt.Fprintf(r.w, "\nGeometric means of the ratios to %s:\n", r.names[0])
	columns := []table.Column{{Title: summaryTitles[0], Width: table.Width(r.names...), Left: true}}
	for _, title := range summaryTitles[1:] {
		columns = append(columns, table.Column{Title: title, Width: 6})
	}
	summary := table.New(r.w, columns...)
	for k := range r.totals {
		if err := summary.Row(r.summary(k)...); err != nil {
			return err
		}
	}
	return nil
}

func (r *report) tabulate(out *page.Page) {
	out.Text(`The solvers take turns in one process, and reading is left out. The error is the largest relative difference from a published
optimum. The last three columns are geometric means of the ratios to the first solver.`)
	out.Table(1, summaryTitles...)
	for k := range r.totals {
		out.Row(r.summary(k)...)
	}
}
