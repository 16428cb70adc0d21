package lp

import (
	"cmp"
	"math"
	"slices"

	"github.com/blocklu/blocklu/internal/work"
	"github.com/blocklu/blocklu/internal/work/certify"
	"github.com/blocklu/blocklu/sparse"
)

// matrix is the constraint matrix of a Solver, edited in place.
type matrix struct {
	certify.Matrix
	borrowed bool // the storage is that of an immutable matrix
	// No entry that it has had lay outside these magnitudes, which take in 1.
	smallest, largest float64
	// pending holds the entries of new rows, by rising row, until flush.
	pending []work.Entry
	line    []lineEntry // the row or column that is being added
	cursor  []int32     // by column, for flush
}

// lineEntry is an entry of one row or column.
type lineEntry struct {
	index int32
	value float64
}

func (a *matrix) load(src *sparse.Matrix, cols int) {
	a.Matrix, a.borrowed = certify.Borrow(src, cols), true
	a.smallest, a.largest = a.Range()
	a.pending = a.pending[:0]
}

// own must come before an edit.
func (a *matrix) own() {
	if a.borrowed {
		a.Start, a.Index, a.Value, a.borrowed = slices.Clone(a.Start), slices.Clone(a.Index), slices.Clone(a.Value), false
	}
}

func (a *matrix) observe(v float64) {
	if v = math.Abs(v); v < a.smallest {
		a.smallest = v
	} else if v > a.largest {
		a.largest = v
	}
}

// tidyLine sorts line, sums its repeated entries and drops its zeros.
func (a *matrix) tidyLine() []lineEntry {
	slices.SortStableFunc(a.line, func(x, y lineEntry) int { return cmp.Compare(x.index, y.index) })
	kept := a.line[:0]
	for k := 0; k < len(a.line); {
		e := a.line[k]
		for k++; k < len(a.line) && a.line[k].index == e.index; k++ {
			e.value += a.line[k].value
		}
		if e.value != 0 {
			kept = append(kept, e)
			a.observe(e.value)
		}
	}
	return kept
}

// appendRow makes line the new last row, which has the index i.
func (a *matrix) appendRow(i int) {
	for _, e := range a.tidyLine() {
		a.pending = append(a.pending, work.Entry{Row: int32(i), Col: e.index, Value: e.value})
	}
}

// appendColumn makes line the new last column.
func (a *matrix) appendColumn() {
	for _, e := range a.tidyLine() {
		a.Index, a.Value = append(a.Index, e.index), append(a.Value, e.value)
	}
	a.Start = append(a.Start, int32(len(a.Index)))
}

// flush puts the pending entries at the ends of their columns. It moves each
// stretch of columns between them at once.
func (a *matrix) flush() {
	if len(a.pending) == 0 {
		return
	}
	cols, shift, end := len(a.Start)-1, int32(len(a.pending)), int32(len(a.Index))
	a.cursor = work.Zeroed(a.cursor, cols)
	for _, e := range a.pending {
		a.cursor[e.Col]++
	}
	a.Index, a.Value = slices.Grow(a.Index, int(shift))[:end+shift], slices.Grow(a.Value, int(shift))[:end+shift]
	for j := cols - 1; shift > 0; j-- {
		next := a.Start[j+1]
		a.Start[j+1] += shift
		if count := a.cursor[j]; count > 0 {
			copy(a.Index[next+shift:], a.Index[next:end])
			copy(a.Value[next+shift:], a.Value[next:end])
			shift, end = shift-count, next
			a.cursor[j] = next + shift
		}
	}
	for _, e := range a.pending {
		k := a.cursor[e.Col]
		a.Index[k], a.Value[k], a.cursor[e.Col] = e.Row, e.Value, k+1
	}
	a.pending = a.pending[:0]
}

// set changes one entry, which may become zero or have been so.
func (a *matrix) set(i, j int, v float64) {
	a.flush()
	k, found := slices.BinarySearch(a.Column(j).Index, int32(i))
	k += int(a.Start[j])
	growth := int32(0)
	switch {
	case found && v != 0:
		a.Value[k] = v
	case found:
		a.Index, a.Value, growth = slices.Delete(a.Index, k, k+1), slices.Delete(a.Value, k, k+1), -1
	case v != 0:
		a.Index, a.Value, growth = slices.Insert(a.Index, k, int32(i)), slices.Insert(a.Value, k, v), 1
	}
	for next := j + 1; next < len(a.Start) && growth != 0; next++ {
		a.Start[next] += growth
	}
	if v != 0 {
		a.observe(v)
	}
}

// deleteRows gives row i the index renumber[i], or removes it if that is −1.
func (a *matrix) deleteRows(renumber []int32) {
	a.flush()
	kept, k := 0, int32(0)
	for j := 1; j < len(a.Start); j++ {
		for ; k < a.Start[j]; k++ {
			i := renumber[a.Index[k]]
			a.Index[kept], a.Value[kept] = i, a.Value[k]
			kept += work.Bit(i >= 0)
		}
		a.Start[j] = int32(kept)
	}
	a.Index, a.Value = a.Index[:kept], a.Value[:kept]
}

// deleteColumns is deleteRows for columns.
func (a *matrix) deleteColumns(renumber []int32) {
	a.flush()
	kept, cols, start := 0, 0, int32(0)
	for j, to := range renumber {
		end := a.Start[j+1]
		if to >= 0 {
			copy(a.Index[kept:], a.Index[start:end])
			kept += copy(a.Value[kept:], a.Value[start:end])
			cols++
			a.Start[cols] = int32(kept)
		}
		start = end
	}
	a.Start, a.Index, a.Value = a.Start[:cols+1], a.Index[:kept], a.Value[:kept]
}
