package lu

import (
	"context"
	"math"

	"github.com/blocklu/blocklu/internal/elimination/determinant"
	"github.com/blocklu/blocklu/sparse"
)

// Order is a pivot order: the permutations P and Q of P·A·Q = L·U.
type Order struct {
	// Rows and Columns list the indices of A in pivot order. The first Rank of
	// each select a nonsingular submatrix, and the rest depend on those.
	Rows, Columns []int
	Rank          int
}

func (b *frozen) order() Order {
	rows, cols, _ := b.pivots()
	return Order{ints(rows), ints(cols), b.rank}
}

// FindOrder returns the pivot order that New would use. With the method Markowitz it
// stores no factors on the way.
func FindOrder(ctx context.Context, a *sparse.Matrix, opts Options) (Order, error) {
	var view matrix
	view.set(a)
	if err := opts.admits(view.rows, view.cols); err != nil {
		return Order{}, err
	}
	if opts.plans(view.rows, view.cols) {
		var b frozen
		if err := b.factorize(ctx, &view, opts); err != nil {
			return Order{}, err
		}
		return b.order(), nil
	}
	r, err := new(search).run(ctx, &view, opts, true)
	if err != nil {
		return Order{}, err
	}
	return Order{ints(r.Rows), ints(r.Cols), r.Rank}, nil
}

// Export returns explicit factors of the m×n matrix A, with entry (i, j) of l·u
// equal to A[order.Rows[i], order.Columns[j]]. l is m×m and unit lower
// triangular; u is m×n and upper triangular, with zero rows from the rank on.
//
// Updates leave L a product that is not triangular, so after any, Export first
// factorizes afresh.
func (f *Factor) Export() (l, u *sparse.Matrix, order Order) {
	f.checkMade()
	if f.updates > 0 {
		f.refresh()
	}
	return f.base.assemble(false, true), f.base.assemble(true, true), f.base.order()
}

// assemble returns L0, or U0 if upper is set. With unscale set they are the factors of
// A itself, whose entries beyond the range of a float64 become its largest.
func (b *frozen) assemble(upper, unscale bool) *sparse.Matrix {
	r := b.explicit()
	m, n, entries, count := len(r.Rows), len(r.Rows), r.L, b.l+len(r.Rows)
	if upper {
		n, entries, count = len(r.Cols), r.U, b.u
	}
	all := make([]sparse.Triplet, 0, count)
	add := func(i, j int, v float64) {
		if unscale && len(b.rowScale) > 0 {
			if upper {
				v /= b.rowScale[r.Rows[i]] * b.colScale[r.Cols[j]]
			} else {
				v *= b.rowScale[r.Rows[j]] / b.rowScale[r.Rows[i]]
			}
		}
		all = append(all, sparse.Triplet{Row: i, Col: j, Value: min(max(v, -math.MaxFloat64), math.MaxFloat64)})
	}
	for k := range m {
		if !upper {
			add(k, k, 1)
		} else if k < r.Rank {
			add(k, k, r.Diagonal[k])
		}
	}
	for _, e := range entries {
		add(int(e.Row), int(e.Col), e.Value)
	}
	first := m - r.Corner.Rows
	for j := range r.Corner.Cols {
		for i, v := range r.Corner.Col(j) {
			if v != 0 && i != j && upper == (i < j) {
				add(first+i, first+j, v)
			}
		}
	}
	t, err := sparse.FromTriplets(m, n, all)
	if err != nil {
		panic(err) // the entries are finite and in range
	}
	return t
}

// LogDet returns the logarithm of the magnitude of the determinant of A, and its sign:
// 1 or −1, or 0 with a logarithm of −Inf if the rank is not full. It panics unless A is
// square. After updates it first factorizes afresh, as Export does.
func (f *Factor) LogDet() (log, sign float64) {
	n := f.Size()
	if f.updates > 0 {
		f.refresh()
	}
	if f.Rank() < n {
		return math.Inf(-1), 0
	}
	rows, cols, diagonal := f.base.pivots()
	var det determinant.Product
	for _, d := range diagonal {
		det.Mul(d)
	}
	for k, s := range f.base.rowScale {
		det.Div(s)
		det.Div(f.base.colScale[k])
	}
	det.Permute(rows)
	det.Permute(cols)
	return det.Log()
}
