package main

import (
	"flag"
	"fmt"
	"io"
	"math"
	"strconv"
	"time"

	"github.com/blocklu/blocklu/bench/internal/family"
	"github.com/blocklu/blocklu/bench/internal/section"
	"github.com/blocklu/blocklu/kkt"
	"github.com/blocklu/blocklu/solver/qp"
)

// runStochastic follows Table 7.2 of Huynh (2008): QPBLU on two bases beside a
// reduced-gradient method, as the degrees of freedom grow. The thesis used the
// deter problems; these are generated two-stage stochastic programs.
func runStochastic(args []string, out io.Writer) error {
	flags := flag.NewFlagSet("stochastic", flag.ContinueOnError)
	limit := flags.Duration("limit", 10*time.Second, "`time` after which a solve has failed")
	path := writeFlag(flags)
	if err := flags.Parse(args); err != nil {
		return err
	}
	return section.Record(out, *path, flags.Name(), func(out io.Writer) error {
		t := section.NewTable(out, "Scenarios", "Rows", "Columns", "Degrees of freedom", "qpblu on lu", "qpblu on ldl", "reduced-gradient", "auto")
		for _, text := range flags.Args() {
			scenarios, err := strconv.Atoi(text)
			if err != nil || scenarios < 1 {
				return fmt.Errorf("%q is not a number of scenarios", text)
			}
			p, times, freedom := family.TwoStage(scenarios), []string(nil), 0
			for _, opts := range []qp.Options{{Algorithm: qp.QPBLU, KKT: kkt.Options{Base: kkt.LU}}, {Algorithm: qp.QPBLU}, {Algorithm: qp.ReducedGradient}, {}} {
				opts.TimeLimit = *limit
				seconds, stats := timeSolve(p, opts)
				if times = append(times, section.Figure(seconds)); freedom == 0 && !math.IsInf(seconds, 1) {
					freedom = stats.DegreesOfFreedom
				}
			}
			m, n := p.Dims()
			t.Row(append([]string{text, fmt.Sprint(m), fmt.Sprint(n), fmt.Sprint(freedom)}, times...)...)
		}
		return t.Err
	})
}
