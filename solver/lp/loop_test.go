package lp

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/blocklu/blocklu/internal/work"
	"github.com/blocklu/blocklu/model"
	"github.com/blocklu/blocklu/sparse"
)

// branch moves a bound of a random column to half way, or puts both back.
func branch(s *Solver, p *model.Problem, rng *rand.Rand) {
	j := rng.IntN(len(p.Cost))
	middle := (p.Lower[j] + p.Upper[j]) / 2
	s.SetBounds(model.Var(j), [...]model.Range{
		model.Between(p.Lower[j], middle), model.Exactly(middle), model.Between(p.Lower[j], p.Upper[j]), model.Between(p.Lower[j], p.Upper[j]),
	}[rng.IntN(4)])
}

func TestSolvingAgainAllocatesNothing(t *testing.T) {
	for _, m := range []int{15, 120} {
		p := mixed(t, 1, m, 2*m)
		s, r := solvedOnce(t, p)
		rng, seen, cutoff := rand.New(rand.NewPCG(1, 2)), map[model.Status]int{}, r.Objective-1
		var saved Snapshot
		nodes := func() {
			for k := range 50 {
				opts := Options{}
				if branch(s, p, rng); k%3 == 0 {
					opts.Cutoff = &cutoff
				}
				s.SolveInto(t.Context(), r, opts)
				if seen[r.Status]++; k%10 == 0 {
					s.SaveBasis(&saved)
				} else if k%10 == 5 {
					s.RestoreBasis(&saved)
				}
			}
		}
		for range 40 {
			nodes()
		}
		if allocs := testing.AllocsPerRun(10, nodes); allocs > 0 || seen[model.NumericalFailure] > 0 {
			t.Errorf("%d rows: %v allocations in 50 solves, with the statuses %v", m, allocs, seen)
		}
	}
}

func TestCutoff(t *testing.T) {
	for seed := range 4 {
		p := mixed(t, seed, 20+seed*15, 150)
		p.Offset = 50
		s, root := solvedOnce(t, p)
		rng, sign, cut, saved := rand.New(rand.NewPCG(3, 4)), p.Sense.Sign(), 0, 0
		for range 40 {
			for range 15 {
				branch(s, p, rng)
			}
			q := s.Problem()
			want := answer(t, q, Options{Start: &root.Basis})
			cutoff := root.Objective + (want.Objective-root.Objective)*(0.2+rng.Float64())
			r, err := s.Solve(t.Context(), Options{Start: &root.Basis, Cutoff: &cutoff})
			if confirm(t, q, r, err); r.Status != model.CutOff {
				sameAnswer(t, "no cutoff", r, want)
				continue
			}
			if sign*(r.Bound-cutoff) <= 0 || want.Status == model.Optimal && sign*(r.Bound-want.Objective) > 1e-9 {
				t.Fatalf("bound %g for the cutoff %g and the optimum %g", r.Bound, cutoff, want.Objective)
			}
			if r.Bound += sign * 1e-3; q.Check(r, 1e-7) == nil {
				t.Fatal("a false bound passes")
			}
			cut, saved = cut+1, saved+want.Iterations-r.Iterations
		}
		if cut < 15 || saved < cut {
			t.Errorf("seed %d: %d solves cut off, saving %d iterations", seed, cut, saved)
		}
	}
}

func TestRestoredBasisNeedsNoIterations(t *testing.T) {
	for _, m := range []int{15, 80} {
		p := covering(t, m, 3*m)
		s, root := solvedOnce(t, p)
		var saved Snapshot
		if err := s.SaveBasis(&saved); err != nil {
			t.Fatal(err)
		}
		for changes := 1; changes < 12; changes++ {
			r := root
			for range changes {
				s.SetBounds(model.Var(slices.Index(r.Basis.Columns, model.Basic)), model.Exactly(0))
				r, _ = s.Solve(t.Context(), Options{})
			}
			for j := range p.Cost {
				s.SetBounds(model.Var(j), model.Between(0, p.Upper[j]))
			}
			s.AddRow("", model.AtMost(10), model.Var(0).Times(1))
			s.AddColumn("", 100, model.AtLeast(0), sparse.Column{Index: []int32{0}, Value: []float64{1}})
			if err := s.RestoreBasis(&saved); err != nil {
				t.Fatal(err)
			}
			r, err := s.Solve(t.Context(), Options{})
			if sameAnswer(t, "restored", confirm(t, s.Problem(), r, err), root); r.Iterations > 0 {
				t.Fatalf("%d iterations after %d changes", r.Iterations, changes)
			}
		}
	}
}

