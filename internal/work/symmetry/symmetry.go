// Package symmetry tests a sparse matrix for exact symmetry in linear time.
package symmetry

// column has the fields of sparse.Column: nonzero values in rising rows.
type column = struct {
	Index []int32
	Value []float64
}

// Mismatch finds an entry of a square matrix of order n that differs from its
// mirror image.
func Mismatch[C ~column](n int, columnOf func(j int) C) (row, col int, found bool) {
	// Going through the columns in order meets the mirror images of the entries
	// above the diagonal in the order in which each column stores them.
	columns := make([]column, n)
	for j := range columns {
		columns[j] = column(columnOf(j))
	}
	matched := make([]int32, n)
	for j, c := range columns {
		for k := int(matched[j]); k < len(c.Index); k++ {
			i := int(c.Index[k])
			mirror, next := &columns[i], int(matched[i])
			switch {
			case i == j:
			case i < j || next == len(mirror.Index) || int(mirror.Index[next]) > j:
				return i, j, true
			case int(mirror.Index[next]) < j:
				return int(mirror.Index[next]), i, true
			case mirror.Value[next] != c.Value[k]:
				return i, j, true
			default:
				matched[i]++
			}
		}
	}
	return 0, 0, false
}
