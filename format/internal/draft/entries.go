package draft

import (
	"slices"
	"sort"

	"github.com/blocklu/blocklu/sparse"
)

// Entries collects a matrix whose entries come a column at a time, but for a
// few. The zero value is empty.
type Entries struct {
	start []int32 // of each column in index and value
	index []int32
	value []float64
	late  []sparse.Triplet // entries of columns before the last
}

// StartColumn adds an empty column.
func (e *Entries) StartColumn() { Push(&e.start, int32(len(e.index))) }

// SortLast sorts the last column by rows, and calls repeated for each entry that
// shares its row with the one before. Package sparse would sort by transposing
// twice, which takes two more copies of the matrix.
func (e *Entries) SortLast(repeated func(i, j int32)) {
	if len(e.start) == 0 {
		return
	}
	j := len(e.start) - 1
	index := e.index[e.start[j]:]
	sortColumn(index, e.value[e.start[j]:])
	for k := 1; k < len(index); k++ {
		if index[k] == index[k-1] {
			repeated(index[k], int32(j))
		}
	}
}

// Last returns a copy in which all the columns but the last are empty.
func (e *Entries) Last() Entries {
	if len(e.start) == 0 {
		return Entries{}
	}
	begin := e.start[len(e.start)-1]
	return Entries{start: make([]int32, len(e.start)), index: slices.Clone(e.index[begin:]), value: slices.Clone(e.value[begin:])}
}

// Add adds v to the entry in row i of column j, which must have been started.
func (e *Entries) Add(i, j int32, v float64) {
	if int(j) != len(e.start)-1 {
		Push(&e.late, sparse.Triplet{Row: int(i), Col: int(j), Value: v})
		return
	}
	Push(&e.index, i)
	Push(&e.value, v)
}

// Matrix returns the matrix, and leaves e empty.
func (e *Entries) Matrix(rows int) (*sparse.Matrix, error) {
	e.StartColumn() // marks the end of the last
	cols, start, index, value, late := len(e.start)-1, e.start, e.index, e.value, e.late
	*e = Entries{}
	if len(late) > 0 {
		all := make([]sparse.Triplet, 0, len(index)+len(late))
		for j := range cols {
			for k := start[j]; k < start[j+1]; k++ {
				all = append(all, sparse.Triplet{Row: int(index[k]), Col: j, Value: value[k]})
			}
		}
		return sparse.FromTriplets(rows, cols, append(all, late...))
	}
	return sparse.FromColumns(rows, cols, start, index, value)
}

func sortColumn(index []int32, value []float64) {
	const short = 64 // up to here, insertion is the faster way
	if len(index) > short {
		if !slices.IsSorted(index) {
			sort.Sort(byRow{index, value})
		}
		return
	}
	for next := 1; next < len(index); next++ {
		i, v, k := index[next], value[next], next
		for ; k > 0 && index[k-1] > i; k-- {
			index[k], value[k] = index[k-1], value[k-1]
		}
		index[k], value[k] = i, v
	}
}

type byRow sparse.Column

func (c byRow) Len() int           { return len(c.Index) }
func (c byRow) Less(a, b int) bool { return c.Index[a] < c.Index[b] }
func (c byRow) Swap(a, b int) {
	c.Index[a], c.Index[b] = c.Index[b], c.Index[a]
	c.Value[a], c.Value[b] = c.Value[b], c.Value[a]
}
