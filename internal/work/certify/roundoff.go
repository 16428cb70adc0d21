package certify

import (
	"math"
	"slices"

	"github.com/blocklu/blocklu/internal/work"
)

// A number is round-off if it is tiny, and stays so in the units that the rest of the
// problem suggests for its row and column. One that is tiny only because of those units
// is data.
const (
	// Only a number below suspect is looked at.
	suspect = 5e-13
	// In balanced units, an entry of A below surelyNoise is round-off. In a matrix
	// that has such entries, so is one below likelyNoise.
	surelyNoise = 1e-13
	likelyNoise = 1e-8
	// vectorNoise is the same limit for a cost or a bound. Those vary more.
	vectorNoise = 1e-10
)

// Range returns the least and the greatest magnitude among 1 and the entries.
func (a *Matrix) Range() (smallest, largest float64) {
	smallest, largest = 1, 1
	for _, v := range a.Value {
		if v = math.Abs(v); v < smallest {
			smallest = v
		} else if v > largest {
			largest = v
		}
	}
	return smallest, largest
}

// IsSuspect reports whether one of the numbers is small enough to be round-off.
func IsSuspect(numbers ...float64) bool {
	for _, v := range numbers {
		if math.Abs(v) < suspect && v != 0 {
			return true
		}
	}
	return false
}

// HasSuspectVectors is IsSuspect for the costs and bounds.
func (p *Problem) HasSuspectVectors() bool {
	return IsSuspect(p.Cost...) || IsSuspect(p.Lower...) || IsSuspect(p.Upper...) || IsSuspect(p.RowLower...) || IsSuspect(p.RowUpper...)
}

// WithoutRoundOff returns p with zeros for its round-off, and the number of those.
func (p *Problem) WithoutRoundOff() (clean Problem, ignored int) {
	units := p.NaturalUnits()
	inVectors := units.CleanVectors(&clean, p)
	clean.A, ignored = units.CleanMatrix(&p.A)
	return clean, ignored + inVectors
}

// CleanMatrix returns a matrix that lacks the round-off entries of a, which is a itself
// if there are none, and their number.
func (u *Units) CleanMatrix(a *Matrix) (clean Matrix, ignored int) {
	isBelow := func(limit float64, j int, k int32) bool {
		return isNoise(a.Value[k], u.row[a.Index[k]]+u.column[j], limit)
	}
	sure := false
	for j := range u.column {
		for k := a.Start[j]; k < a.Start[j+1] && !sure; k++ {
			sure = isBelow(surelyNoise, j, k)
		}
	}
	if !sure {
		return *a, 0
	}
	clean = Matrix{slices.Clone(a.Start), make([]int32, 0, len(a.Index)), make([]float64, 0, len(a.Index))}
	for j := range u.column {
		for k := a.Start[j]; k < a.Start[j+1]; k++ {
			if !isBelow(likelyNoise, j, k) {
				clean.Index, clean.Value = append(clean.Index, a.Index[k]), append(clean.Value, a.Value[k])
			}
		}
		clean.Start[j+1] = int32(len(clean.Index))
	}
	return clean, len(a.Index) - len(clean.Index)
}

// CleanVectors makes dst a copy of p, in the storage that dst has for costs and bounds,
// with zeros for the round-off among those. It returns their number, in which equal
// bounds count once.
func (u *Units) CleanVectors(dst, p *Problem) (ignored int) {
	old := *dst
	*dst = *p
	dst.Cost, dst.Lower, dst.Upper = append(old.Cost[:0], p.Cost...), append(old.Lower[:0], p.Lower...), append(old.Upper[:0], p.Upper...)
	dst.RowLower, dst.RowUpper = append(old.RowLower[:0], p.RowLower...), append(old.RowUpper[:0], p.RowUpper...)
	clean := func(v *float64, unit float64, counts bool) {
		if isNoise(*v, unit, vectorNoise) {
			*v, ignored = 0, ignored+work.Bit(counts)
		}
	}
	for j, unit := range u.column {
		clean(&dst.Cost[j], u.cost+unit, true)
		clean(&dst.Lower[j], u.side-unit, true)
		clean(&dst.Upper[j], u.side-unit, p.Upper[j] != p.Lower[j])
	}
	for i, unit := range u.row {
		clean(&dst.RowLower[i], u.side+unit, true)
		clean(&dst.RowUpper[i], u.side+unit, p.RowUpper[i] != p.RowLower[i])
	}
	return ignored
}

// isNoise reports whether v is suspect, and below limit in a unit with this logarithm.
func isNoise(v, unit, limit float64) bool { return IsSuspect(v) && math.Abs(v) < limit*math.Exp2(unit) }
