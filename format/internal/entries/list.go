// Package entries converts between a matrix and the entries that a Matrix Market
// or Rutherford-Boeing file stores of it.
package entries

import (
	"errors"
	"fmt"
	"slices"

	"github.com/blocklu/blocklu/format"
	"github.com/blocklu/blocklu/internal/textio"
	"github.com/blocklu/blocklu/sparse"
)

// A matrix takes memory for each row and column, even an empty one. Unless the
// caller changes Limits.Dimension, a file must back a large shape with entries.
const (
	freeDimension     = 1 << 20
	dimensionPerEntry = 16
)

var defaultDimension = textio.NewScanner(nil, format.Limits{}).Limits().Dimension

// List collects the entries of a file as they are read.
type List struct {
	in         *textio.Scanner
	rows, cols int
	symmetry   format.Symmetry
	expected   int // triplets, if the header is true
	triplets   []sparse.Triplet

	lower, upper bool      // which triangles of a symmetric file have entries
	suspects     []suspect // the entries read since both have
}

type suspect struct{ row, col, line int }

// NewList checks the header on the scanner's current line, which declares count
// stored entries.
func NewList(in *textio.Scanner, rows, cols, count int64, symmetry format.Symmetry) (*List, error) {
	if err := CheckShape(in, rows, cols); err != nil {
		return nil, err
	}
	if err := in.CheckEntries(count, "entries"); err != nil {
		return nil, err
	}
	if symmetry != format.General && rows != cols {
		return nil, in.Errorf("a symmetric or skew-symmetric matrix must be square, not %d×%d", rows, cols)
	}
	if in.Limits().Dimension == defaultDimension && max(rows, cols) > freeDimension+dimensionPerEntry*count {
		return nil, in.Wrap(fmt.Errorf("%w: a %d×%d matrix with only %d entries; set the limit (Limits.Dimension) to its size to read it",
			format.ErrLimit, rows, cols, count))
	}
	if symmetry != format.General {
		count = min(2*count, 1<<31-1)
	}
	return &List{in: in, rows: int(rows), cols: int(cols), symmetry: symmetry, expected: int(count)}, nil
}

// CheckShape refuses a shape that is negative or beyond the limits.
func CheckShape(in *textio.Scanner, rows, cols int64) error {
	if err := in.CheckDimension(rows, "rows"); err != nil {
		return err
	}
	return in.CheckDimension(cols, "columns")
}

// CheckIndex refuses a row or column, counted from 1, that is not among n.
func CheckIndex(in *textio.Scanner, what string, i int64, n int) error {
	if i < 1 || i > int64(n) {
		return in.Errorf("%s %d is outside 1 to %d", what, i, n)
	}
	return nil
}

// Add records an entry from the current line, and its mirror image if the file
// leaves that out. Row and column count from 0, and are in range.
func (l *List) Add(row, col int, value float64) error {
	if value == 0 {
		return nil
	}
	if have := len(l.triplets); cap(l.triplets) < min(have+2, l.expected) {
		l.triplets = slices.Grow(l.triplets, min(3*have+4096, l.expected-have))
	}
	l.triplets = append(l.triplets, sparse.Triplet{Row: row, Col: col, Value: value})
	switch {
	case l.symmetry == format.Skew && row == col:
		return l.in.Errorf("entry (%d, %d) is %g, but a skew-symmetric matrix has a zero diagonal", row+1, col+1, value)
	case l.symmetry == format.General || row == col:
		return nil
	case l.symmetry == format.Skew:
		value = -value
	}
	l.triplets = append(l.triplets, sparse.Triplet{Row: col, Col: row, Value: value})
	if l.lower, l.upper = l.lower || row > col, l.upper || row < col; l.lower && l.upper {
		l.suspects = append(l.suspects, suspect{row, col, l.in.LineNumber()})
	}
	return nil
}

// Matrix builds the matrix, summing repeated entries.
func (l *List) Matrix() (*sparse.Matrix, error) {
	if err := l.checkMirrors(); err != nil {
		return nil, err
	}
	a, err := sparse.FromTriplets(l.rows, l.cols, l.triplets)
	if e, ok := errors.AsType[*sparse.EntryError](err); ok {
		return nil, l.in.ErrorfAt(0, "the sum of the entries at (%d, %d): %w", e.Row+1, e.Col+1, e.Err)
	} else if err != nil {
		return nil, l.in.ErrorAt(0, fmt.Errorf("%w: %w", format.ErrLimit, err))
	}
	return a, nil
}

// checkMirrors refuses a symmetric file that lists an entry in both triangles,
// which summing would double.
func (l *List) checkMirrors() error {
	if len(l.suspects) == 0 {
		return nil
	}
	listed := make(map[[2]int]bool)
	for k := 0; k < len(l.triplets); k++ {
		if t := l.triplets[k]; t.Row != t.Col {
			listed[[2]int{t.Row, t.Col}] = true
			k++ // its mirror image
		}
	}
	for _, s := range l.suspects {
		if listed[[2]int{s.col, s.row}] {
			return l.in.ErrorfAt(s.line, "both (%d, %d) and (%d, %d) are listed, but the header says that one stands for the other: list one triangle, or declare the matrix general",
				s.row+1, s.col+1, s.col+1, s.row+1)
		}
	}
	return nil
}
