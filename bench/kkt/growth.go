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
	"github.com/blocklu/blocklu/internal/testkit/dataset"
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
	plot := flags.String("plot", "", "write the plot to `file`")
	if err := flags.Parse(args); err != nil {
		return err
	}
	if flags.NArg() != 1 || *window < 1 {
		return errors.New("growth takes one file, and a positive window")
	}
	p, err := qpfile.Read(flags.Arg(0), *shift)
	if err != nil {
		return err
	}
	var series []chart.Series
	fmt.Fprintln(out, "form\tchanges\tmean_y\tmean_z")
	for _, form := range []struct {
		name string
		opts kkt.Options
	}{{"lu, whole", kkt.Options{Base: kkt.LU, Unsplit: true}}, {"lu, separate", kkt.Options{Base: kkt.LU}}, {"ldl, separate", kkt.Options{}}} {
		form.opts.MaxUpdates, form.opts.LimitsOnly = *interval, true
		y, z, err := growth(p, form.opts)
		if err != nil {
			return fmt.Errorf("%s: %w", form.name, err)
		}
		fmt.Fprintf(out, "%s\t%d\t%.0f\t%.0f\n", form.name, len(y), stat.Mean(y, nil), stat.Mean(z, nil))
		from := max(len(y)-*window, 0)
		series = append(series, chart.Series{Name: "Y: " + form.name, Values: y[from:]})
		if form.opts.Base == kkt.LU {
			series = append(series, chart.Series{Name: "Z: " + form.name, Values: z[from:]})
		}
	}
	if *plot == "" {
		return nil
	}
	title := fmt.Sprintf("Growth of Y and Z on %s, H = %g·I", dataset.Name(flags.Arg(0)), *shift)
	return chart.History(*plot, chart.Labels{Title: title, X: "last changes of the working set", Y: "nonzeros"}, series)
}
