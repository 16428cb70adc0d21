package main

import (
	"os"
	"path/filepath"
	"strings"
	"testing"
)

const smallProblem = `NAME small
ROWS
 N cost
 E sum
 G gap
COLUMNS
 x cost -4 sum 1
 x gap 1
 y cost -3 sum 1
 y gap -1
 z cost -2 sum 1
RHS
 rhs sum 6 gap -1
QUADOBJ
 x x 1
 y y 1
 z z 1
ENDATA
`

func TestCommands(t *testing.T) {
	folder := t.TempDir()
	file, plot := filepath.Join(folder, "=small.qps"), filepath.Join(folder, "plot.svg")
	if err := os.WriteFile(file, []byte(smallProblem), 0o600); err != nil {
		t.Fatal(err)
	}
	for want, args := range map[string][]string{
		"'=small\t5\t":      {"factor", file},
		"| ldl, separate |": {"growth", "-plot", plot, file},
		"| lu | 1 of 1 |":   {"bases", "-plot", plot, file},
		"| 0.5 | 1 of 1 |":  {"thresholds", file},
		"| 2 | 40 | 104 |":  {"stochastic", "2"},
	} {
		var out strings.Builder
		if err := run(args, &out); err != nil || !strings.Contains(out.String(), want) {
			t.Errorf("%s: error %v, and no %q in\n%s", args[0], err, want, &out)
		}
	}
	if run([]string{"growth"}, new(strings.Builder)) == nil {
		t.Error("growth ran without a file")
	}
}
