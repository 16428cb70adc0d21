package sparse

import (
	"fmt"

	"github.com/blocklu/blocklu/internal/work"
)

// Lower returns the entries on and below diagonal k: those (i, j) with j − i ≤ k.
// Lower(0) includes the main diagonal, and Lower(−1) leaves it out.
func (a *Matrix) Lower(k int) *Matrix { return a.filter(func(i, j int) bool { return j-i <= k }) }

// Upper returns the entries on and above diagonal k: those (i, j) with j − i ≥ k.
func (a *Matrix) Upper(k int) *Matrix { return a.filter(func(i, j int) bool { return j-i >= k }) }

func (a *Matrix) filter(keep func(i, j int) bool) *Matrix {
	b := newMatrix(a.rows, a.cols, 0)
	for j := range a.cols {
		c := a.Column(j)
		for k, i := range c.Index {
			if keep(int(i), j) {
				b.index, b.value = append(b.index, i), append(b.value, c.Value[k])
			}
		}
		b.start[j+1] = int32(len(b.index))
	}
	return b
}

// Diagonal returns the entries of the main diagonal.
func (a *Matrix) Diagonal() []float64 {
	d := make([]float64, min(a.rows, a.cols))
	for j := range d {
		d[j] = a.At(j, j)
	}
	return d
}

// Submatrix returns the matrix whose entry (k, l) is A[rows[k], cols[l]]. A nil
// list stands for all rows or columns in order, and an empty one for none. It
// panics on an index that is out of range or repeated.
func (a *Matrix) Submatrix(rows, cols []int) *Matrix {
	newRow, m := renumber("row", rows, a.rows)
	_, n := renumber("column", cols, a.cols)
	b := newMatrix(m, n, 0)
	for l := range n {
		j := l
		if cols != nil {
			j = cols[l]
		}
		c := a.Column(j)
		for k, i := range c.Index {
			if newRow[i] >= 0 {
				b.index, b.value = append(b.index, newRow[i]), append(b.value, c.Value[k])
			}
		}
		b.start[l+1] = int32(len(b.index))
	}
	return b.sorted()
}

// Permute is Submatrix for lists that name every row and every column, or are nil.
func (a *Matrix) Permute(rows, cols []int) *Matrix {
	if rows != nil && len(rows) != a.rows || cols != nil && len(cols) != a.cols {
		panic(fmt.Sprintf("sparse: permutations of %d rows and %d columns for a %d×%d matrix", len(rows), len(cols), a.rows, a.cols))
	}
	return a.Submatrix(rows, cols)
}

// renumber returns the place in list of each of n indices, or −1, and their count.
func renumber(what string, list []int, n int) (number []int32, count int) {
	if list == nil {
		return work.Ascending(number, n), n
	}
	number = work.Filled(number, n, -1)
	for k, i := range list {
		if uint(i) >= uint(n) || number[i] >= 0 {
			panic(fmt.Sprintf("sparse: %s %d of %d is out of range or repeated", what, i, n))
		}
		number[i] = int32(k)
	}
	return number, len(list)
}
