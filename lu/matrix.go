package lu

import (
	"math"
	"slices"

	"github.com/blocklu/blocklu/internal/elimination/reid"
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

func (a *matrix) column(j int) sparse.Column {
	if a.source != nil {
		return a.source.Column(j)
	}
	return a.lines.Line(int32(j))
}

// appendColumns appends views of all columns to dst.
func (a *matrix) appendColumns(dst []sparse.Column) []sparse.Column {
	dst = slices.Grow(dst, a.cols)
	for j := range a.cols {
		dst = append(dst, a.column(j))
	}
	return dst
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

// norm returns the infinity norm of A, or of Aᵀ if trans is set.
func (a *matrix) norm(trans bool) float64 {
	sums := make([]float64, max(a.rows, a.cols))
	for j := range a.cols {
		c := a.column(j)
		for k, i := range c.Index {
			if trans {
				i = int32(j)
			}
			sums[i] += math.Abs(c.Value[k])
		}
	}
	return normInf(sums)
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
