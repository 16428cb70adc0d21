package main

import (
	"fmt"
	"math"

	"github.com/blocklu/blocklu/bench/internal/chart"
	"github.com/blocklu/blocklu/bench/internal/family"
	"github.com/blocklu/blocklu/bench/internal/qpfile"
	"github.com/blocklu/blocklu/bench/internal/section"
	"github.com/blocklu/blocklu/bench/qp/internal/rival"
	"github.com/blocklu/blocklu/internal/textio"
	"github.com/blocklu/blocklu/model"
)

// levels are the absolute errors at which problems are counted as solved.
var levels = [...]float64{1e-6, 1e-9}

func small(v float64) string { return fmt.Sprintf("%.0e", v) }

// cold solves each file beside PIQP, and counts the answers by rival.Judge.
func (c *config) cold(files []string) error {
	t := section.NewTable(c.out, "Problem", "Iterations", "Primal", "Dual", "Gap", "ms", "PIQP iterations", "PIQP error", "over PIQP")
	var ourCount, theirCount [len(levels)]int
	var ratios []float64
	for _, path := range files {
		p, err := qpfile.Read(path, c.shift)
		if err != nil {
			return err
		}
		if p.Sense != model.Minimize || !p.IsQuadratic() {
			return fmt.Errorf("%s: cold takes only quadratic minimizations", path)
		}
		s := family.Sequence{Problem: p}
		ours, piqp := enter(rival.Ours, s, rival.Settings{Limit: c.limit}), enter(rival.PIQP, s, timingSettings)
		race(c.repeat, ours, piqp)
		best := piqp.errors.Worst()
		for k, level := range levels {
			if !(best <= level) && c.retry { // its relative tolerance may have stopped it early
				again := enter(rival.PIQP, s, rival.Settings{Absolute: level})
				if race(0, again); again.errors.Worst() < best || math.IsNaN(best) {
					best = again.errors.Worst()
				}
			}
			if ours.errors.Worst() <= level {
				ourCount[k]++
			}
		}
		for k, level := range levels {
			if best <= level {
				theirCount[k]++
			}
		}
		ratio := ours.first / piqp.first
		if ratio > 0 && !math.IsInf(ratio, 1) {
			ratios = append(ratios, ratio)
		}
		t.Row(textio.Stem(path), fmt.Sprint(ours.answer.Iterations), small(ours.errors.Primal), small(ours.errors.Dual), small(ours.errors.Gap), section.Figure(1e3*ours.first),
			fmt.Sprint(piqp.answer.Iterations), small(best), section.Figure(ratio))
	}
	fmt.Fprintln(c.out)
	for k, level := range levels {
		fmt.Fprintf(c.out, "- Solved at %.0e: %d of %d, and by PIQP %d.\n", level, ourCount[k], len(files), theirCount[k])
	}
	fmt.Fprintf(c.out, "- Time over PIQP's: %s, as a geometric mean over the %d that both solve.\n", section.Figure(chart.GeoMean(ratios)), len(ratios))
	return t.Err
}
