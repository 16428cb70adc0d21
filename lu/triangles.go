package lu

import (
	"fmt"

	"github.com/blocklu/blocklu/trisolve"
)

// Triangles are the frozen factors of a square matrix, for a program that builds
// its own updates on them. A solve with A is Rows.Load, a solve with L, a solve
// with U, and Columns.Unload, which also divides by the pivots. A solve with Aᵀ
// takes the same steps backwards.
type Triangles struct {
	// L and U have unit diagonals, and work in pivot order.
	L, U *trisolve.Triangle
	// Rows and Columns carry vectors indexed as those of A into pivot order and back.
	Rows, Columns *trisolve.Order
}

// Triangles returns the factors as package trisolve holds them. They belong to f:
// do not change them, and do not use them once f has changed. After an update it
// first factorizes afresh. The error is ErrSingular unless A is square and of full
// rank. Triangles needs f to itself.
func (f *Factor) Triangles() (Triangles, error) {
	f.checkMade()
	if f.updates > 0 {
		f.refresh()
	}
	if !f.base.regular {
		return Triangles{}, fmt.Errorf("lu: a %d×%d matrix of rank %d has no triangles to solve with: %w", f.a.rows, f.a.cols, f.Rank(), ErrSingular)
	}
	b := f.base.laidOut()
	return Triangles{&b.factors.L, &b.factors.U, &b.rows, &b.cols}, nil
}
