package replay

import (
	"testing"
	"time"

	"github.com/blocklu/blocklu/basis"
	"github.com/blocklu/blocklu/format/trace"
	"github.com/blocklu/blocklu/internal/testkit/dataset"
)

// eachTrace replays every public trace in a benchmark of its own, and hands the
// results to report.
func eachTrace(b *testing.B, opts basis.Options, report func(b *testing.B, runs []Result)) {
	for _, set := range []string{"traces", "recorded"} {
		b.Run(set, func(b *testing.B) {
			for _, path := range dataset.Glob(b, set, "*.trace.gz") {
				b.Run(dataset.Name(path), func(b *testing.B) { report(b, repeat(b, path, opts)) })
			}
		})
	}
}

func repeat(b *testing.B, path string, opts basis.Options) (runs []Result) {
	s := prepare(b)(trace.ReadFile(path, trace.ReadOptions{}))
	for b.Loop() {
		r, err := Run(b.Context(), s, opts)
		if err != nil || !(r.MaxPivotError <= Tolerance) {
			b.Fatal(r.MaxPivotError, err)
		}
		r.Player = nil
		runs = append(runs, r)
	}
	return runs
}

func BenchmarkTraces(b *testing.B) {
	eachTrace(b, basis.Options{}, func(b *testing.B, runs []Result) {
		total, pivots := time.Duration(0), 0
		for _, r := range runs {
			total, pivots = total+r.Time, pivots+r.Stats.Updates
		}
		b.ReportMetric(1000*PerPivot(total, pivots), "ns/pivot")
	})
}

// BenchmarkWork reports the time of a unit of counted work in each phase. The weights
// of basis, trisolve, yblock and markowitz fit as long as those times agree.
func BenchmarkWork(b *testing.B) {
	eachTrace(b, basis.Options{Timing: true}, func(b *testing.B, runs []Result) {
		for _, phase := range []basis.Phase{basis.Factorizing, basis.Solving, basis.SolvingTrans, basis.Updating} {
			total, work := time.Duration(0), int64(0)
			for _, r := range runs {
				total, work = total+r.Stats.Time(phase), work+r.Stats.Work(phase)
			}
			b.ReportMetric(float64(total)/float64(max(work, 1)), "ns/"+phase.String()+"-unit")
		}
	})
}
