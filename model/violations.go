package model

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
