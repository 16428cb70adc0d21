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

// readForPeers reads a problem of the kind that package rival takes.
func (c *config) readForPeers(path string) (family.Sequence, error) {
	p, err := qpfile.Read(path, c.shift)
	if err == nil && (p.Sense != model.Minimize || !p.IsQuadratic()) {
		err = fmt.Errorf("%s is not a quadratic minimization", path)
	}
	return family.Sequence{Problem: p}, err
}

// cold times the solve of each file beside PIQP.
func (c *config) cold(files []string) error {
	t := section.NewTable(c.details(), "Problem", "Iterations", "PIQP iterations", "ms", "over PIQP")
	var ratios []float64
	faster := 0
	for _, path := range files {
		s, err := c.readForPeers(path)
		if err != nil {
			return err
		}
		ours, piqp := enter(rival.Ours, s, rival.Settings{Limit: c.limit}), enter(rival.PIQP, s, timingSettings)
		race(c.repeat, ours, piqp)
		ratio := ours.first / piqp.first
		if ratio > 0 && !math.IsInf(ratio, 1) {
			if ratios = append(ratios, ratio); ratio < 1 {
				faster++
			}
		}
		t.Row(textio.Stem(path), fmt.Sprint(ours.iterations), fmt.Sprint(piqp.iterations), section.Figure(1e3*ours.first), section.Figure(ratio))
	}
	fmt.Fprintf(c.out, "\nOur time over PIQP's is %s, as a geometric mean over the %d of %d problems that both solve. We are the faster on %d.\n",
		section.Figure(chart.GeoMean(ratios)), len(ratios), len(files), faster)
	return t.Err
}
