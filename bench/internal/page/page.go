// Package page writes the Markdown pages under docs/benchmarks.
package page

import (
	"fmt"
	"regexp"
	"runtime"
	"strings"

	"github.com/blocklu/blocklu/internal/cpu"
	"github.com/blocklu/blocklu/internal/tool/table"
)

// Page is a page under construction.
type Page struct{ strings.Builder }

// New begins a page that says which command wrote it, and on what machine.
func New(title, command string) *Page {
	p := new(Page)
	machine, _ := cpu.Host()
	p.Text("# %s", title)
	p.Text("This command wrote the page, on %s (family %d, model %d; %v) with %s:",
		strings.TrimSpace(machine.Brand), machine.Family, machine.Model, cpu.Active(), runtime.Version())
	p.Text("```sh\n%s\n```", command)
	return p
}

// Text adds a paragraph or a heading.
func (p *Page) Text(format string, args ...any) {
	if p.Len() > 0 {
		p.WriteString("\n")
	}
	fmt.Fprintf(p, format+"\n", args...)
}

// Table begins a table. Its first columns, as many as names, hold text, and the
// others figures.
func (p *Page) Table(names int, titles ...string) {
	p.WriteString("\n")
	p.Row(titles...)
	p.WriteString("|" + strings.Repeat("---|", names) + strings.Repeat("--:|", len(titles)-names) + "\n")
}

// markup matches what Markdown would not take for text.
var markup = regexp.MustCompile("[][\\\\|*_`<>&~]")

// Row adds a row to the table. Its cells stay text.
func (p *Page) Row(cells ...string) {
	for _, cell := range cells {
		fmt.Fprintf(p, "| %s ", markup.ReplaceAllString(table.Escape(cell), `\$0`))
	}
	p.WriteString("|\n")
}

// Figure formats a time or a ratio, for which 0 means that there is none.
func Figure(v float64) string {
	if v == 0 {
		return "-"
	}
	return fmt.Sprintf("%.2f", v)
}
