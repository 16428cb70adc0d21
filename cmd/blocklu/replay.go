package main

import (
	"errors"
	"flag"
	"fmt"
	"io"
	"strconv"

	"github.com/blocklu/blocklu/basis"
	"github.com/blocklu/blocklu/bench"
	"github.com/blocklu/blocklu/format/trace"
	"github.com/blocklu/blocklu/internal/tool/table"
	"github.com/blocklu/blocklu/schur"
)

var replayCommand = command{
	name:     "replay",
	operands: "[TRACE...]",
	summary:  "Time and check the pivots of traces, or of a built-in workload",
	setup:    setupReplay,
}

// workloadName stands for the built-in trace in the output.
const workloadName = "staircase"

const methodNames = "auto, blu, blu-tableau, sc, pf, bgr or ft"

type replayRecord struct {
	Name   string `json:"name"`
	Rows   int    `json:"rows"`
	Pivots int    `json:"pivots"`
	bench.Run
}

func setupReplay(flags *flag.FlagSet) func(*session, []string) error {
	var opts bench.ReplayOptions
	flags.TextVar(&opts.Basis.Method, "method", basis.Auto, "update `method`: "+methodNames)
	flags.TextVar(&opts.Basis.Schur, "schur", schur.LU, "`kind` of factors of C in the block-LU methods: lu or qr")
	flags.IntVar(&opts.Basis.Interval, "interval", 0, "refactorize every `n` pivots (default: by counted work)")
	flags.IntVar(&opts.Repeat, "repeat", 1, "report the best of `n` runs")
	flags.BoolVar(&opts.Check, "check", false, "check the residual of every solve, in a further run that is not timed")
	decades := flags.Float64("unscale", 0, "multiply rows and columns by random factors of up to 10^±`d`")
	return func(s *session, files []string) error {
		switch {
		case opts.Repeat < 1:
			return errors.New("-repeat must be at least 1")
		case opts.Basis.Interval < 0:
			return errors.New("-interval must not be negative")
		case !(*decades >= 0 && *decades <= 50):
			return errors.New("-unscale must be between 0 and 50")
		}
		if s.profiling {
			opts.Basis.Labels = s.ctx
		}
		opts.Check = opts.Check || len(files) == 0
		out := replayTable(s, files, opts.Check)
		return eachTrace(s, files, func(name string, t *trace.Trace) (err error) {
			if *decades > 0 {
				if t, err = bench.Unscale(t, *decades); err != nil {
					return err
				}
			}
			opts.Progress = func(step string) { s.progress("%s: %s", name, step) }
			return replayOne(s, out, name, t, opts)
		})
	}
}

// eachTrace calls use for each file, or for the built-in workload if there is
// none.
func eachTrace(s *session, files []string, use func(name string, t *trace.Trace) error) error {
	if len(files) == 0 {
		t, err := bench.Workload()
		if err != nil {
			return noAnswer(err)
		}
		return use(workloadName, t)
	}
	return s.eachInput(files, func(name string, r io.Reader) error {
		t, err := trace.Read(r, trace.ReadOptions{Limits: s.limits})
		if err != nil {
			return err
		}
		return use(name, t)
	})
}

// traceTable is session.newTable with room for the name of the built-in trace.
func traceTable(s *session, files []string, columns ...table.Column) *table.Table {
	if len(files) == 0 {
		files = []string{workloadName}
	}
	return s.newTable(files, columns...)
}

func replayTable(s *session, files []string, check bool) *table.Table {
	columns := []table.Column{
		{Title: "method", Width: 11, Left: true}, {Title: "isa", Width: 7, Left: true}, {Title: "rows", Width: 7},
		{Title: "pivots"}, {Title: "refactorized"}, {Title: "µs/pivot"}, {Title: "pivot error"},
	}
	if check {
		columns = append(columns, table.Column{Title: "residual"})
	}
	return traceTable(s, files, columns...)
}

func replayOne(s *session, out *table.Table, name string, t *trace.Trace, opts bench.ReplayOptions) error {
	run, verdict := bench.Replay(s.ctx, t, opts)
	if verdict != nil && !errors.Is(verdict, bench.ErrWrong) {
		return noAnswer(verdict)
	}
	r := replayRecord{name, len(t.Basis), len(t.Pivots), run}
	cells := []string{name, r.Method.String(), r.ISA.String(), strconv.Itoa(r.Rows), strconv.Itoa(r.Pivots),
		strconv.Itoa(r.Refactorizations), fmt.Sprintf("%.2f", r.Microseconds), fmt.Sprintf("%.1e", r.MaxPivotError)}
	if r.MaxResidual != nil {
		cells = append(cells, fmt.Sprintf("%.1e", *r.MaxResidual))
	}
	if err := s.report(r, out, cells...); err != nil || verdict == nil {
		return err
	}
	return noAnswer(verdict)
}
