package main

import (
	"errors"
	"flag"
	"fmt"
	"io"
	"maps"
	"os"
	"slices"
	"strconv"
	"strings"

	"github.com/blocklu/blocklu/basis"
	"github.com/blocklu/blocklu/bench"
	"github.com/blocklu/blocklu/format/trace"
	"github.com/blocklu/blocklu/internal/tool/table"
	"github.com/blocklu/blocklu/kernels"
)

var benchCommand = command{
	name:     "bench",
	operands: "[TRACE...]",
	summary:  "Time traces beside HiGHS HFactor, BASICLU, CoinFactorization and LUSOL",
	setup:    setupBench,
}

func setupBench(flags *flag.FlagSet) func(*session, []string) error {
	var opts bench.SuiteOptions
	listFlag(flags, &opts.Methods, "method", "`list` of update methods: "+methodNames+" (default auto)", (*basis.Method).UnmarshalText)
	listFlag(flags, &opts.ISAs, "isas", "`list` of instruction sets to time side by side (default: that of -isa)", (*kernels.ISA).UnmarshalText)
	listFlag(flags, &opts.Peers, "peers", "`list` of peers: hfactor, basiclu, coin, lusol, or none (default all)", func(name *string, text []byte) error {
		*name = string(text)
		return nil
	})
	flags.IntVar(&opts.Rounds, "repeat", 3, "report the best of `n` rounds")
	folder := flags.String("plots", "", "draw the results as SVG files in `folder`")
	png := flags.Bool("png", false, "draw PNG in place of SVG")
	var page string
	outputFlag(flags, &page, "page", "write the results as a Markdown page to `file`")
	cold := flags.Bool("cold", true, "also time every run in a new process")
	serve := flags.Bool("serve-cold", false, "be that new process; only bench itself needs this")
	return func(s *session, files []string) error {
		if *serve {
			return bench.ServeCold(s.ctx, s.stdin, s.stdout)
		}
		if *cold {
			opts.ColdCommand = coldCommand()
		}
		if opts.Rounds < 1 {
			return errors.New("-repeat must be at least 1")
		}
		opts.Progress = func(step string) { s.progress("%s", step) }
		suite, err := bench.NewSuite(opts)
		if err != nil {
			return err
		}
		extension := "svg"
		if *png {
			extension = "png"
		}
		if *folder != "" { // better now than after the run
			if err := s.claimPlots(*folder, extension); err != nil {
				return err
			}
		}
		for _, name := range slices.Sorted(maps.Keys(suite.Missing)) {
			s.warn(fmt.Sprintf("peer %s is missing: install it and build with -tags %s", name, suite.Missing[name]))
		}
		out, done := benchTable(s, files, suite, opts.ColdCommand != nil), 0
		s.fail(eachTrace(s, files, func(name string, t *trace.Trace) error {
			c, err := suite.Compare(s.ctx, name, t)
			if err != nil {
				return err
			}
			done++
			return reportComparison(s, out, suite, c, opts.ColdCommand != nil)
		}))
		if page != "" && done > 0 {
			s.fail(s.writeFile(page, func(w io.Writer) error { return suite.WritePage(w, "blocklu "+strings.Join(os.Args[1:], " ")) }))
		}
		if err := printMeans(s, suite.Means()); err != nil || *folder == "" || done == 0 {
			return err
		}
		if _, err := suite.Plot(*folder, extension); err != nil {
			return noAnswer(err)
		}
		return nil
	}
}

// coldCommand returns the command line of a cold run. A test binary has none,
// since it would run its tests instead.
func coldCommand() []string {
	self, err := os.Executable()
	if err != nil || flag.Lookup("test.v") != nil {
		return nil
	}
	return []string{self, "bench", "-serve-cold"}
}

func benchTable(s *session, files []string, suite *bench.Suite, cold bool) *table.Table {
	columns := []table.Column{{Title: "class", Width: 11, Left: true}, {Title: "rows", Width: 7}}
	for _, name := range suite.Peers {
		columns = append(columns, table.Column{Title: name + " µs", Width: 8})
	}
	for _, label := range suite.Labels() {
		columns = append(columns, table.Column{Title: label + " µs", Width: 8})
		if len(suite.Peers) > 0 {
			columns = append(columns, table.Column{Title: "speed-up"})
		}
		if cold {
			columns = append(columns, table.Column{Title: "cold µs", Width: 8})
		}
		if cold && len(suite.Peers) > 0 {
			columns = append(columns, table.Column{Title: "cold speed-up"})
		}
	}
	return traceTable(s, files, columns...)
}

func reportComparison(s *session, out *table.Table, suite *bench.Suite, c bench.Comparison, cold bool) error {
	figure := func(v float64) string {
		if v == 0 {
			return "-"
		}
		return fmt.Sprintf("%.2f", v)
	}
	cells := []string{c.Name, c.Class, strconv.Itoa(c.Rows)}
	for _, p := range c.Peers {
		if cells = append(cells, figure(p.Microseconds)); p.Error != "" {
			s.warn(fmt.Sprintf("%s: %s does not count: %s", c.Name, p.Name, p.Error))
		}
	}
	for k, e := range c.Entries {
		if cells = append(cells, figure(e.Microseconds)); len(c.Peers) > 0 {
			cells = append(cells, figure(e.Speedup))
		}
		if cold {
			cells = append(cells, figure(e.ColdMicroseconds))
		}
		if cold && len(c.Peers) > 0 {
			cells = append(cells, figure(e.ColdSpeedup))
		}
		if e.Error != "" {
			s.fail(noAnswer(fmt.Errorf("%s: %s: %s", c.Name, suite.Labels()[k], e.Error)))
		}
	}
	return s.report(c, out, cells...)
}

// printMeans prints the summary, on standard error if standard output is JSON.
func printMeans(s *session, means []bench.Mean) error {
	if len(means) == 0 {
		return nil
	}
	w := s.stdout
	if s.clearProgress(); s.json {
		w = s.stderr
	}
	fmt.Fprintln(w)
	columns := []table.Column{{Title: "speed-up of", Left: true}, {Title: "class", Width: 11, Left: true}, {Title: "over", Left: true},
		{Title: "traces"}, {Title: "geometric mean"}, {Title: "least"}, {Title: "on", Left: true}}
	for _, m := range means {
		columns[0].Width, columns[2].Width = max(columns[0].Width, len(m.Entry)), max(columns[2].Width, len(m.Against))
	}
	out := table.New(w, columns...)
	for _, m := range means {
		if err := out.Row(m.Entry, m.Class, m.Against, strconv.Itoa(m.Traces), fmt.Sprintf("%.2f", m.Geometric), fmt.Sprintf("%.2f", m.Least), m.Worst); err != nil {
			return noAnswer(err)
		}
	}
	return nil
}
