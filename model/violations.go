package model

import "math"

// Violations are the largest absolute violations of the KKT conditions, in the
// problem's own units. Residuals has their relative forms.
type Violations struct {
	// Column is the most by which a column is outside its bounds, and Row the
	// most by which a row's activity is.
	Column, Row float64
	// Dual is the largest reduced cost or row multiplier that no active bound
	// excuses. Each counts in full, or as the distance from the bound that its
	// sign calls for, whichever is less.
	Dual float64
}

// violations returns the violations and the duality gap of an evaluated point.
// size holds the magnitude of the terms of each reduced cost.
func (p *Problem) violations(r *Result, size []float64) (v Violations, gap float64) {
	sign := p.Sense.Sign()
	add := func(multiplier, value, lower, upper float64) (outside float64) {
		distance := slack(sign*multiplier, value, lower, upper)
		v.Dual = max(v.Dual, min(math.Abs(multiplier), distance))
		if !math.IsInf(distance, 0) {
			gap += math.Abs(multiplier) * distance
		}
		return max(lower-value, value-upper)
	}
	for j, z := range r.ReducedCost {
		if math.Abs(z) <= noise*size[j] {
			z = 0
		}
		lower, upper := p.Bounds(j)
		v.Column = max(v.Column, add(z, r.X[j], lower, upper))
	}
	for i, y := range r.Dual {
		lower, upper := p.RowBounds(i)
		v.Row = max(v.Row, add(y, r.Activity[i], lower, upper))
	}
	return v, math.Abs(gap)
}
