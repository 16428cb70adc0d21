// Package rb reads and writes assembled matrices in the Rutherford-Boeing format
// (Duff, Grimes and Lewis, 1997), and reads its forerunner, Harwell-Boeing.
package rb

import (
	"github.com/blocklu/blocklu/format"
	"github.com/blocklu/blocklu/sparse"
)

// File is a matrix and the way it is stored. With only Matrix set, it is real
// and general.
type File struct {
	Matrix   *sparse.Matrix // whole, whatever the symmetry
	Title    string         // at most 72 bytes
	Key      string         // at most 8 bytes
	Field    format.Field
	Symmetry format.Symmetry
	Warnings []format.Warning // from Read; Write ignores them
}

// The columns of a punched card: data, then a key or a sequence number.
const (
	dataColumns = 72
	cardColumns = 80
)
