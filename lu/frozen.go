package lu

import (
	"context"
	"fmt"
	"sync"
	"sync/atomic"

	"github.com/blocklu/blocklu/internal/elimination/factor"
	"github.com/blocklu/blocklu/internal/elimination/markowitz"
	"github.com/blocklu/blocklu/internal/fault"
	"github.com/blocklu/blocklu/internal/work"
	"github.com/blocklu/blocklu/sparse"
	"github.com/blocklu/blocklu/trisolve"
)

// frozen is one factorization, P·A·Q = L0·U0, in pivot order. What only some
// operations need is built when one of them first runs.
type frozen struct {
	engine  markowitz.Factorizer
	columns []sparse.Column // of A; valid until the first update
	result  *markowitz.Result
	l, u    int  // nonzeros
	regular bool // U0 is square, and its pivots have finite reciprocals

	// factors.L is always set. The rest of factors, and the orders, are the layout.
	factors    factor.Factors
	rows, cols trisolve.Order
	layingOut  sync.Once
	solves     atomic.Int32 // made without the layout

	assembling sync.Once
	l0, l0T    *sparse.Matrix // for products
}

func (b *frozen) factorize(ctx context.Context, a *matrix, opts Options) error {
	b.columns = a.appendColumns(b.columns[:0])
	engine := opts.engine(ctx, a.rows, a.cols)
	engine.KeepCorner = true
	r, err := eliminate(ctx, &b.engine, a.rows, b.columns, engine)
	if err != nil {
		return err
	}
	b.result, b.layingOut, b.assembling = r, sync.Once{}, sync.Once{}
	b.solves.Store(0)
	b.factors.L.Adopt(trisolve.Unit{Size: a.rows, Entries: r.L, Corner: r.Corner})
	b.regular = r.Rank == a.rows && r.Rank == a.cols
	for _, d := range r.Diagonal {
		b.regular = b.regular && (d >= 0x1p-1022 || d <= -0x1p-1022)
	}
	b.l, b.u = len(r.L), len(r.U)+r.Rank
	for j := range r.Corner.Cols {
		col := r.Corner.Col(j)
		b.u += countNonzeros(col[:j])
		b.l += countNonzeros(col[j+1:])
	}
	return nil
}

// eliminate runs the engine, and turns what can go wrong into errors.
func eliminate(ctx context.Context, engine *markowitz.Factorizer, rows int, cols []sparse.Column, opts markowitz.Options) (*markowitz.Result, error) {
	var r *markowitz.Result
	if ctx.Err() == nil {
		r = engine.Factorize(rows, cols, opts)
	}
	if r == nil {
		return nil, fmt.Errorf("lu: factorization stopped: %w", ctx.Err())
	}
	finite := !r.Overflow && fault.Finite(normInf(r.Diagonal))
	for _, e := range r.U {
		finite = finite && fault.Finite(e.Value)
	}
	for j := range r.Corner.Cols {
		finite = finite && fault.Finite(normInf(r.Corner.Col(j)))
	}
	if !finite {
		return nil, fmt.Errorf("lu: the elimination overflows; scale the matrix or pivot more strictly: %w", sparse.ErrNotFinite)
	}
	return r, nil
}

func countNonzeros(x []float64) (n int) {
	for _, v := range x {
		n += work.Bit(v != 0)
	}
	return n
}

// laidOut returns b, whose factors are regular, ready for vectorized solves.
func (b *frozen) laidOut() *frozen {
	b.layingOut.Do(func() {
		r := b.result
		b.factors.CopyUpper(r)
		b.rows.Reset(r.Rows, r.Rank, nil, nil)
		b.cols.Reset(r.Cols, r.Rank, b.factors.Reciprocal, nil)
	})
	return b
}

// assembled returns L0 or its transpose, with the unit diagonal.
func (b *frozen) assembled(trans bool) *sparse.Matrix {
	b.assembling.Do(func() {
		b.l0 = b.assemble(false)
		b.l0T = b.l0.Transpose()
	})
	if trans {
		return b.l0T
	}
	return b.l0
}

// assemble returns L0, or U0 if upper is set.
func (b *frozen) assemble(upper bool) *sparse.Matrix {
	r := b.result
	m, n, entries := len(r.Rows), len(r.Rows), r.L
	var all []sparse.Triplet
	if upper {
		n, entries = len(r.Cols), r.U
		for k, d := range r.Diagonal {
			all = append(all, sparse.Triplet{Row: k, Col: k, Value: d})
		}
	} else {
		for k := range m {
			all = append(all, sparse.Triplet{Row: k, Col: k, Value: 1})
		}
	}
	for _, e := range entries {
		all = append(all, sparse.Triplet{Row: int(e.Row), Col: int(e.Col), Value: e.Value})
	}
	first := m - r.Corner.Rows
	for j := range r.Corner.Cols {
		for i, v := range r.Corner.Col(j) {
			if v != 0 && i != j && upper == (i < j) {
				all = append(all, sparse.Triplet{Row: first + i, Col: first + j, Value: v})
			}
		}
	}
	t, err := sparse.FromTriplets(m, n, all)
	if err != nil {
		panic(err) // the entries are finite and in range
	}
	return t
}
