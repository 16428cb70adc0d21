package ldl

import (
	"fmt"
	"math"
	"slices"

	"github.com/blocklu/blocklu/internal/elimination/balance"
	"github.com/blocklu/blocklu/internal/work"
	"github.com/blocklu/blocklu/kernels"
	"github.com/blocklu/blocklu/sparse"
)

// symmetryTolerance is the relative difference of two mirror images that is put down to
// rounding, as when the two are summed in different orders.
const symmetryTolerance = 0x1p-44

// bothTriangles returns a if it is symmetric, the symmetric matrix that it stands for if
// it is a triangle, and the mean of a and its transpose if those differ by rounding.
func bothTriangles(a *sparse.Matrix, workspace *[]int32) (*sparse.Matrix, error) {
	rows, n := a.Dims()
	if rows != n {
		return nil, fmt.Errorf("ldl: %w: it is %d×%d", ErrNotSymmetric, rows, n)
	}
	if isSymmetric(a, workspace) {
		return a, nil
	}
	var above, below bool
	a.DoNonZero(func(i, j int, v float64) { above, below = above || i < j && v != 0, below || i > j && v != 0 })
	if above && below {
		return join(a, nearMean(a))
	}
	return join(a, func(_, _ int32, v, image float64) (float64, bool) { return v + image, true })
}

// isSymmetric walks the lower triangle and, in step, its mirror image.
func isSymmetric(a *sparse.Matrix, workspace *[]int32) bool {
	start, index, value := a.Compressed()
	*workspace = append((*workspace)[:0], start...)
	next := *workspace // in each column, the first entry that has not met its image
	for j := range int32(len(start) - 1) {
		for k := next[j]; k < start[j+1]; k++ {
			i := index[k]
			if at := next[i]; i < j || at == start[i+1] || index[at] != j || value[at] != value[k] {
				return false
			}
			next[i]++
		}
	}
	return true
}

// mirror combines entry (i, j) off the diagonal with its image, and reports whether they agree.
type mirror func(i, j int32, v, image float64) (float64, bool)

// nearMean allows for rounding relative to the smaller of the two columns, since an entry
// may be what cancellation has left of larger terms. The difference must be as small in the
// equilibrated matrix, or rows of a small scale could differ entirely.
func nearMean(a *sparse.Matrix) mirror {
	n, _ := a.Dims()
	largest := make([]float64, n)
	for j := range largest {
		_, largest[j] = kernels.MaxAbs(a.Column(j).Value)
	}
	var scales balance.Scales
	scales.FindMild(a, true)
	return func(i, j int32, v, image float64) (float64, bool) {
		balanced := 1 / max(scales.Row[i]*scales.Col[j], scales.Row[j]*scales.Col[i])
		return v/2 + image/2, math.Abs(v-image) <= symmetryTolerance*min(largest[i], largest[j], max(balanced, math.Abs(v)))
	}
}

// join returns the symmetric matrix with the diagonal of a and the pattern of a + aᵀ.
func join(a *sparse.Matrix, combine mirror) (*sparse.Matrix, error) {
	n, _ := a.Dims()
	t, start := a.Transpose(), make([]int32, 1, n+1)
	index, value := make([]int32, 0, 2*a.Nonzeros()), make([]float64, 0, 2*a.Nonzeros())
	// take removes the first entry of c if it stands in row i.
	take := func(c *sparse.Column, i int32) (v float64) {
		if len(c.Index) > 0 && c.Index[0] == i {
			v, c.Index, c.Value = c.Value[0], c.Index[1:], c.Value[1:]
		}
		return v
	}
	first := func(c sparse.Column) int32 {
		if len(c.Index) == 0 {
			return math.MaxInt32
		}
		return c.Index[0]
	}
	for j := range int32(n) {
		for c, r := a.Column(int(j)), t.Column(int(j)); len(c.Index)+len(r.Index) > 0; {
			i := min(first(c), first(r))
			v, image := take(&c, i), take(&r, i)
			if i != j {
				both, agree := combine(i, j, v, image)
				if !agree {
					return nil, asymmetry(i, j, v, image)
				}
				v = both
			}
			index, value = append(index, i), append(value, v)
		}
		start = append(start, int32(len(index)))
	}
	return keepingZeros(n, start, index, value)
}

func asymmetry(i, j int32, v, image float64) error {
	if v == 0 {
		i, j, v, image = j, i, image, v
	}
	return fmt.Errorf("ldl: %w: entry (%d, %d) is %g and entry (%d, %d) is %g; give both triangles alike, or one alone",
		ErrNotSymmetric, i, j, v, j, i, image)
}

// keepingZeros is sparse.FromColumns for a matrix whose zeros hold places for later values.
func keepingZeros(n int, start, index []int32, value []float64) (*sparse.Matrix, error) {
	if !slices.Contains(value, 0) {
		return sparse.FromColumns(n, n, start, index, value)
	}
	entries := make([]sparse.Triplet, 0, len(index))
	for j := range n {
		for k := start[j]; k < start[j+1]; k++ {
			entries = append(entries, sparse.Triplet{Row: int(index[k]), Col: j, Value: value[k]})
		}
	}
	p, err := sparse.NewPattern(n, n, entries)
	if err != nil {
		return nil, err
	}
	return p.Matrix(), nil
}

// withDiagonal returns a copy of a with another diagonal.
func withDiagonal(a *sparse.Matrix, diagonal []float64) *sparse.Matrix {
	entries := make([]sparse.Triplet, 0, a.Nonzeros()+len(diagonal))
	a.DoNonZero(func(i, j int, v float64) {
		if i != j {
			entries = append(entries, sparse.Triplet{Row: i, Col: j, Value: v})
		}
	})
	for j, d := range diagonal {
		entries = append(entries, sparse.Triplet{Row: j, Col: j, Value: d})
	}
	changed, err := sparse.FromTriplets(len(diagonal), len(diagonal), entries)
	if err != nil {
		panic(err) // the entries are finite and in range
	}
	return changed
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
