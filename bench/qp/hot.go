package main

import (
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/blocklu/blocklu/internal/textio"
	"github.com/blocklu/blocklu/internal/tool/table"
	"github.com/blocklu/blocklu/model"
	"github.com/blocklu/blocklu/solver/qp"
)

// hot solves each file, moves every cost up or down by 1% at random, and solves
// the new problem both hot and cold. Problems with c = 0 are left out.
func (c *config) hot(files []string) error {
	t := table.New(c.details(), table.Column{Title: "name", Width: 12, Left: true},
		table.Column{Title: "cold iterations"}, table.Column{Title: "hot iterations"}, table.Column{Title: "ratio", Width: 7}, table.Column{Title: "work ratio"})
	var ratios, workRatios []float64
	for _, path := range files {
		name := textio.Stem(path)
		cold, hot, err := c.hotAndCold(path)
		if err != nil {
			fmt.Fprintln(c.details(), table.Escape(name+" left out: "+err.Error()))
			continue
		}
		ratio, workRatio := float64(hot.Iterations)/float64(max(cold.Iterations, 1)), float64(hot.stats.Work)/float64(cold.stats.Work)
		if hot.Status != cold.Status || math.Abs(hot.Objective-cold.Objective) > 1e-6*max(1, math.Abs(cold.Objective)) {
			fmt.Fprintf(c.out, "%s: hot %v %.9e, cold %v %.9e\n", table.Escape(name), hot.Status, hot.Objective, cold.Status, cold.Objective)
			ratio, workRatio = math.Inf(1), math.Inf(1)
		}
		ratios, workRatios = append(ratios, ratio), append(workRatios, workRatio)
		if err := t.Row(name, fmt.Sprint(cold.Iterations), fmt.Sprint(hot.Iterations), fmt.Sprintf("%.3f", ratio), fmt.Sprintf("%.3f", workRatio)); err != nil {
			return err
		}
	}
	if len(ratios) == 0 {
		return errors.New("every problem was left out")
	}
	fmt.Fprintf(c.out, "Median over %d problems: %.3f of the iterations, %.3f of the work.\n", len(ratios), median(ratios), median(workRatios))
	return nil
}

func (c *config) hotAndCold(path string) (cold, hot outcome, err error) {
	p, s, first, err := c.solveFile(path, c.shift, c.algorithm)
	switch {
	case err != nil:
		return cold, hot, err
	case !slices.ContainsFunc(p.Cost, func(v float64) bool { return v != 0 }):
		return cold, hot, errors.New("c = 0")
	case first.Status != model.Optimal:
		return cold, hot, errors.New(first.Status.String())
	}
	rng := rand.New(rand.NewPCG(1, 1))
	for j := range p.Cost {
		p.Cost[j] *= 1 + 0.01*float64(2*rng.IntN(2)-1)
		if err := s.SetCost(model.Var(j), p.Cost[j]); err != nil {
			return cold, hot, err
		}
	}
	if hot, err = c.solve(s, c.algorithm); err != nil {
		return cold, hot, err
	}
	if s, err = qp.New(p); err == nil {
		cold, err = c.solve(s, c.algorithm)
	}
	return cold, hot, err
}

func median(x []float64) float64 {
	slices.Sort(x)
	return (x[(len(x)-1)/2] + x[len(x)/2]) / 2
}
