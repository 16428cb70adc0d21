package schur

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/blocklu/blocklu/internal/fault"
	"github.com/blocklu/blocklu/kernels"
)

// Append makes C the matrix [C col; rowᵀ corner]. Both slices have the length
// that Size had before.
func (f *Factor) Append(row, col []float64, corner float64) error {
	f.checkLength(row)
	f.checkLength(col)
	if err := cmp.Or(checkFinite("row", row), checkFinite("column", col)); err != nil {
		return err
	}
	if !fault.Finite(corner) {
		return fmt.Errorf("schur: the corner is %g: %w", corner, ErrNotFinite)
	}
	f.grow()
	last := f.k
	for i, v := range f.timesM(col) {
		f.c[i*f.stride+last], f.u[i*f.stride+last] = col[i], v
	}
	f.k++
	c := f.row(f.c, last)
	c[copy(c, row)] = corner
	f.enterRow(last)
	return nil
}

// ReplaceRow overwrites row i of C.
func (f *Factor) ReplaceRow(i int, row []float64) error {
	f.checkIndex(i)
	f.checkLength(row)
	if err := checkFinite("row", row); err != nil {
		return err
	}
	copy(f.row(f.c, i), row)
	f.removeRow(i)
	f.enterRow(i)
	return nil
}

// ReplaceColumn overwrites column j of C.
func (f *Factor) ReplaceColumn(j int, col []float64) error {
	f.checkIndex(j)
	f.checkLength(col)
	if err := checkFinite("column", col); err != nil {
		return err
	}
	for i, v := range col {
		f.c[i*f.stride+j] = v
	}
	f.enterColumn(j, f.timesM(col))
	f.changed()
	return nil
}

// Delete removes row i and column j of C. The last row and the last column take
// their places.
func (f *Factor) Delete(i, j int) {
	f.checkIndex(i)
	f.checkIndex(j)
	last := f.k - 1
	if v := f.takeColumn(f.u, last); j != last {
		f.enterColumn(j, v)
	}
	f.removeRow(i)
	copy(f.row(f.c, i), f.row(f.c, last))
	for r := range last {
		c, m := f.row(f.c, r), f.row(f.m, r)
		c[j] = c[last]
		m[i], m[last] = m[last], 0
	}
	f.k--
	f.changed()
}

// timesM returns M·x in scratch storage.
func (f *Factor) timesM(x []float64) []float64 {
	if f.hasProduct && slices.Equal(x, f.rhs[:f.k]) {
		return f.product[:f.k]
	}
	v := f.v[:f.k]
	kernels.MulTransVec(v, f.transposed(f.m, f.k, 0, f.k), x)
	return v
}

// takeColumn moves column j of a to the scratch vector and leaves zeros.
func (f *Factor) takeColumn(a []float64, j int) []float64 {
	v := f.v[:f.k]
	for i := range v {
		v[i], a[i*f.stride+j] = a[i*f.stride+j], 0
	}
	return v
}

// enterColumn makes v column j of U, and U triangular again.
func (f *Factor) enterColumn(j int, v []float64) {
	for i := range j + 1 {
		f.u[i*f.stride+j] = v[i]
	}
	if last := f.k - 1; j < last {
		f.u[last*f.stride+j] = f.sweepBackward(v, j+1)
		f.sweepForward(j)
	}
}

// removeRow rids the factors of row i of C. It reduces M·eᵢ to a multiple of the
// last unit vector, after which only the last rows of M and U depend on that row
// of C, and then clears those.
func (f *Factor) removeRow(i int) {
	f.sweepBackward(f.takeColumn(f.m, i), 0)
	clear(f.row(f.m, f.k-1))
	clear(f.row(f.u, f.k-1))
}

// enterRow puts the equation eᵢᵀ·C = cᵢᵀ in the last rows of M and U, which are
// clear, and makes U triangular again.
func (f *Factor) enterRow(i int) {
	last := f.k - 1
	f.row(f.m, last)[i] = 1
	copy(f.row(f.u, last), f.row(f.c, i))
	f.sweepForward(0)
	f.changed()
}
