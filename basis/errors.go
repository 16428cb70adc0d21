package basis

import (
	"fmt"

	"github.com/blocklu/blocklu/internal/fault"
)

var (
	// ErrSingular reports a matrix that is singular to working precision.
	ErrSingular = fault.ErrSingular
	// ErrUnstable reports a replacement whose pivot is not zero, but is too
	// small or too uncertain to give usable factors. The same error also wraps
	// the reason why a fresh factorization failed.
	ErrUnstable = fault.ErrUnstable
	// ErrOptions reports an option that is out of range.
	ErrOptions = fault.ErrOptions
)

// SingularError says where a matrix is singular. Putting the unit vector of
// Rows[k] at position Columns[k], for every k, makes it nonsingular.
type SingularError struct {
	// Columns are the positions of columns that depend on the others.
	Columns []int
	// Rows are as many rows that found no pivot.
	Rows []int
}

// Error names the first few dependent columns.
func (e *SingularError) Error() string {
	const shown = 8
	if len(e.Columns) > shown {
		return fmt.Sprintf("%v: columns %v and %d more are dependent", ErrSingular, e.Columns[:shown], len(e.Columns)-shown)
	}
	return fmt.Sprintf("%v: columns %v are dependent", ErrSingular, e.Columns)
}

// Unwrap returns ErrSingular.
func (e *SingularError) Unwrap() error { return ErrSingular }
