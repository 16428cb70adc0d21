package lp

import (
	"flag"
	"fmt"
	"math"
	"math/rand/v2"
	"testing"

	"github.com/blocklu/blocklu/format/mps"
	"github.com/blocklu/blocklu/internal/work/certify"
	"github.com/blocklu/blocklu/model"
	"github.com/blocklu/blocklu/solver/internal/simplex"
	"github.com/blocklu/blocklu/solver/lp/internal/exact"
	"github.com/blocklu/blocklu/sparse"
)

var effort = flag.Int("effort", 1, "multiply the number of generated problems by `n`")

func readProblem(t testing.TB, path string) *model.Problem {
	t.Helper()
	file, err := mps.ReadFile(path, mps.ReadOptions{})
	if err != nil {
		t.Fatal(err)
	}
	return file.Problem
}

func TestFilesThatWentWrong(t *testing.T) {
	for name, want := range map[string]model.Result{
		"tiny-entry-infeasible": {Status: model.Optimal, Objective: 1, IgnoredEntries: 1},
		"tiny-entry-cycles":     {Status: model.Optimal, Objective: -1, IgnoredEntries: 1},
		"tiny-entry-fails":      {Status: model.Optimal, IgnoredEntries: 1},
		"far-bound-infeasible":  {Status: model.Infeasible},
		"false-ray":             {Status: model.Optimal, Objective: -9999999.99},
		"stops-short":           {Status: model.Optimal, Objective: -0.01},
		"wide-range-fails":      {Status: model.Optimal, Objective: -9999999999},
		"big-m-violated":        {Status: model.Optimal, Objective: -3.000000001},
	} {
		p := readProblem(t, "testdata/"+name+".mps")
		for _, opts := range variants {
			r := answer(t, p, opts)
			if r.Status != want.Status || r.IgnoredEntries != want.IgnoredEntries || len(r.Notes) != min(r.IgnoredEntries, 1) || r.Iterations >= 10 ||
				r.Status == model.Optimal && (!near(r.Objective, want.Objective, 1e-11) || r.Violations.Row > 1e-5) {
				t.Errorf("%s, %s: %+v", name, label(opts), r)
			}
		}
	}
}

func TestTinyEntriesCanBeKept(t *testing.T) {
	s, _ := New(readProblem(t, "testdata/tiny-entry-infeasible.mps"))
	for _, keep := range []bool{true, false, true, false} {
		r, err := s.Solve(t.Context(), Options{KeepTinyEntries: keep})
		if confirm(t, s.Problem(), r, err); keep != (r.IgnoredEntries == 0) || !keep && r.Status != model.Optimal {
			t.Errorf("keep %v: %+v", keep, r)
		}
	}
	p := build(t, func(b *model.Builder) {
		x, y := b.Var("x", 0, model.Between(0, 1)), b.Var("y", -1, model.AtLeast(0))
		b.Row("", model.AtMost(1), x.Times(1), y.Times(1e-16))
		b.Row("", model.AtLeast(1), x.Times(1), y.Times(1))
	})
	sameAnswer(t, "kept", answer(t, p, Options{KeepTinyEntries: true}), &model.Result{Status: model.Optimal, Objective: -1e16})
	sameAnswer(t, "ignored", answer(t, p, Options{}), &model.Result{Status: model.Unbounded})
}

// dusty returns p with round-off in the place of some zeros, and their number.
func dusty(t testing.TB, p *model.Problem, rng *rand.Rand, share float64) (*model.Problem, int) {
	m, n := p.Dims()
	var entries []sparse.Triplet
	p.A.DoNonZero(func(i, j int, v float64) { entries = append(entries, sparse.Triplet{Row: i, Col: j, Value: v}) })
	for range 1 + int(share*float64(len(entries))) {
		if i, j := rng.IntN(m), rng.IntN(n); p.A.At(i, j) == 0 {
			entries = append(entries, sparse.Triplet{Row: i, Col: j, Value: (2*rng.Float64() - 1) * math.Pow10(-14-rng.IntN(3)*rng.IntN(6))})
		}
	}
	q := p.Clone()
	var err error
	if q.A, err = sparse.FromTriplets(m, n, entries); err != nil {
		t.Fatal(err)
	}
	return q, q.A.Nonzeros() - p.A.Nonzeros()
}

