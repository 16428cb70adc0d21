package main

import (
	"cmp"
	"flag"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/blocklu/blocklu/bench/internal/chart"
	"github.com/blocklu/blocklu/bench/internal/page"
)

// leastForMemory is the order above which memory is compared. Below, a runtime's own dominates.
const leastForMemory = 10_000

// ratio returns a/b, or 0 if either is missing.
func ratio(a, b float64) float64 {
	if a <= 0 || b <= 0 {
		return 0
	}
	return a / b
}

var ratioTitles = []string{"Factorize", "Refactorize", "Solve", "32 solves", "Memory"}

// ratios returns our speed over the peer's at each task, and our memory over the peer's.
func (c comparison) ratios() []float64 {
	own, peer, memory := c.ours, c.peer, 0.0
	if own.Order > leastForMemory {
		memory = ratio(own.Bytes, peer.Bytes)
	}
	return []float64{ratio(peer.Factor, own.Factor), ratio(peer.Refactor, own.Refactor), ratio(peer.Solve, own.Solve), ratio(peer.Many, own.Many), memory}
}

func writePage(all []comparison) string {
	command := fmt.Sprintf("go run -tags peers ./bench/matrices -rounds %d %s > docs/benchmarks/factorizations.md", *rounds, strings.Join(flag.Args(), " "))
	p := page.New("Sparse factorizations", command)
	p.Text(`Package lu stands beside KLU and UMFPACK, and package ldl beside CHOLMOD on the definite Poisson grids. The peers are Debian's
(libsuitesparse-dev, libopenblas-dev), at their defaults. Each library runs in a new process on one thread, which for blocklu includes the
garbage collector. KLU is left out where it predicts over 1.5e9 operations, and so is a library that fails or gives a wrong answer.

The libraries take turns for up to %d rounds, fewer on large matrices, and the best time counts. The four speeds are the time of the fastest
peer at that task over ours, so more is better.

- **Factorize** is the first factorization in the process, with its analysis and one solve.
- **Refactorize** is a factorization on the same pattern, and one solve.
- **Solve** is a repeated dense solve, without refinement.
- **32 solves** is SolveMany, which checks every answer and refines it if need be. The peers do neither.
- **Memory** is our rise in peak resident size during the first factorization over that of UMFPACK or CHOLMOD, at orders above 10,000. Less is better.

Factors of over 20 million entries are only made once. The public matrices are from the SuiteSparse Matrix Collection (T. Davis) and the
Harwell-Boeing collection, and internal/testkit/families generates the others.`, *rounds)
	writeMeans(p, all)
	writeGrowth(p, all)
	writeEach(p, all)
	return p.String()
}

// familiesOf returns the names of the families in the order in which they first appear.
func familiesOf(all []comparison) (names []string) {
	for _, c := range all {
		if !slices.Contains(names, c.family) {
			names = append(names, c.family)
		}
	}
	return names
}

func writeMeans(p *page.Page, all []comparison) {
	p.Text("## Geometric means")
	p.Table(1, append([]string{"Matrices"}, ratioTitles...)...)
	row := func(name string, includes func(comparison) bool) {
		columns, cells := make([][]float64, len(ratioTitles)), []string{name}
		for _, c := range all {
			for k, r := range c.ratios() {
				if r > 0 && includes(c) {
					columns[k] = append(columns[k], r)
				}
			}
		}
		for _, ratios := range columns {
			mean := 0.0
			if len(ratios) > 0 {
				mean = chart.GeoMean(ratios)
			}
			cells = append(cells, page.Figure(mean))
		}
		p.Row(cells...)
	}
	row("All for lu", func(c comparison) bool { return !c.definite })
	row("All for ldl", func(c comparison) bool { return c.definite })
	for _, name := range familiesOf(all) {
		row(name, func(c comparison) bool { return c.family == name })
	}
}

func writeGrowth(p *page.Page, all []comparison) {
	p.Text("## Growth at ten times the size")
	p.Text("These are the factors by which the first factorization's time and memory grow, from the order before.")
	p.Table(1, "Family", "From order", "To order", "Time", "Peer's", "Memory", "Peer's")
	for _, name := range familiesOf(all) {
		members := slices.DeleteFunc(slices.Clone(all), func(c comparison) bool { return c.family != name || c.name != name })
		slices.SortFunc(members, func(a, b comparison) int { return cmp.Compare(a.ours.Order, b.ours.Order) })
		for k := 1; k < len(members); k++ {
			from, to := members[k-1], members[k]
			if step := float64(to.ours.Order) / float64(from.ours.Order); step < 8 || step > 12 {
				continue
			}
			p.Row(name, strconv.Itoa(from.ours.Order), strconv.Itoa(to.ours.Order),
				cell("%.1f", ratio(to.ours.Factor, from.ours.Factor)), cell("%.1f", ratio(to.peer.Factor, from.peer.Factor)),
				cell("%.1f", ratio(to.ours.Bytes, from.ours.Bytes)), cell("%.1f", ratio(to.peer.Bytes, from.peer.Bytes)))
		}
	}
}

func writeEach(p *page.Page, all []comparison) {
	p.Text("## Each matrix")
	p.Text("The peer is the fastest to factorize. Backward errors are those of one solve, without refinement.")
	p.Table(3, slices.Concat([]string{"Matrix", "Method", "Peer", "Order", "ms", "MB"}, ratioTitles, []string{"Backward error", "Peer's"})...)
	for _, c := range all {
		cells := []string{
			c.name, cmp.Or(c.ours.Method, "failed"), cmp.Or(c.peer.Method, "-"), strconv.Itoa(c.ours.Order),
			cell("%.1f", 1e3*c.ours.Factor), cell("%.1f", c.ours.Bytes/1e6),
		}
		for _, r := range c.ratios() {
			cells = append(cells, page.Figure(r))
		}
		p.Row(append(cells, cell("%.0e", c.ours.BackwardError), cell("%.0e", c.peer.BackwardError))...)
	}
}

// cell formats a figure, for which 0 means that there is none.
func cell(format string, v float64) string {
	if v == 0 {
		return "-"
	}
	return fmt.Sprintf(format, v)
}
