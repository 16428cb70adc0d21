package replay

import (
	"context"
	"errors"
	"flag"
	"math"
	"runtime"
	"strconv"
	"testing"

	"github.com/blocklu/blocklu/basis"
	"github.com/blocklu/blocklu/bench/internal/script"
	"github.com/blocklu/blocklu/bench/internal/workload"
	"github.com/blocklu/blocklu/format/trace"
	"github.com/blocklu/blocklu/internal/cpu"
	"github.com/blocklu/blocklu/internal/testkit/cputest"
	"github.com/blocklu/blocklu/internal/testkit/dataset"
	"github.com/blocklu/blocklu/sparse"
)

var full = flag.Bool("full", false, "replay the public traces to their ends in every test, which takes minutes")

// prepare returns a function that takes the results of whatever makes a trace.
func prepare(tb testing.TB) func(*trace.Trace, error) *script.Script {
	return func(t *trace.Trace, err error) *script.Script {
		tb.Helper()
		if err != nil {
			tb.Fatal(err)
		}
		s, err := script.New(t)
		if err != nil {
			tb.Fatal(err)
		}
		return s
	}
}

func generated(tb testing.TB, hypersparse bool) *script.Script {
	return prepare(tb)(workload.Generate(workload.Config{Rows: 300, Pivots: 600, Seed: 7, Hypersparse: hypersparse}))
}

func expectRight(t *testing.T, s *script.Script, method basis.Method, stride int) {
	t.Helper()
	r, err := Check(t.Context(), s, basis.Options{Method: method}, stride)
	if err != nil || !(r.MaxPivotError <= Tolerance && r.MaxResidual <= Tolerance) {
		t.Errorf("%v: pivot error %.1e, residual %.1e, error %v", method, r.MaxPivotError, r.MaxResidual, err)
	}
}

// noResiduals is a stride at which only the pivots are checked.
const noResiduals = math.MaxInt

func TestGeneratedWorkloads(t *testing.T) {
	for _, hypersparse := range []bool{false, true} {
		s := generated(t, hypersparse)
		copies := prepare(t)(workload.Copies(s.Trace, 3))
		unscaled := prepare(t)(workload.Unscale(s.Trace, 3, 1))
		cputest.EachPath(t, func(t *testing.T) {
			for _, method := range basis.Methods() {
				expectRight(t, s, method, 3)
				expectRight(t, copies, method, 50)
				expectRight(t, unscaled, method, 50)
			}
		})
	}
}

func TestWorkloadsAreOfTheirClass(t *testing.T) {
	for _, hypersparse := range []bool{false, true} {
		s := prepare(t)(workload.Generate(workload.Config{Rows: 1000, Pivots: 500, Seed: 1, Hypersparse: hypersparse}))
		if r, err := Run(t.Context(), s, basis.Options{}); err != nil || r.Density < 0.15 != hypersparse {
			t.Errorf("hypersparse %t: τ has density %.3f (error: %v)", hypersparse, r.Density, err)
		}
	}
}

// TestPublicTraces takes the default method through every trace. Without -full,
// the other runs stop early on the traces whose pivots are costly.
func TestPublicTraces(t *testing.T) {
	for _, row := range dataset.Table(t, "traces", "peers.tsv") {
		t.Run(row["trace"], func(t *testing.T) {
			s := prepare(t)(trace.ReadFile(dataset.Path(t, "traces", row["trace"]+".trace.gz"), trace.ReadOptions{}))
			expectRight(t, s, basis.Auto, 293)
			if cost, _ := strconv.ParseFloat(row["hfactor"], 64); !*full {
				s.Pivots = s.Pivots[:min(len(s.Pivots), max(60, int(5000/cost)))]
			}
			for _, method := range basis.Methods()[1:] {
				expectRight(t, s, method, 293)
			}
			cputest.EachISA(t, func(t *testing.T) {
				if cpu.Active() != cpu.Best() {
					expectRight(t, s, basis.Auto, 293)
					expectRight(t, s, basis.BlockLU, 293)
				}
			})
			t.Run("unscaled", func(t *testing.T) {
				unscaled, methods := prepare(t)(workload.Unscale(s.Trace, 3, 1)), basis.Methods()
				if !*full {
					methods = methods[:1]
				}
				for _, method := range methods {
					expectRight(t, unscaled, method, noResiduals)
				}
			})
		})
	}
}

// Recorded traces hold blocklu's own pivots, so here it is the residuals that count.
func TestRecordedTraces(t *testing.T) {
	for _, path := range dataset.Glob(t, "recorded", "*.trace.gz") {
		s := prepare(t)(trace.ReadFile(path, trace.ReadOptions{}))
		t.Run(dataset.Name(path), func(t *testing.T) { expectRight(t, s, basis.Auto, 29) })
	}
}

// warmAllocations counts those of a replay on a basis that has made it before.
func warmAllocations(t *testing.T, s *script.Script, method basis.Method) uint64 {
	p, err := NewPlayer(s, basis.Options{Method: method})
	if err != nil {
		t.Fatal(err)
	}
	first := make([]sparse.Column, s.Rows)
	for k := range first {
		first[k] = s.First.Column(k)
	}
	// Each pass refactorizes at other pivots, so storage may grow in the early
	// ones. An allocation that belongs to a pivot would show in all of them.
	least := uint64(math.MaxUint64)
	for pass := 0; pass < 10 && least > 0; pass++ {
		var before, after runtime.MemStats
		runtime.ReadMemStats(&before)
		err := p.play(context.Background(), nil)
		runtime.ReadMemStats(&after)
		if err := errors.Join(err, p.Basis.Factorize(first)); err != nil {
			t.Fatal(err)
		}
		least = min(least, after.Mallocs-before.Mallocs)
	}
	return least
}

func TestNoAllocationOnceWarm(t *testing.T) {
	expectNone := func(t *testing.T, s *script.Script, methods ...basis.Method) {
		for _, method := range methods {
			if n := warmAllocations(t, s, method); n > 0 {
				t.Errorf("%v: %d allocations in %d pivots", method, n, len(s.Pivots))
			}
		}
	}
	for _, hypersparse := range []bool{false, true} {
		s := generated(t, hypersparse)
		cputest.EachISA(t, func(t *testing.T) { expectNone(t, s, basis.Methods()...) })
	}
	t.Run("public", func(t *testing.T) {
		pattern := "sc*.trace.gz" // six small ones
		if *full {
			pattern = "*.trace.gz"
		}
		for _, path := range dataset.Glob(t, "traces", pattern) {
			s := prepare(t)(trace.ReadFile(path, trace.ReadOptions{}))
			t.Run(dataset.Name(path), func(t *testing.T) { expectNone(t, s, basis.Auto, basis.BlockLU) })
		}
	})
}

func TestChecksCanFail(t *testing.T) {
	s := generated(t, false)
	s.Pivots[5].Alpha *= 1.25
	if r, err := Run(t.Context(), s, basis.Options{}); err != nil || math.Abs(r.MaxPivotError-0.2) > 1e-9 {
		t.Errorf("pivot error %g after a pivot was changed by a fifth (error: %v)", r.MaxPivotError, err)
	}
	// The factors start from s.First, the checker from s.Basis.
	s.Basis[0], s.Basis[1] = s.Basis[1], s.Basis[0]
	if r, err := Check(t.Context(), s, basis.Options{}, 1); err != nil || r.MaxResidual < 0.01 {
		t.Errorf("residual %g against another basis (error: %v)", r.MaxResidual, err)
	}
}
