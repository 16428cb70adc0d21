package markowitz

// Rule names a stability test for pivots.
type Rule int

// Partial compares a pivot with the largest entry of its column.
const Partial Rule = 0

// rule chooses pivots under a test other than Partial. The singleton passes
// and the dense finish, which both assume Partial, are skipped for it.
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
type rules struct{}

// pick returns the rule that the options ask for, or nil for Partial.
func (*rules) pick(Options) rule { return nil }
