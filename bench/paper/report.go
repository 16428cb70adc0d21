package main

import (
	"fmt"
	"runtime"
	"slices"
	"strings"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"github.com/blocklu/blocklu/bench/internal/chart"
	"github.com/blocklu/blocklu/bench/internal/figures"
	"github.com/blocklu/blocklu/internal/cpu"
)

var shortNames = [...]string{bgr: "bgr", tableau: "tab", split: "blu"}

const introduction = `# The tables of the 1992 paper, measured again

[paper-1992.md](../paper-1992.md) explains the method and discusses the results. This page is written by

    go run ./bench/paper > docs/benchmarks/paper-1992.md

on one core of an %s, with %v in use and %s. Times are microseconds for a pivot, the best of %d interleaved rounds. "tab" is the
paper's method: blu-tableau, with QR factors of C. "blu" is the split form, with LU factors of C.
`

// column is a figure that each problem has.
type column struct {
	title  string
	digits int
	value  func(result) float64
}

// spent returns the time of method m on some parts together.
func spent(m int, parts ...int) func(result) float64 {
	return func(r result) (us float64) {
		for _, part := range parts {
			us += r[m].us[part]
		}
		return us
	}
}

// speedup returns the time of bgr over that of method m.
func speedup(m int, parts ...int) func(result) float64 {
	return func(r result) float64 { return spent(bgr, parts...)(r) / spent(m, parts...)(r) }
}

func timeColumns(title string, part int) (columns []column) {
	for m, name := range shortNames {
		columns = append(columns, column{title + " " + name, 2, spent(m, part)})
	}
	return columns
}

func values(results []result, value func(result) float64) (all []float64) {
	for _, r := range results {
		all = append(all, value(r))
	}
	return all
}

func mean(all []float64) float64 { return stat.Mean(all, nil) }

// report returns the page.
func report(names []string, results []result, repeat int) string {
	var page strings.Builder
	machine, _ := cpu.Host()
	fmt.Fprintf(&page, introduction, machine.Brand, cpu.Active(), runtime.Version(), repeat)
	page.WriteString("\n## Speed-ups over BGR\n\nThe time of bgr over that of the method. The paper gives arithmetic means.\n")
	writeSpeedups(&page, results)
	for m, name := range shortNames {
		times, early := values(results, spent(m, update)), values(results, func(r result) float64 { return float64(r[m].early) })
		fmt.Fprintf(&page, "\n- With %s, the time of an update varies %.1f-fold between the problems. Factorizations that came before their time: %g.",
			name, slices.Max(times)/slices.Min(times), floats.Sum(early))
	}
	page.WriteString("\n\n## Updates (Table 2)\n\nThe size of C and the share of nonzeros in Y are means over all pivots.\n")
	writeColumns(&page, names, results, append(timeColumns("Update", update),
		column{"Size of C", 1, func(r result) float64 { return r[tableau].order }},
		column{"Density of Y, tab", 3, func(r result) float64 { return r[tableau].density }},
		column{"Density of Y, blu", 3, func(r result) float64 { return r[split].density }}))
	page.WriteString("\n## Solves (Table 3)\n")
	writeColumns(&page, names, results, slices.Concat(timeColumns("π", solvePi), timeColumns("y", solveY), timeColumns("ρ", solveRho)))
	return page.String()
}

func writeColumns(page *strings.Builder, names []string, results []result, columns []column) {
	t := figures.Table{Titles: []string{"Problem"}}
	for _, c := range columns {
		t.Titles, t.Digits = append(t.Titles, c.title), append(t.Digits, c.digits)
	}
	for i, r := range results {
		var row []float64
		for _, c := range columns {
			row = append(row, c.value(r))
		}
		t.Add(names[i:i+1], row...)
	}
	t.Summarize("Mean", mean)
	t.Write(page)
}

func writeSpeedups(page *strings.Builder, results []result) {
	t := figures.Table{Titles: []string{"Part", "Method", "Mean", "Geometric mean", fmt.Sprint("Wins of ", len(results))}, Digits: []int{2, 2, 0}}
	for _, row := range []struct {
		title string
		parts []int
	}{
		{"Update", []int{update}}, {"Update and ρ", []int{update, solveRho}},
		{"π", []int{solvePi}}, {"y", []int{solveY}}, {"Whole iteration", []int{whole}},
	} {
		for _, m := range []int{tableau, split} {
			all := values(results, speedup(m, row.parts...))
			wins := floats.Count(func(v float64) bool { return v > 1 }, all)
			t.Add([]string{row.title, shortNames[m]}, mean(all), chart.GeoMean(all), float64(wins))
		}
	}
	t.Write(page)
}
