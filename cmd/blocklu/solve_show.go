package main

import (
	"fmt"
	"io"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/blocklu/blocklu/internal/tool/table"
	"github.com/blocklu/blocklu/model"
)

// display shows the answer to one problem to a person.
type display struct {
	w    io.Writer
	most int // lines of a list; negative for all
	*answer
}

func (d display) show() {
	p, r := d.problem, d.result
	fmt.Fprintf(d.w, "\n%s\n", describeProblem(p))
	switch r.Status {
	case model.Optimal, model.LocallyOptimal:
		fmt.Fprintf(d.w, "Largest absolute violation: %.1e of a bound, %.1e of a row, %.1e of a dual. Duality gap: %.1e.\n",
			r.Violations.Column, r.Violations.Row, r.Violations.Dual, r.Gap)
		d.showColumns()
		d.showRows()
		d.showRanging()
	case model.Infeasible:
		d.showConflict()
	case model.Unbounded:
		d.showRay("columns that can move without end", "direction", p.ColumnName)
	}
}

func describeProblem(p *model.Problem) string {
	rows, cols := p.Dims()
	sense, kind := "Minimize", "linear"
	if p.Sense == model.Maximize {
		sense = "Maximize"
	}
	if p.IsQuadratic() {
		kind = "quadratic"
	}
	return fmt.Sprintf("%s a %s objective over %s, subject to %s with %s.", sense, kind, counted(cols, "column"), counted(rows, "row"), counted(p.A.Nonzeros(), "nonzero"))
}

func counted(n int, noun string) string {
	if n != 1 {
		noun += "s"
	}
	return strconv.Itoa(n) + " " + noun
}

func figure(v float64) string { return strconv.FormatFloat(v+0, 'g', 10, 64) } // never −0

func (d display) showColumns() {
	p, r := d.problem, d.result
	d.list("nonzero columns", []string{"value", "reduced cost"}, len(r.X), func(j int) bool { return r.X[j] != 0 }, func(j int) []string {
		reduced := r.ReducedCost[j]
		if j < len(r.Basis.Columns) && (r.Basis.Columns[j] == model.Basic || r.Basis.Columns[j] == model.Superbasic) {
			reduced = 0 // but for rounding
		}
		return []string{p.ColumnName(j), figure(r.X[j]), figure(reduced)}
	})
}

func (d display) showRows() {
	p, r := d.problem, d.result
	d.list("binding rows", []string{"activity", "at", "dual"}, len(r.Dual), func(i int) bool { return d.bindingSide(i) != "" }, func(i int) []string {
		return []string{p.RowName(i), figure(r.Activity[i]), d.bindingSide(i), figure(r.Dual[i])}
	})
}

// bindingSide names the bound at which a row stands, or is empty if it has slack.
func (d display) bindingSide(i int) string {
	const near = 1e-9
	lower, upper := d.problem.RowBounds(i)
	activity, places := d.result.Activity[i], d.result.Basis.Rows
	isHeld := i < len(places) && (places[i] == model.AtLower || places[i] == model.AtUpper)
	switch slack := min(activity-lower, upper-activity); {
	case lower == upper:
		return "equal"
	case math.IsInf(slack, 1) || !isHeld && slack > near*(1+math.Abs(activity)):
		return ""
	case activity-lower < upper-activity:
		return "lower"
	}
	return "upper"
}

func (d display) showRay(title, entry string, name func(int) string) {
	if ray := d.result.Ray; ray != nil {
		d.list(title, []string{entry}, len(ray), func(k int) bool { return ray[k] != 0 }, func(k int) []string { return []string{name(k), figure(ray[k])} })
	}
}

func always(int) bool { return true }

func (d display) showRanging() {
	if d.Ranging == nil {
		return
	}
	text := func(s span) []string { return []string{figure(float64(s[0])), figure(float64(s[1]))} }
	d.list("ranges of columns", []string{"cost", "cost from", "to", "bound from", "to"}, len(d.Ranging.Columns), always, func(j int) []string {
		c := d.Ranging.Columns[j]
		return slices.Concat([]string{c.Name, figure(d.problem.Cost[j])}, text(c.Cost), text(c.Bound))
	})
	d.list("ranges of rows", []string{"activity", "bound from", "to"}, len(d.Ranging.Rows), always, func(i int) []string {
		r := d.Ranging.Rows[i]
		return append([]string{r.Name, figure(d.result.Activity[i])}, text(r.Bound)...)
	})
}

func (d display) showConflict() {
	c := d.Conflict
	if c == nil {
		if d.showRay("rows that cannot hold together", "multiplier", d.problem.RowName); d.result.Ray != nil {
			fmt.Fprintln(d.w, `"-conflict" narrows these down, and adds the bounds of columns that take part.`)
		}
		return
	}
	all := slices.Concat(c.Rows, c.Columns)
	d.list("in conflict", []string{"bounds"}, len(all), always, func(k int) []string {
		kind, m := "column ", all[k]
		if k < len(c.Rows) {
			kind = "row "
		}
		var bounds []string
		if m.Lower != nil {
			bounds = append(bounds, ">= "+figure(*m.Lower))
		}
		if m.Upper != nil {
			bounds = append(bounds, "<= "+figure(*m.Upper))
		}
		return []string{kind + m.Name, strings.Join(bounds, ", ")}
	})
	if c.Irreducible {
		fmt.Fprintln(d.w, "Without any one of these bounds, the others can be met.")
	} else {
		fmt.Fprintln(d.w, "The search was cut short, so a part of these bounds may conflict already.")
	}
}

// list prints a table of those among count items that are wanted, cut at d.most.
func (d display) list(title string, titles []string, count int, wanted func(int) bool, cells func(int) []string) {
	var lines [][]string
	total := 0
	for k := range count {
		if !wanted(k) {
			continue
		}
		if total++; d.most < 0 || total <= d.most {
			lines = append(lines, cells(k))
		}
	}
	if total == 0 {
		fmt.Fprintf(d.w, "\nThere are no %s.\n", title)
		return
	}
	columns := []table.Column{{Title: title, Left: true}}
	for _, title := range titles {
		columns = append(columns, table.Column{Title: title})
	}
	for _, line := range lines {
		for k, cell := range line {
			columns[k].Width = max(columns[k].Width, table.Width(cell))
		}
	}
	fmt.Fprintln(d.w)
	t := table.New(d.w, columns...)
	for _, line := range lines {
		t.Row(line...)
	}
	if total > len(lines) {
		fmt.Fprintf(d.w, "… and %d more: \"-show all\" lists them, and \"-solution FILE\" writes everything.\n", total-len(lines))
	}
}
