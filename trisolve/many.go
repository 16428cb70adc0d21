package trisolve

import (
	"context"
	"fmt"

	"gonum.org/v1/gonum/blas/blas64"
	"gonum.org/v1/gonum/mat"

	"github.com/blocklu/blocklu/internal/work"
)

// SolveMany solves T·dst = b, or Tᵀ·dst = b if trans is set, for all columns of b,
// two in each pass through the triangle. An empty dst is given the right shape. dst
// may be b or overlap it. The error is that of SolveTo, or of ctx; the columns
// before the pair that failed are solved.
func (t *Triangle) SolveMany(ctx context.Context, dst *mat.Dense, trans bool, b mat.Matrix) error {
	p := t.alone()
	return p.SolveMany(ctx, dst, trans, b)
}

// SolveMany is Triangle.SolveMany for the matrix A.
func (p *Product) SolveMany(ctx context.Context, dst *mat.Dense, trans bool, b mat.Matrix) error {
	rows, count := b.Dims()
	checkLength(rows, p.n)
	p.checkFactors()
	if rows == 0 || count == 0 {
		return nil
	}
	if dst.IsEmpty() {
		dst.ReuseAs(rows, count)
	}
	if r, c := dst.Dims(); r != rows || c != count {
		panic(mat.ErrShape)
	}
	w := p.workspaces.Take()
	defer p.workspaces.Put(w)
	from, to := w.rowMajor(b, dst), dst.RawMatrix()
	in, out := &p.ends[work.Bit(trans)], &p.ends[work.Bit(!trans)]
	for j := 0; j < count; j += 2 {
		if err := ctx.Err(); err != nil {
			return err
		}
		x, next := dense(&w.pair, p.n, 2), min(j+1, count-1)
		values := x.Values()
		for k := range p.n {
			i, scale := in.at(k)
			row := from.Data[i*from.Stride:]
			values[2*k], values[2*k+1] = scale*row[j], scale*row[next]
		}
		if err := p.solve(x, trans); err != nil {
			return fmt.Errorf("right-hand side %d or %d: %w", j, next, err)
		}
		for k := range p.n {
			i, scale := out.at(k)
			row := to.Data[i*to.Stride:]
			row[j], row[next] = scale*values[2*k], scale*values[2*k+1]
		}
	}
	return nil
}

// rowMajor returns the entries of b where writing columns of dst leaves its other
// columns alone: in b itself if that is safe, and otherwise in a copy.
func (w *workspace) rowMajor(b mat.Matrix, dst *mat.Dense) blas64.General {
	if d, ok := b.(*mat.Dense); ok && (d == dst || !work.Overlap(d.RawMatrix().Data, dst.RawMatrix().Data)) {
		return d.RawMatrix()
	}
	rows, cols := b.Dims()
	w.columns = work.Sized(w.columns, rows*cols)
	for i := range rows {
		mat.Row(w.columns[i*cols:][:cols], i, b)
	}
	return blas64.General{Rows: rows, Cols: cols, Stride: cols, Data: w.columns}
}
