package entries

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"

	"github.com/blocklu/blocklu/format"
	"github.com/blocklu/blocklu/sparse"
)

// FirstRow returns the first row of column j that a file stores.
func FirstRow(j int, symmetry format.Symmetry) int {
	switch symmetry {
	case format.Symmetric:
		return j
	case format.Skew:
		return j + 1
	}
	return 0
}

// Stored returns the part of column j that a file stores.
func Stored(a *sparse.Matrix, j int, symmetry format.Symmetry) sparse.Column {
	c := a.Column(j)
	k, _ := slices.BinarySearch(c.Index, int32(FirstRow(j, symmetry)))
	return sparse.Column{Index: c.Index[k:], Value: c.Value[k:]}
}

// Count returns the number of entries that a file stores of a, or an error if a
// is not as field and symmetry say. Errors count rows and columns from 0.
func Count(a *sparse.Matrix, field format.Field, symmetry format.Symmetry) (count int, err error) {
	if a == nil {
		return 0, errors.New("there is no matrix to write")
	}
	rows, cols := a.Dims()
	switch {
	case field > format.Pattern || symmetry > format.Skew:
		return 0, fmt.Errorf("unknown field %d or symmetry %d", field, symmetry)
	case symmetry != format.General && rows != cols:
		return 0, fmt.Errorf("a %d×%d matrix is neither symmetric nor skew-symmetric", rows, cols)
	}
	for j := range cols {
		c := a.Column(j)
		for k, i := range c.Index {
			if err := check(a, int(i), j, c.Value[k], field, symmetry); err != nil {
				return 0, err
			}
		}
		count += len(Stored(a, j, symmetry).Index)
	}
	return count, nil
}

func check(a *sparse.Matrix, i, j int, v float64, field format.Field, symmetry format.Symmetry) error {
	if field == format.Integer && (v != math.Trunc(v) || math.Abs(v) > 1<<53) {
		return fmt.Errorf("entry (%d, %d) is %g, not an integer of at most 2^53", i, j, v)
	}
	if symmetry == format.General {
		return nil
	}
	mirror := a.At(j, i)
	switch {
	case symmetry == format.Skew && mirror != -v:
		return fmt.Errorf("the matrix is not skew-symmetric: entry (%d, %d) is %g and (%d, %d) is %g", i, j, v, j, i, mirror)
	case symmetry == format.Symmetric && mirror != v && (field != format.Pattern || mirror == 0):
		return fmt.Errorf("the matrix is not symmetric: entry (%d, %d) is %g and (%d, %d) is %g", i, j, v, j, i, mirror)
	}
	return nil
}

// AppendInteger appends a value that Count has accepted as an integer.
func AppendInteger(dst []byte, v float64) []byte { return strconv.AppendInt(dst, int64(v), 10) }
