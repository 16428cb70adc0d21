package bench

import (
	"fmt"
	"io"
	"slices"
	"strconv"
	"strings"

	"github.com/blocklu/blocklu/bench/internal/page"
)

// WritePage writes the results so far as a Markdown page, with the command line that
// measured them.
func (s *Suite) WritePage(w io.Writer, command string) error {
	p, first := page.New("Simplex pivots", command), s.Labels()[0]
	p.Text("The best of %d rounds counts. [performance.md](../performance.md) explains the method and the results.", s.opts.Rounds)
	p.Text("## Means\n\nA speed-up is the rival's time over blocklu's. The means are geometric.")
	p.Table(4, "Method", "Class", "Rival", "Least on", "Traces", "Mean speed-up", "Least")
	for _, m := range s.Means() {
		if m.Class != "all" && (m.Entry == first || len(s.Peers) < 2 || strings.HasPrefix(m.Against, "fastest")) {
			p.Row(m.Entry, m.Class, m.Against, m.Worst, strconv.Itoa(m.Traces), page.Figure(m.Geometric), page.Figure(m.Least))
		}
	}
	p.Text("## Each trace\n\nTimes are microseconds a pivot, warm. The speed-ups are those of %s over the fastest peer.\n"+
		"The pivot error is the largest of all methods.", first)
	p.Table(2, slices.Concat([]string{"Trace", "Class", "Rows"}, s.Peers, s.Labels(), []string{"Speed-up", "Cold speed-up", "Pivot error"})...)
	for _, c := range s.bySpeedup() {
		cells, worst := []string{c.Name, c.Class, strconv.Itoa(c.Rows)}, 0.0
		for _, peer := range c.Peers {
			cells = append(cells, page.Figure(peer.Microseconds))
		}
		for _, e := range c.Entries {
			cells, worst = append(cells, page.Figure(e.Microseconds)), max(worst, e.MaxPivotError)
		}
		p.Row(append(cells, page.Figure(c.Entries[0].Speedup), page.Figure(c.Entries[0].ColdSpeedup), fmt.Sprintf("%.0e", worst))...)
	}
	_, err := io.WriteString(w, p.String())
	return err
}
