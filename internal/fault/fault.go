// Package fault holds the sentinel errors that several public packages
// re-export, so that errors.Is gives the same answer whichever one is asked.
package fault

import "errors"

var (
	// NotFinite marks a NaN or an infinity in the data.
	NotFinite = errors.New("value is not finite")
	// Singular marks a matrix that is singular to working precision.
	Singular = errors.New("matrix is singular")
	// Unstable marks an update that would lose too much accuracy.
	Unstable = errors.New("update is unstable")
	// TooLarge marks a count that does not fit a 32-bit index.
	TooLarge = errors.New("too large for 32-bit indices")
)

// Finite reports whether v is neither NaN nor an infinity.
func Finite(v float64) bool { return v-v == 0 }
