package main

import (
	"context"
	"encoding/json"
	"errors"
	"io"
	"maps"
	"math"
	"os"
	"path/filepath"
	"reflect"
	"strings"
	"testing"

	"github.com/blocklu/blocklu/format/trace"
)

const bakery = "../../examples/bakery.mps"

// oneVariable is: minimize cost·x subject to x ≥ 2 and the given bound.
func oneVariable(cost, bound string) string {
	return "NAME one\nROWS\n N obj\n G low\nCOLUMNS\n x obj " + cost + " low 1\nRHS\n rhs low 2\nBOUNDS\n " + bound + "\nENDATA\n"
}

func TestSolveStatuses(t *testing.T) {
	for _, c := range []struct {
		stdin, args, status string
		exit                int
	}{
		{"", bakery, "optimal", exitAnswer},
		{"", bakery + " -algorithm primal -pricing partial -method bgr -time-limit 600", "optimal", exitAnswer},
		{"", bakery + " -algorithm dual -max-iterations 1", "limit", exitNoAnswer},
		{"", bakery + " -time-limit 1ns", "limit", exitNoAnswer},
		{oneVariable("1", "UP b x 1"), "-", "infeasible", exitAnswer},
		{oneVariable("-1", "PL b x"), "-", "unbounded", exitAnswer},
	} {
		o := execute(t.Context(), c.stdin, strings.Fields("solve -json "+c.args)...)
		r := records(t, o)
		if o.status != c.exit || len(r) != 1 || r[0]["status"] != c.status {
			t.Fatalf("%s: %+v", c.args, o)
		}
		for _, field := range []string{"iterations", "seconds", "primal_residual", "dual_residual"} {
			if _, ok := r[0][field].(float64); !ok {
				t.Errorf("%s: no %s in %v", c.args, field, r[0])
			}
		}
		if (r[0]["objective"] == nil) != (c.status == "infeasible" || c.status == "unbounded") || c.status == "optimal" && math.Abs(r[0]["objective"].(float64)-1117.2) > 1e-9 {
			t.Errorf("%s: %v", c.args, r[0])
		}
	}
}

func TestSolutionFile(t *testing.T) {
	path := filepath.Join(t.TempDir(), "out.json")
	o := execute(t.Context(), oneVariable("3", "LI b x 0"), "solve", "-", "-solution", path)
	got, _ := os.ReadFile(path)
	want, err := os.ReadFile("testdata/solution.json")
	// Later releases add fields to those of the fixture, and change none.
	var fields, wanted map[string]any
	if err := errors.Join(err, json.Unmarshal(got, &fields), json.Unmarshal(want, &wanted)); err != nil {
		t.Fatal(err)
	}
	maps.DeleteFunc(fields, func(name string, _ any) bool { return wanted[name] == nil })
	if !reflect.DeepEqual(fields, wanted) || !strings.Contains(o.stderr, "warning") {
		t.Errorf("%+v wrote\n%s\nerror %v", o, got, err)
	}

	execute(t.Context(), oneVariable("1", "UP b x 1"), "solve", "-", "-solution", path)
	got, _ = os.ReadFile(path)
	var file struct{ Rows []struct{ Ray float64 } }
	if err := json.Unmarshal(got, &file); err != nil || len(file.Rows) != 1 || file.Rows[0].Ray <= 0 {
		t.Errorf("no ray in\n%s\nerror %v", got, err)
	}
}

func TestSolveWritesBasisAndTrace(t *testing.T) {
	dir := t.TempDir()
	basis, pivots := filepath.Join(dir, "out.bas"), filepath.Join(dir, "out.trace.gz")
	cold := records(t, execute(t.Context(), "", "solve", "-json", bakery, "-write-basis", basis, "-trace", pivots))
	tr, err := trace.ReadFile(pivots, trace.ReadOptions{})
	if err != nil || len(tr.Pivots) == 0 || float64(len(tr.Pivots)) != cold[0]["iterations"] {
		t.Fatalf("trace %+v of %v, error %v", tr, cold, err)
	}
	if warm := records(t, execute(t.Context(), "", "solve", "-json", bakery, "-basis", basis)); warm[0]["status"] != "optimal" || warm[0]["iterations"] != 0.0 {
		t.Errorf("from the optimal basis: %v", warm)
	}
}

// interrupting delivers an interrupt as its text runs out.
type interrupting struct {
	text      string
	interrupt func()
}

func (r interrupting) Read(p []byte) (int, error) {
	r.interrupt()
	return copy(p, r.text), io.EOF
}

func TestInterruptedSolveSaysWhereItStands(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	path := filepath.Join(t.TempDir(), "out.json")
	var stdout, stderr strings.Builder
	status := run(ctx, []string{"solve", "-", "-solution", path}, interrupting{oneVariable("1", "PL b x"), cancel}, &stdout, &stderr)
	written, _ := os.ReadFile(path)
	if status != exitNoAnswer || !strings.Contains(stdout.String(), "limit") || !strings.Contains(string(written), "cancelled") {
		t.Errorf("exit %d, output %q, %q, solution %q", status, &stdout, &stderr, written)
	}
}

func TestSolveRefusesBadUsage(t *testing.T) {
	dir := t.TempDir()
	input, out := filepath.Join(dir, "in.mps"), filepath.Join(dir, "out")
	if err := os.WriteFile(input, []byte(oneVariable("1", "PL b x")), 0o644); err != nil {
		t.Fatal(err)
	}
	for want, args := range map[string][]string{
		"unknown algorithm": {"-algorithm", "barrier"},
		"unknown method":    {"-method", "lu"},
		"negative":          {"-time-limit", "-1s"},
		"such as 60s":       {"-time-limit", "soon"},
		"-tolerance":        {"-tolerance", "NaN"},
		"one input":         {input, "-solution", out},
		"no folder":         {"-solution", filepath.Join(out, "x")},
		"is a folder":       {"-trace", dir},
		"overwrite":         {"-solution", input},
		"another output":    {"-solution", out, "-trace", out},
		"no such file":      {"-basis", out},
	} {
		o := execute(t.Context(), "", append([]string{"solve", input}, args...)...)
		if o.status != exitBadInput || o.stdout != "" || !strings.Contains(o.stderr, want) {
			t.Errorf("%q: %+v", args, o)
		}
	}
}