func sameAsClean(t *testing.T, p *model.Problem, rng *rand.Rand, share float64, opts Options) {
	t.Helper()
	q, count := dusty(t, p, rng, share)
	got, want := answer(t, q, opts), answer(t, p, opts)
	sameAnswer(t, p.Name, got, want)
	if got.IgnoredEntries != count+want.IgnoredEntries || got.Iterations != want.Iterations {
		t.Fatalf("%s: %d of %d ignored; %d iterations, and %d when clean", p.Name, got.IgnoredEntries, count, got.Iterations, want.Iterations)
	}
}

func TestRoundOffChangesNothing(t *testing.T) {
	rng := rand.New(rand.NewPCG(13, 14))
	for seed := range 1500 * *effort {
		p := ternary(t, seed, 6, 10)
		if seed%100 == 0 {
			p = covering(t, 50+seed%1500/100, 120)
		}
		sameAsClean(t, p, rng, 0.2, variants[seed%len(variants)])
	}
}

// dustyVectors returns p with round-off in the place of zero costs and bounds, and their
// number.
func dustyVectors(p *model.Problem, rng *rand.Rand) (q *model.Problem, count int) {
	q = p.Clone()
	for _, pair := range [][2][]float64{{q.Cost, nil}, {q.Lower, q.Upper}, {q.Upper, nil}, {q.RowLower, q.RowUpper}, {q.RowUpper, nil}} {
		for k, v := range pair[0] {
			if v != 0 || rng.IntN(4) == 0 {
				continue
			}
			pair[0][k], count = rng.NormFloat64()*math.Pow10(-16-rng.IntN(5)), count+1
			if pair[1] != nil && pair[1][k] == 0 && rng.IntN(2) == 0 {
				pair[1][k] = pair[0][k]
			}
		}
	}
	return q, count
}

func TestRoundOffInCostsAndBoundsChangesNothing(t *testing.T) {
	rng := rand.New(rand.NewPCG(21, 22))
	for seed := range 1500 * *effort {
		p, opts := ternary(t, seed, 6, 10), variants[seed%len(variants)]
		p.Cost[0], p.Lower[0], p.Upper[0] = 1, -1, 1 // so that there is something to go by
		q, count := dustyVectors(p, rng)
		got, want := answer(t, q, opts), answer(t, p, opts)
		if sameAnswer(t, p.Name, got, want); got.IgnoredEntries != count || got.Iterations != want.Iterations {
			t.Fatalf("%s: %d of %d ignored; %d iterations, and %d when clean", p.Name, got.IgnoredEntries, count, got.Iterations, want.Iterations)
		}
		s, _ := New(p) // the same by edits
		s.Solve(t.Context(), opts)
		for j, cost := range q.Cost {
			s.SetCost(model.Var(j), cost*float64(1-seed%2)+p.Cost[j]*float64(seed%2))
			s.SetBounds(model.Var(j), model.Between(q.Lower[j], q.Upper[j]))
		}
		r, err := s.Solve(t.Context(), opts)
		sameAnswer(t, p.Name+" edited", confirm(t, s.Problem(), r, err), want)
	}
}

// Tiny costs and bounds are data if all are tiny, or if the units of a column explain them.
func TestTinyCostsAndBoundsCanBeData(t *testing.T) {
	for _, c := range []struct{ cost, side, unit float64 }{{1e-16, 1, 1}, {1, 1e-16, 1}, {1, 1, 1e16}} {
		p := build(t, func(b *model.Builder) {
			x, y := b.Var("x", c.cost, model.AtLeast(c.side/c.unit)), b.Var("y", 3*c.cost, model.AtLeast(0))
			b.Row("", model.AtLeast(2*c.side), x.Times(-c.unit), y.Times(1))
			b.Row("", model.AtMost(9*c.side), x.Times(c.unit), y.Times(1))
		})
		if r := answer(t, p, Options{}); r.IgnoredEntries > 0 || !near(r.X[1]/c.side, 3, 1e-12) {
			t.Errorf("%+v: %+v", c, r)
		}
	}
}

func TestRoundOffInANewRowIsIgnored(t *testing.T) {
	p := covering(t, 60, 120)
	s, _ := New(p)
	s.Solve(t.Context(), Options{})
	for k := range model.Var(5) {
		s.AddRow("", model.AtLeast(0.3), k.Times(1), (k + 9).Times(1), (k + 20).Times(-3e-17))
		r, err := s.Solve(t.Context(), Options{})
		if sameAnswer(t, "cut", confirm(t, s.Problem(), r, err), answer(t, s.Problem(), Options{})); r.IgnoredEntries != int(k)+1 || r.Iterations > 20 {
			t.Errorf("%d ignored, %d iterations", r.IgnoredEntries, r.Iterations)
		}
	}
}

