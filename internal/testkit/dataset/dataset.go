// Package dataset finds the public test data, which is not part of the module.
// Its functions skip the calling test when BLOCKLU_DATA is not set, and fail it
// when the variable is set but the data is missing.
package dataset

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/blocklu/blocklu/internal/textio"
)

// Path returns the path of a file or folder below the data folder.
func Path(tb testing.TB, elem ...string) string {
	tb.Helper()
	root := os.Getenv("BLOCKLU_DATA")
	if root == "" {
		tb.Skip("set BLOCKLU_DATA to the folder of public test data")
	}
	path := filepath.Join(root, filepath.Join(elem...))
	if _, err := os.Stat(path); err != nil {
		tb.Fatal(err)
	}
	return path
}

// Glob returns the sorted paths of the files in a folder that match pattern.
func Glob(tb testing.TB, folder, pattern string) []string {
	tb.Helper()
	paths, err := filepath.Glob(filepath.Join(Path(tb, folder), pattern))
	if err != nil || len(paths) == 0 {
		tb.Fatalf("no %s in %s (error: %v)", pattern, folder, err)
	}
	return paths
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
