// Scaling times block-diagonal copies of one hypersparse trace, with ten times
// the rows at each step. Every copy makes all the pivots of the trace, so the
// work of a pivot is the same at every size, and only the cost of size shows.
//
//	go run ./bench/scaling [flags] [TRACE]
package main

import (
	"context"
	"flag"
	"fmt"
	"io"
	"log"
	"os"
	"runtime"
	"strconv"

	"github.com/blocklu/blocklu/basis"
	"github.com/blocklu/blocklu/bench/internal/chart"
	"github.com/blocklu/blocklu/bench/internal/page"
	"github.com/blocklu/blocklu/bench/internal/replay"
	"github.com/blocklu/blocklu/bench/internal/script"
	"github.com/blocklu/blocklu/bench/internal/workload"
	"github.com/blocklu/blocklu/format/trace"
)

type config struct {
	method          basis.Method
	maxRows, repeat int
	plot            string
}

func main() {
	log.SetFlags(0)
	var c config
	flag.TextVar(&c.method, "method", basis.Auto, "update `method`")
	flag.IntVar(&c.maxRows, "rows", 1_000_000, "stop beyond `n` rows")
	flag.IntVar(&c.repeat, "repeat", 3, "report the best of `n` runs")
	flag.StringVar(&c.plot, "plot", "", "draw the times in `file` (.svg or .png)")
	flag.Parse()
	if flag.NArg() > 1 || c.repeat < 1 {
		log.Fatal("usage: scaling [flags] [TRACE], with -repeat at least 1")
	}
	block, err := workload.Generate(workload.Config{Rows: 1000, Pivots: 500, Seed: 1, Hypersparse: true})
	if flag.NArg() == 1 {
		block, err = trace.ReadFile(flag.Arg(0), trace.ReadOptions{})
	}
	if err == nil {
		err = run(os.Stdout, block, c)
	}
	if err != nil {
		log.Fatal(err)
	}
}

func run(w io.Writer, block *trace.Trace, c config) error {
	if len(block.Pivots) == 0 {
		return fmt.Errorf("the trace has no pivots to time")
	}
	out := page.New("Time and memory up to a million rows", "go run ./bench/scaling >docs/benchmarks/scaling.md")
	out.Text("The method is %v, and the best of %d runs counts. [performance.md](../performance.md#large-bases) explains the table.", c.method, c.repeat)
	out.Table(0, "Rows", "Pivots", "Refactorizations", "µs a pivot", "Growth", "Pivot error", "Entries of the factors", "Live MB", "Bytes a row")
	var rows, times []float64
	for copies := 1; copies*len(block.Basis) <= c.maxRows; copies *= 10 {
		s, r, bytes, err := measure(block, copies, c)
		if err != nil {
			return fmt.Errorf("%d copies: %w", copies, err)
		}
		us, growth, entries := replay.PerPivot(r.Time, len(s.Pivots)), "", r.Stats.FactorNonzeros
		if len(times) > 0 {
			growth = fmt.Sprintf("%.2f", us/times[len(times)-1])
		}
		rows, times = append(rows, float64(s.Rows)), append(times, us)
		out.Row(strconv.Itoa(s.Rows), strconv.Itoa(len(s.Pivots)), strconv.Itoa(r.Stats.Factorizations-1), fmt.Sprintf("%.2f", us), growth,
			fmt.Sprintf("%.1e", r.MaxPivotError), strconv.Itoa(entries), fmt.Sprintf("%.1f", bytes/1e6), fmt.Sprintf("%.0f", bytes/float64(s.Rows)))
	}
	if _, err := io.WriteString(w, out.String()); err != nil || c.plot == "" {
		return err
	}
	labels := chart.Labels{Title: "Block-diagonal copies of one hypersparse trace", X: "rows", Y: "µs a pivot"}
	return chart.Lines(c.plot, labels, rows, []chart.Series{{Name: c.method.String(), Values: times}})
}

// measure returns the fastest run, and the bytes that the basis and its three
// result vectors hold at the end.
func measure(block *trace.Trace, copies int, c config) (s *script.Script, best replay.Result, bytes float64, err error) {
	t, err := workload.Copies(block, copies)
	if err == nil {
		s, err = script.New(t)
	}
	if err != nil {
		return nil, best, 0, err
	}
	for k := range c.repeat {
		before := liveBytes()
		r, err := replay.Run(context.Background(), s, basis.Options{Method: c.method})
		if err != nil {
			return nil, best, 0, err
		}
		if !(r.MaxPivotError <= replay.Tolerance) {
			return nil, best, 0, fmt.Errorf("a pivot is off by %.1e", r.MaxPivotError)
		}
		bytes = liveBytes() - before
		runtime.KeepAlive(r.Player)
		if r.Player = nil; k == 0 || r.Time < best.Time {
			best = r
		}
	}
	return s, best, bytes, nil
}

func liveBytes() float64 {
	var m runtime.MemStats
	runtime.GC()
	runtime.ReadMemStats(&m)
	return float64(m.HeapAlloc)
}
