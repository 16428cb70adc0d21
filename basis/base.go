package basis

import (
	"fmt"

	"github.com/blocklu/blocklu/border"
	"github.com/blocklu/blocklu/internal/elimination/factor"
	"github.com/blocklu/blocklu/internal/elimination/markowitz"
	"github.com/blocklu/blocklu/internal/work"
	"github.com/blocklu/blocklu/sparse"
	"github.com/blocklu/blocklu/trisolve"
)

// base is B0, the matrix of the last factorization, as a border.SplitBase over
// places. Beyond the rows of B it is the identity.
type base struct {
	places  int
	factors factor.Factors
	box     blackBox
	boxed   bool // the factors are the caller's
}

func (s *base) Size() int { return s.places }

// OwnerChecksResults tells package border to leave results that are not finite to b.
func (*base) OwnerChecksResults() {}

func (s *base) Solve(x *sparse.Vector) {
	if s.boxed {
		s.box.apply(x, s.box.base.Solve)
		return
	}
	s.SolveL(x)
	s.SolveU(x)
}

func (s *base) SolveTrans(x *sparse.Vector) {
	if s.boxed {
		s.box.apply(x, s.box.base.SolveTrans)
		return
	}
	s.SolveUTrans(x)
	s.SolveLTrans(x)
}

func (s *base) SolveL(x *sparse.Vector) { s.half(x, &s.factors.L, false, border.SplitBase.SolveL) }
func (s *base) SolveU(x *sparse.Vector) { s.half(x, &s.factors.U, false, border.SplitBase.SolveU) }
func (s *base) SolveLTrans(x *sparse.Vector) {
	s.half(x, &s.factors.L, true, border.SplitBase.SolveLTrans)
}
func (s *base) SolveUTrans(x *sparse.Vector) {
	s.half(x, &s.factors.U, true, border.SplitBase.SolveUTrans)
}

func (s *base) half(x *sparse.Vector, t *trisolve.Triangle, trans bool, boxed func(border.SplitBase, *sparse.Vector)) {
	if s.boxed {
		s.box.apply(x, func(v *sparse.Vector) { boxed(s.box.split, v) })
		return
	}
	t.SolveLeading(x, trans)
}

// splits reports whether the solves with L and U are available.
func (s *base) splits() bool { return !s.boxed || s.box.split != nil }

func (s *base) describe(stats *Stats) {
	if !s.boxed {
		stats.FactorNonzeros = s.factors.Nonzeros()
	}
}

// blackBox is a caller's factorization.
type blackBox struct {
	base     border.Base
	split    border.SplitBase // nil if base is not one
	identity []int32
	vector   sparse.Vector
	list     []int32
}

func (k *blackBox) factorize(cols *markowitz.Columns, factorize func(*sparse.Matrix) (border.Base, error), t *trial) error {
	m := len(cols.Spans)
	list := make([]sparse.Column, m)
	for p := range list {
		list[p] = cols.At(p)
	}
	a, err := sparse.FromColumnList(m, list)
	if err != nil {
		return err
	}
	base, err := factorize(a)
	if err != nil {
		return err
	}
	if base.Size() != m {
		panic(fmt.Sprintf("basis: black box has size %d, want %d", base.Size(), m))
	}
	if err := checkRank(base); err != nil {
		return err
	}
	if !t.solves(base, cols) {
		return fmt.Errorf("%w: the factors from Options.Factorize do not solve with it", ErrSingular)
	}
	k.base, k.identity = base, work.Ascending(k.identity, m)
	k.split, _ = base.(border.SplitBase)
	k.vector.Resize(m)
	return nil
}

// checkRank refuses factors that know their matrix to be singular, as those of lu do.
func checkRank(base border.Base) error {
	if f, ok := base.(interface {
		DependentColumns() []int
		DependentRows() []int
	}); ok && len(f.DependentColumns()) > 0 {
		return &SingularError{f.DependentColumns(), f.DependentRows()}
	}
	return nil
}

// apply runs a solve on each side of x, through a vector such as callers expect.
func (k *blackBox) apply(x *sparse.Vector, solve func(*sparse.Vector)) {
	v := (*work.Vector)(x)
	values, width := v.Values(), v.Width()
	for side := range width {
		k.vector.Reset()
		k.list = v.AppendNonzeros(k.list[:0], side)
		for _, i := range k.list {
			if at := int(i)*width + side; int(i) < k.vector.Len() {
				k.vector.Set(int(i), values[at])
				values[at] = 0
			}
		}
		solve(&k.vector)
		for _, i := range k.vector.Pattern() {
			values[int(i)*width+side] = k.vector.AtVec(int(i))
			v.Touch(int(i))
		}
	}
}
