package api

import (
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"
)

// commandFlags lists the flags of each command, from its help.
func commandFlags(t *testing.T) (lines []string) {
	program := filepath.Join(t.TempDir(), "blocklu.exe")
	output(t, "go", "build", "-o", program, "./cmd/blocklu")
	for _, command := range matches(`(?m)^  (\w+)  `, output(t, program, "help")) {
		for _, name := range matches(`(?m)^  (-\S+)`, output(t, program, "help", command)) {
			lines = append(lines, "blocklu "+command+": flag "+name)
		}
	}
	return lines
}

// commandFields lists the JSON fields that the command declares, under the first
// word of their file's name. Those that it takes from package bench are listed there.
func commandFields(t *testing.T) (lines []string) {
	paths, _ := filepath.Glob("../../../cmd/blocklu/*.go")
	for _, path := range paths {
		if strings.HasSuffix(path, "_test.go") {
			continue
		}
		source, err := os.ReadFile(path)
		if err != nil {
			t.Fatal(err)
		}
		for _, name := range matches("`json:\"([^\"]+)\"`", string(source)) {
			lines = append(lines, "blocklu "+matches(`^([a-z]+)`, filepath.Base(path))[0]+": field "+name)
		}
	}
	return lines
}

// matches returns the first group of every match.
func matches(pattern, text string) (groups []string) {
	for _, m := range regexp.MustCompile(pattern).FindAllStringSubmatch(text, -1) {
		groups = append(groups, m[1])
	}
	return groups
}
