package markowitz

// Rule names a stability test for pivots.
type Rule int

// Rook, Complete and Diagonal reveal the rank, and measure Options.Tolerance
// against the whole matrix. Symmetric and Diagonal need a square one.
const (
	// Partial compares a pivot with the largest entry of its column.
	Partial Rule = iota
	// Rook compares it with the largest entries of its column and its row.
	Rook
	// Complete compares it with the largest entry that remains.
	Complete
	// Symmetric is Partial on the diagonal, for as long as that is possible.
	Symmetric
	// Diagonal is Symmetric that also compares it with the largest diagonal.
	Diagonal
)

// rule chooses pivots under a test other than Partial. The singleton passes
// and the fronts, which both assume Partial, are skipped for it.
type rule interface {
	// start is called once the active matrix is loaded.
	start(a *active)
	// choose returns the next pivot, or none twice if there is none.
	choose(a *active) (row, col int32)
	// changed is called after each elimination, which altered the rows in
	// a.pivotCol and the columns in a.pivotRow.
	changed(a *active)
}

// rules holds the reusable state of every rule.
type rules struct {
	rook      rook
	complete  complete
	symmetric symmetric
}

// pick returns the rule that the options ask for, or nil for Partial.
func (r *rules) pick(opts Options) rule {
	switch opts.Rule {
	case Rook:
		return &r.rook
	case Complete:
		return &r.complete
	case Symmetric, Diagonal:
		r.symmetric.compare = opts.Rule == Diagonal
		return &r.symmetric
	}
	return nil
}