// wide returns a sparse problem whose numbers are ±1 or powers of ten within reach.
func wide(t testing.TB, seed, reach int) *model.Problem {
	rng := rand.New(rand.NewPCG(uint64(seed), 15))
	wild := func() float64 { return unit(rng) * math.Pow10(rng.IntN(2)*(rng.IntN(2*reach+1)-reach)) }
	m, n := 2+rng.IntN(6), 2+rng.IntN(7)
	return build(t, func(b *model.Builder) {
		b.Name = fmt.Sprint("seed ", seed, " reach ", reach)
		for range n {
			b.Var("", wild(), []model.Range{model.AtLeast(0), model.AtLeast(0), model.AtLeast(0), model.Between(0, math.Abs(wild()))}[rng.IntN(4)])
		}
		for range m {
			terms := make([]model.Term, n)
			for j := range terms {
				terms[j] = model.Var(j).Times(wild())
			}
			side := wild()
			b.Row("", []model.Range{model.AtLeast(-math.Abs(side)), model.AtMost(math.Abs(side)), model.AtLeast(side), model.AtMost(side)}[rng.IntN(4)], terms...)
		}
	})
}

// exactAnswer solves p in rational arithmetic, from the basis of all its rows.
func exactAnswer(t testing.TB, p *model.Problem) *model.Result {
	m, n := p.Dims()
	view := simplex.View(p)
	view.A = certify.Borrow(p.A, n)
	r := exact.Solve(&view, model.Basis{Columns: make([]model.BasisStatus, n), Rows: make([]model.BasisStatus, m)}, func() bool { return false })
	if r == nil {
		t.Fatalf("%s is too large to solve exactly", p.Name)
	}
	r.Objective = p.Objective(r.X)
	return r
}

func TestExactSolverAgreesOnTameProblems(t *testing.T) {
	for seed := range 500 {
		p := ternary(t, seed, 6, 10)
		sameAnswer(t, p.Name, confirm(t, p, exactAnswer(t, p), nil), answer(t, p, Options{}))
	}
}

func TestWideRangesAgainstExactArithmetic(t *testing.T) {
	count, excused := 4000**effort, 0
	for seed := range count {
		p, opts := wide(t, seed, []int{3, 6, 6, 9}[seed%4]), variants[seed/4%len(variants)]
		got, err := Solve(t.Context(), p, opts)
		switch want := exactAnswer(t, p); {
		case err != nil || p.Check(got, 1e-7) != nil:
			t.Fatalf("%s: %+v, error %v", p.Name, got, err)
		case got.Status == want.Status && (want.Status != model.Optimal || near(got.Objective, want.Objective, 1e-8)):
		case p.Check(want, 1e-7) != nil, want.Status == model.Infeasible && got.Status.IsAnswer():
			excused++ // the exact answer has no proof in floating point, or a point is within the tolerance
		default:
			t.Errorf("%s, %s: %v at %.12g, want %v at %.12g", p.Name, label(opts), got.Status, got.Objective, want.Status, want.Objective)
		}
	}
	if t.Log(excused, "excused"); excused > count/200 {
		t.Errorf("%d of %d answers differ from the exact ones", excused, count)
	}
}

// Far bounds only take points away, so they must not get in the way of a proof.
func TestFarBoundsLeaveInfeasibleProblemsInfeasible(t *testing.T) {
	rng := rand.New(rand.NewPCG(17, 18))
	for seed := range 200 * *effort {
		far := math.Pow10(7 + seed%13)
		p := build(t, func(b *model.Builder) {
			sum := make([]model.Term, 30)
			for j := range sum {
				sum[j].Var = b.Var("", rng.Float64(), model.Between(-far*float64(j%2), far))
			}
			for range 20 {
				terms, weight := make([]model.Term, 30), float64(1+rng.IntN(7))
				for j := range terms {
					terms[j] = model.Var(j).Times(unit(rng) * float64(1+rng.IntN(99)))
					sum[j].Coef += weight * terms[j].Coef
				}
				b.Row("", model.AtMost(1), terms...)
			}
			b.Row("", model.AtLeast(200), sum...)
		})
		if r := answer(t, p, variants[seed%len(variants)]); r.Status != model.Infeasible || r.Iterations > 200 {
			t.Fatalf("seed %d, bounds of %g: %v after %d iterations", seed, far, r.Status, r.Iterations)
		}
	}
}
