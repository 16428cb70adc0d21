package qp_test

import (
	"math/rand/v2"
	"testing"

	"github.com/blocklu/blocklu/basis"
	"github.com/blocklu/blocklu/kkt"
	"github.com/blocklu/blocklu/model"
	"github.com/blocklu/blocklu/solver/qp"
)

// covering returns a problem with few rows whose degrees of freedom grow from
// none to most of its n columns.
func covering(t *testing.T, n int) *model.Problem {
	rng := rand.New(rand.NewPCG(7, 8))
	var b model.Builder
	terms := make([][]model.Term, 20)
	for range n {
		v := b.Var("", rng.Float64(), model.AtLeast(0))
		b.Product(0.5, v, v)
		for range 2 {
			i := rng.IntN(len(terms))
			terms[i] = append(terms[i], v.Times(1+rng.Float64()))
		}
	}
	for _, row := range terms {
		b.Row("", model.AtLeast(float64(n)/20), row...)
	}
	p, err := b.Problem()
	must(t, err)
	return p
}

func TestModesSwitchByWork(t *testing.T) {
	p := covering(t, 1200)
	stats := map[qp.Algorithm]qp.Stats{}
	var first *model.Result
	for _, a := range generalAlgorithms {
		s := newSolver(t, p)
		r, err := s.Solve(t.Context(), qp.Options{Algorithm: a})
		must(t, err)
		if first == nil {
			first = r
		}
		st := s.Stats()
		sum := st.BlockLUIterations + st.ReducedGradientIterations + st.RegularizedIterations + st.InteriorIterations + st.SimplexIterations
		if stats[a] = st; r.Status != model.Optimal || !sameAnswer(r, first) || sum != r.Iterations {
			t.Errorf("%v: %v %g after %d iterations, %+v", a, r.Status, r.Objective, r.Iterations, st)
		}
	}
	block, reduced, both := stats[qp.BlockLU], stats[qp.ReducedGradient], stats[qp.SQIC]
	if block.ReducedGradientIterations+block.Switches+reduced.BlockLUIterations+reduced.Switches > 0 {
		t.Errorf("a forced mode was left: %+v, %+v", block, reduced)
	}
	if both.BlockLUIterations == 0 || both.ReducedGradientIterations == 0 || 10*both.Work > 13*min(block.Work, reduced.Work) {
		t.Errorf("switching: %+v, against work %d and %d", both, block.Work, reduced.Work)
	}
	if auto := stats[qp.Auto]; auto.RegularizedIterations == 0 || auto.Work > both.Work {
		t.Errorf("default: %+v, against work %d", auto, both.Work)
	}
}

func TestEveryFactorization(t *testing.T) {
	p := isotonic(t, 150)
	all := []qp.Options{{Algorithm: qp.QPBLU, KKT: kkt.Options{Base: kkt.LU}}, {Algorithm: qp.BCL, KKT: kkt.Options{Base: kkt.LU}}}
	for _, method := range basis.Methods() {
		all = append(all, qp.Options{Algorithm: qp.ReducedGradient, Method: method})
	}
	for _, opts := range all {
		expectPoint(t, expect(t, p, opts, model.Optimal), 1e-9, poolAdjacentViolators(p)...)
	}
}

func TestWarmStartFromTheAnswer(t *testing.T) {
	p := isotonic(t, 150)
	first := expect(t, p, qp.Options{}, model.Optimal)
	eachAlgorithm(t, []qp.Algorithm{qp.Auto, qp.QPBLU, qp.BCL}, func(t *testing.T, opts qp.Options) {
		for _, start := range []qp.Start{{Basis: first.Basis}, {X: first.X, Dual: first.Dual, Basis: first.Basis}} {
			opts.Start = &start
			if r := expect(t, p, opts, model.Optimal); r.Iterations > 3 && (opts.Algorithm != qp.BCL || start.X != nil) {
				t.Errorf("%d iterations", r.Iterations)
			}
		}
	})
}

// A Hessian update borders the factors of the last solve.
func TestHessianUpdateKeepsTheFactors(t *testing.T) {
	p := isotonic(t, 150)
	s, opts := newSolver(t, p), qp.Options{Algorithm: qp.QPBLU, KKT: kkt.Options{LimitsOnly: true}}
	first, err := s.Solve(t.Context(), opts)
	must(t, err)
	before := s.Stats().KKT.Factorizations
	u, v := make(vec, 150), make(vec, 150)
	u[100], v[120] = 0.1, 0.1
	must(t, s.UpdateHessian(u, v))
	r, err := s.Solve(t.Context(), opts)
	must(t, err)
	if after := s.Stats().KKT.Factorizations; r.Status != model.Optimal || r.Objective <= first.Objective || after != before {
		t.Errorf("%v, objective %g from %g, %d factorizations from %d", r.Status, r.Objective, first.Objective, after, before)
	}
}
