package lu

import (
	"errors"
	"fmt"

	"github.com/blocklu/blocklu/internal/elimination/refine"
	"github.com/blocklu/blocklu/internal/fault"
	"github.com/blocklu/blocklu/internal/work/memory"
)

var (
	// ErrSingular reports a system without a solution. It comes inside a
	// *SingularError.
	ErrSingular = fault.ErrSingular
	// ErrOptions reports an option that is out of range.
	ErrOptions = fault.ErrOptions
	// ErrInaccurate reports factors too inaccurate for refinement to mend. A larger
	// Options.Threshold, or Rook pivoting, is the cure.
	ErrInaccurate = refine.ErrInaccurate
	// ErrMemoryLimit reports a factorization that needs more than Options.MemoryLimit.
	ErrMemoryLimit = memory.ErrLimit
	// ErrNoConvergence reports that LeastSquares ran out of iterations.
	ErrNoConvergence = errors.New("no convergence")
)

// SingularError reports that a right-hand side is not in the range of a matrix
// with dependent rows or columns, or of one that is singular to working precision.
type SingularError struct {
	Rank int
	// Rows and Columns are those that depend on the others.
	Rows, Columns []int
	// Condition, if not zero, is the condition number that shows the matrix to be singular
	// to working precision, though its pivots passed the tolerance.
	Condition float64
}

// Error gives the rank and the numbers of dependent rows and columns.
func (e *SingularError) Error() string {
	if e.Condition != 0 {
		return fmt.Sprintf("lu: the system has no solution: %v", &refine.IllConditionedError{Condition: e.Condition})
	}
	return fmt.Sprintf("lu: the system has no solution: %v, with rank %d, %d dependent rows and %d dependent columns",
		ErrSingular, e.Rank, len(e.Rows), len(e.Columns))
}

// Unwrap returns ErrSingular.
func (e *SingularError) Unwrap() error { return ErrSingular }

func checkLength(have, want int) {
	if have != want {
		panic(fmt.Sprintf("lu: vector of length %d, want %d", have, want))
	}
}

func checkIndex(what string, i, n int) {
	if uint(i) >= uint(n) {
		panic(fmt.Sprintf("lu: %s %d is outside 0 to %d", what, i, n-1))
	}
}

// checkFinite returns an error that names the first NaN or infinity in x.
func checkFinite(what string, x []float64) error {
	if err := refine.CheckFinite(what, x); err != nil {
		return fmt.Errorf("lu: %w", err)
	}
	return nil
}
