package main

import (
	"cmp"
	"context"
	"flag"
	"fmt"
	"io"
	"math"
	"slices"
	"strings"
	"time"

	"github.com/blocklu/blocklu/bench/internal/chart"
	"github.com/blocklu/blocklu/bench/internal/qpfile"
	"github.com/blocklu/blocklu/bench/internal/section"
	"github.com/blocklu/blocklu/internal/testkit/dataset"
	"github.com/blocklu/blocklu/internal/tool/corpus"
	"github.com/blocklu/blocklu/internal/tool/table"
	"github.com/blocklu/blocklu/kkt"
	"github.com/blocklu/blocklu/model"
	"github.com/blocklu/blocklu/solver/qp"
)

// timeSolve returns the seconds that a solve takes to an optimum, or +Inf.
func timeSolve(p *model.Problem, opts qp.Options) (float64, qp.Stats) {
	start := time.Now()
	s, err := qp.New(p)
	if err != nil {
		return math.Inf(1), qp.Stats{}
	}
	if r, err := s.Solve(context.Background(), opts); err != nil || r.Status != model.Optimal {
		return math.Inf(1), s.Stats()
	}
	return time.Since(start).Seconds(), s.Stats()
}

func writeFlag(flags *flag.FlagSet) *string {
	return flags.String("write", "", "put the table in its place in the Markdown `file` too")
}

// variant is a setting of package kkt, with its results by problem.
type variant struct {
	name           string
	opts           kkt.Options
	seconds        []float64
	factorizations []float64
}

// runBases compares the two bases, as §7.6 of Huynh (2008) compares solvers.
func runBases(args []string, out io.Writer) error {
	return compareVariants("bases", "Base", []variant{{name: "ldl"}, {name: "lu", opts: kkt.Options{Base: kkt.LU}}}, args, out)
}

// runThresholds repeats Table 7.4 and Figure 7.5 of Huynh (2008) with package ldl.
func runThresholds(args []string, out io.Writer) error {
	var variants []variant
	for _, threshold := range []float64{0.01, 0.1, 0.2, 0.3, 0.4, 0.5} {
		variants = append(variants, variant{name: fmt.Sprint(threshold), opts: kkt.Options{Threshold: threshold}})
	}
	return compareVariants("thresholds", "Threshold", variants, args, out)
}

// compareVariants times QPBLU in each variant, and draws their performance profile.
func compareVariants(command, title string, variants []variant, args []string, out io.Writer) error {
	flags := flag.NewFlagSet(command, flag.ContinueOnError)
	shift := flags.Float64("shift", 1, "use H = `d`·I in a linear program")
	limit := flags.Duration("limit", 10*time.Second, "`time` after which a solve has failed")
	rounds := flags.Int("repeat", 3, "keep the best of `n` runs of a solve that takes under a tenth of the limit")
	plot, path := flags.String("plot", "", "write the plot to `file`"), writeFlag(flags)
	if err := flags.Parse(args); err != nil {
		return err
	}
	files, err := corpus.Expand(flags.Args()...)
	if err != nil {
		return err
	}
	err = section.Record(out, *path, command, func(out io.Writer) error {
		titles := []string{"Problem"}
		for _, v := range variants {
			titles = append(titles, v.name)
		}
		t := section.NewTable(out, titles...)
		for _, file := range files {
			p, err := qpfile.Read(file, *shift)
			if err != nil {
				return err
			}
			t.Row(append([]string{dataset.Name(file)}, timeVariants(p, variants, *limit, *rounds)...)...)
		}
		fmt.Fprintln(out)
		return cmp.Or(t.Err, summarize(out, title, variants))
	})
	if err != nil || *plot == "" {
		return err
	}
	var series []chart.Series
	for _, v := range variants {
		series = append(series, chart.Series{Name: v.name, Values: v.seconds})
	}
	return chart.Profile(*plot, fmt.Sprintf("QPBLU by %s on %d problems, H = %g·I", strings.ToLower(title), len(files), *shift), series)
}

// timeVariants adds a problem to each variant, and returns the milliseconds.
func timeVariants(p *model.Problem, variants []variant, limit time.Duration, rounds int) (cells []string) {
	best, counts := slices.Repeat([]float64{math.Inf(1)}, len(variants)), make([]int, len(variants))
	for round := 0; round == 0 || round < rounds && slices.Max(best) < limit.Seconds()/10; round++ {
		for k, v := range variants {
			seconds, stats := timeSolve(p, qp.Options{Algorithm: qp.QPBLU, TimeLimit: limit, KKT: v.opts})
			best[k], counts[k] = min(best[k], seconds), stats.KKT.Factorizations
		}
	}
	for k := range variants {
		v := &variants[k]
		v.seconds, v.factorizations, cells = append(v.seconds, best[k]), append(v.factorizations, float64(counts[k])), append(cells, section.Figure(1e3*best[k]))
	}
	return cells
}

// summarize gives geometric means over the problems that a variant and the first
// one both solve.
func summarize(out io.Writer, title string, variants []variant) error {
	first := variants[0]
	t := section.NewTable(out, title, "Solved", "Time over "+first.name, "Factorizations over "+first.name)
	for _, v := range variants {
		var times, counts []float64
		solved := 0
		for k, seconds := range v.seconds {
			if math.IsInf(seconds, 1) {
				continue
			}
			if solved++; !math.IsInf(first.seconds[k], 1) {
				times, counts = append(times, seconds/first.seconds[k]), append(counts, v.factorizations[k]/first.factorizations[k])
			}
		}
		t.Row(v.name, fmt.Sprintf("%d of %d", solved, len(v.seconds)), section.Figure(chart.GeoMean(times)), section.Figure(chart.GeoMean(counts)))
	}
	return t.Err
}

// cell returns a file's name as text that no spreadsheet takes for a formula.
func cell(path string) string {
	name := table.Escape(dataset.Name(path))
	if strings.IndexAny(name, `=+-@"`) == 0 {
		return "'" + name
	}
	return name
}
