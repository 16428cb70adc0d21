// Command lp measures the LP solver. docs/lp.md leads to its results, each with the
// command line behind it.
//
// By default it solves the named problems with several solvers in turn, in one process,
// checks their answers against published ones, and compares their times. A solver is a
// peer (clp, glpk, glpk-dual; build with -tags peers) or blocklu, named by options joined
// with "+", such as "auto" or "primal+partial+bgr+100+nopresolve": an algorithm, a pricing
// rule, an update method, a refactorization interval.
//
// With -whole it times whole runs of the commands blocklu, clp and highs instead. With
// -loops it replays the edits of the example programs on blocklu, Clp and GLPK. Both
// print a Markdown page.
package main

import (
	"context"
	"errors"
	"flag"
	"fmt"
	"io"
	"log"
	"os"
	"runtime"
	"runtime/pprof"
	"strconv"
	"strings"
	"time"

	"github.com/blocklu/blocklu/bench/internal/page"
	"github.com/blocklu/blocklu/bench/internal/published"
	"github.com/blocklu/blocklu/bench/lp/internal/peer"
	"github.com/blocklu/blocklu/format/mps"
	"github.com/blocklu/blocklu/internal/tool/corpus"
	"github.com/blocklu/blocklu/model"
	"github.com/blocklu/blocklu/solver/lp"
)

// config holds the flags.
type config struct {
	names     []string
	solvers   []peer.Solver
	limit     time.Duration
	capFactor float64
	repeat    int
	least     time.Duration
	answers   published.Answers
}

func main() {
	log.SetFlags(0)
	var c config
	list := flag.String("solvers", "auto", "solvers, separated by commas; ratios are to the first")
	reference := flag.String("reference", "", "tab-separated `file` of published answers: set, name, status, objective")
	profile := flag.String("cpuprofile", "", "write a CPU profile to `file`")
	flag.DurationVar(&c.limit, "limit", 30*time.Minute, "time limit of a solve")
	flag.Float64Var(&c.capFactor, "cap", 0, "stop GLPK at this `multiple` of the first solver's time, and count that time (0: never)")
	flag.IntVar(&c.repeat, "repeat", 1, "take the best of `n` runs where the first solver needs under half a second")
	flag.DurationVar(&c.least, "least", 0, "leave out problems that the first solver, or with -whole the faster peer, needs less than this for")
	whole := flag.String("whole", "", "time whole runs of the blocklu command at this `path`, and of clp and highs")
	loops := flag.Bool("loops", false, "time solves inside loops")
	only := flag.String("only", "", "with -loops, run only the rows that contain this `text`")
	title := flag.String("page", "", "print only the summary, as a Markdown page with this `title`")
	flag.Parse()
	if err := c.setUp(*list, *reference); err != nil {
		log.Fatal(err)
	}
	var out *page.Page
	err := profiled(*profile, func() error {
		files, err := corpus.Expand(flag.Args()...)
		switch {
		case err != nil:
			return err
		case *loops:
			out = newPage("Solving LPs in a loop")
			return compareLoops(out, *only, c.repeat)
		case len(files) == 0:
			return errors.New("no MPS files named")
		case *whole != "":
			out = newPage("Whole runs on LPs")
			return c.compareCommands(out, *whole, files)
		case *title != "":
			out = newPage(*title)
			return c.writePage(out, files)
		}
		report, err := c.run(os.Stdout, files)
		if err != nil {
			return err
		}
		return report.summarize()
	})
	if err != nil {
		log.Fatal(err)
	}
	if out != nil {
		fmt.Print(out)
	}
}

// newPage begins a page with the present command line.
func newPage(title string) *page.Page {
	words := []string{"go run ./bench/lp"}
	if len(peer.Openers) > 0 {
		words[0] = "go run -tags peers ./bench/lp"
	}
	for _, word := range os.Args[1:] {
		if strings.ContainsAny(word, " *?[{") {
			word = "'" + word + "'"
		}
		words = append(words, word)
	}
	return page.New(title, strings.Join(words, " "))
}

func profiled(path string, run func() error) error {
	if path == "" {
		return run()
	}
	f, err := os.Create(path)
	if err != nil {
		return err
	}
	defer f.Close()
	if err := pprof.StartCPUProfile(f); err != nil {
		return err
	}
	defer pprof.StopCPUProfile()
	return run()
}

func (c *config) setUp(list, reference string) (err error) {
	c.names = strings.Split(list, ",")
	for _, name := range c.names {
		solver := peer.Solvers[name]
		if solver == nil {
			if solver, err = ours(name); err != nil {
				return err
			}
		}
		c.solvers = append(c.solvers, solver)
	}
	c.answers, err = published.Read(reference)
	return err
}

// ours returns blocklu with the options that a name lists. Its time covers all
// of lp.Solve: validation, scaling and the check of the answer.
func ours(name string) (peer.Solver, error) {
	var opts lp.Options
	for word := range strings.SplitSeq(name, "+") {
		text := []byte(word)
		if n, err := strconv.Atoi(word); err == nil {
			opts.Interval = n
		} else if word == "nopresolve" {
			opts.NoPresolve = true
		} else if opts.Algorithm.UnmarshalText(text) != nil && opts.Pricing.UnmarshalText(text) != nil && opts.Method.UnmarshalText(text) != nil {
			return nil, fmt.Errorf("unknown solver or option %q (peers need -tags peers)", word)
		}
	}
	return func(p *model.Problem, limit time.Duration) peer.Outcome {
		opts.TimeLimit = limit
		began := time.Now()
		r, err := lp.Solve(context.Background(), p, opts)
		if err != nil {
			log.Fatal(err)
		}
		return peer.Outcome{Status: r.Status, Objective: r.Objective, Iterations: r.Iterations, Elapsed: time.Since(began)}
	}, nil
}

func (c *config) writePage(out *page.Page, files []string) error {
	report, err := c.run(io.Discard, files)
	if err == nil {
		report.tabulate(out)
	}
	return err
}

// run solves the files, and prints a row for each solve.
func (c *config) run(w io.Writer, files []string) (*report, error) {
	report := newReport(w, c.names)
	for _, path := range files {
		file, err := mps.ReadFile(path, mps.ReadOptions{})
		if err != nil {
			return nil, err
		}
		if outcomes := c.measure(file.Problem); outcomes != nil {
			if err := report.add(path, outcomes, c.answers); err != nil {
				return nil, err
			}
		}
	}
	return report, nil
}

// measure returns the best run of each solver, taken in turns, or nil if the
// problem is too easy to count.
func (c *config) measure(p *model.Problem) []peer.Outcome {
	best := make([]peer.Outcome, len(c.solvers))
	for round := 0; round == 0 || round < c.repeat && best[0].Elapsed < time.Second/2; round++ {
		for k, solve := range c.solvers {
			limit := c.limit
			if k > 0 && c.capFactor > 0 && strings.HasPrefix(c.names[k], "glpk") {
				limit = min(limit, time.Duration(c.capFactor*float64(best[0].Elapsed)))
			}
			if best[k].Status == model.Limit {
				continue
			}
			runtime.GC()
			out := solve(p, limit)
			if out.Status == model.Limit {
				out.Elapsed = min(out.Elapsed, limit)
			}
			if round == 0 || out.Elapsed < best[k].Elapsed {
				best[k] = out
			}
			if best[0].Elapsed < c.least {
				return nil
			}
		}
	}
	return best
}
