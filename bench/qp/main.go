// Command qp measures package qp on public problems. docs/benchmarks/qp.md gives the
// command lines behind its figures.
//
//	qp generated [flags] [NAME...]  time generated workloads beside PIQP and DAQP
//	qp cold [flags] FILE...         time each beside PIQP
//	qp accuracy [flags] FILE...     count our answers and PIQP's by absolute errors
//	qp sweep [flags] FILE...        count our answers by relative residuals and published objectives
//	qp hot [flags] FILE...          compare hot and cold starts after a change of c
//	qp modes [flags] FILE           time the two modes and the default for H = Δ·I
//
// The build tags piqp and daqp link those peers. A FILE may name public data, as
// data:maros-meszaros does. Limits are in processor time where the system reports it.
package main

import (
	"cmp"
	"context"
	"errors"
	"flag"
	"fmt"
	"io"
	"log"
	"os"
	"path/filepath"
	"runtime"
	"runtime/pprof"
	"slices"
	"strings"
	"time"

	"github.com/blocklu/blocklu/bench/internal/qpfile"
	"github.com/blocklu/blocklu/bench/internal/section"
	"github.com/blocklu/blocklu/internal/textio"
	"github.com/blocklu/blocklu/internal/tool/corpus"
	"github.com/blocklu/blocklu/model"
	"github.com/blocklu/blocklu/solver/qp"
)

// config holds the flags.
type config struct {
	algorithm    qp.Algorithm
	shift        float64
	limit        time.Duration
	reference    string
	shifts, plot string
	repeat       int
	brief        bool
	keep         string
	out          io.Writer
}

func main() {
	log.SetFlags(0)
	runtime.GOMAXPROCS(1)
	if err := run(os.Args[1:], os.Stdout); err != nil {
		log.Fatal(err)
	}
}

func run(args []string, out io.Writer) error {
	var c config
	commands := map[string]func(files []string) error{"generated": c.generated, "cold": c.cold, "accuracy": c.accuracy, "sweep": c.sweep, "hot": c.hot, "modes": c.modes, peerCommand: c.peer}
	if len(args) == 0 || commands[args[0]] == nil {
		return errors.New("usage: qp generated|cold|accuracy|sweep|hot|modes [flags] FILE")
	}
	flags := flag.NewFlagSet(args[0], flag.ExitOnError)
	flags.TextVar(&c.algorithm, "algorithm", qp.Auto, "`name` of the algorithm, for accuracy, sweep and hot")
	flags.Float64Var(&c.shift, "shift", 0, "use H = `d`·I in a linear program")
	flags.DurationVar(&c.limit, "limit", time.Minute, "processor `time` of a solve")
	flags.StringVar(&c.reference, "reference", "", "tab-separated `file` of published answers, for sweep")
	flags.StringVar(&c.shifts, "shifts", "0.1,0.3,1,3,10,30", "`values` of Δ, for modes")
	flags.StringVar(&c.plot, "plot", "", "write the plot of modes to `file`")
	flags.IntVar(&c.repeat, "repeat", 1, "take the best of `n` runs")
	flags.StringVar(&c.keep, "keep", "", "keep PIQP's errors in `file`, and take them from there in later runs of accuracy")
	flags.BoolVar(&c.brief, "brief", false, "leave out the line for each file")
	skip := flags.String("skip", "", "leave out the files whose names match these `patterns`, such as 'osa-*,pilot'")
	path := flags.String("write", "", "put the results in their place in the Markdown `file` too")
	place := flags.String("place", "", "`name` of that place, if not that of the command")
	profile := flags.String("cpuprofile", "", "write a CPU profile to `file`")
	if err := flags.Parse(args[1:]); err != nil {
		return err
	}
	files, err := corpus.Expand(flags.Args()...)
	if err != nil {
		return err
	}
	if files, err = without(files, *skip); err != nil {
		return err
	}
	if len(files) == 0 && args[0] != "generated" {
		return errors.New("no files named")
	}
	if *profile != "" {
		f, err := os.Create(*profile)
		if err != nil {
			return err
		}
		defer f.Close()
		if err := pprof.StartCPUProfile(f); err != nil {
			return err
		}
		defer pprof.StopCPUProfile()
	}
	return section.Record(out, *path, cmp.Or(*place, args[0]), func(out io.Writer) error {
		c.out = out
		return commands[args[0]](files)
	})
}

// without returns the files whose names match none of a list of patterns.
func without(files []string, patterns string) ([]string, error) {
	for pattern := range strings.SplitSeq(patterns, ",") {
		if _, err := filepath.Match(pattern, ""); err != nil {
			return nil, fmt.Errorf("-skip %q: %w", pattern, err)
		}
		files = slices.DeleteFunc(files, func(path string) bool {
			matches, _ := filepath.Match(pattern, textio.Stem(path))
			return matches
		})
	}
	return files, nil
}

// details returns where the line for each file goes.
func (c *config) details() io.Writer {
	if c.brief {
		return io.Discard
	}
	return c.out
}

// outcome is a result with what it cost.
type outcome struct {
	*model.Result
	stats   qp.Stats
	seconds float64
}

var errLate = errors.New("the limit has passed")

// limited returns a context that ends with errLate at the limit, or when done is called.
func (c *config) limited() (ctx context.Context, done func()) {
	ctx, cancel := context.WithCancelCause(context.Background())
	start := processorTime()
	go func() {
		for ctx.Err() == nil && processorTime()-start < c.limit {
			time.Sleep(50 * time.Millisecond)
		}
		cancel(errLate)
	}()
	return ctx, func() { cancel(nil) }
}

// solve runs s, and cancels it at the limit.
func (c *config) solve(s *qp.Solver, algorithm qp.Algorithm) (outcome, error) {
	ctx, done := c.limited()
	defer done()
	start := processorTime()
	r, err := s.Solve(ctx, qp.Options{Algorithm: algorithm})
	return outcome{r, s.Stats(), (processorTime() - start).Seconds()}, err
}

// solveFile reads a problem and solves it from a cold start.
func (c *config) solveFile(path string, shift float64, algorithm qp.Algorithm) (*model.Problem, *qp.Solver, outcome, error) {
	p, err := qpfile.Read(path, shift)
	if err != nil {
		return nil, nil, outcome{}, err
	}
	s, err := qp.New(p)
	if err != nil {
		return nil, nil, outcome{}, err
	}
	o, err := c.solve(s, algorithm)
	return p, s, o, err
}
