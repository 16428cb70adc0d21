package trisolve

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/blocklu/blocklu/asm"
	"github.com/blocklu/blocklu/internal/cpu"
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

// end is a permutation and a scaling, as a pass in each direction.
type end struct {
	in, out pass
	largest float64 // of the magnitudes of the scales
}

// pass copies a vector: entry k of its result is scale[k] times entry index[k] of
// its source. Reading out of order is cheaper than writing so. The zero value is a
// plain copy.
type pass struct {
	index []int32
	scale []float64
}

type workspace struct {
	single work.Vector
	pairs  [batchPairs]work.Vector
	spare  []float64
}

// NewProduct returns the matrix whose transform is the product of the factors,
// which must be of one size. It copies the transform and refers to the triangles,
// so it follows changes of their values. The error is ErrOptions if a field of
// the transform is no permutation, or holds a scale that is zero or not finite.
func NewProduct(t Transform, factors ...*Triangle) (*Product, error) {
	if len(factors) == 0 || slices.Contains(factors, nil) {
		panic("trisolve: a product needs one or more factors, and none may be nil")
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
	e.in = pass{make([]int32, n), make([]float64, n)}
	e.out = pass{make([]int32, n), make([]float64, n)}
	for k := range n {
		i, factor := k, 1.0
		if order != nil {
			i = order[k]
		}
		if uint(i) >= uint(n) || e.out.scale[i] != 0 {
			return fault.Option("trisolve", "%s %d is out of range or repeated", what, i)
		}
		if scale != nil {
			factor = scale[i]
		}
		if factor == 0 || !fault.Finite(factor) {
			return fault.Option("trisolve", "%s %d has the scale %g", what, i, factor)
		}
		e.in.index[k], e.in.scale[k], e.out.index[i], e.out.scale[i] = int32(i), factor, int32(k), factor
		e.largest = work.Larger(e.largest, factor)
	}
	return nil
}

func (p *Product) checkFactors() {
	if p.workspaces == nil {
		panic("trisolve: the Product has no factors: make it with NewProduct")
	}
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
	p.checkFactors()
	checkLength(len(dst), p.n)
	checkLength(len(b), p.n)
	w := p.workspaces.Take()
	defer p.workspaces.Put(w)
	x := dense(&w.single, p.n, 1)
	p.ends[work.Bit(trans)].in.apply(x.Values(), b)
	if err := p.solve(x, trans); err != nil {
		return err
	}
	p.ends[work.Bit(!trans)].out.apply(dst, x.Values())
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
	if !p.ends[work.Bit(!trans)].fits(x) {
		x.Wipe()
		return errNotFinite
	}
	return nil
}

var errNotFinite = fmt.Errorf("trisolve: the right-hand side or the solution: %w", fault.ErrNotFinite)

// fits reports whether x is finite, and will be so once it is scaled on its way out.
func (e *end) fits(x *work.Vector) bool {
	values := x.Values()
	if norm := math.Sqrt(kernels.Dot(values, values)); fault.Finite(2 * norm * max(e.largest, 1)) {
		return true
	}
	for k, v := range values {
		if _, scale := e.in.at(k / x.Width()); !fault.Finite(v * scale) {
			return false
		}
	}
	return true
}

func (p *pass) apply(dst, source []float64) {
	if p.index == nil {
		copy(dst, source)
		return
	}
	done := 0
	for whole := len(dst) &^ 3; cpu.Vectorized() && done < whole; {
		n := min(whole-done, work.CallEntries)
		asm.GatherScaledAVX2(&dst[done], &p.index[done], n, &source[0], &p.scale[done])
		done += n
	}
	for k := done; k < len(dst); k++ {
		dst[k] = source[p.index[k]] * p.scale[k]
	}
}

// at returns the index and the scale for entry k of the result.
func (p *pass) at(k int) (i int, scale float64) {
	if p.index == nil {
		return k, 1
	}
	return int(p.index[k]), p.scale[k]
}

// multiplyEach multiplies entry i of a vector of the given width by factors[i].
func multiplyEach(values []float64, width int, factors []float64) {
	values, done := values[:width*len(factors)], 0
	for even := len(factors) &^ 1; cpu.Vectorized() && done < even; {
		n := min(even-done, work.CallEntries)
		if width == 1 {
			asm.MultiplyEachAVX2(&values[done], n, &factors[done])
		} else {
			asm.MultiplyPairsAVX2(&values[2*done], n, &factors[done])
		}
		done += n
	}
	for k := width * done; k < len(values); k++ {
		values[k] *= factors[k>>(width-1)]
	}
}

// alone returns the product of t alone.
func (t *Triangle) alone() Product {
	return Product{factors: t.self[:min(t.n, 1)], n: t.n, workspaces: &t.workspaces}
}
