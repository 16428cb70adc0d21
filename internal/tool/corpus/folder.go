// Package corpus finds the public problems, which are not part of the module.
// "blocklu data" fetches them into a folder that has one subfolder for each set,
// such as "netlib". The command and the benchmark programs use this package, and
// tests use it through package dataset.
package corpus

import (
	"errors"
	"fmt"
	"os"
	"path"
	"path/filepath"
	"strings"

	"github.com/blocklu/blocklu/internal/textio"
)

// Variable is the environment variable that overrides the data folder.
const Variable = "BLOCKLU_DATA"

// Prefix marks a command-line argument that names public data: "data:netlib" is
// a whole set, "data:netlib/afiro" one problem, and "data:netlib/sc*" several.
const Prefix = "data:"

// ErrMissing reports public data that is not on this machine.
var ErrMissing = errors.New("the public data is missing")

// Folder returns the data folder, which need not exist yet: the value of
// BLOCKLU_DATA, or else blocklu/data in the user's cache folder. If the variable
// is set but empty there is no data, and the error matches ErrMissing.
func Folder() (string, error) {
	if folder, set := os.LookupEnv(Variable); set {
		if folder == "" {
			return "", fmt.Errorf("%w: %s is set but empty", ErrMissing, Variable)
		}
		return folder, nil
	}
	cache, err := os.UserCacheDir()
	if err != nil {
		return "", fmt.Errorf("%w: set %s to a folder for it, because %w", ErrMissing, Variable, err)
	}
	return filepath.Join(cache, "blocklu", "data"), nil
}

// Files returns the sorted paths of the problems of a set that match a pattern,
// as in path.Match. The pattern may be for the name, such as "afiro", or for the
// whole file name. If none matches, the error matches ErrMissing.
func Files(set, pattern string) ([]string, error) {
	if _, err := path.Match(pattern, ""); err != nil {
		return nil, fmt.Errorf("%q: %w", pattern, err)
	}
	folder, err := Folder()
	if err != nil {
		return nil, err
	}
	files, err := os.ReadDir(filepath.Join(folder, set))
	if err != nil && !errors.Is(err, os.ErrNotExist) {
		return nil, err
	}
	var paths []string
	for _, file := range files {
		name := file.Name()
		byFile, _ := path.Match(pattern, name)
		byName, _ := path.Match(pattern, textio.Stem(name))
		if isProblem := !file.IsDir() && name[0] != '.' && path.Ext(name) != ".tsv"; isProblem && (byFile || byName) {
			paths = append(paths, filepath.Join(folder, set, name))
		}
	}
	if len(paths) == 0 {
		return nil, fmt.Errorf(`%w: %s has no %s/%s ("blocklu data" fetches the public problems)`, ErrMissing, folder, set, pattern)
	}
	return paths, nil
}

// Expand replaces each argument that starts with Prefix by the files that it
// names, unless a file has that very name. Other arguments stay as they are.
func Expand(args ...string) (paths []string, err error) {
	for _, arg := range args {
		name, isData := strings.CutPrefix(arg, Prefix)
		if _, err := os.Lstat(arg); !isData || err == nil {
			paths = append(paths, arg)
			continue
		}
		set, pattern, _ := strings.Cut(name, "/")
		if pattern == "" {
			pattern = "*"
		}
		files, err := Files(set, pattern)
		if err != nil {
			return nil, err
		}
		paths = append(paths, files...)
	}
	return paths, nil
}
