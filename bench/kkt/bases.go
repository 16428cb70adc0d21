package main

import (
	"context"
	"flag"
	"fmt"
	"io"
	"math"
	"strings"
	"time"

	"github.com/blocklu/blocklu/bench/internal/chart"
	"github.com/blocklu/blocklu/bench/internal/qpfile"
	"github.com/blocklu/blocklu/internal/testkit/dataset"
	"github.com/blocklu/blocklu/internal/tool/table"
	"github.com/blocklu/blocklu/kkt"
	"github.com/blocklu/blocklu/model"
	"github.com/blocklu/blocklu/solver/qp"
)

// timeSolve returns the seconds that QPBLU takes to an optimum, or +Inf.
func timeSolve(p *model.Problem, base kkt.Base, limit time.Duration) (seconds float64, iterations int) {
	start := time.Now()
	r, err := qp.Solve(context.Background(), p, qp.Options{Algorithm: qp.QPBLU, TimeLimit: limit, KKT: kkt.Options{Base: base}})
	if err != nil || r.Status != model.Optimal {
		return math.Inf(1), 0
	}
	return time.Since(start).Seconds(), r.Iterations
}

// runBases times QPBLU on each base, and draws their performance profile.
func runBases(args []string, out io.Writer) error {
	flags := flag.NewFlagSet("bases", flag.ContinueOnError)
	shift := flags.Float64("shift", 1, "use H = `d`·I in a linear program")
	limit := flags.Duration("limit", 10*time.Second, "`time` after which a solve has failed")
	rounds := flags.Int("repeat", 3, "keep the best of `n` runs of a solve that takes under a second")
	plot := flags.String("plot", "", "write the plot to `file`")
	if err := flags.Parse(args); err != nil {
		return err
	}
	bases := [2]kkt.Base{kkt.LDL, kkt.LU}
	series := []chart.Series{{Name: bases[0].String()}, {Name: bases[1].String()}}
	var ratios []float64
	fmt.Fprintln(out, "name\tldl_seconds\tldl_iterations\tlu_seconds\tlu_iterations")
	for _, path := range flags.Args() {
		p, err := qpfile.Read(path, *shift)
		if err != nil {
			return err
		}
		best, iterations := [2]float64{math.Inf(1), math.Inf(1)}, [2]int{}
		for round := 0; round == 0 || round < *rounds && max(best[0], best[1]) < 1; round++ {
			for k, base := range bases {
				if seconds, count := timeSolve(p, base, *limit); seconds < best[k] {
					best[k], iterations[k] = seconds, count
				}
			}
		}
		fmt.Fprintf(out, "%s\t%.4f\t%d\t%.4f\t%d\n", cell(path), best[0], iterations[0], best[1], iterations[1])
		series[0].Values, series[1].Values = append(series[0].Values, best[0]), append(series[1].Values, best[1])
		if !math.IsInf(best[0]+best[1], 1) {
			ratios = append(ratios, best[1]/best[0])
		}
	}
	fmt.Fprintf(out, "# lu takes %.2f times as long as ldl (geometric mean of the %d that both solve)\n", chart.GeoMean(ratios), len(ratios))
	if *plot == "" {
		return nil
	}
	return chart.Profile(*plot, fmt.Sprintf("QPBLU by base on %d problems, H = %g·I", flags.NArg(), *shift), series)
}

// cell returns a file's name as text that no spreadsheet takes for a formula.
func cell(path string) string {
	name := table.Escape(dataset.Name(path))
	if strings.IndexAny(name, `=+-@"`) == 0 {
		return "'" + name
	}
	return name
}
