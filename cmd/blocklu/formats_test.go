package main

import (
	"math"
	"regexp"
	"strconv"
	"strings"
	"testing"

	"github.com/blocklu/blocklu/internal/testkit/dataset"
)

// TestDialectsGivePublishedAnswers solves every file of dialects. Those whose
// published answer is a model, and not an optimum, are checked in format/mps.
func TestDialectsGivePublishedAnswers(t *testing.T) {
	optimum := regexp.MustCompile(`^optimal (\S+)$`)
	for _, row := range dataset.Table(t, "formats", "expected.tsv") {
		t.Run(row["file"], func(t *testing.T) {
			o := execute(t.Context(), "", "solve", "-json", dataset.Path(t, "formats", row["file"]+".gz"))
			r := records(t, o)
			if o.status != exitAnswer || len(r) != 1 {
				t.Fatalf("%+v", o)
			}
			if match := optimum.FindStringSubmatch(row["expected"]); match != nil {
				want, err := strconv.ParseFloat(match[1], 64)
				if got, _ := r[0]["objective"].(float64); err != nil || r[0]["status"] != "optimal" || math.Abs(got/want-1) > 1e-8 {
					t.Errorf("%v, want %s", r[0], row["expected"])
				}
			}
			if row["expected"] == "unbounded" && r[0]["status"] != "unbounded" {
				t.Errorf("%v, want unbounded", r[0])
			}
			if strings.Contains(row["expected"], "MAXIMIZED") && !strings.Contains(o.stderr, "maximizing") {
				t.Errorf("no warning about the sense in %q", o.stderr)
			}
		})
	}
}
