package main

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"math"
	"os"
	"os/exec"

	"github.com/blocklu/blocklu/bench/internal/section"
	"github.com/blocklu/blocklu/bench/qp/internal/rival"
	"github.com/blocklu/blocklu/internal/textio"
	"github.com/blocklu/blocklu/model"
	"github.com/blocklu/blocklu/solver/qp"
)

// levels are the absolute errors at which problems are counted as solved.
var levels = [...]float64{1e-6, 1e-9}

// noAnswer stands for an infinite error, which JSON cannot hold.
const noAnswer = math.MaxFloat64

func errorCell(v float64) string {
	if !(v < noAnswer) {
		return "–"
	}
	return fmt.Sprintf("%.0e", v)
}

// accuracy counts our answers and PIQP's by rival.Judge. It lists the problems
// that either leaves above the last level.
func (c *config) accuracy(files []string) error {
	known, err := readKept(c.keep)
	if err != nil {
		return err
	}
	t := section.NewTable(c.details(), "Problem", "Primal", "Dual", "Gap", "PIQP's largest")
	var ourCount, theirCount [len(levels)]int
	for _, path := range files {
		s, err := c.readForPeers(path)
		if err != nil {
			return err
		}
		ours, err := c.ourErrors(s.Problem)
		if err != nil {
			return err
		}
		name := textio.Stem(path)
		theirs, ok := known[name]
		if !ok {
			if theirs, err = c.peerError(path); err != nil {
				return err
			}
			if known[name] = theirs; c.keep != "" && rival.PIQP != nil {
				if err := writeKept(c.keep, known); err != nil {
					return err
				}
			}
		}
		for k, level := range levels {
			if ours.Worst() <= level {
				ourCount[k]++
			}
			if theirs <= level {
				theirCount[k]++
			}
		}
		if !(max(ours.Worst(), theirs) <= levels[len(levels)-1]) {
			t.Row(name, errorCell(ours.Primal), errorCell(ours.Dual), errorCell(ours.Gap), errorCell(theirs))
		}
	}
	fmt.Fprintln(c.out)
	for k, level := range levels {
		fmt.Fprintf(c.out, "- Solved at %.0e: %d of %d, and by PIQP %d.\n", level, ourCount[k], len(files), theirCount[k])
	}
	return t.Err
}

func (c *config) ourErrors(p *model.Problem) (rival.Errors, error) {
	s, err := qp.New(p)
	if err != nil {
		return rival.Errors{}, err
	}
	o, err := c.solve(s, c.algorithm)
	if err != nil {
		return rival.Errors{}, err
	}
	return rival.Judge(p, rival.AnswerOf(o.Result)), nil
}

// peerCommand runs PIQP for peerError.
const peerCommand = "peer"

// peerError returns the least error of PIQP on a file. PIQP has no time limit, so
// it gets a process of its own.
func (c *config) peerError(path string) (least float64, err error) {
	if rival.PIQP == nil {
		return noAnswer, nil
	}
	self, err := os.Executable()
	if err != nil {
		return 0, err
	}
	child := exec.Command(self, peerCommand, "-limit", c.limit.String(), "-shift", fmt.Sprint(c.shift), "--", path)
	child.Stderr = os.Stderr
	text, err := child.Output()
	if err == nil {
		_, err = fmt.Sscan(string(text), &least)
	}
	return least, err
}

// peer prints the least error of PIQP in a run for each level, without a relative
// tolerance. At the limit it leaves PIQP running, so the process must then end.
func (c *config) peer(files []string) error {
	s, err := c.readForPeers(files[0])
	least := noAnswer
	for _, level := range levels {
		if err != nil || rival.PIQP == nil || least <= level {
			continue
		}
		run := rival.PIQP(s, rival.Settings{Absolute: level})
		ctx, done := c.limited()
		go func() {
			run.First()
			done()
		}()
		if <-ctx.Done(); errors.Is(context.Cause(ctx), errLate) {
			break
		}
		if worst := rival.Judge(s.Problem, run.Answer()).Worst(); worst < least {
			least = worst
		}
		run.Close()
	}
	fmt.Fprintln(c.out, least)
	return err
}

// readKept returns the errors of PIQP that an earlier run kept, by problem.
func readKept(path string) (map[string]float64, error) {
	known := map[string]float64{}
	text, err := os.ReadFile(path)
	if path == "" || errors.Is(err, fs.ErrNotExist) {
		return known, nil
	}
	if err == nil {
		err = json.Unmarshal(text, &known)
	}
	if err != nil || known == nil {
		return nil, errors.Join(fmt.Errorf("%s does not hold the errors of an earlier run", path), err)
	}
	return known, nil
}

func writeKept(path string, known map[string]float64) error {
	text, err := json.Marshal(known)
	if err != nil {
		return err
	}
	return os.WriteFile(path, text, 0o644)
}
