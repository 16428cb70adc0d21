package main

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"
	"time"

	"github.com/blocklu/blocklu/bench/internal/chart"
	"github.com/blocklu/blocklu/bench/internal/figures"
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

// withMeans writes a table of ratios.
func (p *page) withMeans(t *figures.Table) {
	t.Summarize("Geometric mean", chart.GeoMean)
	t.Write(&p.text)
}
