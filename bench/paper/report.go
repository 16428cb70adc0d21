package main

import (
	"fmt"
	"slices"
	"strconv"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"github.com/blocklu/blocklu/bench/internal/chart"
	"github.com/blocklu/blocklu/bench/internal/page"
)

var shortNames = [...]string{bgr: "bgr", tableau: "tab", split: "blu"}

const introduction = `[paper-1992.md](../paper-1992.md) explains the method and discusses the results. Times are microseconds for a pivot on one core, the
best of %d interleaved rounds. "tab" is the paper's method: blu-tableau, with QR factors of C. "blu" is the split form, with LU factors of C.`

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

// report returns the page.
func report(names []string, results []result, repeat int) string {
	p := page.New("The tables of the 1992 paper, measured again", "go run ./bench/paper > docs/benchmarks/paper-1992.md")
	p.Text(introduction, repeat)
	p.Text("## Speed-ups over BGR")
	p.Text("Each is the time of bgr over that of the method. The paper gives arithmetic means.")
	writeSpeedups(p, results)
	p.Text("## Updates (Table 2)")
	p.Table(1, "Method", "Longest update over shortest", "Factorizations before their time")
	for m, name := range shortNames {
		times, early := values(results, spent(m, update)), values(results, func(r result) float64 { return float64(r[m].early) })
		p.Row(name, page.Figure(slices.Max(times)/slices.Min(times)), fmt.Sprint(floats.Sum(early)))
	}
	p.Text("The size of C and the share of nonzeros in Y are means over all pivots.")
	writeColumns(p, names, results, append(timeColumns("Update", update),
		column{"Size of C", 1, func(r result) float64 { return r[tableau].order }},
		column{"Density of Y, tab", 3, func(r result) float64 { return r[tableau].density }},
		column{"Density of Y, blu", 3, func(r result) float64 { return r[split].density }}))
	p.Text("## Solves (Table 3)")
	writeColumns(p, names, results, slices.Concat(timeColumns("π", solvePi), timeColumns("y", solveY), timeColumns("ρ", solveRho)))
	return p.String()
}

func writeColumns(p *page.Page, names []string, results []result, columns []column) {
	titles, rows := []string{"Problem"}, make([][]string, len(names)+1)
	for i, name := range append(slices.Clone(names), "Mean") {
		rows[i] = []string{name}
	}
	for _, c := range columns {
		titles = append(titles, c.title)
		all := values(results, c.value)
		for i, v := range append(all, stat.Mean(all, nil)) {
			rows[i] = append(rows[i], strconv.FormatFloat(v, 'f', c.digits, 64))
		}
	}
	p.Table(1, titles...)
	for _, row := range rows {
		p.Row(row...)
	}
}

func writeSpeedups(p *page.Page, results []result) {
	p.Table(2, "Part", "Method", "Mean", "Geometric mean", "Wins")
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
			p.Row(row.title, shortNames[m], page.Figure(stat.Mean(all, nil)), page.Figure(chart.GeoMean(all)), fmt.Sprintf("%d of %d", wins, len(all)))
		}
	}
}