// weightError returns the largest relative error of the dual steepest-edge weights.
func weightError(e *engine) (worst float64) {
	for p, w := range e.weight {
		e.factors.SolveRow(e.rho, p)
		exact := squaredNorm(e.rho)
		worst = max(worst, max(w/exact, exact/w)-1)
	}
	return worst
}

func TestSteepestEdgeWeightsStayExact(t *testing.T) {
	for _, m := range []int{30, 400} { // dense steps, and sparse ones
		s, _ := New(covering(t, m, 3*m))
		if r, _ := s.Solve(t.Context(), Options{NoPresolve: true, MaxIterations: m / 2}); r.Status != model.Limit {
			t.Fatal(r.Status)
		}
		if worst := weightError(&s.engine); worst > 1e-8 {
			t.Errorf("%d rows: a weight is off by %g", m, worst)
		}
	}
}

func TestEditsKeepFactorsAndWeights(t *testing.T) {
	for _, m := range []int{30, 120} {
		s, _ := New(covering(t, m, 3*m))
		r, _ := s.Solve(t.Context(), Options{NoPresolve: true, MaxIterations: m / 2})
		before, scale := s.Stats().Basis.Updates, s.engine.Scaling.Row[m-1]
		for k := range model.Var(3) {
			s.AddRow("", model.AtLeast(1), k.Times(300), model.Var(slices.Index(r.Basis.Columns, model.Basic)).Times(500))
		}
		s.AddColumn("", 1, model.AtLeast(0), sparse.Column{Index: []int32{1, int32(m)}, Value: []float64{2, 3}})
		s.DeleteRows(slices.Index(r.Basis.Rows, model.Basic))
		s.DeleteColumns(model.Var(slices.Index(r.Basis.Columns, model.AtLower)))
		e, err := s.atBasis()
		if err != nil || e.stats().Updates < before || e.Scaling.Row[m-2] != scale || e.Scaling.Row[m] > 0.01 || weightError(e) > 1e-8 {
			t.Errorf("%d rows: %d updates after %d, weights off by %g, error %v", m, e.stats().Updates, before, weightError(e), err)
		}
	}
}

// Rows come and go in numbers that take the basis from an explicit inverse to sparse
// factors.
func TestGrowingAndShrinking(t *testing.T) {
	rng := rand.New(rand.NewPCG(5, 6))
	s, r := solvedOnce(t, covering(t, 25, 150))
	for range 150 {
		m, n := s.Dims()
		for range rng.IntN(4) {
			terms := make([]model.Term, 8)
			for k := range terms {
				terms[k] = model.Var(rng.IntN(n)).Times(0.5 + rng.Float64())
			}
			s.AddRow("", model.AtLeast(1), terms...)
		}
		s.AddColumn("", 1+rng.Float64(), model.AtLeast(0), sparse.Column{Index: []int32{int32(rng.IntN(m)), int32(rng.IntN(m)), 0}, Value: []float64{1, 1, 0.5}})
		s.SetCoefficient(rng.IntN(m), model.Var(rng.IntN(n)), float64(rng.IntN(3)))
		s.DeleteRows(rng.IntN(m))
		s.DeleteColumns(model.Var(rng.IntN(n)))
		err := s.SolveInto(t.Context(), r, Options{})
		sameAnswer(t, "edited", confirm(t, s.Problem(), r, err), answer(t, s.Problem(), Options{}))
	}
	if m, _ := s.Dims(); m <= maxDenseOrder {
		t.Errorf("only %d rows", m)
	}
}

func TestPrimalSteepestEdgeWeightsStayExact(t *testing.T) {
	for _, m := range []int{30, 150} { // dense pivot rows, and sparse ones too
		s, _ := New(covering(t, m, 3*m))
		s.Solve(t.Context(), Options{Algorithm: Primal, NoPresolve: true})
		e := &s.engine
		for j, gamma := range e.primal.edges.gamma {
			if !e.rows.priced[j] {
				continue
			}
			e.factors.SolveColumn(e.alpha, e.Column(j))
			exact := float64(work.Bit(j < e.Cols)) // the columns are the reference framework
			for p, a := range e.alpha.Values() {
				exact += a * a * float64(work.Bit(int(e.head[p]) < e.Cols))
			}
			if !near(gamma, max(exact, minGamma), 1e-8) {
				t.Fatalf("%d rows: variable %d has the weight %g, want %g", m, j, gamma, exact)
			}
		}
	}
}
