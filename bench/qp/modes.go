package main

import (
	"fmt"
	"math"
	"strconv"
	"strings"

	"github.com/blocklu/blocklu/bench/internal/chart"
	"github.com/blocklu/blocklu/bench/internal/section"
	"github.com/blocklu/blocklu/internal/textio"
	"github.com/blocklu/blocklu/model"
	"github.com/blocklu/blocklu/solver/qp"
)

// compared lists the two modes, the switch between them, and the default.
var compared = []qp.Algorithm{qp.ReducedGradient, qp.BlockLU, qp.SQIC, qp.Auto}

// modes repeats Table 7.1 of Huynh (2008): one linear program with H = Δ·I, which
// has more degrees of freedom the larger Δ is. A solve that does not end shows
// as a dash.
func (c *config) modes(files []string) error {
	titles, series := []string{"Δ", "Degrees of freedom"}, make([]chart.Series, len(compared))
	for k, a := range compared {
		series[k].Name, titles = a.String(), append(titles, a.String())
	}
	t := section.NewTable(c.out, append(titles, "sqic over the better mode", "auto over the better mode")...)
	var freedoms []float64
	for text := range strings.SplitSeq(c.shifts, ",") {
		shift, err := strconv.ParseFloat(text, 64)
		if err != nil {
			return err
		}
		seconds, freedom, err := c.timeModes(files[0], shift)
		if err != nil {
			return err
		}
		freedoms = append(freedoms, float64(freedom))
		cells := []string{text, fmt.Sprint(freedom)}
		for k, s := range seconds {
			series[k].Values, cells = append(series[k].Values, s), append(cells, section.Figure(s))
		}
		better := min(seconds[0], seconds[1])
		t.Row(append(cells, section.Figure(seconds[2]/better), section.Figure(seconds[3]/better))...)
	}
	if c.plot == "" || t.Err != nil {
		return t.Err
	}
	labels := chart.Labels{Title: textio.Stem(files[0]) + " with H = Δ·I, Δ = " + c.shifts, X: "degrees of freedom at the solution", Y: "seconds"}
	return chart.Lines(c.plot, labels, freedoms, series)
}

// timeModes returns the best time of each compared algorithm, taken in turns.
func (c *config) timeModes(path string, shift float64) (seconds []float64, freedom int, err error) {
	for range compared {
		seconds = append(seconds, math.Inf(1))
	}
	var first *model.Result
	for range max(c.repeat, 1) {
		for k, a := range compared {
			_, _, o, err := c.solveFile(path, shift, a)
			switch {
			case err != nil:
				return nil, 0, err
			case o.Status != model.Optimal:
				continue
			case first == nil:
				first, freedom = o.Result, o.stats.DegreesOfFreedom
			case math.Abs(o.Objective-first.Objective) > 1e-7*max(1, math.Abs(first.Objective)):
				return nil, 0, fmt.Errorf("shift %g: %v ends at %.9e, and another at %.9e", shift, a, o.Objective, first.Objective)
			}
			seconds[k] = min(seconds[k], o.seconds)
		}
	}
	return seconds, freedom, nil
}
