package lp

import (
	"strings"
	"testing"

	"github.com/blocklu/blocklu/model"
	"github.com/blocklu/blocklu/solver/lp/internal/presolve"
	"github.com/blocklu/blocklu/sparse"
)

// worn are factors whose columns come out slightly wrong after an update, until they are
// factorized again.
type worn struct {
	factors
	updates, spoiled int
	mended           bool
}

func (w *worn) SolveColumnAnd(dst *sparse.Vector, col sparse.Column, dst2, rhs2 *sparse.Vector) error {
	err := w.factors.SolveColumnAnd(dst, col, dst2, rhs2)
	if w.updates > 0 && !w.mended {
		for _, p := range dst.Pattern() {
			dst.Values()[p] *= 1 + 1e-5
		}
		w.spoiled++
	}
	return err
}

func (w *worn) Replace(p int, col sparse.Column) error {
	w.updates++
	return w.factors.Replace(p, col)
}

func (w *worn) Refactorize() error {
	w.mended = true
	return w.factors.Refactorize()
}

func TestInaccuratePivotIsNotUsed(t *testing.T) {
	p := covering(t, 60, 120)
	s, _ := New(p)
	s.Solve(t.Context(), Options{NoPresolve: true, MaxIterations: 1})
	w := &worn{factors: s.engine.factors}
	s.engine.factors = w
	r, err := s.Solve(t.Context(), Options{})
	if sameAnswer(t, "worn", confirm(t, p, r, err), answer(t, p, Options{})); w.spoiled != 1 {
		t.Errorf("%d wrong columns before a factorization", w.spoiled)
	}
}

func TestDriftedValuesAreComputedAfresh(t *testing.T) {
	s, _ := New(covering(t, 60, 120))
	s.Solve(t.Context(), Options{NoPresolve: true})
	for p, x := range s.engine.xB {
		s.engine.xB[p] = x * (1 - 1e-8)
	}
	if r, _ := s.Solve(t.Context(), Options{}); r.Status != model.Optimal || r.Violations.Row > 1e-13 {
		t.Errorf("%v, with a row off by %g", r.Status, r.Violations.Row)
	}
}

func TestImpliedBoundsSparePhase1(t *testing.T) {
	p := build(t, func(b *model.Builder) {
		x, y := b.Var("", -1, model.AtLeast(0)), b.Var("", -2, model.AtLeast(0))
		b.Row("", model.AtMost(4), x.Times(1), y.Times(3))
		b.Row("", model.AtMost(3), x.Times(2), y.Times(1))
	})
	first := ""
	answer(t, p, Options{Progress: func(p model.Progress) { first += p.Phase + ";" }})
	if !strings.HasPrefix(first, "dual phase 2") {
		t.Errorf("the phases were %q", first)
	}
}

func TestLongWarmRunTurnsToSteepestEdge(t *testing.T) {
	p := covering(t, 250, 600)
	s, _ := solvedOnce(t, p)
	for _, changes := range []int{3, len(p.Cost)} {
		for j := range changes {
			s.SetCost(model.Var(j), 0.01+float64(j%7))
		}
		r, _ := s.Solve(t.Context(), Options{})
		if long := changes > 3; r.Iterations == 0 || r.Iterations > estimatedSteps != long || s.engine.primal.edges.exact != long {
			t.Errorf("%d new costs: %d iterations, exact weights %v", changes, r.Iterations, s.engine.primal.edges.exact)
		}
	}
}

func TestLongStepOutrunsTheShortlist(t *testing.T) {
	s, _ := New(partitioning(t, 0, 50, 5000))
	s.Solve(t.Context(), Options{NoPresolve: true})
	e := &s.engine.dual
	e.startShortlist()
	e.relist()
	e.rho.Reset()
	e.rho.Set(0, 1)
	for _, multiple := range []float64{0.5, 10} {
		e.d[0], e.rows.product[0] = multiple*e.shortlist.reach, 1
		if e.outrunsShortlist(0) != (multiple > 1) {
			t.Errorf("a step of %g times the reach is misjudged", multiple)
		}
	}
}

func TestSubstitutionAvoidsTinyPivots(t *testing.T) {
	for _, pivot := range []float64{0.5, 1e-6} {
		s, _ := New(build(t, func(b *model.Builder) {
			x, y, z := b.Var("", 0, model.Unrestricted()), b.Var("", 1, model.Between(0, 1)), b.Var("", 2, model.Between(0, 1))
			b.Row("", model.Exactly(1), x.Times(pivot), y.Times(1), z.Times(1))
			b.Row("", model.Between(0, 1), x.Times(1), y.Times(1))
		}))
		s.refreshView()
		if reduced := presolve.Reduce(&s.view, presolve.Substitutions, 0, func() bool { return false }) != nil; reduced != (pivot > 0.1) {
			t.Errorf("pivot %g: reduced %v", pivot, reduced)
		}
	}
}
