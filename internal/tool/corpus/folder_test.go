package corpus

import (
	"errors"
	"os"
	"path/filepath"
	"slices"
	"testing"
)

func TestFolder(t *testing.T) {
	t.Setenv(Variable, "elsewhere")
	if folder, err := Folder(); folder != "elsewhere" || err != nil {
		t.Errorf("with the variable: %q, %v", folder, err)
	}
	t.Setenv(Variable, "")
	if folder, err := Folder(); !errors.Is(err, ErrMissing) {
		t.Errorf("with an empty variable: %q, %v", folder, err)
	}
	os.Unsetenv(Variable)
	cache, cacheErr := os.UserCacheDir()
	if folder, err := Folder(); cacheErr == nil && (folder != filepath.Join(cache, "blocklu", "data") || err != nil) {
		t.Errorf("without the variable: %q, %v", folder, err)
	}
}

func TestExpand(t *testing.T) {
	t.Chdir(t.TempDir())
	t.Setenv(Variable, ".")
	if err := os.Mkdir("set", 0o777); err != nil {
		t.Fatal(err)
	}
	a, ab := filepath.Join("set", "a.mps.gz"), filepath.Join("set", "ab.mps.gz")
	for _, path := range []string{a, ab, "set/expected.tsv", "set/.b.mps.gz.part"} {
		if err := os.WriteFile(path, nil, 0o666); err != nil {
			t.Fatal(err)
		}
	}
	for arg, want := range map[string][]string{
		"data:set": {a, ab}, "data:set/a": {a}, "data:set/?b*": {ab}, "data:set/a.mps.gz": {a}, "set": {"set"}, "data:set/b": nil, "data:other": nil,
	} {
		if got, err := Expand(arg); !slices.Equal(got, want) || errors.Is(err, ErrMissing) != (want == nil) {
			t.Errorf("%s: got %q and %v, want %q", arg, got, err, want)
		}
	}
}
