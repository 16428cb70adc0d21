package main

import (
	"context"
	"os"
	"path/filepath"
	"strings"
	"testing"
)

const smallTrace = "../../format/trace/testdata/small.trace"

func smallTraceText(t *testing.T) string {
	text, err := os.ReadFile(smallTrace)
	if err != nil {
		t.Fatal(err)
	}
	return string(text)
}

func TestReplayWithoutFilesChecksResiduals(t *testing.T) {
	o := execute(t.Context(), "", "replay", "-json")
	r := records(t, o)
	if o.status != exitAnswer || len(r) != 1 || r[0]["name"] != workloadName || !(r[0]["max_residual"].(float64) < 1e-8) {
		t.Errorf("%+v", o)
	}
}

func TestReplayRecords(t *testing.T) {
	profiles := t.TempDir()
	o := execute(t.Context(), smallTraceText(t), "replay", smallTrace, "-json", "-", "-method", "ft", "-isa", "generic", "-repeat", "2",
		"-interval", "2", "-unscale", "2", "-cpuprofile", filepath.Join(profiles, "cpu"), "-memprofile", filepath.Join(profiles, "mem"))
	all := records(t, o)
	if files, _ := os.ReadDir(profiles); o.status != exitAnswer || len(all) != 2 || len(files) != 2 {
		t.Fatalf("%+v, %d profiles", o, len(files))
	}
	for k, name := range []string{"small", "stdin"} {
		r := all[k]
		if r["name"] != name || r["method"] != "ft" || r["isa"] != "generic" || r["pivots"] != 4.0 || r["refactorizations"] != 2.0 ||
			r["us_per_pivot"] == nil || r["max_pivot_error"].(float64) > 1e-12 {
			t.Errorf("%v", r)
		}
	}
}

func TestReplayWithRotations(t *testing.T) {
	pivotError := func(kind string) float64 {
		return records(t, execute(t.Context(), "", "replay", "-json", "-method", "blu", "-schur", kind))[0]["max_pivot_error"].(float64)
	}
	if lu, qr := pivotError("lu"), pivotError("qr"); lu == qr || !(qr < 1e-9) { // they round differently
		t.Errorf("pivot errors %g and %g", lu, qr)
	}
	if o := execute(t.Context(), "", "replay", "-schur", "svd"); o.status != exitBadInput {
		t.Errorf("%+v", o)
	}
}

func TestReplayStatuses(t *testing.T) {
	text := smallTraceText(t)
	for _, c := range []struct {
		args, stdin string
		status      int
		lines       int // of the table
		message     string
	}{
		{"-", "trace 1\nrows 0\ncolumns 0\nnonzeros 0\npivots 0", exitAnswer, 2, ""},
		{"-", strings.Replace(text, "0.75", "0.7", 1), exitNoAnswer, 2, "stdin: wrong result"},
		{"-", strings.Replace(text, "p 0 3 4\np 1 4 0.5\np 2 5 -1\np 3 0", "p 0 5 4\np 1 4 0.5\np 2 3 -1\np 3 0", 1), exitNoAnswer, 0, "pivot 0"},
		{"- " + smallTrace, strings.Replace(text, "b 4", "b x", 1), exitBadInput, 2, "stdin:11:"},
		{"missing.trace " + smallTrace, "", exitBadInput, 2, "missing.trace"},
		{"- -", text, exitBadInput, 2, "only once"},
		{".", "", exitBadInput, 0, "folder"},
		{"- -max-dimension 2", text, exitBadInput, 0, "limit of 2 (-max-dimension)"},
		{"-method best", "", exitBadInput, 0, "blu-tableau"},
		{"-repeat 0", "", exitBadInput, 0, "-repeat"},
		{"-interval -1", "", exitBadInput, 0, "-interval"},
	} {
		o := execute(t.Context(), c.stdin, strings.Fields("replay "+c.args)...)
		if o.status != c.status || strings.Count(o.stdout, "\n") != c.lines || !strings.Contains(o.stderr, c.message) {
			t.Errorf("%s: %+v", c.args, o)
		}
	}
}

func TestInterruptGivesNoAnswer(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	for _, line := range []string{"replay", "replay " + smallTrace, "bench -peers none"} {
		if o := execute(ctx, "", strings.Fields(line)...); o.status != exitNoAnswer || o.stderr != "blocklu: interrupted\n" {
			t.Errorf("%s: %+v", line, o)
		}
	}
}

func TestBenchNamesEveryPeer(t *testing.T) {
	plots := filepath.Join(t.TempDir(), "new")
	o := execute(t.Context(), "", "bench", smallTrace, "-json", "-method", "auto,pf", "-plots", plots)
	r := records(t, o)
	if o.status != exitAnswer || len(r) != 1 || r[0]["class"] != "dense" || len(r[0]["blocklu"].([]any)) != 2 {
		t.Fatalf("%+v", o)
	}
	missing, _ := r[0]["missing_peers"].([]any)
	if len(missing)+len(r[0]["peers"].([]any)) != 4 || strings.Count(o.stderr, "is missing") != len(missing) {
		t.Errorf("%+v", o)
	}
	if _, err := os.Stat(filepath.Join(plots, "profile.svg")); err != nil {
		t.Error(err)
	}
	if o := execute(t.Context(), "", "bench", "-peers", "cplex"); o.status != exitBadInput || !strings.Contains(o.stderr, "unknown peer") {
		t.Errorf("%+v", o)
	}
}

func TestBenchGivesNoTimeToWrongPivots(t *testing.T) {
	o := execute(t.Context(), strings.Replace(smallTraceText(t), "0.75", "0.7", 1), "bench", "-", "-json")
	if r := records(t, o); o.status != exitNoAnswer || r[0]["blocklu"].([]any)[0].(map[string]any)["us_per_pivot"] != 0.0 || r[0]["fastest_peer"] != nil {
		t.Errorf("%+v", o)
	}
}
