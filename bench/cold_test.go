package bench

import (
	"context"
	"log"
	"os"
	"testing"

	"github.com/blocklu/blocklu/bench/internal/workload"
)

// TestMain lets the test binary be its own cold process.
func TestMain(m *testing.M) {
	if len(os.Args) == 2 && os.Args[1] == "serve" {
		if err := ServeCold(context.Background(), os.Stdin, os.Stdout); err != nil {
			log.Fatal(err)
		}
		return
	}
	m.Run()
}

func TestColdRunsInANewProcess(t *testing.T) {
	trace, err := workload.Generate(workload.Config{Rows: 50, Pivots: 40, Seed: 1})
	if err != nil {
		t.Fatal(err)
	}
	for command, works := range map[string]bool{os.Args[0]: true, "no such program": false} {
		suite, err := NewSuite(SuiteOptions{Rounds: 1, ColdCommand: []string{command, "serve"}})
		if err != nil {
			t.Fatal(err)
		}
		c, err := suite.Compare(t.Context(), "small", trace)
		if works != (err == nil) || works && (c.Entries[0].ColdMicroseconds <= 0 || (c.Entries[0].ColdSpeedup > 0) != (len(suite.Peers) > 0)) {
			t.Errorf("%s: %+v, error %v", command, c.Entries, err)
		}
	}
}
