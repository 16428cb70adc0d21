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
// may be b or overlap it. The error is that of SolveTo, or of ctx; then only
// some columns of dst have been written.
func (t *Triangle) SolveMany(ctx context.Context, dst *mat.Dense, trans bool, b mat.Matrix) error {
	p := t.alone()
	return p.SolveMany(ctx, dst, trans, b)
}

// SolveMany is Triangle.SolveMany for the matrix A.
func (p *Product) SolveMany(ctx context.Context, dst *mat.Dense, trans bool, b mat.Matrix) error {
	rows, count := b.Dims()
	p.checkFactors()
	checkLength(rows, p.n)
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
	in, out := &p.ends[work.Bit(trans)].in, &p.ends[work.Bit(!trans)].out
	for first := 0; first < count; first += 2 * batchPairs {
		c := batch{first: first, count: min(count-first, 2*batchPairs)}
		pairs := w.pairs[:(c.count+1)/2]
		for k := range pairs {
			c.pairs[k] = dense(&pairs[k], p.n, 2).Values()
		}
		c.load(from, in)
		for k := range pairs {
			if err := ctx.Err(); err != nil {
				return err
			}
			if err := p.solve(&pairs[k], trans); err != nil {
				return fmt.Errorf("%w, in column %d or %d", err, first+2*k, min(first+2*k+1, count-1))
			}
		}
		c.unload(to, out)
	}
	return nil
}

// batchPairs is the number of pairs whose entries fill a cache line of a row.
const batchPairs = 4

// batch is some neighbouring columns of a matrix, which travel to and from their
// pairs in one pass over its rows.
type batch struct {
	first, count int
	pairs        [batchPairs][]float64
}

// load fills the pairs. The last of an odd count of columns is both sides of its pair.
func (c *batch) load(b blas64.General, in *pass) {
	for k := range b.Rows {
		i, scale := in.at(k)
		row := b.Data[i*b.Stride+c.first:][:c.count]
		for j := 0; j < len(row); j += 2 {
			*both(c.pairs[j/2], k) = [2]float64{scale * row[j], scale * row[min(j+1, len(row)-1)]}
		}
	}
}

func (c *batch) unload(dst blas64.General, out *pass) {
	for i := range dst.Rows {
		k, scale := out.at(i)
		row := dst.Data[i*dst.Stride+c.first:][:c.count]
		for j := 0; j < len(row); j += 2 {
			pair := both(c.pairs[j/2], k)
			row[j], row[min(j+1, len(row)-1)] = scale*pair[0], scale*pair[1]
		}
	}
}

// both returns entry k of both sides of a pair.
func both(pair []float64, k int) *[2]float64 { return (*[2]float64)(pair[2*k : 2*k+2]) }

// rowMajor returns the entries of b where writing columns of dst leaves its other
// columns alone: in b itself if that is safe, and otherwise in a copy.
func (w *workspace) rowMajor(b mat.Matrix, dst *mat.Dense) blas64.General {
	if d, ok := b.(*mat.Dense); ok && (d == dst || !work.Overlap(d.RawMatrix().Data, dst.RawMatrix().Data)) {
		return d.RawMatrix()
	}
	rows, cols := b.Dims()
	w.spare = work.Sized(w.spare, rows*cols)
	for i := range rows {
		mat.Row(w.spare[i*cols:][:cols], i, b)
	}
	return blas64.General{Rows: rows, Cols: cols, Stride: cols, Data: w.spare}
}
