// Package bench is the measuring side of the command blocklu: it replays pivot
// traces, alone or beside other libraries. docs/command.md has the rules of the
// timing.
package bench

import (
	"context"
	"errors"
	"fmt"
	"math"

	"github.com/blocklu/blocklu/basis"
	"github.com/blocklu/blocklu/bench/internal/replay"
	"github.com/blocklu/blocklu/bench/internal/script"
	"github.com/blocklu/blocklu/bench/internal/workload"
	"github.com/blocklu/blocklu/format/trace"
	"github.com/blocklu/blocklu/internal/fault"
	"github.com/blocklu/blocklu/kernels"
)

// ErrWrong reports a replay whose pivots or residuals are off by more than 1e-6.
var ErrWrong = errors.New("wrong result")

// Workload returns the built-in trace: a seeded walk over the bases of a
// staircase LP. Its pivots are blocklu's own, so only residuals can check it.
func Workload() (*trace.Trace, error) {
	return workload.Generate(workload.Config{Rows: 1000, Pivots: 3000, Seed: 1})
}

// Unscale returns t with its rows and columns multiplied by seeded factors
// between 10^−decades and 10^decades.
func Unscale(t *trace.Trace, decades float64) (*trace.Trace, error) {
	return workload.Unscale(t, decades, 1)
}

// ReplayOptions adjusts Replay.
type ReplayOptions struct {
	Basis  basis.Options
	Repeat int  // timed runs, of which the fastest counts; at least 1
	Check  bool // check the residual of every solve, in a further run
	// Progress, if set, is told what is about to run.
	Progress func(step string)
}

// Run is what blocklu did with one trace.
type Run struct {
	Method           basis.Method `json:"method"`
	ISA              kernels.ISA  `json:"isa"`
	Refactorizations int          `json:"refactorizations"`
	// Microseconds is the time of a pivot; 0 if there is none.
	Microseconds  float64 `json:"us_per_pivot"`
	MaxPivotError float64 `json:"max_pivot_error"`
	// MaxResidual is the largest backward error of a solve, if any was checked.
	MaxResidual *float64 `json:"max_residual,omitempty"`
}

// Replay times a trace on the active instruction set. With ErrWrong it still
// returns the figures.
func Replay(ctx context.Context, t *trace.Trace, opts ReplayOptions) (Run, error) {
	s, err := script.New(t)
	if err != nil {
		return Run{}, err
	}
	run, repeat := Run{Method: opts.Basis.Method, ISA: kernels.Active()}, max(opts.Repeat, 1)
	for k := range repeat {
		tell(opts.Progress, "run %d of %d", k+1, repeat)
		if err := run.time(ctx, s, opts.Basis); err != nil {
			return Run{}, err
		}
	}
	if opts.Check {
		tell(opts.Progress, "checking residuals")
		if _, err := run.check(ctx, s, opts.Basis, 1); err != nil {
			return Run{}, err
		}
	}
	return run, run.verdict()
}

func tell(progress func(string), text string, args ...any) {
	if progress != nil {
		progress(fmt.Sprintf(text, args...))
	}
}

// time makes one timed run, and keeps its time if it is the best so far.
func (r *Run) time(ctx context.Context, s *script.Script, opts basis.Options) error {
	result, err := replay.Run(ctx, s, opts)
	if err != nil {
		return err
	}
	if us := replay.PerPivot(result.Time, len(s.Pivots)); r.Microseconds == 0 || us < r.Microseconds {
		r.Microseconds = us
	}
	r.Refactorizations, r.MaxPivotError = result.Stats.Factorizations-1, max(r.MaxPivotError, finite(result.MaxPivotError))
	return nil
}

func (r *Run) check(ctx context.Context, s *script.Script, opts basis.Options, stride int) (replay.Result, error) {
	result, err := replay.Check(ctx, s, opts, stride)
	r.MaxResidual = new(finite(result.MaxResidual))
	return result, err
}

// finite turns an error that is NaN or infinite into the largest that JSON holds.
func finite(v float64) float64 {
	if !fault.Finite(v) {
		return math.MaxFloat64
	}
	return v
}

func (r *Run) verdict() error {
	if r.MaxPivotError > replay.Tolerance {
		return fmt.Errorf("%w: a pivot differs from the trace's by %.1e", ErrWrong, r.MaxPivotError)
	}
	if r.MaxResidual != nil && *r.MaxResidual > replay.Tolerance {
		return fmt.Errorf("%w: a solve leaves a residual of %.1e", ErrWrong, *r.MaxResidual)
	}
	return nil
}
