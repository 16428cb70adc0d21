// Package balance finds row and column scales for a badly scaled matrix.
//
// Equilibration alone has many answers, and which one it finds depends on the scaling
// that the matrix came with. There are two better ways. A square matrix is best scaled
// by a matching (Olschowka and Neumaier, 1996), which makes the matched entries the
// largest. Any matrix can be equilibrated from the scaling of Curtis and Reid (1972),
// which brings the logarithms of the entries nearest to zero in the sense of least
// squares; but entries that are tiny for good reason mislead that one.
package balance

import (
	"math"

	"github.com/blocklu/blocklu/internal/ordering/matching"
	"github.com/blocklu/blocklu/internal/work"
	"github.com/blocklu/blocklu/internal/work/ruiz"
	"github.com/blocklu/blocklu/kernels"
	"github.com/blocklu/blocklu/sparse"
)

// Matrix is a sparse matrix by columns, with finite entries.
type Matrix interface {
	Dims() (rows, cols int)
	Column(j int) sparse.Column
}

// Spread is the ratio, between the largest entries of two rows or of two columns,
// beyond which a matrix is badly scaled. Below it, refinement mends what poor
// pivots lose, and a rank tolerance of 1e-13 still tells rows from rounding errors.
const Spread = 1 << 20

const (
	// jointSpread is the same for the product of the two ratios, which a pivot can lose.
	jointSpread = 1 << 30
	// maxExponent keeps the product of two scales and a modest number in range.
	maxExponent = 480
	// maxSteps bounds the conjugate gradient steps of the least-squares problem.
	maxSteps = 60
	// settled is the mean square, in octaves, of the corrections at which they stop.
	settled = 0.02
	// ruizPasses is enough to bring magnitudes of 2^±128 near 1.
	ruizPasses = 8
)

// Scales holds the diagonals R and C, and workspace. The zero value is ready.
type Scales struct {
	// Row and Col are powers of two, so that R·A·C is exact.
	Row, Col []float64

	largest []uint64 // magnitudes as bits, which compare alike and without a branch
	fit     fit
	ruiz    ruiz.Scaler
}

// Bad reports whether a is badly scaled. Zero rows and columns do not count.
func (s *Scales) Bad(a Matrix) bool {
	inRow, inCol := s.measure(a)
	return isBad(spreadOf(inRow), spreadOf(inCol))
}

func isBad(rows, cols float64) bool { return rows > Spread || cols > Spread || rows*cols > jointSpread }

// SurelyGood is a quick test that a matrix with these values is not Bad, given that each
// row and column has an entry of at least the size least.
func SurelyGood(values []float64, least float64) bool {
	_, largest := kernels.MaxAbs(values)
	return least > 0 && !isBad(largest/least, largest/least)
}

// measure finds the largest magnitude of each row and column.
func (s *Scales) measure(a Matrix) (inRow, inCol []uint64) {
	m, n := a.Dims()
	s.largest = work.Zeroed(s.largest, m+n)
	inRow, inCol = s.largest[:m], s.largest[m:]
	for j := range inCol {
		c, largest := a.Column(j), uint64(0)
		for k, v := range c.Value[:len(c.Index)] {
			i := c.Index[k]
			size := magnitude(v)
			inRow[i], largest = max(inRow[i], size), max(largest, size)
		}
		inCol[j] = largest
	}
	return inRow, inCol
}

func magnitude(v float64) uint64 { return math.Float64bits(v) &^ (1 << 63) }

// extremes holds the largest of some magnitudes, and one less than the least nonzero one.
type extremes struct{ belowLeast, most uint64 }

var noSizes = extremes{belowLeast: math.MaxUint64}

func (e extremes) with(size uint64) extremes {
	return extremes{min(e.belowLeast, size-1), max(e.most, size)} // a zero wraps around
}

// spread returns the ratio of the two, or NaN.
func (e extremes) spread() float64 {
	return math.Float64frombits(e.most) / math.Float64frombits(e.belowLeast+1)
}

func spreadOf(sizes []uint64) float64 {
	e := noSizes
	for _, size := range sizes {
		e = e.with(size)
	}
	return e.spread()
}

// Find sets Row and Col so that every row and column of R·A·C has its largest
// entry near 1. With symmetric set, and if |A| is symmetric, they are equal.
func (s *Scales) Find(a Matrix, symmetric bool) {
	m, n := a.Dims()
	exponents := s.fit.solve(a)
	if symmetric {
		for j := range n {
			mean := (exponents[j] + exponents[m+j]) / 2
			exponents[j], exponents[m+j] = mean, mean
		}
	}
	s.Row, s.Col = powers(s.Row, exponents[:m]), powers(s.Col, exponents[m:])
	s.equilibrate(a)
}

// FindMild divides each row by its largest entry and then each column likewise, or with
// symmetric set equilibrates from no scaling. It undoes any scaling of the rows, but not of
// rows and columns both. In return, errors that are small beside the scaled matrix are
// small beside the given one too.
func (s *Scales) FindMild(a Matrix, symmetric bool) {
	m, n := a.Dims()
	if symmetric {
		s.Row, s.Col = work.Filled(s.Row, m, 1), work.Filled(s.Col, n, 1)
		s.equilibrate(a)
		return
	}
	s.measure(a)
	s.Row, s.Col = work.Sized(s.Row, m), work.Sized(s.Col, n)
	for i, size := range s.largest[:m] {
		s.Row[i] = Reciprocal(math.Float64frombits(size))
	}
	for j := range s.Col {
		c, largest := a.Column(j), uint64(0)
		for k, v := range c.Value[:len(c.Index)] {
			largest = max(largest, magnitude(v*s.Row[c.Index[k]]))
		}
		s.Col[j] = Reciprocal(math.Float64frombits(largest))
	}
}

