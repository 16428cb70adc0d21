package sparse

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/blocklu/blocklu/internal/fault"
)

// maxCount bounds dimensions and numbers of entries, leaving room for margins.
const maxCount = math.MaxInt32 - 64

// Triplet is one entry of a matrix.
type Triplet struct {
	Row, Col int
	Value    float64
}

// FromTriplets builds a rows×cols matrix from entries in any order. Repeated
// entries are summed and zeros are dropped. An entry that is out of range or
// not finite gives an *EntryError.
func FromTriplets(rows, cols int, entries []Triplet) (*Matrix, error) {
	if err := checkShape(rows, cols, len(entries)); err != nil {
		return nil, err
	}
	a := newMatrix(rows, cols, len(entries))
	for _, e := range entries {
		if err := a.checkEntry(e.Row, e.Col, e.Value); err != nil {
			return nil, err
		}
		a.start[e.Col+1]++
	}
	next := a.accumulateStarts()
	for _, e := range entries {
		a.index[next[e.Col]], a.value[next[e.Col]] = int32(e.Row), e.Value
		next[e.Col]++
	}
	return a.canonical()
}

// FromColumns builds a matrix from compressed columns: column j has the rows
// index[start[j]:start[j+1]], in any order, and the same part of value. The
// arrays are copied, and entries are treated as in FromTriplets.
func FromColumns(rows, cols int, start, index []int32, value []float64) (*Matrix, error) {
	return fromCompressed(rows, cols, start, index, value, false)
}

// FromRows is FromColumns for compressed rows.
func FromRows(rows, cols int, start, index []int32, value []float64) (*Matrix, error) {
	return fromCompressed(rows, cols, start, index, value, true)
}

func fromCompressed(rows, cols int, start, index []int32, value []float64, byRows bool) (*Matrix, error) {
	if err := checkShape(rows, cols, len(index)); err != nil {
		return nil, err
	}
	shape := Matrix{rows: rows, cols: cols}
	if byRows {
		rows, cols = cols, rows
	}
	if len(start) != cols+1 || start[0] != 0 || !slices.IsSorted(start) || int(start[cols]) != len(index) || len(value) != len(index) {
		return nil, fmt.Errorf("sparse: %w: want %d starts rising from 0 to the number of entries; have %d starts, %d indices and %d values",
			ErrStructure, cols+1, len(start), len(index), len(value))
	}
	for line := range cols {
		for k := start[line]; k < start[line+1]; k++ {
			i, j := int(index[k]), line
			if byRows {
				i, j = j, i
			}
			if err := shape.checkEntry(i, j, value[k]); err != nil {
				return nil, err
			}
		}
	}
	a := &Matrix{rows: rows, cols: cols, start: start, index: index, value: value, cache: new(cache)}
	if byRows {
		return a.Transpose().canonical()
	}
	a.start, a.index, a.value = slices.Clone(start), slices.Clone(index), slices.Clone(value)
	return a.canonical()
}

// FromColumnList builds the matrix with the given columns, such as those of a
// simplex basis. They are copied, and entries are treated as in FromTriplets.
func FromColumnList(rows int, columns []Column) (*Matrix, error) {
	entries := 0
	for j, c := range columns {
		if len(c.Index) != len(c.Value) {
			return nil, fmt.Errorf("sparse: %w: column %d has %d indices and %d values", ErrStructure, j, len(c.Index), len(c.Value))
		}
		entries += len(c.Index)
	}
	if err := checkShape(rows, len(columns), entries); err != nil {
		return nil, err
	}
	a, at, tidy := newMatrix(rows, len(columns), entries), 0, true
	for j, c := range columns {
		last := int32(-1)
		for k, i := range c.Index {
			v := c.Value[k]
			if i <= last || int(i) >= rows || v == 0 || !fault.Finite(v) {
				if err := a.checkEntry(int(i), j, v); err != nil {
					return nil, err
				}
				tidy = false
			}
			a.index[at], a.value[at], last = i, v, i
			at++
		}
		a.start[j+1] = int32(at)
	}
	if tidy {
		return a, nil
	}
	return a.canonical()
}

// FromMat builds a matrix from the nonzeros of any gonum matrix.
func FromMat(m mat.Matrix) (*Matrix, error) {
	var entries []Triplet
	add := func(i, j int, v float64) {
		if v != 0 {
			entries = append(entries, Triplet{i, j, v})
		}
	}
	rows, cols := m.Dims()
	if t, ok := m.(mat.Transpose); ok {
		if a, ok := t.Matrix.(*Matrix); ok {
			return a.Transpose(), nil
		}
	}
	if s, ok := m.(mat.NonZeroDoer); ok {
		s.DoNonZero(add)
		return FromTriplets(rows, cols, entries)
	}
	for i := range rows {
		for j := range cols {
			add(i, j, m.At(i, j))
		}
	}
	return FromTriplets(rows, cols, entries)
}

func newMatrix(rows, cols, entries int) *Matrix {
	return &Matrix{rows: rows, cols: cols, start: make([]int32, cols+1), index: make([]int32, entries), value: make([]float64, entries), cache: new(cache)}
}

// accumulateStarts turns the column counts in start[1:] into starts, and
// returns a copy to use as write cursors.
func (a *Matrix) accumulateStarts() []int32 {
	for j := range a.cols {
		a.start[j+1] += a.start[j]
	}
	return slices.Clone(a.start)
}

// sorted returns a with the rows of each column in order.
func (a *Matrix) sorted() *Matrix {
	for j := range a.cols {
		if !slices.IsSorted(a.Column(j).Index) {
			return a.Transpose().transposeTo(a)
		}
	}
	return a
}

// canonical sorts the columns, sums repeated entries and drops zeros.
func (a *Matrix) canonical() (*Matrix, error) {
	a = a.sorted()
	kept, k := int32(0), int32(0)
	for j := range a.cols {
		for end := a.start[j+1]; k < end; {
			i, sum := a.index[k], 0.0
			for ; k < end && a.index[k] == i; k++ {
				sum += a.value[k]
			}
			if !fault.Finite(sum) {
				return nil, &EntryError{int(i), j, sum, ErrNotFinite}
			}
			if sum != 0 {
				a.index[kept], a.value[kept] = i, sum
				kept++
			}
		}
		a.start[j+1] = kept
	}
	a.index, a.value = a.index[:kept], a.value[:kept]
	return a, nil
}

func checkShape(rows, cols, entries int) error {
	if rows < 0 || cols < 0 {
		return fmt.Errorf("sparse: %w: negative shape %d×%d", ErrStructure, rows, cols)
	}
	if max(rows, cols, entries) > maxCount {
		return fmt.Errorf("sparse: %d×%d matrix with %d entries: %w", rows, cols, entries, ErrTooLarge)
	}
	return nil
}

func (a *Matrix) checkEntry(i, j int, v float64) error {
	if uint(i) >= uint(a.rows) || uint(j) >= uint(a.cols) {
		return &EntryError{i, j, v, fmt.Errorf("%w: outside a %d×%d matrix", ErrStructure, a.rows, a.cols)}
	}
	if !fault.Finite(v) {
		return &EntryError{i, j, v, ErrNotFinite}
	}
	return nil
}

func checkLength(have, want int) {
	if have != want {
		panic(fmt.Sprintf("sparse: length %d, want %d", have, want))
	}
}
