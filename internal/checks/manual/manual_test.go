package manual

import (
	"io/fs"
	"os"
	"path"
	"regexp"
	"slices"
	"strings"
	"testing"
)

var root = os.DirFS("../../..")

func read(t *testing.T, name string) string {
	t.Helper()
	text, err := fs.ReadFile(root, name)
	if err != nil {
		t.Fatal(err)
	}
	return strings.ReplaceAll(string(text), "\r\n", "\n")
}

func pages(t *testing.T) []string {
	names, err := fs.Glob(root, "docs/*.md")
	if err != nil || len(names) == 0 {
		t.Fatalf("%d pages: %v", len(names), err)
	}
	tables, _ := fs.Glob(root, "docs/benchmarks/*.md")
	return slices.Concat(names, tables, []string{"README.md"})
}

// statements returns the lines of Go code without comments and spacing.
func statements(code string) (lines []string) {
	for line := range strings.Lines(code) {
		line, _, _ = strings.Cut(line, "//")
		if line = strings.Join(strings.Fields(line), " "); line != "" {
			lines = append(lines, line)
		}
	}
	return lines
}

// holds reports whether all the wanted lines stand in code, in order.
func holds(code string, wanted []string) bool {
	for _, line := range statements(code) {
		if len(wanted) > 0 && line == wanted[0] {
			wanted = wanted[1:]
		}
	}
	return len(wanted) == 0
}

func TestCodeComesFromAnExample(t *testing.T) {
	var examples []string
	for _, name := range []string{"internal/checks/manual", "solver/lp", "solver/qp"} {
		examples = append(examples, strings.Split(read(t, name+"/example_test.go"), "\nfunc Example")[1:]...)
	}
	for _, name := range []string{"first/main.go", "tutorial/main.go", "tutorial/main_test.go"} {
		examples = append(examples, read(t, "examples/"+name))
	}
	for _, page := range pages(t) {
		for _, block := range regexp.MustCompile("(?s)```go\n(.*?)```").FindAllStringSubmatch(read(t, page), -1) {
			if !slices.ContainsFunc(examples, func(e string) bool { return holds(e, statements(block[1])) }) {
				t.Errorf("%s: no example has\n%s", page, block[1])
			}
		}
	}
}

func TestTheReadmeHasAWholeProgram(t *testing.T) {
	program := read(t, "examples/first/main.go")
	program = program[strings.Index(program, "package main"):]
	if !strings.Contains(read(t, "README.md"), "```go\n"+program+"```") {
		t.Error("the README does not have examples/first/main.go as it stands")
	}
}

// anchors returns those of the headings of a page.
func anchors(page string) (all []string) {
	punctuation := regexp.MustCompile(`[^\pL\pN -]`)
	for _, heading := range regexp.MustCompile(`(?m)^#+ (.*)$`).FindAllStringSubmatch(page, -1) {
		all = append(all, strings.ReplaceAll(punctuation.ReplaceAllString(strings.ToLower(heading[1]), ""), " ", "-"))
	}
	return all
}

func TestLinksLeadSomewhere(t *testing.T) {
	// A link to a Go file may be followed by names that the file declares.
	link := regexp.MustCompile("\\]\\(([^):#]*)#?([^):]*)\\)(?:: ((?:`\\w+`,? ?)+))?")
	for _, page := range pages(t) {
		for _, l := range link.FindAllStringSubmatch(read(t, page), -1) {
			target, anchor, names := page, l[2], regexp.MustCompile(`\w+`).FindAllString(l[3], -1)
			if l[1] != "" {
				target = path.Join(path.Dir(page), l[1])
			}
			if _, err := fs.Stat(root, target); err != nil {
				t.Errorf("%s: %v", page, err)
				continue
			}
			if anchor != "" && !slices.Contains(anchors(read(t, target)), anchor) {
				t.Errorf("%s: %s has no heading %s", page, target, anchor)
			}
			for _, name := range names {
				declared := regexp.MustCompile(`(?m)^(func (\(.*?\) )?|type |\t)` + name + `\b`)
				if path.Ext(target) == ".go" && !declared.MatchString(read(t, target)) {
					t.Errorf("%s: %s does not declare %s", page, target, name)
				}
			}
		}
	}
}
