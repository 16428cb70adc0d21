package sparse

import (
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/blocklu/blocklu/internal/work"
)

// DoColNonZero calls fn for each nonzero of column j, as gonum's ColNonZeroDoer.
func (a *Matrix) DoColNonZero(j int, fn func(i, j int, v float64)) {
	if uint(j) >= uint(a.cols) {
		panic(mat.ErrColAccess)
	}
	c := a.Column(j)
	for k, i := range c.Index {
		if c.Value[k] != 0 {
			fn(int(i), j, c.Value[k])
		}
	}
}

// DoRowNonZero calls fn for each nonzero of row i, as gonum's RowNonZeroDoer.
func (a *Matrix) DoRowNonZero(i int, fn func(i, j int, v float64)) {
	r := a.Row(i)
	for k, j := range r.Index {
		if r.Value[k] != 0 {
			fn(i, int(j), r.Value[k])
		}
	}
}

// Solver is anything that solves A·dst = b, or Aᵀ·dst = b if trans is set: the
// factors of packages lu, ldl, basis and trisolve.
type Solver interface {
	SolveTo(dst []float64, trans bool, b []float64) error
}

// Operator is a matrix in the shape that gonum's iterative solvers take, the
// MulVecToer of gonum.org/v1/exp/linsolve.
type Operator struct{ A *Matrix }

// MulVecTo computes dst = A·x, or Aᵀ·x if trans is set. An empty dst is given the
// right length.
func (o Operator) MulVecTo(dst *mat.VecDense, trans bool, x mat.Vector) {
	if o.A == nil {
		panic("sparse: the Operator has no matrix")
	}
	rows, _ := o.A.dims(trans)
	to, from := contiguous(dst, rows, x)
	if work.Overlap(to, from) {
		from = slices.Clone(from)
	}
	o.A.MulVecTo(to, trans, from)
	store(dst, to)
}

// Preconditioner returns the solves of s, whose matrix must be square, in the shape
// that gonum's iterative solvers take: the PreconSolve of their settings.
func Preconditioner(s Solver) func(dst *mat.VecDense, trans bool, b mat.Vector) error {
	return func(dst *mat.VecDense, trans bool, b mat.Vector) error {
		to, from := contiguous(dst, b.Len(), b)
		if err := s.SolveTo(to, trans, from); err != nil {
			return err
		}
		store(dst, to)
		return nil
	}
}

// contiguous returns slices for a result of length n and for its argument. They
// are the vectors' own storage where that has no gaps.
func contiguous(dst *mat.VecDense, n int, x mat.Vector) (to, from []float64) {
	if dst.IsEmpty() && n > 0 {
		dst.ReuseAsVec(n)
	}
	if raw := dst.RawVector(); raw.Inc == 1 {
		to = raw.Data[:raw.N]
	} else {
		to = make([]float64, raw.N)
	}
	if v, ok := x.(*mat.VecDense); ok && v.RawVector().Inc == 1 {
		return to, v.RawVector().Data[:v.Len()]
	}
	from = make([]float64, x.Len())
	for i := range from {
		from[i] = x.AtVec(i)
	}
	return to, from
}

// store completes the result that contiguous gave.
func store(dst *mat.VecDense, to []float64) {
	if dst.RawVector().Inc != 1 {
		for i, v := range to {
			dst.SetVec(i, v)
		}
	}
}
