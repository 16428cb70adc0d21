package main

import (
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"log"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/blocklu/blocklu/internal/testkit/families"
	"github.com/blocklu/blocklu/internal/textio"
	"github.com/blocklu/blocklu/internal/tool/table"
)

// mostRepeated is the number of entries in our factors beyond which only the first
// factorization is timed.
const mostRepeated = 2e7

// compareFactors measures the problems, and prints the page.
func compareFactors(problems []string) error {
	trials, err := readRecord()
	if err != nil {
		return err
	}
	if trials.folder, err = os.MkdirTemp("", "blocklu"); err != nil {
		return err
	}
	defer os.RemoveAll(trials.folder)
	var all []comparison
	for _, problem := range expandFamilies(problems) {
		if !strings.Contains(problem, ":") && !strings.Contains(problem, ".mtx") {
			continue // public data in another format
		}
		if c, err := trials.compare(problem); err != nil {
			log.Printf("skipped %s: %s", table.Escape(problem), table.Escape(err.Error()))
		} else if c.ours.Order > 0 {
			all = append(all, c)
		}
	}
	_, err = os.Stdout.WriteString(writePage(all))
	return err
}

// comparison is our trial on one matrix, beside the best of the peers' at each task.
type comparison struct {
	name, family string
	definite     bool
	ours, peer   trial
}

func (all *trials) compare(problem string) (comparison, error) {
	name, _, generated := strings.Cut(problem, ":")
	c := comparison{name: textio.Stem(name), family: "public"}
	if generated {
		c.family, c.definite = name, slices.ContainsFunc(families.Definite, func(f families.Family) bool { return f.Name == name })
	}
	var names []string
	for k, l := range libraries {
		if l.definite == c.definite && (k < firstPeer || slices.Contains(strings.Split(*peers, ","), l.name)) {
			names = append(names, l.name)
		}
	}
	results, err := all.get(problem, names)
	if err != nil {
		return c, err
	}
	c.ours = results[0]
	for _, t := range results[1:] {
		if t.Factor > 0 {
			c.addPeer(t)
		}
	}
	return c, nil
}

// keepLeast lowers each time to that of another trial. A time of zero is a missing one.
func (t *trial) keepLeast(other trial) {
	least := func(a, b float64) float64 { return min(cmp.Or(a, b), cmp.Or(b, a)) }
	t.Factor, t.Refactor = least(t.Factor, other.Factor), least(t.Refactor, other.Refactor)
	t.Solve, t.Many = least(t.Solve, other.Solve), least(t.Many, other.Many)
}

// addPeer keeps the least times. The memory is that of UMFPACK or CHOLMOD.
func (c *comparison) addPeer(t trial) {
	best := &c.peer
	if best.Factor == 0 || t.Factor < best.Factor {
		best.Method, best.BackwardError = t.Method, t.BackwardError
	}
	best.keepLeast(t)
	if t.Method == "UMFPACK" || t.Method == "CHOLMOD" {
		best.Bytes = t.Bytes
	}
}

// firstPeer is the number of our own libraries.
const firstPeer = 2

// expandFamilies replaces "all:ORDER" by every family for package lu.
func expandFamilies(problems []string) (expanded []string) {
	for _, problem := range problems {
		order, all := strings.CutPrefix(problem, "all:")
		if !all {
			expanded = append(expanded, problem)
			continue
		}
		for _, f := range families.Unsymmetric {
			expanded = append(expanded, f.Name+":"+order)
		}
	}
	return expanded
}

// trials holds finished trials by problem, so that a long table can be made in parts.
type trials struct {
	done   map[string][]trial
	folder string // for the matrix at work
}

func readRecord() (*trials, error) {
	all := &trials{done: map[string][]trial{}}
	text, err := os.ReadFile(*record)
	if errors.Is(err, os.ErrNotExist) {
		return all, nil
	}
	if err == nil {
		err = json.Unmarshal(text, &all.done)
	}
	return all, err
}

// get returns the trials of some libraries, ours first. They take turns in new processes,
// for as many rounds as patience allows, and the best of each time counts.
func (all *trials) get(problem string, names []string) ([]trial, error) {
	const patience = time.Second // for rounds of all tasks; the first factorization gets three times that
	if results, done := all.done[problem]; done {
		return results, nil
	}
	path := filepath.Join(all.folder, "matrix")
	a, err := load(problem)
	if err == nil {
		err = send(path, a)
	}
	if err != nil {
		return nil, err
	}
	results, began := make([]trial, len(names)), time.Now()
	for round := 0; round < *rounds && time.Since(began) < 3*patience; round++ {
		cold := *coldOnly || time.Since(began) > patience
		for k, name := range names {
			t, err := spawn(name, path, cold || results[0].Fill > mostRepeated)
			if err != nil {
				return nil, fmt.Errorf("%s: %w", name, err)
			}
			if round == 0 {
				results[k] = t
			}
			results[k].keepLeast(t)
		}
	}
	if all.done[problem] = results; *record == "" {
		return results, nil
	}
	text, err := json.Marshal(all.done)
	if err != nil {
		return nil, err
	}
	return results, os.WriteFile(*record, text, 0o644)
}

func spawn(library, path string, cold bool) (t trial, err error) {
	self, err := os.Executable()
	if err != nil {
		return t, err
	}
	child := exec.Command(self, "-trial", library, "-method", method.String(), "-cold="+strconv.FormatBool(cold),
		"-smallest", strconv.Itoa(*smallest), "--", path)
	child.Env = append(os.Environ(), "OMP_THREAD_LIMIT=1", "OPENBLAS_NUM_THREADS=1", "GOMAXPROCS=1")
	child.Stderr = os.Stderr
	out, err := child.Output()
	if err == nil {
		err = json.Unmarshal(out, &t)
	}
	return t, err
}
