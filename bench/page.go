package bench

import (
	"fmt"
	"io"
	"regexp"
	"runtime"
	"slices"
	"strconv"
	"strings"

	"github.com/blocklu/blocklu/internal/cpu"
	"github.com/blocklu/blocklu/internal/tool/table"
)

// WritePage writes the results so far as a Markdown page, with the command line that
// measured them.
func (s *Suite) WritePage(w io.Writer, command string) error {
	var page strings.Builder
	machine, _ := cpu.Host()
	fmt.Fprintf(&page, "# Simplex pivots\n\nThis page was written by the command below, on %s with %s, best of %d rounds.\n"+
		"[performance.md](../performance.md) explains the method and the results.\n\n```sh\n%s\n```\n\n", strings.TrimSpace(machine.Brand), runtime.Version(), s.opts.Rounds, command)
	page.WriteString("## Means\n\nA speed-up is the rival's time over blocklu's. The means are geometric.\n\n")
	writeRow(&page, "Method", "Class", "Rival", "Traces", "Mean speed-up", "Least", "On")
	page.WriteString("|---|---|---|--:|--:|--:|---|\n")
	for _, m := range s.Means() {
		if m.Class != "all" && (m.Entry == s.Labels()[0] || len(s.Peers) < 2 || strings.HasPrefix(m.Against, "fastest")) {
			writeRow(&page, m.Entry, m.Class, m.Against, strconv.Itoa(m.Traces), figure(m.Geometric), figure(m.Least), m.Worst)
		}
	}
	page.WriteString("\n## Each trace\n\nTimes are microseconds a pivot, warm. The speed-ups are those of " + s.Labels()[0] + " over the fastest peer.\n\n")
	titles := slices.Concat([]string{"Trace", "Class", "Rows"}, s.Peers, s.Labels(), []string{"Speed-up", "Cold speed-up", "Pivot error"})
	writeRow(&page, titles...)
	page.WriteString("|---|---|" + strings.Repeat("--:|", len(titles)-2) + "\n")
	for _, c := range s.bySpeedup() {
		cells, worst := []string{c.Name, c.Class, strconv.Itoa(c.Rows)}, 0.0
		for _, p := range c.Peers {
			cells = append(cells, figure(p.Microseconds))
		}
		for _, e := range c.Entries {
			cells, worst = append(cells, figure(e.Microseconds)), max(worst, e.MaxPivotError)
		}
		writeRow(&page, append(cells, figure(c.Entries[0].Speedup), figure(c.Entries[0].ColdSpeedup), fmt.Sprintf("%.0e", worst))...)
	}
	_, err := io.WriteString(w, page.String())
	return err
}

func figure(v float64) string {
	if v == 0 {
		return "-"
	}
	return fmt.Sprintf("%.2f", v)
}

// markup keeps the name of a trace from being read as Markdown.
var markup = regexp.MustCompile("[][\\\\|*_`<>&~]")

func writeRow(page *strings.Builder, cells ...string) {
	for _, cell := range cells {
		fmt.Fprintf(page, "| %s ", markup.ReplaceAllString(table.Escape(cell), `\$0`))
	}
	page.WriteString("|\n")
}
