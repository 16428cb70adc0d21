package sparse

import (
	"fmt"
	"math"
)

// Scale returns R·A·C, where R and C are the diagonal matrices of rows and cols. A
// nil slice stands for ones. Like Add and Mul, it drops the entries that come out
// zero, and gives an *EntryError for one that is not finite.
func (a *Matrix) Scale(rows, cols []float64) (*Matrix, error) {
	if rows != nil {
		checkLength(len(rows), a.rows)
	}
	if cols != nil {
		checkLength(len(cols), a.cols)
	}
	b := newMatrix(a.rows, a.cols, len(a.value))
	copy(b.start, a.start)
	copy(b.index, a.index)
	copy(b.value, a.value)
	for j := range b.cols {
		c := b.Column(j)
		for k, i := range c.Index {
			c.Value[k] = scaled(c.Value[k], factor(rows, int(i)), factor(cols, j))
		}
	}
	return b.canonical()
}

func factor(scales []float64, i int) float64 {
	if scales == nil {
		return 1
	}
	return scales[i]
}

// scaled returns v·r·c, in an order that leaves the range only if the result does.
func scaled(v, r, c float64) float64 {
	if (math.Abs(r) < 1) != (math.Abs(c) < 1) {
		return v * (r * c)
	}
	return v * r * c
}

// Add returns alpha·A + beta·B. It panics unless they have one shape.
func Add(alpha float64, a *Matrix, beta float64, b *Matrix) (*Matrix, error) {
	if a.rows != b.rows || a.cols != b.cols {
		panic(fmt.Sprintf("sparse: sum of a %d×%d and a %d×%d matrix", a.rows, a.cols, b.rows, b.cols))
	}
	return byColumns(a.rows, a.cols, func(sum *Vector, j int) {
		sum.AddColumn(alpha, a.Column(j))
		sum.AddColumn(beta, b.Column(j))
	})
}

// Mul returns A·B (Gustavson 1978). It panics unless A has as many columns as B has rows.
func Mul(a, b *Matrix) (*Matrix, error) {
	if a.cols != b.rows {
		panic(fmt.Sprintf("sparse: product of a %d×%d and a %d×%d matrix", a.rows, a.cols, b.rows, b.cols))
	}
	return byColumns(a.rows, b.cols, func(sum *Vector, j int) {
		c := b.Column(j)
		for k, i := range c.Index {
			sum.AddColumn(c.Value[k], a.Column(int(i)))
		}
	})
}

// byColumns builds the matrix whose column j is what fill adds to a zero vector.
func byColumns(rows, cols int, fill func(sum *Vector, j int)) (*Matrix, error) {
	a, sum := newMatrix(rows, cols, 0), NewVector(rows)
	for j := range cols {
		sum.Reset()
		fill(sum, j)
		if err := checkShape(rows, cols, len(a.index)+len(sum.Pattern())); err != nil {
			return nil, err
		}
		for _, i := range sum.Pattern() {
			a.index, a.value = append(a.index, i), append(a.value, sum.AtVec(int(i)))
		}
		a.start[j+1] = int32(len(a.index))
	}
	return a.canonical()
}
