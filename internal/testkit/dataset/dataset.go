// Package dataset gives tests the public problems, which are not part of the
// module. It looks in the folder that "blocklu data" fills, or in the one that
// BLOCKLU_DATA names, and skips a test whose files are not there. Setting the
// variable to nothing skips them all.
//
// A program, which has no test to skip, uses package internal/tool/corpus:
// corpus.Files("netlib", "*") lists a set, and corpus.Expand(flag.Args()...)
// resolves arguments such as "data:netlib/afiro".
package dataset

import (
	"errors"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/blocklu/blocklu/internal/textio"
	"github.com/blocklu/blocklu/internal/tool/corpus"
)

// Path returns the path of a file or folder below the data folder.
func Path(tb testing.TB, elem ...string) string {
	tb.Helper()
	path := filepath.Join(folder(tb), filepath.Join(elem...))
	if _, err := os.Stat(path); errors.Is(err, os.ErrNotExist) {
		tb.Skipf("%v: there is no %s", corpus.ErrMissing, path)
	} else if err != nil {
		tb.Fatal(err)
	}
	return path
}

// Has reports whether the data folder has a file. A test that loops over many
// files uses it to leave out those that are missing.
func Has(elem ...string) bool {
	root, err := corpus.Folder()
	if err == nil {
		_, err = os.Stat(filepath.Join(root, filepath.Join(elem...)))
	}
	return err == nil
}

// Glob returns the sorted paths of the problems of a set that match pattern.
func Glob(tb testing.TB, set, pattern string) []string {
	tb.Helper()
	folder(tb)
	paths, err := corpus.Files(set, pattern)
	if errors.Is(err, corpus.ErrMissing) {
		tb.Skip(err)
	} else if err != nil {
		tb.Fatal(err)
	}
	return paths
}

// folder fails the test if BLOCKLU_DATA names a folder that does not exist, so
// that a misspelt path cannot pass for a clean run.
func folder(tb testing.TB) string {
	tb.Helper()
	root, err := corpus.Folder()
	if err != nil {
		tb.Skip(err)
	}
	if _, err := os.Stat(root); err != nil && os.Getenv(corpus.Variable) != "" {
		tb.Fatalf("%s: %v", corpus.Variable, err)
	}
	return root
}

// Name returns the problem's name: "afiro" for "netlib/afiro.mps.gz".
func Name(path string) string { return textio.Stem(path) }

// Table reads a tab-separated file whose first line names the columns.
func Table(tb testing.TB, elem ...string) []map[string]string {
	tb.Helper()
	text, err := os.ReadFile(Path(tb, elem...))
	if err != nil {
		tb.Fatal(err)
	}
	lines := strings.Split(strings.TrimRight(string(text), "\n"), "\n")
	names := strings.Split(lines[0], "\t")
	var rows []map[string]string
	for _, line := range lines[1:] {
		row := make(map[string]string)
		for k, cell := range strings.SplitN(line, "\t", len(names)) {
			row[names[k]] = cell
		}
		rows = append(rows, row)
	}
	return rows
}
