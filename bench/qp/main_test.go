package main

import (
	"fmt"
	"math"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/blocklu/blocklu/bench/internal/qpfile"
	"github.com/blocklu/blocklu/bench/qp/internal/rival"
)

// The minimum of x² + y² − 6x − 4y with x + y ≤ 2 is at (1.5, 0.5).
const smallProblem = `NAME small
ROWS
 N cost
 L sum
COLUMNS
 x cost -6 sum 1
 y cost -4 sum 1
RHS
 rhs sum 2
QUADOBJ
 x x 2
 y y 2
ENDATA
`

// TestMain lets the test binary stand in for the command in peerError.
func TestMain(m *testing.M) {
	if len(os.Args) > 1 && os.Args[1] == peerCommand {
		main()
		return
	}
	m.Run()
}

func smallFile(t *testing.T) string {
	path := filepath.Join(t.TempDir(), "small.qps")
	if err := os.WriteFile(path, []byte(smallProblem), 0o600); err != nil {
		t.Fatal(err)
	}
	return path
}

func TestCommands(t *testing.T) {
	file := smallFile(t)
	for want, args := range map[string][]string{
		"Solved at 1e-09: 1 of 1":  {"accuracy", "-keep", filepath.Join(t.TempDir(), "kept.json"), file},
		"| small | 1 |":            {"cold", file},
		"1 of 1 at 1e-6":           {"sweep", file},
		"Median over 1 problems":   {"hot", file},
		"| control-condensed-10 |": {"generated", "control-condensed-10", "control-sparse-50", "portfolio-dense-100", "portfolio-factor-500"},
	} {
		var out strings.Builder
		if err := run(args, &out); err != nil || !strings.Contains(out.String(), want) {
			t.Errorf("%s: error %v, and no %q in\n%s", args[0], err, want, &out)
		}
	}
}

func TestAccuracyTakesKeptErrors(t *testing.T) {
	file, kept := smallFile(t), filepath.Join(t.TempDir(), "kept.json")
	for text, want := range map[string]string{`{"small": 1e-7}`: "1e-06: 1 of 1, and by PIQP 1.\n- Solved at 1e-09: 1 of 1, and by PIQP 0.", "null": "does not hold", "{": "does not hold"} {
		if err := os.WriteFile(kept, []byte(text), 0o600); err != nil {
			t.Fatal(err)
		}
		var out strings.Builder
		if err := run([]string{"accuracy", "-keep", kept, file}, &out); !strings.Contains(fmt.Sprint(&out, err), want) {
			t.Errorf("%s: error %v, and no %q in\n%s", text, err, want, &out)
		}
	}
	if run([]string{"cold", "-skip", "sm*", file}, new(strings.Builder)) == nil {
		t.Error("a skipped file ran")
	}
}

func TestJudgeSeesEachKindOfError(t *testing.T) {
	p, err := qpfile.Read(smallFile(t), 0)
	if err != nil {
		t.Fatal(err)
	}
	type vec = []float64
	for want, answer := range map[rival.Errors]rival.Answer{
		{}:                {X: vec{1.5, 0.5}, Y: vec{-3}, Z: vec{0, 0}},
		{Primal: 3}:       {X: vec{3, 2}, Y: vec{0}, Z: vec{0, 0}},
		{Dual: 3, Gap: 6}: {X: vec{1.5, 0.5}, Y: vec{0}, Z: vec{-3, -3}}, // there are no upper bounds
		{Gap: 12}:         {X: vec{0, 0}, Y: vec{-6}, Z: vec{0, 2}},
	} {
		if got := rival.Judge(p, answer); got != want {
			t.Errorf("%+v: got %+v, want %+v", answer, got, want)
		}
	}
	if !math.IsInf(rival.Judge(p, rival.Answer{}).Worst(), 1) {
		t.Error("no answer passed")
	}
}
