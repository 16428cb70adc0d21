package border

import (
	"fmt"
	"math"

	"github.com/blocklu/blocklu/internal/fault"
	"github.com/blocklu/blocklu/internal/work"
	"github.com/blocklu/blocklu/kernels"
)

// health says whether a base can be solved with.
type health uint8

const (
	untested health = iota
	regular
	singular
)

var errSingularBase = fmt.Errorf("border: the base: %w", ErrSingular)

// declaredHealth asks the base for its rank, if it knows that.
func declaredHealth(base Base) health {
	if ranked, ok := base.(interface{ Rank() int }); ok && ranked.Rank() < base.Size() {
		return singular
	}
	return untested
}

// baseIsSingular tests the base, once, by a solve each way with ordinary data.
// Factors that divide by a zero pivot make the results infinite or NaN.
func (m *Matrix) baseIsSingular() bool {
	m.checkBase()
	if m.health != untested {
		return m.health == singular
	}
	verdict, x := regular, &m.vector
	for _, kind := range [...]step{whole, wholeTrans} {
		x.Resize(m.base.Size())
		for i := range x.Edit() {
			x.Set(i, 1+math.Mod(float64(i)*math.Phi, 1)) // irregular, so that nothing cancels
		}
		if m.base.apply(kind, x); !finite((*work.Vector)(x)) {
			verdict = singular
		}
	}
	(*work.Vector)(x).Wipe()
	m.health = verdict
	return verdict == singular
}

// notFinite returns the error for a NaN or an infinity, which comes from the base
// or else from the caller's data.
func (m *Matrix) notFinite(what string) error {
	if m.baseIsSingular() {
		return errSingularBase
	}
	return fmt.Errorf("border: %s: %w", what, fault.ErrNotFinite)
}

// finite reports whether every entry of x is, at a cost that follows its nonzeros.
func finite(x *work.Vector) bool {
	values := x.Values()
	if x.Form() == work.Dense || x.Count() > x.Len()/scanFrom {
		return kernels.Finite(values)
	}
	sum, last := 0.0, x.Width()-1
	for side := range x.Width() {
		for _, i := range x.AppendNonzeros(x.ListSpace()[:0], side) {
			sum += 0 * values[int(i)<<last+side]
		}
	}
	return sum == 0
}

// scanFrom is the share of nonzeros, one in so many, from which the vector unit
// reads a whole vector sooner than a loop finds its nonzeros.
const scanFrom = 32
