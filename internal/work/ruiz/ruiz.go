// Package ruiz equilibrates a matrix by the iteration of Ruiz (2001): every row
// and column is divided, at the same time, by the square root of its largest
// magnitude. The factors are powers of two, so scaling by them rounds nothing.
package ruiz

import (
	"cmp"
	"math"

	"github.com/blocklu/blocklu/internal/work"
)

// Columns returns the rows and the finite values of column j of a matrix.
type Columns func(j int) (index []int32, value []float64)

// Matrix is the symmetric matrix [w·H Aᵀ; A 0]. Either block may be nil: A alone
// is an unsymmetric matrix, and H alone a symmetric one.
type Matrix struct {
	A      Columns // len(row)×len(col)
	H      Columns // len(col)×len(col), with both triangles
	Weight float64 // w; 0 stands for 1
}

// Converged is a number of passes that is enough for any matrix. A pass about
// halves the exponent of each largest magnitude, and those have 11 bits.
const Converged = 24

const (
	exponentBias = 1023
	mantissaBits = 52
	// widestExponent keeps every factor and its reciprocal normal numbers.
	widestExponent = exponentBias - 1
)

// A Scaler holds the workspace, so that it allocates nothing once warm. The zero
// value is ready.
type Scaler struct {
	// MaxExponent, if positive, keeps the factors within 2^±MaxExponent.
	MaxExponent int

	// The largest scaled magnitude of each row and column, as bits: magnitudes
	// compare like their bits, and the maximum of integers needs no branch.
	inRow, inCol []uint64
}

// Equilibrate improves the diagonals R = row and C = col in place, by at most the
// given number of passes. They must start as powers of two, such as ones. It
// reports whether it reached its goal, that no pass would change them: then every
// nonzero row and column of [w·CHC (RAC)ᵀ; RAC 0] has its largest magnitude in
// [½, 2), unless its factor is at the limit. Zero rows and columns keep their factors.
func (s *Scaler) Equilibrate(m Matrix, row, col []float64, passes int) (converged bool) {
	for range passes {
		s.measure(m, row, col)
		rowsChanged, colsChanged := s.divideByRoots(row, s.inRow), s.divideByRoots(col, s.inCol)
		if !rowsChanged && !colsChanged {
			return true
		}
	}
	return false
}

func (s *Scaler) measure(m Matrix, row, col []float64) {
	s.inRow, s.inCol = work.Zeroed(s.inRow, len(row)), work.Sized(s.inCol, len(col))
	inRow, weight := s.inRow, cmp.Or(m.Weight, 1)
	for j, scale := range col {
		largest := uint64(0)
		if m.A != nil {
			index, value := m.A(j)
			for k, i := range index {
				size := math.Float64bits(math.Abs(value[k]) * row[i] * scale)
				inRow[i], largest = max(inRow[i], size), max(largest, size)
			}
		}
		if m.H != nil {
			index, value := m.H(j)
			for k, i := range index {
				largest = max(largest, math.Float64bits(math.Abs(value[k])*col[i]*scale*weight))
			}
		}
		s.inCol[j] = largest
	}
}

// divideByRoots divides each factor by the power of two nearest to the root of its size.
func (s *Scaler) divideByRoots(factors []float64, sizes []uint64) (changed bool) {
	limit := widestExponent
	if s.MaxExponent > 0 {
		limit = min(limit, s.MaxExponent)
	}
	for k, size := range sizes {
		if size == 0 {
			continue
		}
		root := (exponent(size) + 1) >> 1
		e := min(max(exponent(math.Float64bits(factors[k]))-root, -limit), limit)
		next := math.Float64frombits(uint64(e+exponentBias) << mantissaBits)
		changed = changed || next != factors[k]
		factors[k] = next
	}
	return changed
}

// exponent returns ⌊log₂ v⌋ from the bits of a positive normal v.
func exponent(bits uint64) int { return int(bits>>mantissaBits) - exponentBias }
