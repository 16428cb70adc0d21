package lp

import (
	"fmt"
	"math"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/blocklu/blocklu/basis"
	"github.com/blocklu/blocklu/format/trace"
	"github.com/blocklu/blocklu/internal/testkit/cputest"
	"github.com/blocklu/blocklu/model"
	"github.com/blocklu/blocklu/sparse"
)

// covering returns a feasible, bounded problem with a few entries in each row.
func covering(t testing.TB, m, n int) *model.Problem {
	rng := rand.New(rand.NewPCG(uint64(m), uint64(n)))
	return build(t, func(b *model.Builder) {
		for range n {
			b.Var("", 1+rng.Float64(), model.Between(0, 0.3+rng.Float64()))
		}
		for range m {
			terms := make([]model.Term, 12)
			for k := range terms {
				terms[k] = model.Var(rng.IntN(n)).Times(0.5 + rng.Float64())
			}
			b.Row("", model.AtLeast(1), terms...)
		}
	})
}

// unit returns −1, 0 or 1, mostly 0.
func unit(rng *rand.Rand) float64 { return []float64{-1, 1, 0, 0, 0, 0}[rng.IntN(6)] }

func randomRange(rng *rand.Rand) model.Range {
	v := unit(rng)
	return []model.Range{
		model.AtLeast(v), model.AtLeast(v), model.AtMost(v), model.Between(v, v+1), model.Between(v-1, v+1),
		model.Between(v-1, v), model.Exactly(v), model.Unrestricted(),
	}[rng.IntN(8)]
}

func randomTerms(rng *rand.Rand, n int) []model.Term {
	terms := make([]model.Term, n)
	for j := range terms {
		terms[j] = model.Var(j).Times(unit(rng))
	}
	return terms
}

// ternary returns an m×n problem over {−1, 0, 1}, with any status.
func ternary(t testing.TB, seed, m, n int) *model.Problem {
	rng := rand.New(rand.NewPCG(uint64(seed), 5))
	return build(t, func(b *model.Builder) {
		b.Name, b.Sense = fmt.Sprint("seed ", seed), model.Sense(seed%2)
		for range n {
			b.Var("", unit(rng), randomRange(rng))
		}
		for range m {
			b.Row("", randomRange(rng), randomTerms(rng, n)...)
		}
	})
}

func sameAnswer(t *testing.T, what string, got, want *model.Result) {
	t.Helper()
	if got.Status != want.Status || want.Status == model.Optimal && !near(got.Objective, want.Objective, 1e-8) {
		t.Fatalf("%s: %v at %.12g, want %v at %.12g", what, got.Status, got.Objective, want.Status, want.Objective)
	}
}

func TestEveryStatusHasItsCertificate(t *testing.T) {
	seen := make(map[model.Status]int)
	for seed := range 10000 {
		p := ternary(t, seed, 6, 10)
		r, opts := answer(t, p, Options{}), variants[1+seed%3]
		sameAnswer(t, p.Name+" "+label(opts), answer(t, p, opts), r)
		seen[r.Status]++
	}
	if min(seen[model.Optimal], seen[model.Infeasible], seen[model.Unbounded]) < 1000 {
		t.Errorf("the problems are too alike: %v", seen)
	}
}

// rescaled returns p with each row and column multiplied by 10^±6 or 1, and its
// absent bounds written as infinity.
func rescaled(t testing.TB, p *model.Problem, rng *rand.Rand, infinity float64) *model.Problem {
	factor := func() float64 { return math.Pow10(6 * (rng.IntN(3) - 1)) }
	clamp := func(v float64) float64 { return min(max(v, -infinity), infinity) }
	q := p.Clone()
	m, n := p.Dims()
	row, column := make([]float64, m), make([]float64, n)
	for i := range row {
		row[i] = factor()
		q.RowLower[i], q.RowUpper[i] = clamp(p.RowLower[i]*row[i]), clamp(p.RowUpper[i]*row[i])
	}
	for j := range column {
		column[j] = factor()
		q.Cost[j], q.Lower[j], q.Upper[j] = p.Cost[j]*column[j], clamp(p.Lower[j]/column[j]), clamp(p.Upper[j]/column[j])
	}
	var entries []sparse.Triplet
	p.A.DoNonZero(func(i, j int, v float64) {
		entries = append(entries, sparse.Triplet{Row: i, Col: j, Value: v * row[i] * column[j]})
	})
	var err error
	if q.A, err = sparse.FromTriplets(m, n, entries); err != nil {
		t.Fatal(err)
	}
	return q
}

func TestUnitsDoNotMatter(t *testing.T) {
	rng := rand.New(rand.NewPCG(3, 4))
	for seed := range 3000 {
		p, opts := ternary(t, seed, 6, 10), variants[seed%4]
		if seed%100 == 0 {
			p = covering(t, 40+seed/100, 90)
		}
		q := rescaled(t, p, rng, []float64{math.Inf(1), 1e20, 1e30}[seed%3])
		sameAnswer(t, p.Name+" "+label(opts), answer(t, q, opts), answer(t, p, Options{}))
	}
}

