package main

import (
	"cmp"
	"math"
	"slices"
	"time"

	"github.com/blocklu/blocklu/bench/internal/chart"
	"github.com/blocklu/blocklu/bench/internal/page"
)

// report is the page under construction, and the effort to spend on its figures.
type report struct {
	*page.Page
	rounds int
	round  time.Duration // the least length of one
}

// race runs the loops in turns, and returns the least seconds of a repetition of each.
func (r *report) race(loops ...func(times int)) []float64 {
	measure := func(loop func(int), times int) time.Duration {
		begin := time.Now()
		loop(times)
		return time.Since(begin)
	}
	times, best := make([]int, len(loops)), slices.Repeat([]float64{math.Inf(1)}, len(loops))
	for k, loop := range loops {
		for times[k] = 1; measure(loop, times[k]) < r.round; {
			times[k] *= 2
		}
	}
	for range r.rounds {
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

func (r *report) section(title, text string) { r.Text("## %s\n\n%s", title, text) }

// table has rows of labels followed by figures.
type table struct {
	titles  []string
	labels  [][]string
	figures [][]float64
}

func (t *table) add(labels []string, figures ...float64) {
	t.labels, t.figures = append(t.labels, labels), append(t.figures, figures)
}

func (r *report) write(t *table) {
	r.Table(1, t.titles...)
	for i, cells := range t.labels {
		for _, v := range t.figures[i] {
			cells = append(cells, page.Figure(v))
		}
		r.Row(cells...)
	}
}

// withMeans writes a table of ratios, and the geometric mean of each column.
func (r *report) withMeans(t *table) {
	labels, means := make([]string, len(t.labels[0])), make([]float64, len(t.figures[0]))
	labels[0] = "Geometric mean"
	for k := range means {
		var column []float64
		for _, row := range t.figures {
			column = append(column, row[k])
		}
		means[k] = chart.GeoMean(column)
	}
	t.add(labels, means...)
	r.write(t)
}
