package main

import (
	"fmt"
	"io"
	"math"
	"os"
	"strconv"
	"strings"

	"github.com/blocklu/blocklu/internal/tool/table"
)

// writeHeader begins a Markdown table whose first so many columns hold text.
func writeHeader(w io.Writer, text int, titles []string) {
	writeRow(w, titles...)
	fmt.Fprintf(w, "|%s%s\n", strings.Repeat("---|", text), strings.Repeat("--:|", len(titles)-text))
}

func writeRow(w io.Writer, cells ...string) { fmt.Fprintf(w, "| %s |\n", strings.Join(cells, " | ")) }

// code sets a file's name so that no character of it is markup.
func code(name string) string {
	return "`" + strings.NewReplacer("`", "'", "|", `\|`).Replace(table.Escape(name)) + "`"
}

// number leaves the cell of a NaN empty.
func number(v float64, decimals int) string {
	if math.IsNaN(v) {
		return ""
	}
	return strconv.FormatFloat(v, 'f', decimals, 64)
}

// updatePage puts text between the lines "<!-- name -->" and "<!-- end -->" of a page.
// target is "PATH#name".
func updatePage(target, text string) error {
	path, name, _ := strings.Cut(target, "#")
	page, err := os.ReadFile(path)
	if err != nil {
		return err
	}
	begin, end := "<!-- "+name+" -->\n", "<!-- end -->"
	before, rest, _ := strings.Cut(string(page), begin)
	_, after, found := strings.Cut(rest, end)
	if !found {
		return fmt.Errorf("%s has no line %q with %q after it", path, strings.TrimSpace(begin), end)
	}
	return os.WriteFile(path, []byte(before+begin+text+end+after), 0o644)
}
