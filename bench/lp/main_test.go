package main

import (
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/blocklu/blocklu/bench/lp/internal/peer"
	"github.com/blocklu/blocklu/examples/branchcut/search"
)

// Every solver of this build, peers included, is judged against a wrong answer,
// and must be found to miss it by the same amount.
func TestReportShowsTheError(t *testing.T) {
	reference := filepath.Join(t.TempDir(), "reference.tsv")
	if err := os.WriteFile(reference, []byte("examples\tbakery\toptimal\t1000\n"), 0o644); err != nil {
		t.Fatal(err)
	}
	list := "auto,primal+partial+bgr+100"
	for name := range peer.Solvers {
		list += "," + name
	}
	c := config{limit: time.Minute, repeat: 2}
	if err := c.setUp(list, reference); err != nil {
		t.Fatal(err)
	}
	var out strings.Builder
	if report, err := c.run(&out, []string{"../../examples/bakery.mps"}); err != nil || report.summarize() != nil {
		t.Fatal(err)
	}
	if strings.Count(out.String(), " 1.2e-01") != 2*len(c.solvers) || strings.Count(out.String(), " 1/1 ") != len(c.solvers) {
		t.Error(out.String())
	}
	if err := new(config).setUp("primal+fast", ""); err == nil {
		t.Error("an unknown option was accepted")
	}
}

// Every solver of this build must give the recorded answers, and be caught if one differs.
func TestScriptsAreReplayedAndChecked(t *testing.T) {
	openers := []peer.Opener{openOwn(false), openOwn(true)}
	for _, opener := range peer.Openers {
		openers = append(openers, opener)
	}
	for name, record := range map[string]func() ([]*script, error){
		"search":   func() ([]*script, error) { return recordSearch(search.Knapsack(3, 15), 50) },
		"patterns": func() ([]*script, error) { return recordPatterns(8) },
		"cuts":     func() ([]*script, error) { return recordCuts(search.Cover(40, 90)) },
	} {
		scripts, err := record()
		if err != nil || len(scripts[0].rounds) < 4 {
			t.Fatalf("%s: error %v", name, err)
		}
		for _, wrong := range []bool{false, true} {
			for k, opener := range openers {
				if _, err := playAll(scripts, opener); (err != nil) != wrong {
					t.Errorf("%s, solver %d, wrong answer %v: error %v", name, k, wrong, err)
				}
			}
			scripts[0].rounds[1].objective *= 1.001
		}
	}
}
