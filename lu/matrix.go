package lu

import (
	"github.com/blocklu/blocklu/internal/elimination/reid"
	"github.com/blocklu/blocklu/internal/work"
	"github.com/blocklu/blocklu/sparse"
)

// matrix is A itself, kept for residuals and for refactorizing. It is the
// caller's immutable matrix until the first update, and then a copy.
type matrix struct {
	rows, cols int
	source     *sparse.Matrix // nil once copied
	lines      reid.Lines     // the columns
	largest    float64        // bounds the magnitudes of the copy
}

func (a *matrix) set(source *sparse.Matrix) {
	a.source = source
	a.rows, a.cols = source.Dims()
}

// Dims returns the shape.
func (a *matrix) Dims() (rows, cols int) { return a.rows, a.cols }

// Column returns a view of column j.
func (a *matrix) Column(j int) sparse.Column {
	if a.source != nil {
		return a.source.Column(j)
	}
	return a.lines.Line(int32(j))
}

// compressed returns the matrix in compressed columns, which after an update are a copy.
func (a *matrix) compressed() work.Compressed {
	if a.source != nil {
		start, index, value := a.source.Compressed()
		return work.Compressed{Start: start, Index: index, Value: value}
	}
	start, index, value := []int32{0}, make([]int32, 0, a.lines.Entries()), make([]float64, 0, a.lines.Entries())
	for j := range a.cols {
		c := a.Column(j)
		index, value = append(index, c.Index...), append(value, c.Value...)
		start = append(start, int32(len(index)))
	}
	sorted, err := sparse.FromColumns(a.rows, a.cols, start, index, value)
	if err != nil {
		panic(err) // the updates have checked every entry
	}
	return (&matrix{source: sorted}).compressed()
}

// own makes the copy.
func (a *matrix) own() {
	if a.source == nil {
		return
	}
	a.lines.Reset(a.cols)
	a.largest = 0
	for j := range a.cols {
		c := a.source.Column(j)
		a.lines.Set(int32(j), c)
		a.largest = max(a.largest, reid.Largest(c.Value))
	}
	a.source = nil
}

// clearRow makes row i zero, and appends the columns that held it to dst.
func (a *matrix) clearRow(dst []int32, i int) []int32 {
	for j := range int32(a.cols) {
		if a.lines.Remove(j, int32(i)) {
			dst = append(dst, j)
		}
	}
	return dst
}

// fillRow gives the zero row i the entries r.
func (a *matrix) fillRow(i int, r sparse.Column) {
	for k, j := range r.Index {
		if r.Value[k] != 0 {
			a.lines.Push(j, int32(i), r.Value[k])
		}
	}
}