// MildOf is Bad and the unsymmetric FindMild at once, for a square matrix. It goes through
// the columns once where those do three times, and short columns cost more than their entries.
func (s *Scales) MildOf(a *work.Compressed) (bad bool) {
	n := a.Columns()
	s.Row, s.Col = work.Zeroed(s.Row, n), work.Sized(s.Col, n)
	row, value := s.Row, a.Value[:len(a.Index)]
	for k, i := range a.Index {
		row[i] = math.Float64frombits(max(magnitude(row[i]), magnitude(value[k])))
	}
	rows, cols := noSizes, noSizes
	for i, size := range row {
		rows, row[i] = rows.with(magnitude(size)), Reciprocal(size)
	}
	k := 0
	for j, end := range a.Start[1:] {
		var given, scaled uint64
		for ; k < int(end); k++ {
			given, scaled = max(given, magnitude(value[k])), max(scaled, magnitude(value[k]*row[a.Index[k]]))
		}
		cols, s.Col[j] = cols.with(given), Reciprocal(math.Float64frombits(scaled))
	}
	return isBad(rows.spread(), cols.spread())
}

func (s *Scales) equilibrate(a Matrix) {
	s.ruiz.MaxExponent = maxExponent
	s.ruiz.Equilibrate(ruiz.Matrix{A: func(j int) ([]int32, []float64) {
		c := a.Column(j)
		return c.Index, c.Value
	}}, s.Row, s.Col, ruizPasses)
}

// maxMatchedExponent bounds a matching's scale factors. Along a chain of matched entries
// they can grow geometrically, and then mean nothing.
const maxMatchedExponent = 200

// FromMatching is Find by a perfect matching. It reports whether the scales are usable.
func (s *Scales) FromMatching(m *matching.Matcher) bool {
	s.Row, s.Col = work.Sized(s.Row, len(m.RowOf)), work.Sized(s.Col, len(m.RowOf))
	widest := int64(0)
	for k := range s.Row {
		row, col := m.Exponents(k)
		s.Row[k], s.Col[k] = PowerOfTwo(float64(row)), PowerOfTwo(float64(col))
		widest = max(widest, row, -row, col, -col)
	}
	return widest <= maxMatchedExponent
}

// Reciprocal returns the scale that brings a magnitude near 1, or 1 for zero.
func Reciprocal(size float64) float64 {
	if size == 0 {
		return 1
	}
	const halfOctave = 1<<51 - 1
	e := int((magnitude(size)+halfOctave)>>52) - 1023
	return math.Float64frombits(uint64(1023-min(max(e, -maxExponent), maxExponent)) << 52)
}

// PowerOfTwo returns the scale that is nearest to 2^e.
func PowerOfTwo(e float64) float64 {
	return math.Float64frombits(uint64(min(max(e, -maxExponent), maxExponent)+1023.5) << 52)
}

func powers(dst, exponents []float64) []float64 {
	dst = work.Sized(dst, len(exponents))
	for k, e := range exponents {
		dst[k] = PowerOfTwo(e)
	}
	return dst
}

// octaves returns log₂|v| to within 0.09: the bits of a float are its exponent
// followed by a fraction that is nearly the rest of the logarithm.
func octaves(v float64) float64 {
	return float64(int64(magnitude(v)))*0x1p-52 - 1023
}

// fit minimizes Σ (log₂|aᵢⱼ| + ρᵢ + γⱼ)² over the nonzeros. Its vectors hold the
// rows and then the columns.
type fit struct{ x, count, residual, direction, product []float64 }

// solve returns ρ and γ, by conjugate gradients on the normal equations with
// their diagonal, the counts of nonzeros, as preconditioner.
func (f *fit) solve(a Matrix) []float64 {
	entries := f.start(a)
	previous := math.Inf(1)
	for range maxSteps {
		size := 0.0
		for k, r := range f.residual {
			f.product[k] = r / max(f.count[k], 1)
			size += r * f.product[k]
		}
		if size <= settled*entries {
			break
		}
		kernels.Scale(size/previous, f.direction)
		kernels.Axpy(1, f.product, f.direction)
		f.multiply(a)
		step := size / kernels.Dot(f.direction, f.product)
		kernels.Axpy(step, f.direction, f.x)
		kernels.Axpy(-step, f.product, f.residual)
		previous = size
	}
	return f.x
}

func (f *fit) start(a Matrix) (entries float64) {
	m, n := a.Dims()
	for _, v := range [...]*[]float64{&f.x, &f.count, &f.residual, &f.direction, &f.product} {
		*v = work.Zeroed(*v, m+n)
	}
	for j := range n {
		c, sum, count := a.Column(j), 0.0, 0.0
		for k, i := range c.Index {
			if v := c.Value[k]; v != 0 {
				e := octaves(v)
				f.residual[i] -= e
				f.count[i]++
				sum, count = sum+e, count+1
			}
		}
		f.residual[m+j], f.count[m+j], entries = -sum, count, entries+count
	}
	return entries
}

// multiply sets product to the normal matrix times direction.
func (f *fit) multiply(a Matrix) {
	m, n := a.Dims()
	direction, product := f.direction, f.product
	clear(product[:m])
	for j := range n {
		c, gamma, sum := a.Column(j), direction[m+j], 0.0
		for k, v := range c.Value[:len(c.Index)] {
			if i := c.Index[k]; v != 0 {
				both := direction[i] + gamma
				product[i] += both
				sum += both
			}
		}
		product[m+j] = sum
	}
}
