package qp_test

import (
	"errors"
	"flag"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/blocklu/blocklu/model"
	"github.com/blocklu/blocklu/solver/qp"
	"github.com/blocklu/blocklu/sparse"
)

var repeat = flag.Int("repeat", 1, "multiplies the number of random problems")

// eachSeed draws mostly tiny problems, and a larger one now and then.
func eachSeed(t *testing.T, count int, test func(seed int, rng *rand.Rand, size int)) {
	for seed := range count * *repeat {
		size := 8
		if seed%20 == 19 {
			size = 40
		}
		if test(seed, rand.New(rand.NewPCG(uint64(seed), 1)), size); t.Failed() && *repeat == 1 {
			return
		}
	}
}

func sameAnswer(a, b *model.Result) bool {
	return a.Status == b.Status && (a.Status != model.Optimal || near(a.Objective, b.Objective, 1e-7))
}

func TestRandomConvex(t *testing.T) {
	seen := map[model.Status]int{}
	eachSeed(t, 600, func(seed int, rng *rand.Rand, size int) {
		p := randomProblem(rng, size, true).problem()
		var first *model.Result
		for _, a := range allAlgorithms {
			r, err := qp.Solve(t.Context(), p, qp.Options{Algorithm: a})
			must(t, err)
			if first == nil {
				first = r
			}
			if err := confirm(p, r, false); err != nil || !sameAnswer(r, first) {
				t.Errorf("seed %d, %v: %v; %v %g against %v %g", seed, a, err, r.Status, r.Objective, first.Status, first.Objective)
			}
		}
		r, err := newSolver(t, p).SolveByGuess(t.Context())
		must(t, err)
		if err := confirm(p, r, false); err != nil || !sameAnswer(r, first) {
			t.Errorf("seed %d, from a guess: %v; %v %g against %v %g", seed, err, r.Status, r.Objective, first.Status, first.Objective)
		}
		seen[first.Status]++
	})
	if min(seen[model.Optimal], seen[model.Infeasible], seen[model.Unbounded]) < 20 {
		t.Errorf("too few of some status: %v", seen)
	}
}

func randomStart(rng *rand.Rand, p *model.Problem) *qp.Start {
	m, n := p.Dims()
	start := &qp.Start{X: make([]float64, n)}
	for j := range n {
		start.X[j] = float64(rng.IntN(9)-4) / 2
	}
	if rng.IntN(2) == 0 {
		all := make([]model.BasisStatus, n+m)
		for k := range all {
			all[k] = model.BasisStatus(rng.IntN(int(model.Free) + 1))
		}
		start.Basis = model.Basis{Columns: all[:n], Rows: all[n:]}
	}
	return start
}

func TestRandomIndefinite(t *testing.T) {
	seen, weak := map[model.Status]int{}, 0
	eachSeed(t, 1200, func(seed int, rng *rand.Rand, size int) {
		p := randomProblem(rng, size, false).problem()
		for _, start := range []*qp.Start{nil, randomStart(rng, p)} {
			for _, a := range []qp.Algorithm{qp.ReducedGradient, qp.BlockLU} {
				s := newSolver(t, p)
				r, err := s.Solve(t.Context(), qp.Options{Algorithm: a, Start: start})
				must(t, err)
				if err := confirm(p, r, s.Stats().Weak); err != nil {
					t.Errorf("seed %d, %v, warm %v: %v", seed, a, start != nil, err)
				}
				if seen[r.Status]++; s.Stats().Weak {
					weak++
				}
			}
		}
	})
	if min(seen[model.Infeasible], seen[model.Unbounded], weak) < 80 || seen[model.LocallyOptimal] < 1600 {
		t.Errorf("too few of some status: %v, %d weak", seen, weak)
	}
}

// edit makes one random change to both p and s.
func edit(t *testing.T, rng *rand.Rand, p *model.Problem, s *qp.Solver) {
	m, n := p.Dims()
	j, centre := rng.IntN(n), float64(rng.IntN(5)-2)
	bounds := []model.Range{model.Exactly(centre), model.AtLeast(centre), model.AtMost(centre), model.Between(centre-1, centre+2), model.Unrestricted()}[rng.IntN(5)]
	switch kind := rng.IntN(4); {
	case kind == 0:
		p.Lower[j], p.Upper[j] = bounds.Lower, bounds.Upper
		must(t, s.SetBounds(model.Var(j), bounds))
	case kind == 1 && m > 0:
		i := rng.IntN(m)
		p.RowLower[i], p.RowUpper[i] = bounds.Lower, bounds.Upper
		must(t, s.SetRowBounds(i, bounds))
	case kind == 2:
		// Dyadic entries keep the explicit product exact, and so singular where
		// it should be.
		u, v := mat.NewVecDense(n, nil), mat.NewVecDense(n, nil)
		for range 2 {
			u.SetVec(rng.IntN(n), float64(rng.IntN(3)-1)/2)
			v.SetVec(rng.IntN(n), float64(rng.IntN(3)-1)/2)
		}
		var factor, product mat.Dense
		factor.RankOne(mat.NewDiagDense(n, slices.Repeat([]float64{1}, n)), 1, v, u)
		product.Product(&factor, mat.DenseCopyOf(p.H), factor.T())
		h, err := sparse.FromMat(mat.NewSymDense(n, product.RawMatrix().Data))
		must(t, err)
		p.H = h
		must(t, s.UpdateHessian(u.RawVector().Data, v.RawVector().Data))
	default:
		p.Cost[j] = centre
		must(t, s.SetCost(model.Var(j), centre))
	}
}

