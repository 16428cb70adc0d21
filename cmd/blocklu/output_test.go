package main

import (
	"compress/gzip"
	"io"
	"os"
	"path/filepath"
	"strings"
	"testing"
)

// inFolder makes a new folder with the given files the current one.
func inFolder(t *testing.T, files map[string]string) {
	t.Chdir(t.TempDir())
	for name, text := range files {
		must(t, os.MkdirAll(filepath.Dir(name), 0o777))
		must(t, os.WriteFile(name, []byte(text), 0o666))
	}
}

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func content(t *testing.T, path string) string {
	t.Helper()
	text, err := os.ReadFile(path)
	must(t, err)
	return string(text)
}

// line executes a command line whose arguments have no blanks.
func line(t *testing.T, args string) outcome {
	return execute(t.Context(), "", strings.Fields(args)...)
}

func link(t *testing.T, target, name string) {
	if err := os.Symlink(target, name); err != nil {
		t.Skip(err)
	}
}

func TestNoOutputReplacesAnotherFile(t *testing.T) {
	files := map[string]string{"m": oneVariable("1", "PL b x"), "bas": "ENDATA\n", "opt": "options 1\n", "a": tridiagonal(2), "b": "1\n2\n", "t": diagonalTrace(1)}
	inFolder(t, files)
	link(t, ".", "here")
	link(t, "new", "dangling")
	must(t, os.Link("m", "hard"))
	for _, c := range []struct{ base, inputs, outputs string }{
		{"solve m -basis bas -options opt", "m bas opt hard here/m ./m", "-solution -trace -write-basis -cpuprofile -memprofile"},
		{"factor a -rhs b", "a b", "-solution -cpuprofile -memprofile"},
		{"replay t", "t", "-cpuprofile -memprofile"},
		{"bench t -peers none -plots .", "t phases.svg", "-cpuprofile"},
		{"convert -to lp m", "m hard", "--"},
	} {
		outputs := strings.Fields(c.outputs)
		for k, output := range outputs {
			var tails []string
			for input := range strings.FieldsSeq(c.inputs) {
				if output != "-write-basis" || input != "bas" {
					tails = append(tails, input)
				}
			}
			for _, other := range outputs[:k] {
				tails = append(tails, "new "+other+" here/new", "new "+other+" dangling")
			}
			for _, tail := range tails {
				if o := line(t, c.base+" "+output+" "+tail); o.status != exitBadInput || o.stdout != "" || !strings.Contains(o.stderr, "would overwrite") {
					t.Errorf("%s %s %s: %+v", c.base, output, tail, o)
				}
			}
		}
	}
	for name, text := range files {
		if content(t, name) != text {
			t.Errorf("%s has changed", name)
		}
	}
	if o := line(t, "solve m -basis bas -write-basis bas"); o.status != exitAnswer || !strings.Contains(content(t, "bas"), "XL x") {
		t.Errorf("renewing the basis: %+v", o)
	}
}

func TestUnwritableOutputIsFoundFirst(t *testing.T) {
	inFolder(t, map[string]string{"m": oneVariable("1", "PL b x"), "kept": "kept", "long": "ROWS\n N  my cost\nCOLUMNS\n a_rather_long_name\nENDATA"})
	must(t, os.Chmod("kept", 0o444))
	for args, want := range map[string]string{
		"m -solution kept": "read-only", "m -memprofile kept": "read-only", "m -cpuprofile no/p": "no folder", "m -solution m/x": "no folder", "m -solution new/": "no folder",
		"m -solution " + strings.Repeat("x", 300): "cannot write", "m -trace -": "name a file", "m -solution s.bz2": "only read", "long -write-basis b": "plain names",
	} {
		if o := line(t, "solve "+args); o.status != exitBadInput || o.stdout != "" || !strings.Contains(o.stderr, want) {
			t.Errorf("%s: %+v", args, o)
		}
	}
	if left, _ := os.ReadDir("."); len(left) != 3 || content(t, "kept") != "kept" {
		t.Errorf("the folder holds %v", left)
	}
}

func TestFilesBehindStandardStreamsSurvive(t *testing.T) {
	inFolder(t, map[string]string{"m": oneVariable("1", "PL b x"), "log": "earlier\n"})
	link(t, "log", "stdout")
	log, err := os.OpenFile("log", os.O_WRONLY|os.O_APPEND, 0)
	must(t, err)
	defer log.Close()
	model, err := os.Open("m")
	must(t, err)
	defer model.Close()
	for args, want := range map[string]int{"m -solution stdout": exitAnswer, "m -solution log": exitBadInput, "- -solution m": exitBadInput} {
		var stderr strings.Builder
		if status := run(t.Context(), strings.Fields("solve "+args), model, log, &stderr); status != want {
			t.Errorf("%s: status %d, %s", args, status, &stderr)
		}
	}
	if text := content(t, "log"); !strings.HasPrefix(text, "earlier\nname") || !strings.Contains(text, `"reduced_cost"`) {
		t.Errorf("the log holds\n%s", text)
	}
}

func TestProfilesAreCompressedOnce(t *testing.T) {
	inFolder(t, map[string]string{"m": oneVariable("1", "PL b x")})
	for _, suffix := range []string{".prof", ".pb.gz"} {
		line(t, "solve m -cpuprofile cpu"+suffix+" -memprofile heap"+suffix)
		for name, want := range map[string]string{"cpu": "nanoseconds", "heap": "alloc_space"} {
			z, err := gzip.NewReader(strings.NewReader(content(t, name+suffix)))
			must(t, err)
			if plain, err := io.ReadAll(z); err != nil || strings.HasPrefix(string(plain), "\x1f\x8b") || !strings.Contains(string(plain), want) {
				t.Errorf("%s%s holds %.20q, error %v", name, suffix, plain, err)
			}
		}
	}
}
