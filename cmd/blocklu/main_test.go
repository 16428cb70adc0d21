package main

import (
	"context"
	"encoding/json"
	"flag"
	"runtime"
	"slices"
	"strings"
	"testing"
)

// outcome is what a command line left behind.
type outcome struct {
	status         int
	stdout, stderr string
}

// execute runs a command line in this process.
func execute(ctx context.Context, stdin string, args ...string) outcome {
	var stdout, stderr strings.Builder
	status := run(ctx, args, strings.NewReader(stdin), &stdout, &stderr)
	return outcome{status, stdout.String(), stderr.String()}
}

// records decodes the output of -json.
func records(t *testing.T, o outcome) []map[string]any {
	t.Helper()
	var all []map[string]any
	for line := range strings.Lines(o.stdout) {
		var r map[string]any
		if err := json.Unmarshal([]byte(line), &r); err != nil {
			t.Fatalf("%q: %v", line, err)
		}
		all = append(all, r)
	}
	return all
}

func TestFlagsStandAnywhere(t *testing.T) {
	flags := flag.NewFlagSet("test", flag.ContinueOnError)
	n, on := flags.Int("n", 0, ""), flags.Bool("on", false, "")
	files, err := parseInterleaved(flags, strings.Fields("a -n 3 - b --on -- -c -n"))
	if err != nil || *n != 3 || !*on || !slices.Equal(files, []string{"a", "-", "b", "-c", "-n"}) {
		t.Errorf("files %q, n %d, on %t, error %v", files, *n, *on, err)
	}
}

func TestBadUsage(t *testing.T) {
	for line, want := range map[string]string{
		"":             "Usage",
		"frobnicate":   "unknown command",
		"cpu -what":    "-what",
		"cpu file":     "takes no files",
		"cpu -isa sse": "unknown instruction set",
	} {
		if o := execute(t.Context(), "", strings.Fields(line)...); o.status != exitBadInput || o.stdout != "" || !strings.Contains(o.stderr, want) {
			t.Errorf("%q: %+v", line, o)
		}
	}
}

func TestHelp(t *testing.T) {
	for _, c := range commands {
		if o := execute(t.Context(), "", "help"); o.status != exitAnswer || !strings.Contains(o.stdout, c.summary) {
			t.Errorf("help: %+v", o)
		}
		if o := execute(t.Context(), "", "help", c.name); o.status != exitAnswer || !strings.Contains(o.stdout, "-json") {
			t.Errorf("help %s: %+v", c.name, o)
		}
	}
}

func TestCPU(t *testing.T) {
	o := execute(t.Context(), "", "cpu", "-json", "-isa", "generic")
	if r := records(t, o); o.status != exitAnswer || len(r) != 1 || r[0]["isa"] != "generic" || r[0]["gathers"] != false {
		t.Errorf("%+v", o)
	}
}

func TestProgressIsErasedBeforeOutput(t *testing.T) {
	var screen strings.Builder
	s := &session{stderr: &screen, columns: 8}
	s.progress("%s", "1\n3456789")
	s.progress("too soon")
	s.warn("w")
	if want := "\r1\\n3456\r       \rblocklu: warning: w\n"; screen.String() != want {
		t.Errorf("got %q, want %q", screen.String(), want)
	}
}

func TestVersion(t *testing.T) {
	r := records(t, line(t, "version -json"))
	if o := line(t, "--version"); r[0]["go"] != runtime.Version() || !strings.HasPrefix(o.stdout, "blocklu "+r[0]["version"].(string)) {
		t.Errorf("%v, %+v", r, o)
	}
}
