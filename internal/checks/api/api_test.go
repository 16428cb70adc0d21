package api

import (
	"flag"
	"io/fs"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"
)

const (
	module = "github.com/blocklu/blocklu/"
	record = "api.txt"
)

var update = flag.Bool("update", false, "add what is new to "+record+"; nothing is ever taken out")

func TestAPIMatchesTheRecord(t *testing.T) {
	text, err := os.ReadFile(record)
	if err != nil {
		t.Fatal(err)
	}
	touchSources(t)
	recorded := strings.FieldsFunc(string(text), func(r rune) bool { return r == '\n' || r == '\r' })
	present := slices.Concat(libraryFeatures(t), commandFlags(t), commandFields(t))
	for _, line := range without(recorded, present) {
		t.Errorf("removed or changed, which breaks programs: %s", line)
	}
	added := without(present, recorded)
	if *update {
		lines := slices.Compact(slices.Sorted(slices.Values(append(recorded, added...))))
		if err := os.WriteFile(record, []byte(strings.Join(lines, "\n")+"\n"), 0o666); err != nil {
			t.Fatal(err)
		}
		return
	}
	for _, line := range added {
		t.Errorf("not recorded; if it is to be promised, run go test ./internal/checks/api -update: %s", line)
	}
}

// touchSources tells the cache of go test, which does not see what subprocesses
// read, that the result depends on every Go file.
func touchSources(t *testing.T) {
	err := filepath.WalkDir("../../..", func(path string, entry fs.DirEntry, err error) error {
		if err == nil && entry.IsDir() && entry.Name() == ".git" {
			return fs.SkipDir
		}
		if err == nil && filepath.Ext(path) == ".go" {
			_, err = os.Stat(path)
		}
		return err
	})
	if err != nil {
		t.Fatal(err)
	}
}

// without returns the lines of a that b lacks.
func without(a, b []string) []string {
	return slices.DeleteFunc(slices.Clone(a), func(line string) bool { return slices.Contains(b, line) })
}

// output runs a program in the root of the module.
func output(t *testing.T, program string, args ...string) string {
	t.Helper()
	var problems strings.Builder
	cmd := exec.Command(program, args...)
	cmd.Dir, cmd.Stderr = "../../..", &problems
	out, err := cmd.Output()
	if err != nil {
		t.Fatalf("%v: %v\n%s", cmd, err, &problems)
	}
	return string(out)
}
