package main

import (
	"context"
	"errors"
	"flag"
	"fmt"
	"io"

	"gonum.org/v1/gonum/stat"

	"github.com/blocklu/blocklu/bench/internal/chart"
	"github.com/blocklu/blocklu/bench/internal/qpfile"
	"github.com/blocklu/blocklu/bench/internal/section"
	"github.com/blocklu/blocklu/internal/testkit/dataset"
	"github.com/blocklu/blocklu/internal/tool/corpus"
	"github.com/blocklu/blocklu/kkt"
	"github.com/blocklu/blocklu/model"
	"github.com/blocklu/blocklu/solver/qp"
)

// growth solves p by QPBLU, and returns the entries of Y and Z after each change.
func growth(p *model.Problem, opts kkt.Options) (y, z []float64, err error) {
	opts.Observe = func(s kkt.Stats) { y, z = append(y, float64(s.NonzerosY)), append(z, float64(s.NonzerosZ)) }
	r, err := qp.Solve(context.Background(), p, qp.Options{Algorithm: qp.QPBLU, KKT: opts})
	if err == nil && r.Status != model.Optimal {
		err = fmt.Errorf("the solve ended with status %v", r.Status)
	}
	return y, z, err
}

// runGrowth shows what separate solves with the factors of K0 do for Y and Z.
func runGrowth(args []string, out io.Writer) error {
	flags := flag.NewFlagSet("growth", flag.ContinueOnError)
	shift := flags.Float64("shift", 1, "use H = `d`·I in a linear program")
	interval := flags.Int("interval", 50, "refactorize after `n` variables are freed or fixed")
	window := flags.Int("window", 200, "plot the last `n` changes of each solve")
	plot, path := flags.String("plot", "", "write the plot to `file`"), writeFlag(flags)
	if err := flags.Parse(args); err != nil {
		return err
	}
	if flags.NArg() != 1 || *window < 1 {
		return errors.New("growth takes one file, and a positive window")
	}
	files, err := corpus.Expand(flags.Arg(0))
	if err != nil {
		return err
	}
	p, err := qpfile.Read(files[0], *shift)
	if err != nil {
		return err
	}
	var series []chart.Series
	err = section.Record(out, *path, "growth "+dataset.Name(files[0]), func(out io.Writer) (err error) {
		series, err = compareForms(out, p, *interval, *window)
		return err
	})
	if err != nil || *plot == "" {
		return err
	}
	title := fmt.Sprintf("Growth of Y and Z on %s, H = %g·I", dataset.Name(files[0]), *shift)
	return chart.History(*plot, chart.Labels{Title: title, X: "last changes of the working set", Y: "nonzeros"}, series)
}

// compareForms writes the mean entries in each form, and returns the last ones.
func compareForms(out io.Writer, p *model.Problem, interval, window int) (series []chart.Series, err error) {
	t := section.NewTable(out, "Form", "Changes", "Mean entries of Y", "Mean entries of Z")
	for _, form := range []struct {
		name string
		opts kkt.Options
	}{{"lu, whole", kkt.Options{Base: kkt.LU, Unsplit: true}}, {"lu, separate", kkt.Options{Base: kkt.LU}}, {"ldl, separate", kkt.Options{}}} {
		form.opts.MaxUpdates, form.opts.LimitsOnly = interval, true
		y, z, err := growth(p, form.opts)
		if err != nil {
			return nil, fmt.Errorf("%s: %w", form.name, err)
		}
		t.Row(form.name, fmt.Sprint(len(y)), fmt.Sprintf("%.0f", stat.Mean(y, nil)), fmt.Sprintf("%.0f", stat.Mean(z, nil)))
		from := max(len(y)-window, 0)
		series = append(series, chart.Series{Name: "Y: " + form.name, Values: y[from:]})
		if form.opts.Base == kkt.LU {
			series = append(series, chart.Series{Name: "Z: " + form.name, Values: z[from:]})
		}
	}
	return series, t.Err
}
