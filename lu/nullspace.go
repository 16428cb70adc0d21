package lu

import (
	"context"

	"github.com/blocklu/blocklu/sparse"
)

// NullSpace is a matrix Z whose columns span the null space of A, so A·Z = 0.
// With Aᵀ = L·U, it is the columns of L⁻ᵀ at the zero rows of U. Z is never
// formed, and is well conditioned as long as L is, however ill-conditioned A may
// be. It is safe for concurrent use.
type NullSpace struct{ f *Factor }

// NewNullSpace factorizes Aᵀ by rook pivoting with multipliers below 2. A may
// have any shape and rank. Of the options, Pivoting and Method are ignored, and Threshold
// has the default 1/1.9.
func NewNullSpace(ctx context.Context, a *sparse.Matrix, opts Options) (*NullSpace, error) {
	opts.Pivoting, opts.Method = Rook, Markowitz
	if opts.Threshold == 0 {
		opts.Threshold = 1 / 1.9
	}
	f, err := New(ctx, a.Transpose(), opts)
	if err == nil && len(f.base.rowScale) > 0 {
		f, _, err = f.independent(ctx, Rook)
	}
	if err != nil {
		return nil, err
	}
	return &NullSpace{f}, nil
}

// Dims returns the shape of Z: the number of columns of A, and that less its rank.
func (z *NullSpace) Dims() (rows, cols int) { return z.f.a.rows, z.f.a.rows - z.f.Rank() }

// Mul overwrites v with Z·v, changing its length.
func (z *NullSpace) Mul(v *sparse.Vector) {
	rows, cols := z.Dims()
	checkLength(v.Len(), cols)
	shift(v, rows)
	z.f.SolveLTrans(v)
}

// MulTrans overwrites t with Zᵀ·t, changing its length.
func (z *NullSpace) MulTrans(t *sparse.Vector) {
	_, cols := z.Dims()
	z.f.SolveL(t)
	shift(t, cols)
}

// shift gives x the length n by adding zeros, or dropping entries, at its start.
func shift(x *sparse.Vector, n int) {
	old := (*sparse.Vector)(raw(x).Spare(x.Len()))
	old.CopyFrom(x)
	x.Resize(n)
	for _, i := range old.Pattern() {
		if to := int(i) + n - old.Len(); to >= 0 {
			x.Set(to, old.AtVec(int(i)))
		}
	}
}
