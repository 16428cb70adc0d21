package main

import (
	"strings"
	"testing"

	"github.com/blocklu/blocklu/bench/internal/script"
	"github.com/blocklu/blocklu/bench/internal/workload"
)

func TestMeasureChecksThePivots(t *testing.T) {
	trace, err := workload.Generate(workload.Config{Rows: 200, Pivots: 300})
	if err != nil {
		t.Fatal(err)
	}
	s, err := script.New(trace)
	if err != nil {
		t.Fatal(err)
	}
	r, err := measure(s, 1)
	if err != nil {
		t.Fatal(err)
	}
	// C grows by at most one a pivot, over cycles of 100.
	if r[tableau].order < 10 || r[tableau].order > 50 || r[split].density >= r[tableau].density {
		t.Errorf("%+v", r)
	}
	trace.Pivots[250].Alpha *= 1.01
	if _, err := measure(s, 1); err == nil || !strings.Contains(err.Error(), "pivot 250") {
		t.Errorf("error %v", err)
	}
}

func TestReport(t *testing.T) {
	var results [2]result
	results[0][bgr].us[update], results[0][tableau].us[update] = 8, 1
	results[1][bgr].us[update], results[1][tableau].us[update] = 1, 2
	page := report([]string{"a", "b"}, results[:], 1)
	for _, want := range []string{"| Update | tab | 4.25 | 2.00 | 1 of 2 |", "| Mean | 4.50 | 1.50 | 0.00 | 0.0 |", "| bgr | 8.00 | 0 |"} {
		if !strings.Contains(page, want) {
			t.Errorf("no %q in\n%s", want, page)
		}
	}
}
