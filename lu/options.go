package lu

import (
	"cmp"

	"github.com/blocklu/blocklu/internal/elimination/markowitz"
	"github.com/blocklu/blocklu/internal/elimination/planned"
	"github.com/blocklu/blocklu/internal/elimination/reid"
	"github.com/blocklu/blocklu/internal/enum"
	"github.com/blocklu/blocklu/internal/fault"
)

// Pivoting names the entries that a pivot is compared with.
type Pivoting uint8

const (
	// Partial compares a pivot with its column. It is the fastest and gives the
	// sparsest factors, but can miss that a matrix is nearly singular.
	Partial Pivoting = iota
	// Rook compares a pivot with its column and its row. Use it to find the rank.
	Rook
	// Complete compares a pivot with all that remains of the matrix.
	Complete
	// Symmetric is Partial with pivots taken from the diagonal, for definite and
	// quasi-definite matrices. It leaves the diagonal only when no entry there
	// passes, so it is safe on any square matrix.
	Symmetric
	// Diagonal is Symmetric that also compares a pivot with the rest of the
	// diagonal. It reveals the rank of a semidefinite matrix.
	Diagonal
)

var pivotingNames = enum.Names[Pivoting]{"partial", "rook", "complete", "symmetric", "diagonal"}

// String returns the name in lower case.
func (p Pivoting) String() string { return pivotingNames.String(p) }

// MarshalText returns the name in lower case.
func (p Pivoting) MarshalText() ([]byte, error) { return []byte(p.String()), nil }

// UnmarshalText accepts the names that String returns.
func (p *Pivoting) UnmarshalText(text []byte) error { return pivotingNames.Parse(p, "pivoting", text) }

// rules holds what each Pivoting means to the elimination.
var rules = [...]struct {
	rule      markowitz.Rule
	threshold float64
	reveals   bool // the tolerance is relative to the whole matrix
	square    bool
}{
	Partial:   {markowitz.Partial, 0.1, false, false},
	Rook:      {markowitz.Rook, 0.4, true, false},
	Complete:  {markowitz.Complete, 0.2, true, false},
	Symmetric: {markowitz.Symmetric, 0.1, false, true},
	Diagonal:  {markowitz.Diagonal, 0.2, true, true},
}

// Options control a factorization and its updates. The zero value is a good
// default.
type Options struct {
	Pivoting Pivoting
	// Threshold, in (0, 1], is the least size of a pivot relative to the entries
	// it is compared with. Raising it trades sparsity for stability. The default
	// is 0.4 for Rook, 0.2 for Complete and Diagonal, and otherwise 0.1.
	Threshold float64
	// UpdateThreshold is the same for the eliminations of an update. The default
	// is 0.25.
	UpdateThreshold float64
	// Tolerance, in (0, 1), decides the rank: an entry is no pivot if it is at
	// most Tolerance times the largest entry of A (Rook, Complete, Diagonal) or of
	// its column of A (Partial, Symmetric). The default is 1e-13. If A is badly scaled,
	// this and the thresholds apply after it has been balanced: see NoScaling.
	Tolerance float64
	// Search is the number of rows and columns that Markowitz examines for each pivot.
	// The default is 4.
	Search int
	// Threads is the number of goroutines for Multifrontal, for a large dense finish of
	// Markowitz and for SolveMany. The default is 1. The factors do not depend on it.
	Threads int
	// Progress, if set, is called every few milliseconds of a factorization with
	// the number of pivots so far and the most there can be.
	// It starts again from zero if one method gives way to another.
	Progress func(pivots, total int)
	// Method forces a way to eliminate. Multifrontal and LeftLooking need a square matrix
	// and Partial pivoting, and give way to Markowitz if the matrix proves singular or
	// its pivots stray far from the plan.
	Method Method
	// NoScaling makes pivots and the rank depend on A exactly as it is given. By default,
	// if the largest entries of two rows or of two columns differ by more than a factor of
	// 2²⁰, rows and columns are scaled by powers of two to choose the pivots, so that a
	// small row counts as much as a large one. Every result describes A either way. Set it
	// if a small row or column is rounding error, and should count as zero.
	NoScaling bool
	// MemoryLimit, if positive, is about the most bytes that one factorization may take.
	// Beyond it the error is ErrMemoryLimit. It leaves out A, earlier factors that are still
	// held, and what solves and updates add.
	MemoryLimit int64
}

func (o Options) check() error {
	switch {
	case !pivotingNames.Has(o.Pivoting):
		return fault.Option("lu", "Pivoting is %v", o.Pivoting)
	case !(o.Threshold >= 0 && o.Threshold <= 1):
		return fault.Option("lu", "Threshold is %g, want a value in (0, 1]", o.Threshold)
	case !(o.UpdateThreshold >= 0 && o.UpdateThreshold <= 1):
		return fault.Option("lu", "UpdateThreshold is %g, want a value in (0, 1]", o.UpdateThreshold)
	case !(o.Tolerance >= 0 && o.Tolerance < 1):
		return fault.Option("lu", "Tolerance is %g, want a value in (0, 1)", o.Tolerance)
	case !methodNames.Has(o.Method):
		return fault.Option("lu", "Method is %v", o.Method)
	case o.Method > Markowitz && o.Pivoting != Partial:
		return fault.Option("lu", "the %v method needs partial pivoting, not %v", o.Method, o.Pivoting)
	case o.MemoryLimit < 0:
		return fault.Option("lu", "MemoryLimit is %d, want a number of bytes", o.MemoryLimit)
	case o.Search < 0 || o.Threads < 0:
		return fault.Option("lu", "Search is %d and Threads is %d: neither may be negative", o.Search, o.Threads)
	}
	return nil
}

// admits returns an error if the options cannot factorize an m×n matrix.
func (o Options) admits(m, n int) error {
	if err := o.check(); err != nil {
		return err
	}
	if rules[o.Pivoting].square && m != n {
		return fault.Option("lu", "%v pivoting needs a square matrix, have %d×%d", o.Pivoting, m, n)
	}
	if o.Method > Markowitz && m != n {
		return fault.Option("lu", "the %v method needs a square matrix, have %d×%d", o.Method, m, n)
	}
	return nil
}

func (o Options) tolerance() float64 { return cmp.Or(o.Tolerance, 1e-13) }

// engine returns the options for eliminating an m×n matrix.
func (o Options) engine(m, n int) markowitz.Options {
	r := rules[o.Pivoting]
	e := markowitz.Options{
		Rule: r.rule, Threshold: cmp.Or(o.Threshold, r.threshold),
		Tolerance: o.tolerance(), Search: o.Search, Threads: o.Threads,
		DenseFrom: 0.6, // factors that are kept for many solves had better be sparse
	}
	if r.square && m != n { // updates have changed the shape
		e.Rule = markowitz.Partial
		if r.reveals {
			e.Rule = markowitz.Rook
		}
	}
	return e
}

func (o Options) planned() planned.Options {
	return planned.Options{
		Engine: engines[o.Method], Threshold: cmp.Or(o.Threshold, rules[Partial].threshold), Tolerance: o.tolerance(),
		NoScaling: o.NoScaling, Threads: o.Threads, MemoryLimit: o.MemoryLimit, Progress: o.Progress,
	}
}

func (o Options) updates() reid.Options {
	return reid.Options{Threshold: cmp.Or(o.UpdateThreshold, 0.25), Tolerance: o.tolerance(), Shared: rules[o.Pivoting].reveals}
}
