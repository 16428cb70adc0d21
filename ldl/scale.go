package ldl

import (
	"math"

	"github.com/blocklu/blocklu/internal/work"
	"github.com/blocklu/blocklu/internal/work/ruiz"
)

const (
	// maxMatchedExponent bounds a matching's scale factors. Along a chain of
	// matched entries they can grow geometrically, and then mean nothing.
	maxMatchedExponent = 100
	equilibrationSteps = 3
)

// chooseScale sets coreScale to powers of two, so that scaling rounds nothing.
func (s *analysis) chooseScale() {
	s.coreScale = work.Sized(s.coreScale, s.core.count())
	if !s.matched {
		s.equilibrate()
		return
	}
	for j := range s.coreScale {
		s.coreScale[j] = powerOfTwo(int(s.matcher.Exponent(j)))
	}
}

// scaleByDiagonal reports whether every entry is at most the geometric mean of its two
// diagonal entries, as in a definite matrix. The diagonal is then the best matching, and its
// roots give the scale that both the matching and equilibration would come to.
func (s *analysis) scaleByDiagonal() bool {
	if s.strategy == Matched || s.strategy == QuasiDefinite || len(s.initial) > 0 {
		return false
	}
	s.coreScale = work.Sized(s.coreScale, s.core.count())
	roots := s.coreScale
	for j := range int32(len(roots)) {
		index, value := s.core.column(j)
		largest, k := 0.0, 0
		for ; k < len(index) && index[k] < j; k++ {
			if v := math.Abs(value[k]) / roots[index[k]]; v > largest {
				largest = v
			}
		}
		if k == len(index) || index[k] != j || value[k] == 0 {
			return false
		}
		if roots[j] = math.Sqrt(math.Abs(value[k])); largest > roots[j] {
			return false
		}
	}
	for j, root := range roots {
		s.coreScale[j] = powerOfTwo(-exponent(root))
	}
	return true
}

func (s *analysis) matchingScaleInRange() bool {
	for j := range s.core.count() {
		if e := s.matcher.Exponent(j); max(e, -e) > maxMatchedExponent {
			return false
		}
	}
	return true
}

// equilibrate takes a few steps of Ruiz's iteration (2001) and then normalizes.
func (s *analysis) equilibrate() {
	scale := s.coreScale
	for j := range scale {
		if scale[j] = 1; len(s.initial) > 0 {
			scale[j] = powerOfTwo(exponent(s.initial[s.coreRow[j]]))
		}
	}
	steps := equilibrationSteps
	if s.strategy == QuasiDefinite {
		steps = 1 // the scale matters only for the few pivots that fail on their sign
	}
	s.ruiz.Equilibrate(ruiz.Matrix{H: func(j int) ([]int32, []float64) { return s.core.column(int32(j)) }}, nil, scale, steps)
	s.normalize()
}

// normalize gives each row in turn the largest scale that keeps its entries
// below 2. One pass bounds all entries.
func (s *analysis) normalize() {
	for j := range s.coreScale {
		off, diagonal := s.extremes(int32(j))
		if bound := max(off, math.Sqrt(diagonal)); bound > 0 {
			s.coreScale[j] = powerOfTwo(-exponent(bound))
		}
	}
}

// extremes returns the largest off-diagonal magnitude in column j of the core
// with only its rows scaled, and the unscaled magnitude of its diagonal.
func (s *analysis) extremes(j int32) (off, diagonal float64) {
	index, value := s.core.column(j)
	scale, bits := s.coreScale, uint64(0) // magnitudes compare like their bits, with no branch
	for k, i := range index {
		if v := math.Abs(value[k]); i == j {
			diagonal = v
		} else {
			bits = max(bits, math.Float64bits(v*scale[i]))
		}
	}
	return math.Float64frombits(bits), diagonal
}

// spreadScale sets the scale of each position. Peeled rows need none.
func (s *analysis) spreadScale() {
	s.scale = work.Sized(s.scale, len(s.rowAt))
	for p, row := range s.rowAt {
		s.scale[p] = 1
		if at := s.coreOf[row]; at != none {
			s.scale[p] = s.coreScale[at]
		}
	}
}

// exponent returns ⌊log₂ v⌋ for a positive normal v.
func exponent(v float64) int { return int(math.Float64bits(v)>>52) - 1023 }

// powerOfTwo returns 2^e, clamped to the normal numbers.
func powerOfTwo(e int) float64 {
	return math.Float64frombits(uint64(min(max(e, -1022), 1022)+1023) << 52)
}