func TestEveryMethodAndInstructionSet(t *testing.T) {
	p := covering(t, 150, 400)
	want := answer(t, p, Options{})
	cputest.EachISA(t, func(t *testing.T) {
		for k, method := range basis.Methods() {
			for _, opts := range []Options{{}, variants[1+k%3]} {
				opts.Method = method
				sameAnswer(t, label(opts), answer(t, p, opts), want)
			}
		}
	})
}

func TestAnyStartingBasis(t *testing.T) {
	rng := rand.New(rand.NewPCG(7, 8))
	for seed := range 2000 {
		p, opts := ternary(t, seed, 6, 10), variants[seed%4]
		opts.Start = &model.Basis{Columns: make([]model.BasisStatus, 10), Rows: make([]model.BasisStatus, 6)}
		for _, list := range [][]model.BasisStatus{opts.Start.Columns, opts.Start.Rows} {
			for k := range list {
				list[k] = min(model.BasisStatus(rng.IntN(7)), model.Free)
				if rng.IntN(5) == 0 {
					list[k] = model.Basic
				}
			}
		}
		sameAnswer(t, p.Name, answer(t, p, opts), answer(t, p, Options{}))
	}
}

func TestOptimalBasisNeedsNoIterations(t *testing.T) {
	p := covering(t, 80, 200)
	first := answer(t, p, Options{})
	for _, opts := range append(variants, Options{Algorithm: Dual}) {
		opts.Start = &first.Basis
		if r := answer(t, p, opts); r.Iterations != 0 {
			t.Errorf("%s: %d iterations", label(opts), r.Iterations)
		}
	}
}

func TestTracePivotsAgainstDenseSolves(t *testing.T) {
	const m, n = 25, 60
	for _, opts := range variants {
		var tr trace.Trace
		opts.Trace = &tr
		answer(t, covering(t, m, n), opts)
		positions, err := tr.Positions()
		if err != nil || len(positions) < 10 {
			t.Fatalf("%d pivots, error %v", len(positions), err)
		}
		column := func(j int) []float64 {
			if j < n {
				return mat.Col(nil, j, tr.A)
			}
			v := make([]float64, m)
			v[j-n] = 1
			return v
		}
		b := mat.NewDense(m, m, nil)
		for p, j := range tr.Basis {
			b.SetCol(p, column(j))
		}
		for k, pivot := range tr.Pivots {
			var alpha mat.VecDense
			if err := alpha.SolveVec(b, mat.NewVecDense(m, column(pivot.Enter))); err != nil || !near(pivot.Alpha, alpha.AtVec(positions[k]), 1e-9) {
				t.Fatalf("%s: pivot %d is %g, want %g (error %v)", label(opts), k, pivot.Alpha, alpha.AtVec(positions[k]), err)
			}
			b.SetCol(positions[k], column(pivot.Enter))
		}
	}
}

// Data at the ends of the floating-point range may defeat the solver, but it
// must say so, and not hang, panic or claim what the checker denies.
func TestExtremeMagnitudes(t *testing.T) {
	rng := rand.New(rand.NewPCG(11, 12))
	for seed := range 2000 {
		reach := []int{4, 10, 30, 300}[seed/4%4]
		wild := func() float64 { return unit(rng) * math.Pow10(rng.IntN(2*reach+1)-reach) }
		p := build(t, func(b *model.Builder) {
			for range 8 {
				b.Var("", wild(), randomRange(rng))
			}
			for range 6 {
				terms := make([]model.Term, 8)
				for j := range terms {
					terms[j] = model.Var(j).Times(wild())
				}
				b.Row("", randomRange(rng), terms...)
			}
		})
		r, err := Solve(t.Context(), p, variants[seed%4])
		if err != nil || p.Check(r, 1e-7) != nil || reach <= 4 && !r.Status.IsAnswer() {
			t.Fatalf("seed %d: %+v, error %v", seed, r, err)
		}
	}
}

// A bound of 1e12 must cost no accuracy where it is idle, and hold where it is not.
func TestFarBounds(t *testing.T) {
	for seed := range 2000 {
		p, opts := ternary(t, seed, 6, 10), variants[seed%4]
		q := p.Clone()
		for j := range q.Cost {
			q.Cost[j], p.Cost[j] = q.Cost[j]/3, p.Cost[j]/3
			q.Lower[j], q.Upper[j] = max(q.Lower[j], -1e12), min(q.Upper[j], 1e12)
		}
		got, want := answer(t, q, opts), answer(t, p, Options{})
		if want.Status != model.Unbounded {
			sameAnswer(t, p.Name, got, want)
		} else if got.Status != model.Optimal || math.Abs(got.Objective) < 1e10 {
			t.Fatalf("%s: %v at %g", p.Name, got.Status, got.Objective)
		}
	}
}
