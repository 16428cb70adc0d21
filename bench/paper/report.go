package main

import (
	"fmt"
	"io"
	"slices"
	"strconv"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"github.com/blocklu/blocklu/bench/internal/chart"
	"github.com/blocklu/blocklu/internal/tool/table"
)

var shortNames = [...]string{bgr: "bgr", tableau: "tab", split: "blu"}

// column is a figure that each problem has.
type column struct {
	title  string
	digits int
	value  func(result) float64
}

func timeColumns(title string, part int) (columns []column) {
	for m, name := range shortNames {
		columns = append(columns, column{title + " " + name, 2, func(r result) float64 { return r[m].us[part] }})
	}
	return columns
}

// speedup returns the time of bgr over that of method m, on some parts together.
func speedup(m int, parts ...int) func(result) float64 {
	return func(r result) float64 {
		var theirs, ours float64
		for _, part := range parts {
			theirs, ours = theirs+r[bgr].us[part], ours+r[m].us[part]
		}
		return theirs / ours
	}
}

func values(results []result, value func(result) float64) (all []float64) {
	for _, r := range results {
		all = append(all, value(r))
	}
	return all
}

func report(w io.Writer, names []string, results []result) error {
	fmt.Fprintln(w, "Updates: microseconds, speed-up over bgr, size of C and density of Y (tab is blu-tableau)")
	err := printTable(w, names, results, append(timeColumns("update", update),
		column{"bgr/tab", 2, speedup(tableau, update)},
		column{"bgr/blu", 2, speedup(split, update)},
		column{"size C", 1, func(r result) float64 { return r[tableau].order }},
		column{"Y tab", 3, func(r result) float64 { return r[tableau].density }},
		column{"Y blu", 3, func(r result) float64 { return r[split].density }}))
	if err != nil {
		return err
	}
	fmt.Fprintln(w, "\nSolves: microseconds")
	if err := printTable(w, names, results, slices.Concat(timeColumns("π", solvePi), timeColumns("y", solveY), timeColumns("ρ", solveRho))); err != nil {
		return err
	}
	fmt.Fprint(w, "\nFactorizations before the 100th update, on all problems:")
	for m, name := range shortNames {
		fmt.Fprintf(w, " %s %g", name, floats.Sum(values(results, func(r result) float64 { return float64(r[m].early) })))
	}
	fmt.Fprintln(w, "\n\nSpeed-ups over bgr")
	return printSummary(w, results)
}

func printTable(w io.Writer, names []string, results []result, columns []column) error {
	titles := []table.Column{{Title: "problem", Width: table.Width(names...), Left: true}}
	rows := make([][]string, len(names)+1)
	for i, name := range append(slices.Clone(names), "mean") {
		rows[i] = []string{name}
	}
	for _, c := range columns {
		titles = append(titles, table.Column{Title: c.title, Width: 6})
		all := values(results, c.value)
		for i, v := range append(all, stat.Mean(all, nil)) {
			rows[i] = append(rows[i], strconv.FormatFloat(v, 'f', c.digits, 64))
		}
	}
	out := table.New(w, titles...)
	for _, row := range rows {
		if err := out.Row(row...); err != nil {
			return err
		}
	}
	return nil
}

func printSummary(w io.Writer, results []result) error {
	out := table.New(w, table.Column{Title: "method", Width: 11, Left: true}, table.Column{Title: "part", Width: 15, Left: true},
		table.Column{Title: "mean"}, table.Column{Title: "geometric mean"}, table.Column{Title: "wins", Width: 8})
	for _, m := range []int{tableau, split} {
		for _, row := range []struct {
			title string
			parts []int
		}{
			{"update", []int{update}}, {"update and ρ", []int{update, solveRho}},
			{"π", []int{solvePi}}, {"y", []int{solveY}}, {"whole iteration", []int{whole}},
		} {
			all, wins := values(results, speedup(m, row.parts...)), 0
			for _, v := range all {
				if v > 1 {
					wins++
				}
			}
			err := out.Row(methods[m].String(), row.title, fmt.Sprintf("%.2f", stat.Mean(all, nil)),
				fmt.Sprintf("%.2f", chart.GeoMean(all)), fmt.Sprintf("%d of %d", wins, len(all)))
			if err != nil {
				return err
			}
		}
	}
	return nil
}
