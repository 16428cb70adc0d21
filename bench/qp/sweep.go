package main

import (
	"fmt"
	"math"
	"strings"

	"github.com/blocklu/blocklu/bench/internal/published"
	"github.com/blocklu/blocklu/internal/textio"
	"github.com/blocklu/blocklu/internal/tool/table"
	"github.com/blocklu/blocklu/model"
)

// tally sorts the problems of a sweep.
type tally struct {
	at6, at9                  int
	local, disagree, unsolved []string
}

// sweep solves each file. A problem counts as solved at a tolerance if it is
// optimal, the checker agrees at that tolerance, and its objective is within
// 1e-6 of the published one, relative to the larger of that and 1.
func (c *config) sweep(files []string) error {
	answers, err := published.Read(c.reference)
	if err != nil {
		return err
	}
	t := table.New(c.details(), table.Column{Title: "name", Width: 12, Left: true}, table.Column{Title: "status", Width: 15, Left: true},
		table.Column{Title: "objective", Width: 16}, table.Column{Title: "error", Width: 7}, table.Column{Title: "primal", Width: 7},
		table.Column{Title: "dual", Width: 7}, table.Column{Title: "interior"}, table.Column{Title: "regular"}, table.Column{Title: "block-lu"},
		table.Column{Title: "reduced"}, table.Column{Title: "freedom"}, table.Column{Title: "work", Width: 7}, table.Column{Title: "seconds"})
	var sum tally
	for _, path := range files {
		p, _, o, err := c.solveFile(path, c.shift, c.algorithm)
		name := textio.Stem(path)
		if err != nil {
			fmt.Fprintln(c.details(), table.Escape(name+": "+err.Error()))
			sum.unsolved = append(sum.unsolved, name)
			continue
		}
		distance, cell := 0.0, "-"
		if want, ok := answers.For(path); ok && c.shift == 0 {
			distance = math.Abs(o.Objective-want.Objective) / max(1, math.Abs(want.Objective))
			cell = fmt.Sprintf("%.0e", distance)
		}
		sum.add(name, p, o.Result, distance)
		s := o.stats
		if err := t.Row(name, o.Status.String(), fmt.Sprintf("%.9e", o.Objective), cell,
			fmt.Sprintf("%.0e", o.Residuals.Primal), fmt.Sprintf("%.0e", o.Residuals.Dual),
			fmt.Sprint(s.InteriorIterations), fmt.Sprint(s.RegularizedIterations), fmt.Sprint(s.BlockLUIterations), fmt.Sprint(s.ReducedGradientIterations),
			fmt.Sprint(s.DegreesOfFreedom), fmt.Sprintf("%.1e", float64(s.Work)), fmt.Sprintf("%.2f", o.seconds)); err != nil {
			return err
		}
	}
	fmt.Fprintf(c.out, "- Optimal: %d of %d at 1e-6, %d at 1e-9.\n", sum.at6, len(files), sum.at9)
	c.printNames("Locally optimal", sum.local)
	c.printNames("Optimal, but off the published objective", sum.disagree)
	c.printNames("Unsolved", sum.unsolved)
	return nil
}

func (t *tally) add(name string, p *model.Problem, r *model.Result, distance float64) {
	switch {
	case r.Status != model.Optimal && r.Status != model.LocallyOptimal || p.Check(r, 1e-6) != nil:
		t.unsolved = append(t.unsolved, name)
	case r.Status == model.LocallyOptimal:
		t.local = append(t.local, name)
	case distance > 1e-6:
		t.disagree = append(t.disagree, name)
	default:
		if t.at6++; p.Check(r, 1e-9) == nil {
			t.at9++
		}
	}
}

func (c *config) printNames(title string, names []string) {
	if len(names) > 0 {
		fmt.Fprintf(c.out, "- %s: %d (%s).\n", title, len(names), table.Escape(strings.Join(names, " ")))
	}
}
