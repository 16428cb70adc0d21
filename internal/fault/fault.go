// Package fault holds the sentinel errors that several public packages
// re-export, so that errors.Is gives the same answer whichever one is asked.
package fault

import (
	"errors"
	"fmt"
	"math"
)

var (
	// ErrNotFinite marks a NaN or an infinity in the data.
	ErrNotFinite = errors.New("value is not finite")
	// ErrSingular marks a matrix that is singular to working precision.
	ErrSingular = errors.New("matrix is singular")
	// ErrUnstable marks an update that would lose too much accuracy.
	ErrUnstable = errors.New("update is unstable")
	// ErrOptions marks an option that is out of range.
	ErrOptions = errors.New("invalid options")
	// ErrTooLarge marks a count that does not fit a 32-bit index.
	ErrTooLarge = errors.New("too large for 32-bit indices")
)

// Option returns the error with which package pkg refuses its options.
func Option(pkg, format string, args ...any) error {
	return fmt.Errorf("%s: %w: %s", pkg, ErrOptions, fmt.Sprintf(format, args...))
}

// Finite reports whether v is neither NaN nor an infinity. The usual v−v == 0 would
// not do: where v is a product, the compiler may fuse it with the subtraction.
func Finite(v float64) bool { return math.Abs(v) <= math.MaxFloat64 }