func TestHotEqualsCold(t *testing.T) {
	eachSeed(t, 300, func(seed int, rng *rand.Rand, size int) {
		p := randomProblem(rng, size, true).problem()
		s := newSolver(t, p)
		opts := qp.Options{Algorithm: allAlgorithms[seed%len(allAlgorithms)]}
		for step := range 12 {
			if seed%7 == 0 {
				opts.Algorithm = allAlgorithms[rng.IntN(len(allAlgorithms))]
			}
			hot, err := s.Solve(t.Context(), opts)
			must(t, err)
			cold, err := qp.Solve(t.Context(), p, qp.Options{})
			must(t, err)
			if err := confirm(p, hot, false); err != nil || !sameAnswer(hot, cold) {
				t.Errorf("seed %d, step %d, %v: %v; hot %v %g, cold %v %g", seed, step, opts.Algorithm, err, hot.Status, hot.Objective, cold.Status, cold.Objective)
				return
			}
			edit(t, rng, p, s)
		}
	})
}

func TestHotIndefinite(t *testing.T) {
	eachSeed(t, 300, func(seed int, rng *rand.Rand, size int) {
		p := randomProblem(rng, size, false).problem()
		s := newSolver(t, p)
		opts := qp.Options{Algorithm: []qp.Algorithm{qp.ReducedGradient, qp.BlockLU}[seed%2]}
		for step := range 8 {
			r, err := s.Solve(t.Context(), opts)
			must(t, err)
			if err := confirm(p, r, s.Stats().Weak); err != nil {
				t.Errorf("seed %d, step %d, %v: %v", seed, step, opts.Algorithm, err)
				return
			}
			edit(t, rng, p, s)
		}
	})
}

func TestRescalingKeepsTheAnswer(t *testing.T) {
	eachSeed(t, 500, func(seed int, rng *rand.Rand, size int) {
		d := randomProblem(rng, size, true)
		want, err := qp.Solve(t.Context(), d.problem(), qp.Options{})
		must(t, err)
		scale := func() float64 { return math.Pow(10, float64(6*(rng.IntN(3)-1))) }
		for j := range d.c {
			f := scale()
			d.c[j], d.lower[j], d.upper[j] = d.c[j]*f, max(d.lower[j]/f, -1e20), min(d.upper[j]/f, 1e30)
			for k := range d.c {
				d.h[j][k] *= f
				d.h[k][j] *= f
			}
			for i := range d.a {
				d.a[i][j] *= f
			}
		}
		for i, row := range d.a {
			f := scale()
			d.rowLower[i], d.rowUpper[i] = d.rowLower[i]*f, d.rowUpper[i]*f
			for j := range row {
				row[j] *= f
			}
		}
		got, err := qp.Solve(t.Context(), d.problem(), qp.Options{})
		must(t, err)
		if !sameAnswer(got, want) {
			t.Errorf("seed %d: %v %g (%s), want %v %g", seed, got.Status, got.Objective, got.Detail, want.Status, want.Objective)
		}
	})
}

// Data near the ends of the floating-point range may defeat the solver, but it
// must end, and claim nothing that is false.
func TestExtremeData(t *testing.T) {
	answers := 0
	eachSeed(t, 200, func(seed int, rng *rand.Rand, _ int) {
		d := randomProblem(rng, 5, seed%2 == 0)
		extreme := func() float64 { return math.Pow(10, float64(rng.IntN(601)-300)) }
		j := rng.IntN(len(d.c))
		switch kind := rng.IntN(3); {
		case kind == 0:
			d.c[j] = extreme()
		case kind == 1 && len(d.a) > 0:
			d.a[0][j] = extreme()
		default:
			d.h[j][j] += extreme()
		}
		p := d.problem()
		r, err := qp.Solve(t.Context(), p, qp.Options{Algorithm: allAlgorithms[seed%len(allAlgorithms)]})
		if err == nil && r.Status.IsAnswer() {
			answers++
			err = p.Check(r, 1e-7)
		}
		if err != nil && !errors.Is(err, qp.ErrNotConvex) {
			t.Errorf("seed %d: %v", seed, err)
		}
	})
	if t.Logf("%d answers", answers); answers < 100 {
		t.Fail()
	}
}
