package basis

import (
	"fmt"
	"slices"

	"github.com/blocklu/blocklu/sparse"
)

// Grow appends rows, and as many columns, to B. The indices of a new row are the
// present positions; a new column has entries in both the old rows and the new.
// If cols is nil, the new columns are the slacks of the new rows, as after adding
// cutting planes, and B stays nonsingular.
//
// Grow costs one factorization, however many rows it adds. Its errors are those
// of Factorize, and B is then what it was.
func (b *Basis) Grow(rows, cols []sparse.Column) error {
	if cols != nil && len(cols) != len(rows) {
		panic(fmt.Sprintf("basis: %d new rows and %d new columns", len(rows), len(cols)))
	}
	next := make([]sparse.Column, b.m, b.m+len(rows))
	for p := range next {
		c := b.Column(p)
		next[p] = sparse.Column{Index: slices.Clip(c.Index), Value: slices.Clip(c.Value)}
	}
	for k, row := range rows {
		if len(row.Index) != len(row.Value) {
			panic(fmt.Sprintf("basis: row has %d indices and %d values", len(row.Index), len(row.Value)))
		}
		for n, p := range row.Index {
			b.checkPosition(int(p))
			next[p].Index, next[p].Value = append(next[p].Index, int32(b.m+k)), append(next[p].Value, row.Value[n])
		}
		if cols == nil {
			next = append(next, slackColumn(b.m+k))
		}
	}
	return b.Factorize(append(next, cols...))
}

// Shrink removes rows, and the columns at as many positions, from B. The others
// keep their order and are numbered from 0 again. B stays nonsingular if each row
// goes together with its slack.
//
// Shrink costs one factorization. After an error B is what it was; a
// *SingularError speaks of the smaller matrix.
func (b *Basis) Shrink(rows, positions []int) error {
	if len(rows) != len(positions) {
		panic(fmt.Sprintf("basis: removing %d rows and %d columns", len(rows), len(positions)))
	}
	newRow, newPosition := renumber("row", b.m, rows), renumber("position", b.m, positions)
	next := make([]sparse.Column, b.m-len(rows))
	pool := sparse.Column{Index: make([]int32, 0, b.columns.entries), Value: make([]float64, 0, b.columns.entries)}
	for p, to := range newPosition {
		if to < 0 {
			continue
		}
		c, start := b.Column(p), len(pool.Index)
		for k, i := range c.Index {
			if newRow[i] >= 0 {
				pool.Index, pool.Value = append(pool.Index, newRow[i]), append(pool.Value, c.Value[k])
			}
		}
		next[to] = sparse.Column{Index: pool.Index[start:], Value: pool.Value[start:]}
	}
	return b.Factorize(next)
}

// renumber returns the new number of each of n indices, −1 for those removed.
func renumber(what string, n int, removed []int) []int32 {
	number := make([]int32, n)
	for _, i := range removed {
		if uint(i) >= uint(n) || number[i] < 0 {
			panic(fmt.Sprintf("basis: %s %d of %d is out of range or repeated", what, i, n))
		}
		number[i] = -1
	}
	next := int32(0)
	for i := range number {
		if number[i] == 0 {
			number[i] = next
			next++
		}
	}
	return number
}
