package kkt

import (
	"errors"
	"fmt"

	"github.com/blocklu/blocklu/internal/fault"
	"github.com/blocklu/blocklu/sparse"
)

var (
	// ErrSingular reports a working set whose KKT matrix is singular. It comes
	// inside a *SingularError.
	ErrSingular = fault.ErrSingular
	// ErrOptions reports an option that is out of range.
	ErrOptions = fault.ErrOptions
	// ErrNotFactorized reports a call that needs a working set before there is one.
	ErrNotFactorized = errors.New("kkt: no working set has been factorized")
)

// SingularError names what makes a KKT matrix singular. Both lists are empty if
// the base cannot tell.
type SingularError struct {
	// Variables are free variables that depend on the others.
	Variables []int
	// Rows are rows of A that depend on the others in the free variables.
	Rows []int
}

// Error counts the dependent variables and rows.
func (e *SingularError) Error() string {
	return fmt.Sprintf("kkt: %v: %d dependent variables and %d dependent rows", ErrSingular, len(e.Variables), len(e.Rows))
}

// Unwrap returns ErrSingular.
func (e *SingularError) Unwrap() error { return ErrSingular }

func checkLength(what string, have, want int) {
	if have != want {
		panic(fmt.Sprintf("kkt: %s has length %d, want %d", what, have, want))
	}
}

func checkFinite(what string, x []float64) error {
	for i, v := range x {
		if !fault.Finite(v) {
			return fmt.Errorf("kkt: %s: %w", what, &sparse.EntryError{Row: i, Value: v, Err: sparse.ErrNotFinite})
		}
	}
	return nil
}
