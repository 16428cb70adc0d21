// Package matrixmarket reads and writes the Matrix Market exchange format
// (Boisvert, Pozo and Remington, 1996): coordinate and array; real, integer and
// pattern; general, symmetric and skew-symmetric.
package matrixmarket

import (
	"github.com/blocklu/blocklu/format"
	"github.com/blocklu/blocklu/sparse"
)

// File is a matrix and the way it is stored. With only Matrix set, it is
// coordinate, real and general.
type File struct {
	Matrix   *sparse.Matrix // whole, whatever the symmetry
	Array    bool           // every value is listed, by columns, without indices
	Field    format.Field
	Symmetry format.Symmetry
	Comments []string // the lines between the banner and the size, without their %
}
