package main

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"
	"time"

	"github.com/blocklu/blocklu/bench/internal/chart"
)

// page is the Markdown under construction, and the effort to spend on its figures.
type page struct {
	text   strings.Builder
	rounds int
	round  time.Duration // the least length of one
}

// race runs the loops in turns, and returns the least seconds of a repetition of each.
func (p *page) race(loops ...func(times int)) []float64 {
	measure := func(loop func(int), times int) time.Duration {
		begin := time.Now()
		loop(times)
		return time.Since(begin)
	}
	times, best := make([]int, len(loops)), slices.Repeat([]float64{math.Inf(1)}, len(loops))
	for k, loop := range loops {
		for times[k] = 1; measure(loop, times[k]) < p.round; {
			times[k] *= 2
		}
	}
	for range p.rounds {
		for k, loop := range loops {
			best[k] = min(best[k], measure(loop, times[k]).Seconds()/float64(times[k]))
		}
	}
	return best
}

// checked returns a loop of calls, which leaves their first error in *err.
func checked(err *error, call func() error) func(int) {
	return func(times int) {
		for range times {
			if e := call(); e != nil {
				*err = cmp.Or(*err, e)
			}
		}
	}
}

func (p *page) section(title, text string) { fmt.Fprintf(&p.text, "\n## %s\n\n%s\n", title, text) }

// table has rows of labels followed by figures.
type table struct {
	titles  []string
	labels  [][]string
	figures [][]float64
	means   bool // it ends with the geometric mean of each column of figures
}

func newTable(titles ...string) *table { return &table{titles: titles, means: true} }

func (t *table) add(labels []string, figures ...float64) {
	t.labels, t.figures = append(t.labels, labels), append(t.figures, figures)
}

func (p *page) table(t *table) {
	if t.means {
		labels, means := make([]string, len(t.labels[0])), make([]float64, len(t.figures[0]))
		labels[0] = "**Geometric mean**"
		for k := range means {
			var column []float64
			for _, row := range t.figures {
				column = append(column, row[k])
			}
			means[k] = chart.GeoMean(column)
		}
		t.add(labels, means...)
	}
	fmt.Fprintf(&p.text, "\n| %s |\n|---|%s\n", strings.Join(t.titles, " | "), strings.Repeat("--:|", len(t.titles)-1))
	for i, labels := range t.labels {
		fmt.Fprintf(&p.text, "| %s |", strings.Join(labels, " | "))
		for _, v := range t.figures[i] {
			fmt.Fprintf(&p.text, " %.2f |", v)
		}
		p.text.WriteString("\n")
	}
}
