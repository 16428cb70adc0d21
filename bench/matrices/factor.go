package main

import (
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"github.com/blocklu/blocklu/internal/testkit/families"
	"github.com/blocklu/blocklu/internal/textio"
	"github.com/blocklu/blocklu/internal/tool/table"
)

// leastForMemory is the order from which memory is compared. Below, a runtime's own dominates.
const leastForMemory = 9000

// compareFactors prints a Markdown table: our speed over that of the fastest peer at each
// task, and our memory over that of UMFPACK or CHOLMOD.
func compareFactors(problems []string) error {
	trials, err := readRecord()
	if err != nil {
		return err
	}
	if trials.folder, err = os.MkdirTemp("", "blocklu"); err != nil {
		return err
	}
	defer os.RemoveAll(trials.folder)
	fmt.Println("| Matrix | Order | Method | ms | Peer's ms | MB | Peer's MB | Factorize | Refactorize | Solve | 32 solves | Backward error | Peer's |")
	fmt.Println("|---|--:|---|--:|--:|--:|--:|--:|--:|--:|--:|--:|--:|")
	var s summary
	for _, problem := range expandFamilies(problems) {
		name, _, _ := strings.Cut(problem, ":")
		definite := slices.ContainsFunc(families.Definite, func(f families.Family) bool { return f.Name == name })
		if !strings.Contains(problem, ":") && !strings.Contains(problem, ".mtx") {
			continue // public data in another format
		}
		var results []trial
		for k, l := range libraries {
			if l.definite != definite || k >= firstPeer && !slices.Contains(strings.Split(*peers, ","), l.name) {
				continue
			}
			t, err := trials.get(l.name, problem)
			if err != nil {
				fmt.Fprintf(os.Stderr, "skipped %s: %v\n", table.Escape(problem), err)
				break
			}
			if t.Factor > 0 || k < firstPeer {
				results = append(results, t)
			}
		}
		if len(results) > 0 && results[0].Order > 0 {
			s.addRow(table.Escape(textio.Stem(name)), results[0], results[1:])
		}
	}
	s.print()
	return nil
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

func (s *summary) addRow(name string, ours trial, peers []trial) {
	nan := math.NaN()
	fastest := trial{Factor: nan, Refactor: nan, Solve: nan, Many: nan, Bytes: nan, BackwardError: nan}
	least := func(a *float64, b float64) {
		if !(*a <= b) {
			*a = b
		}
	}
	for _, p := range peers {
		if least(&fastest.Factor, p.Factor); fastest.Factor == p.Factor {
			fastest.BackwardError = p.BackwardError
		}
		least(&fastest.Refactor, p.Refactor)
		least(&fastest.Solve, p.Solve)
		least(&fastest.Many, p.Many)
		if p.Method == "UMFPACK" || p.Method == "CHOLMOD" {
			fastest.Bytes = p.Bytes
		}
	}
	library := "lu"
	if ours.Method == "ldl" {
		library = "ldl"
	}
	speed := func(task string, peer, own float64) string {
		s.add(library+", speed of "+task, peer/own)
		return cell("%.2f", peer/own)
	}
	cells := []string{
		strings.ReplaceAll(name, "|", `\|`), strconv.Itoa(ours.Order), cmp.Or(ours.Method, "failed"),
		cell("%.2f", 1e3*ours.Factor), cell("%.2f", 1e3*fastest.Factor), cell("%.1f", ours.Bytes/1e6), cell("%.1f", fastest.Bytes/1e6),
		speed("factorizing", fastest.Factor, ours.Factor), speed("refactorizing", fastest.Refactor, ours.Refactor),
		speed("a solve", fastest.Solve, ours.Solve), speed("32 solves", fastest.Many, ours.Many),
		cell("%.0e", ours.BackwardError), cell("%.0e", fastest.BackwardError),
	}
	if ours.Order >= leastForMemory {
		s.add(library+", peak memory", ours.Bytes/fastest.Bytes)
	}
	fmt.Println("|", strings.Join(cells, " | "), "|")
}

func cell(format string, v float64) string {
	if math.IsNaN(v) || math.IsInf(v, 0) {
		return "–"
	}
	return fmt.Sprintf(format, v)
}

// trials holds finished trials by library and problem, so that a long table can be made in parts.
type trials struct {
	done   map[string]trial
	folder string // for the matrix at work
	sent   string // the problem that is there
}

func readRecord() (*trials, error) {
	all := &trials{done: map[string]trial{}}
	text, err := os.ReadFile(*record)
	if errors.Is(err, os.ErrNotExist) {
		return all, nil
	}
	if err == nil {
		err = json.Unmarshal(text, &all.done)
	}
	return all, err
}

// get returns a trial. A quick one is repeated in new processes, for the best of each time.
func (all *trials) get(library, problem string) (trial, error) {
	const patience = 0.1 // seconds
	key := library + " " + problem
	t, done := all.done[key]
	path := filepath.Join(all.folder, "matrix")
	if !done && all.sent != problem {
		a, err := load(problem)
		if err == nil {
			err = send(path, a)
		}
		if all.sent = problem; err != nil {
			return t, err
		}
	}
	for round := 0; !done && round < *rounds && float64(round)*t.Factor < patience; round++ {
		next, err := spawn(library, path, *coldOnly || round > 0)
		if err != nil || next.Factor == 0 {
			return next, err
		}
		if round == 0 {
			t = next
		}
		t.Factor = min(t.Factor, next.Factor)
	}
	if all.done[key] = t; done || *record == "" {
		return t, nil
	}
	text, err := json.Marshal(all.done)
	if err != nil {
		return t, err
	}
	return t, os.WriteFile(*record, text, 0o644)
}

func spawn(library, path string, cold bool) (t trial, err error) {
	self, err := os.Executable()
	if err != nil {
		return t, err
	}
	child := exec.Command(self, "-trial", library, "-method", method.String(), "-cold="+strconv.FormatBool(cold),
		"-rounds", strconv.Itoa(*rounds), "-smallest", strconv.Itoa(*smallest), "--", path)
	child.Env = append(os.Environ(), "OMP_THREAD_LIMIT=1", "OPENBLAS_NUM_THREADS=1", "GOMAXPROCS=1")
	child.Stderr = os.Stderr
	out, err := child.Output()
	if err == nil {
		err = json.Unmarshal(out, &t)
	}
	return t, err
}
