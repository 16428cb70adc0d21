package corpus

import (
	"errors"
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"testing"

	"github.com/blocklu/blocklu/format"
)

func TestManifest(t *testing.T) {
	entries, err := Manifest()
	if err != nil {
		t.Fatal(err)
	}
	traced := 0
	for _, e := range entries {
		if e.Traced {
			traced++
		}
		_, notNumber := strconv.ParseFloat(e.Objective, 64)
		if !strings.HasPrefix(e.URL, "https://") || e.Credit == "" || (e.Status == "optimal") != (notNumber == nil) || (e.Status == "") != (e.PublishedBy == "") {
			t.Errorf("%+v", e)
		}
	}
	if traced != 42 {
		t.Errorf("%d problems are traced, and the manual says 42", traced)
	}
}

var oneEntry = manifestHeader + "\nset\ta.mps\thttp://127.0.0.1/a\t7\t" + strings.Repeat("ab", 32) + "\tno\toptimal\t1.5\tsomebody\tcredit\n"

func TestManifestRefusals(t *testing.T) {
	for change, want := range map[[2]string]string{
		{"\na.", ""}: "", {"a.mps", "../a.mps"}: "cannot name", {"\nset", "\n.."}: "cannot name", {"abab", ""}: "checksum", {"\t7", "\t-7"}: "size",
		{"\tno", ""}: "9 fields", {"url", "address"}: "not a manifest", {"\nset", oneEntry[len(manifestHeader):] + "set"}: "twice",
	} {
		if _, err := ReadManifest(strings.NewReader(strings.Replace(oneEntry, change[0], change[1], 1))); (err == nil) != (want == "") || err != nil && !strings.Contains(err.Error(), want) {
			t.Errorf("%q: got %v, want %q", change, err, want)
		}
	}
}

func TestReferencesAreOnlyAdded(t *testing.T) {
	folder := t.TempDir()
	a, b := Entry{Set: "s", File: "a.mps", Status: "optimal", Objective: "1", PublishedBy: "x"}, Entry{Set: "s", File: "b.mps", Status: "infeasible"}
	err := errors.Join(AddReferences(folder, []Entry{a}), AddReferences(folder, []Entry{b, a, b, {Set: "s", File: "c.mtx"}}))
	text, _ := os.ReadFile(filepath.Join(folder, "reference.tsv"))
	if want := "set\tname\tstatus\tobjective\tsource\ns\ta\toptimal\t1\tx\ns\tb\tinfeasible\t\t\n"; err != nil || string(text) != want {
		t.Errorf("got %q, error %v", text, err)
	}
}

func FuzzReadManifest(f *testing.F) {
	f.Add(oneEntry)
	f.Fuzz(func(t *testing.T, text string) {
		entries, err := ReadManifest(strings.NewReader(text))
		if err != nil && !errors.As(err, new(*format.Error)) {
			t.Fatalf("untyped error %v", err)
		}
		for _, e := range entries {
			if !filepath.IsLocal(e.Path("")) {
				t.Errorf("%s leaves the folder", e.Path(""))
			}
		}
	})
}
