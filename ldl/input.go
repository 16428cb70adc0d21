package ldl

import (
	"fmt"

	"github.com/blocklu/blocklu/internal/work"
	"github.com/blocklu/blocklu/sparse"
)

// bothTriangles returns a if it is symmetric, and the symmetric matrix that it
// stands for if it is a triangle.
func bothTriangles(a *sparse.Matrix) (*sparse.Matrix, error) {
	rows, n := a.Dims()
	if rows != n {
		return nil, fmt.Errorf("ldl: %w: it is %d×%d", ErrNotSymmetric, rows, n)
	}
	var above, below bool
	for j := range n {
		if index := a.Column(j).Index; len(index) > 0 {
			above = above || int(index[0]) < j
			below = below || int(index[len(index)-1]) > j
		}
	}
	switch {
	case above && below:
		return a, checkSymmetric(a)
	case above:
		return join(a, a.Transpose())
	case below:
		return join(a.Transpose(), a)
	}
	return a, nil
}

// checkSymmetric walks the lower triangle and, in step, its mirror image.
func checkSymmetric(a *sparse.Matrix) error {
	n, _ := a.Dims()
	seen := make([]int32, n) // entries above the diagonal that have met their images
	for j := range int32(n) {
		c := a.Column(int(j))
		for k := int(seen[j]); k < len(c.Index); k++ {
			i := c.Index[k]
			if i < j {
				return asymmetry(a, int(i), int(j))
			}
			mirror, at := a.Column(int(i)), int(seen[i])
			if at < len(mirror.Index) && mirror.Index[at] < j {
				return asymmetry(a, int(mirror.Index[at]), int(i))
			}
			if at == len(mirror.Index) || mirror.Index[at] != j || mirror.Value[at] != c.Value[k] {
				return asymmetry(a, int(i), int(j))
			}
			seen[i]++
		}
	}
	return nil
}

func asymmetry(a *sparse.Matrix, i, j int) error {
	return fmt.Errorf("ldl: %w: entry (%d, %d) is %g and entry (%d, %d) is %g; give both triangles alike, or one alone",
		ErrNotSymmetric, i, j, a.At(i, j), j, i, a.At(j, i))
}

// join puts two triangles with the same diagonal together.
func join(upper, lower *sparse.Matrix) (*sparse.Matrix, error) {
	n, _ := upper.Dims()
	start := make([]int32, 1, n+1)
	index, value := make([]int32, 0, 2*upper.Nonzeros()), make([]float64, 0, 2*upper.Nonzeros())
	for j := range n {
		u, l := upper.Column(j), lower.Column(j)
		if len(l.Index) > 0 && int(l.Index[0]) == j {
			l.Index, l.Value = l.Index[1:], l.Value[1:]
		}
		index, value = append(append(index, u.Index...), l.Index...), append(append(value, u.Value...), l.Value...)
		start = append(start, int32(len(index)))
	}
	return sparse.FromColumns(n, n, start, index, value)
}

// columns is a compressed-column matrix in reusable storage.
type columns struct {
	start, index []int32
	value        []float64
}

// resize makes room for the given numbers of columns and entries.
func (c *columns) resize(count, entries int) (start, index []int32, value []float64) {
	c.start, c.index, c.value = work.Sized(c.start, count+1), work.Sized(c.index, entries), work.Sized(c.value, entries)
	return c.start, c.index, c.value
}

func (c *columns) count() int { return len(c.start) - 1 }

func (c *columns) column(j int32) ([]int32, []float64) {
	lo, hi := c.start[j], c.start[j+1]
	return c.index[lo:hi], c.value[lo:hi]
}
