package main

import (
	"bytes"
	"compress/gzip"
	"context"
	"fmt"
	"io"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strconv"
	"time"

	"gonum.org/v1/gonum/stat"

	"github.com/blocklu/blocklu/bench/internal/page"
	"github.com/blocklu/blocklu/internal/textio"
)

// command is a solver as people run it, at its defaults.
type command struct {
	arguments func(file string) []string
	objective *regexp.Regexp // finds the optimum in its output
}

// commands returns Clp, HiGHS held to one thread by the file of options, and blocklu.
func commands(blocklu, options string) [3]command {
	return [...]command{
		{func(f string) []string { return []string{"clp", f, "-solve"} }, regexp.MustCompile(`Optimal objective (\S+)`)},
		{func(f string) []string { return []string{"highs", "--options_file", options, f} }, regexp.MustCompile(`(?s)status +: Optimal.*Objective value +: +(\S+)`)},
		{func(f string) []string { return []string{blocklu, "solve", "-json", f} }, regexp.MustCompile(`"status":"optimal".*"objective":([^,]+)`)},
	}
}

// run returns the seconds from the start of the process to its end, or NaN if it is
// stopped at the limit or finds no optimum.
func (c command) run(file string, limit time.Duration) (seconds, objective float64, err error) {
	ctx, cancel := context.WithTimeout(context.Background(), limit)
	defer cancel()
	var out bytes.Buffer
	arguments := c.arguments(file)
	process := exec.CommandContext(ctx, arguments[0], arguments[1:]...)
	process.Stdout, process.Dir = &out, filepath.Dir(file) // HiGHS leaves a log there
	began := time.Now()
	if err := process.Start(); err != nil {
		return 0, 0, err
	}
	failed := process.Wait() != nil
	seconds = time.Since(began).Seconds()
	match := c.objective.FindSubmatch(out.Bytes())
	if failed || match == nil {
		return math.NaN(), math.NaN(), nil
	}
	objective, err = strconv.ParseFloat(string(match[1]), 64)
	return seconds, objective, err
}

const wholeMethod = `Each command solves an uncompressed file at its defaults, presolve included, and is timed from the start of its process to the end:
"clp FILE -solve", "highs FILE" held to one thread, and "blocklu solve FILE". They take turns, and the best of %d rounds counts; there is one
round where the faster peer needs half a second or more. Blocklu's optimum must agree with a peer's. A dash is a peer that was stopped: HiGHS
once it was slower than Clp, and either after %v. The table has the problems that take the faster peer from %v up to that limit.`

// compareCommands times whole runs on plain copies of the files that take the faster peer
// c.least or more.
func (c *config) compareCommands(out *page.Page, blocklu string, files []string) error {
	folder, err := os.MkdirTemp("", "lp")
	if err != nil {
		return err
	}
	defer os.RemoveAll(folder)
	plain, options := filepath.Join(folder, "problem.mps"), filepath.Join(folder, "highs.txt")
	if blocklu, err = filepath.Abs(blocklu); err != nil {
		return err
	}
	if err := os.WriteFile(options, []byte("threads=1\n"), 0o644); err != nil {
		return err
	}
	var rows [][]string
	var ratios []float64
	lost := 0
	for _, path := range files {
		if err := decompress(plain, path); err != nil {
			return err
		}
		best, err := c.race(commands(blocklu, options), plain)
		if err != nil {
			return fmt.Errorf("%s: %w", path, err)
		}
		if ratio := fastest(best[:2]) / best[2]; !math.IsNaN(ratio) {
			if ratios = append(ratios, ratio); ratio < 1 {
				lost++
			}
			rows = append(rows, []string{textio.Stem(path), number(best[0], 3), number(best[1], 3), number(best[2], 3), number(ratio, 2)})
		}
	}
	out.Text(wholeMethod, c.repeat, c.limit, c.least)
	out.Text("On these %d problems blocklu is %.2f times as fast as the faster peer, as a geometric mean, and slower on %d.",
		len(ratios), stat.GeometricMean(ratios, nil), lost)
	out.Table(1, "Problem", "Clp, s", "HiGHS, s", "blocklu, s", "Speed-up")
	for _, row := range rows {
		out.Row(row...)
	}
	return nil
}

// patience is how many times the limit blocklu may take, so that its losses count too.
const patience = 10

// race returns the best time of each command, taken in turns. HiGHS is stopped once it
// is slower than Clp. All are NaN if the problem is too easy, or too hard for the peers.
func (c *config) race(all [3]command, file string) (best [3]float64, err error) {
	none := [3]float64{math.NaN(), math.NaN(), math.NaN()}
	best = none
	for round := 0; round == 0 || round < c.repeat && fastest(best[:2]) < 0.5; round++ {
		want := math.NaN()
		for k, solver := range all {
			limit := c.limit
			if k == 1 && !math.IsNaN(best[0]) {
				limit = time.Duration(best[0] * float64(time.Second))
			}
			if k == 2 {
				limit *= patience
			}
			seconds, objective, err := solver.run(file, limit)
			if best[k] = fastest([]float64{best[k], seconds}); err != nil || k > 0 && !(fastest(best[:2]) >= c.least.Seconds()) || seconds < c.least.Seconds() && k == 0 {
				return none, err
			}
			if k == 2 && (math.IsNaN(objective) || math.Abs(objective-want) > 1e-5*(1+math.Abs(want))) {
				return none, fmt.Errorf("blocklu finds the optimum %g, and a peer %g", objective, want)
			} else if !math.IsNaN(objective) {
				want = objective
			}
		}
	}
	return best, nil
}

// decompress copies a file, without its gzip compression if it has that.
func decompress(to, from string) error {
	text, err := os.ReadFile(from)
	if err != nil {
		return err
	}
	if in, err := gzip.NewReader(bytes.NewReader(text)); err == nil {
		if text, err = io.ReadAll(in); err != nil {
			return err
		}
	}
	return os.WriteFile(to, text, 0o644)
}
