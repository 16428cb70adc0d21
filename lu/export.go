package lu

import (
	"context"

	"github.com/blocklu/blocklu/internal/elimination/markowitz"
	"github.com/blocklu/blocklu/sparse"
)

// Order is a pivot order: the permutations P and Q of P·A·Q = L·U.
type Order struct {
	// Rows and Columns list the indices of A in pivot order. The first Rank of
	// each select a nonsingular submatrix, and the rest depend on those.
	Rows, Columns []int
	Rank          int
}

func orderOf(r *markowitz.Result) Order { return Order{ints(r.Rows), ints(r.Cols), r.Rank} }

// FindOrder returns the pivot order that New would use, without storing factors.
func FindOrder(ctx context.Context, a *sparse.Matrix, opts Options) (Order, error) {
	var view matrix
	view.set(a)
	if err := opts.admits(view.rows, view.cols); err != nil {
		return Order{}, err
	}
	engine := opts.engine(ctx, view.rows, view.cols)
	engine.OrderOnly = true
	r, err := eliminate(ctx, new(markowitz.Factorizer), view.rows, view.appendColumns(nil), engine)
	if err != nil {
		return Order{}, err
	}
	return orderOf(r), nil
}

// Export returns explicit factors of the m×n matrix A, with entry (i, j) of l·u
// equal to A[order.Rows[i], order.Columns[j]]. l is m×m and unit lower
// triangular; u is m×n and upper triangular, with zero rows from the rank on.
//
// Updates leave L a product that is not triangular, so after any, Export first
// factorizes afresh.
func (f *Factor) Export() (l, u *sparse.Matrix, order Order) {
	if f.updates > 0 {
		f.refresh()
	}
	return f.base.assembled(false), f.base.assemble(true), orderOf(f.base.result)
}
