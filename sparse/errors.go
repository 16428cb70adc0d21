package sparse

import (
	"errors"
	"fmt"

	"github.com/blocklu/blocklu/internal/fault"
)

var (
	// ErrNotFinite reports a NaN or an infinity in the data. Every package of
	// this module uses it.
	ErrNotFinite = fault.ErrNotFinite
	// ErrTooLarge reports a dimension or count beyond a 32-bit index.
	ErrTooLarge = fault.ErrTooLarge
	// ErrStructure reports indices that do not describe a matrix of the given
	// shape.
	ErrStructure = errors.New("invalid structure")
)

// EntryError names the entry that made a matrix, column or vector invalid.
type EntryError struct {
	Row, Col int
	Value    float64
	Err      error // ErrNotFinite or ErrStructure, perhaps wrapped
}

// Error describes the entry and what is wrong with it.
func (e *EntryError) Error() string {
	return fmt.Sprintf("entry (%d, %d) = %g: %v", e.Row, e.Col, e.Value, e.Err)
}

// Unwrap returns the cause.
func (e *EntryError) Unwrap() error { return e.Err }
