package main

import (
	"fmt"
	"math"
	"os"
	"path/filepath"
	"strings"
	"testing"
)

// nearestPoint is min x² + y² − 6x − 4y subject to x + y ≤ 2 and x, y ≥ 0.
const nearestPoint = `NAME nearest
ROWS
 N obj
 L budget
COLUMNS
 x obj -6 budget 1
 y obj -4 budget 1
RHS
 rhs budget 2
QUADOBJ
 x x 2
 y y 2
ENDATA
`

func optionsFile(t *testing.T, text string) string {
	path := filepath.Join(t.TempDir(), "qp.options")
	if err := os.WriteFile(path, []byte(text), 0o600); err != nil {
		t.Fatal(err)
	}
	return path
}

func TestSolveQuadraticFlags(t *testing.T) {
	limited := optionsFile(t, "options 1\nalgorithm qpblur\nmax-iterations 1\nkkt-base lu\n")
	type want struct {
		status    string
		objective float64
	}
	cases := map[string]want{
		"":                                {"optimal", -8.5},
		"-hessian-shift 2":                {"optimal", -6.25},
		"-hessian-shift -2":               {"optimal", -12},
		"-hessian-shift -4":               {"locally_optimal", -16},
		"-options FILE":                   {"limit", math.NaN()},
		"-max-iterations 0 -options FILE": {"optimal", -8.5},
	}
	for _, name := range quadraticAlgorithms() {
		cases["-algorithm "+name] = want{"optimal", -8.5}
	}
	for line, w := range cases {
		args := []string{"solve", "-json", "-"}
		for word := range strings.FieldsSeq(line) {
			args = append(args, strings.Replace(word, "FILE", limited, 1))
		}
		o := execute(t.Context(), nearestPoint, args...)
		r := records(t, o)
		if len(r) != 1 || r[0]["status"] != w.status || math.Abs(r[0]["objective"].(float64)-w.objective) > 1e-9 || (o.status == exitAnswer) != (w.status != "limit") {
			t.Errorf("%q: %+v", line, o)
		}
	}
}

func TestSolveQuadraticBadInput(t *testing.T) {
	for want, args := range map[string][]string{
		"not convex":     {"-hessian-shift", "-4", "-algorithm", "qpblu"},
		"must be finite": {"-hessian-shift", "nan"},
		"qp.options:2":   {"-options", optionsFile(t, "options 1\nspeed high\n")},
		"missing":        {"-options", filepath.Join(t.TempDir(), "missing")},
	} {
		o := execute(t.Context(), nearestPoint, append([]string{"solve", "-"}, args...)...)
		if o.status != exitBadInput || o.stdout != "" || !strings.Contains(o.stderr, want) {
			t.Errorf("%q: %+v", args, o)
		}
	}
}

func TestStrictRefusesWhatTheQuadraticSolverAssumed(t *testing.T) {
	// A covariance of rank two, written to seven digits, is slightly indefinite.
	const assets = 12
	risk, budget := "", ""
	for i := range assets {
		budget += fmt.Sprintf(" + x%d", i)
		for j := range assets {
			risk += fmt.Sprintf(" %+.7g x%d*x%d", math.Cos(float64(i-j))/float64((i+3)*(j+3)), i, j)
		}
	}
	inFolder(t, map[string]string{"m": "min\n[" + risk + "]/2\nst\n" + budget + " = 1\nend\n"})
	if r := records(t, line(t, "solve -json m"))[0]; r["status"] != "optimal" || !strings.Contains(fmt.Sprint(r["warnings"]), "rounding") {
		t.Error(r)
	}
	if o := line(t, "solve -strict m"); o.status != exitBadInput || o.stdout != "" || !strings.Contains(o.stderr, "rounding") {
		t.Errorf("%+v", o)
	}
}
