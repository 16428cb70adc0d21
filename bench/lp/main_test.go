package main

import (
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/blocklu/blocklu/bench/lp/internal/peer"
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
	if err := c.run(&out, []string{"../../examples/bakery.mps"}); err != nil {
		t.Fatal(err)
	}
	if strings.Count(out.String(), " 1.2e-01") != 2*len(c.solvers) || strings.Count(out.String(), " 1/1 ") != len(c.solvers) {
		t.Error(out.String())
	}
	if err := new(config).setUp("primal+fast", ""); err == nil {
		t.Error("an unknown option was accepted")
	}
}
