// Package fault holds the sentinel errors that several public packages
// re-export, so that errors.Is gives the same answer whichever one is asked.
package fault

import "errors"

var (
	// ErrNotFinite marks a NaN or an infinity in the data.
	ErrNotFinite = errors.New("value is not finite")
	// ErrSingular marks a matrix that is singular to working precision.
	ErrSingular = errors.New("matrix is singular")
	// ErrUnstable marks an update that would lose too much accuracy.
	ErrUnstable = errors.New("update is unstable")
	// ErrTooLarge marks a count that does not fit a 32-bit index.
	ErrTooLarge = errors.New("too large for 32-bit indices")
)

// Finite reports whether v is neither NaN nor an infinity.
func Finite(v float64) bool { return v-v == 0 }
