package trisolve

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/blocklu/blocklu/internal/fault"
	"github.com/blocklu/blocklu/internal/work"
	"github.com/blocklu/blocklu/kernels"
	"github.com/blocklu/blocklu/sparse"
)

// Transform permutes and scales a matrix A into a matrix B:
//
//	B[k, l] = RowScale[Rows[k]] · A[Rows[k], Columns[l]] · ColumnScale[Columns[l]].
//
// A nil field stands for the identity.
type Transform struct {
	Rows, Columns         []int
	RowScale, ColumnScale []float64
}

// Product is a matrix A that a Transform turns into a product of triangles, such
// as the complete or incomplete factors P·R·A·C·Q = L·U. A solve copies its vector
// once on the way in and once on the way out, and permutes and scales it as it
// does. Many goroutines may solve at once.
type Product struct {
	factors    []*Triangle
	n          int
	ends       [2]end // of the rows, and of the columns
	workspaces *work.FreeList[workspace]
}

// end is a permutation and a scaling, by index in the triangles. Either may be nil.
type end struct {
	index []int32
	scale []float64
}

type workspace struct {
	single, pair work.Vector
	columns      []float64
}

// NewProduct returns the matrix whose transform is the product of the factors,
// which must be of one size. It copies the transform and refers to the triangles,
// so it follows changes of their values. The error is ErrOptions if a field of
// the transform is no permutation, or holds a scale that is zero or not finite.
func NewProduct(t Transform, factors ...*Triangle) (*Product, error) {
	if len(factors) == 0 {
		panic("trisolve: a product needs a factor")
	}
	p := &Product{factors: slices.Clone(factors), n: factors[0].n, workspaces: new(work.FreeList[workspace])}
	p.checkFactors()
	if err := cmp.Or(p.ends[0].set(p.n, "row", t.Rows, t.RowScale), p.ends[1].set(p.n, "column", t.Columns, t.ColumnScale)); err != nil {
		return nil, err
	}
	return p, nil
}

func (e *end) set(n int, what string, order []int, scale []float64) error {
	if order != nil && len(order) != n || scale != nil && len(scale) != n {
		return fault.Option("trisolve", "%d %s indices and %d scales for order %d", len(order), what, len(scale), n)
	}
	if order == nil && scale == nil {
		return nil
	}
	e.index = make([]int32, n)
	seen := make([]bool, n)
	for k := range n {
		i := k
		if order != nil {
			i = order[k]
		}
		if uint(i) >= uint(n) || seen[i] {
			return fault.Option("trisolve", "%s %d is out of range or repeated", what, i)
		}
		if seen[i], e.index[k] = true, int32(i); scale == nil {
			continue
		}
		if scale[i] == 0 || !fault.Finite(scale[i]) {
			return fault.Option("trisolve", "%s %d has the scale %g", what, i, scale[i])
		}
		e.scale = append(e.scale, scale[i])
	}
	return nil
}

func (p *Product) checkFactors() {
	for _, t := range p.factors {
		if t.n != p.n {
			panic(fmt.Sprintf("trisolve: factor of order %d in a product of order %d", t.n, p.n))
		}
	}
}

// Size returns the number of rows.
func (p *Product) Size() int { return p.n }

// SolveTo solves T·dst = b, or Tᵀ·dst = b if trans is set. The slices may be the
// same. If b is not finite or the result overflows, the error is
// sparse.ErrNotFinite and dst is unchanged. It does not allocate once warm.
func (t *Triangle) SolveTo(dst []float64, trans bool, b []float64) error {
	p := t.alone()
	return p.SolveTo(dst, trans, b)
}

// SolveTo solves A·dst = b, or Aᵀ·dst = b if trans is set, as Triangle.SolveTo does.
func (p *Product) SolveTo(dst []float64, trans bool, b []float64) error {
	checkLength(len(dst), p.n)
	checkLength(len(b), p.n)
	p.checkFactors()
	w := p.workspaces.Take()
	defer p.workspaces.Put(w)
	x := dense(&w.single, p.n, 1)
	p.ends[work.Bit(trans)].gather(x.Values(), b)
	if err := p.solve(x, trans); err != nil {
		return err
	}
	p.ends[work.Bit(!trans)].scatter(dst, x.Values())
	return nil
}

// dense returns x with n entries of unspecified values, and no record of them.
func dense(x *work.Vector, n, width int) *work.Vector {
	if x.Buffer() == nil || x.Len() != n {
		x.SetWidth(width)
		x.Resize(n)
	}
	x.Forget()
	return x
}

// solve solves with every factor in turn.
func (p *Product) solve(x *work.Vector, trans bool) error {
	for k, end, step := work.Direction(len(p.factors), trans); k != end; k += step {
		p.factors[k].SolveLeading((*sparse.Vector)(x), trans)
	}
	if !kernels.Finite(x.Values()) {
		x.Wipe()
		return errNotFinite
	}
	return nil
}

var errNotFinite = fmt.Errorf("trisolve: the right-hand side or the solution: %w", fault.ErrNotFinite)

func (e *end) gather(x, b []float64) {
	switch x = x[:len(b)]; {
	case e.index == nil:
		copy(x, b)
	case e.scale == nil:
		for k, i := range e.index[:len(x)] {
			x[k] = b[i]
		}
	default:
		scale := e.scale[:len(x)]
		for k, i := range e.index[:len(x)] {
			x[k] = b[i] * scale[k]
		}
	}
}

func (e *end) scatter(dst, x []float64) {
	switch {
	case e.index == nil:
		copy(dst, x)
	case e.scale == nil:
		for k, i := range e.index[:len(x)] {
			dst[i] = x[k]
		}
	default:
		scale := e.scale[:len(x)]
		for k, i := range e.index[:len(x)] {
			dst[i] = x[k] * scale[k]
		}
	}
}

// at returns the caller's index and the scale of index k of the triangles.
func (e *end) at(k int) (i int, scale float64) {
	switch {
	case e.index == nil:
		return k, 1
	case e.scale == nil:
		return int(e.index[k]), 1
	}
	return int(e.index[k]), e.scale[k]
}

// alone returns the product of t alone.
func (t *Triangle) alone() Product {
	return Product{factors: t.self[:min(t.n, 1)], n: t.n, workspaces: &t.workspaces}
}
