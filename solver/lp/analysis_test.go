package lp

import (
	"errors"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/blocklu/blocklu/model"
	"github.com/blocklu/blocklu/sparse"
)

func solvedOnce(t testing.TB, p *model.Problem) (*Solver, *model.Result) {
	t.Helper()
	s, err := New(p)
	if err != nil {
		t.Fatal(err)
	}
	r, err := s.Solve(t.Context(), Options{})
	return s, confirm(t, p, r, err)
}

// mixed returns a feasible, bounded problem with every kind of row and bound, whose
// numbers are all different and in various units.
func mixed(t testing.TB, seed, m, n int) *model.Problem {
	rng := rand.New(rand.NewPCG(uint64(seed), 21))
	around := func(v float64) model.Range {
		lower, upper := v-rng.Float64(), v+rng.Float64()
		return []model.Range{model.AtLeast(lower), model.AtMost(upper), model.Between(lower, upper), model.Exactly(v)}[rng.IntN(4)]
	}
	return build(t, func(b *model.Builder) {
		b.Sense = model.Sense(seed % 2)
		x := make([]float64, n)
		for j := range x {
			x[j] = rng.NormFloat64()
			b.Var("", rng.NormFloat64(), model.Between(x[j]-rng.Float64(), x[j]+2*rng.Float64()))
		}
		for range m {
			terms, activity, size := make([]model.Term, 5), 0.0, math.Pow10(rng.IntN(3)-1)
			for k, j := range rng.Perm(n)[:5] {
				terms[k] = model.Var(j).Times(size * math.Copysign(0.2+rng.Float64(), rng.NormFloat64()))
				activity += terms[k].Coef * x[j]
			}
			b.Row("", around(activity), terms...)
		}
	})
}

func TestTableauAgainstADenseInverse(t *testing.T) {
	for _, m := range []int{7, 70} {
		n := 2 * m
		s, _ := solvedOnce(t, mixed(t, m, m-1, n))
		s.AddRow("", model.AtMost(3), model.Var(0).Times(40), model.Var(3).Times(-7))
		whole := mat.NewDense(m, n+m, nil)
		s.Problem().A.DoNonZero(whole.Set)
		for i := range m {
			whole.Set(i, n+i, -1)
		}
		basic, err := s.BasicVariables(nil)
		if err != nil {
			t.Fatal(err)
		}
		b := mat.NewDense(m, m, nil)
		for p, v := range basic {
			if v.IsRow {
				v.Index += n
			}
			b.SetCol(p, mat.Col(nil, v.Index, whole))
		}
		var inverse, tableau mat.Dense
		if err := inverse.Inverse(b); err != nil {
			t.Fatal(err)
		}
		tableau.Mul(&inverse, whole)
		var v, w sparse.Vector
		same := func(what string, err error, want []float64, got ...*sparse.Vector) {
			if err != nil || !slices.EqualFunc(slices.Concat(got[0].Values(), got[len(got)-1].Values())[:len(want)], want, func(a, b float64) bool { return near(a, b, 1e-8) }) {
				t.Fatalf("%s is %v, want %v (error %v)", what, v.Values(), want, err)
			}
		}
		for k := range m {
			same("a row of the inverse", s.InverseRow(&v, k), mat.Row(nil, k, &inverse), &v)
			same("a column of the inverse", s.InverseColumn(&v, k), mat.Col(nil, k, &inverse), &v)
			same("a row of the tableau", s.TableauRow(&v, &w, k), mat.Row(nil, k, &tableau), &v, &w)
			same("a column of the tableau", s.TableauColumn(&v, Variable{Index: k}), mat.Col(nil, k, &tableau), &v)
			same("a row's column of the tableau", s.TableauColumn(&v, Variable{k, true}), mat.Col(nil, n+k, &tableau), &v)
		}
		for _, err := range []error{s.InverseRow(&v, m), s.InverseColumn(&v, -1), s.TableauRow(&v, &w, -1), s.TableauColumn(&v, Variable{Index: n})} {
			if !errors.Is(err, model.ErrInvalid) {
				t.Errorf("an index out of range: error %v", err)
			}
		}
		r, err := s.Solve(t.Context(), Options{})
		sameAnswer(t, "afterwards", confirm(t, s.Problem(), r, err), answer(t, s.Problem(), Options{}))
	}
}

func TestAnalysisNeedsABasis(t *testing.T) {
	s, _ := New(build(t, beale))
	_, noRanges := s.Ranging()
	errs := []error{noRanges, s.InverseRow(new(sparse.Vector), 0), s.SaveBasis(new(Snapshot)), s.RestoreBasis(new(Snapshot))}
	s.Solve(t.Context(), Options{})
	var saved Snapshot
	s.SaveBasis(&saved)
	s.DeleteRows(0)
	_, edited := s.Ranging()
	for k, err := range append(errs, edited, s.RestoreBasis(&saved)) {
		if !errors.Is(err, ErrNoBasis) {
			t.Errorf("call %d: error %v", k, err)
		}
	}
}

// Just inside each end of a range the basis must stay optimal, and just outside not.
func TestRangesEndWhereTheBasisChanges(t *testing.T) {
	for seed := range 12 {
		m := []int{6, 45}[seed/10]
		p := mixed(t, seed, m, 2*m)
		s, r := solvedOnce(t, p)
		g, err := s.Ranging()
		if err != nil {
			t.Fatal(err)
		}
		probe := func(what string, k int, span model.Range, set func(q *model.Problem, v float64)) {
			for side, end := range []float64{span.Lower, span.Upper} {
				for _, outside := range []bool{false, true} {
					step := float64(2*side-1) * 1e-3 * (1 + math.Abs(end))
					q, v := p.Clone(), min(max(end, -1e4), 1e4)
					if outside {
						v += step
					}
					if set(q, v); q.HasCrossedBounds() || math.Abs(end) > 1e4 && outside {
						continue
					}
					got := answer(t, q, Options{Start: &r.Basis})
					if stays := got.Status == model.Optimal && got.Iterations == 0 && (what != "cost" || slices.Equal(got.Basis.Columns, r.Basis.Columns)); stays == outside {
						t.Fatalf("seed %d: %s %d has the range %v, but at %g it is %v after %d iterations", seed, what, k, span, v, got.Status, got.Iterations)
					}
				}
			}
		}
		bound := func(lower, upper *float64, value, v float64) {
			if *lower == *upper {
				*lower, *upper = v, v
			} else if value-*lower <= *upper-value {
				*lower = v
			} else {
				*upper = v
			}
		}
		for j := range p.Cost {
			probe("cost", j, g.Cost[j], func(q *model.Problem, v float64) { q.Cost[j] = v })
			probe("bound", j, g.Bound[j], func(q *model.Problem, v float64) { bound(&q.Lower[j], &q.Upper[j], r.X[j], v) })
		}
		for i := range m {
			probe("row", i, g.RowBound[i], func(q *model.Problem, v float64) { bound(&q.RowLower[i], &q.RowUpper[i], r.Activity[i], v) })
		}
	}
}

// onlyConflict returns p without costs and with no bounds but those of c, less the
// one with the index skip. It also returns their number.
func onlyConflict(p *model.Problem, c *Conflict, skip int) (q *model.Problem, count int) {
	q = p.Clone()
	clear(q.Cost)
	restrict := func(members []Member, to, from []float64, absent float64) {
		for k := range to {
			to[k] = absent
		}
		for _, m := range members {
			if absent < 0 && m.Lower || absent > 0 && m.Upper {
				if count != skip {
					to[m.Index] = from[m.Index]
				}
				count++
			}
		}
	}
	restrict(c.Rows, q.RowLower, p.RowLower, math.Inf(-1))
	restrict(c.Rows, q.RowUpper, p.RowUpper, math.Inf(1))
	restrict(c.Columns, q.Lower, p.Lower, math.Inf(-1))
	restrict(c.Columns, q.Upper, p.Upper, math.Inf(1))
	return q, count
}

func checkConflict(t *testing.T, p *model.Problem, c *Conflict, err error) {
	t.Helper()
	if err != nil || !c.Irreducible {
		t.Fatalf("%s: %+v, error %v", p.Name, c, err)
	}
	q, count := onlyConflict(p, c, -1)
	if r := answer(t, q, Options{}); r.Status != model.Infeasible {
		t.Fatalf("%s: the conflict %+v is %v", p.Name, c, r.Status)
	}
	for skip := 0; skip < count; skip += 1 + count/20 {
		q, _ := onlyConflict(p, c, skip)
		if r := answer(t, q, Options{}); r.Status != model.Optimal {
			t.Fatalf("%s: the conflict %+v is %v without bound %d", p.Name, c, r.Status, skip)
		}
	}
}

func TestConflictsAreIrreducible(t *testing.T) {
	found := 0
	for seed := range 600 {
		p := ternary(t, seed, 12, 10)
		if seed%100 == 0 {
			p.Lower[3], p.Upper[3] = 1, 0
		} else if seed%100 == 1 {
			p.RowLower[3], p.RowUpper[3] = 1, 0
		}
		s, _ := New(p)
		c, err := s.Conflict(t.Context(), variants[seed%len(variants)])
		if answer(t, p, Options{}).Status == model.Infeasible {
			checkConflict(t, p, c, err)
			found++
		} else if !errors.Is(err, ErrFeasible) {
			t.Fatalf("%s: %+v, error %v", p.Name, c, err)
		}
	}
	if found < 200 {
		t.Errorf("only %d conflicts", found)
	}
}

func TestConflictsOfPublicProblems(t *testing.T) {
	eachPublicProblem(t, 10<<10, func(t *testing.T, _ int, p *model.Problem, want *model.Result) {
		if want.Status == model.Infeasible {
			s, _ := New(p)
			c, err := s.Conflict(t.Context(), Options{})
			checkConflict(t, p, c, err)
		}
	})
}

func TestConflictUnderALimit(t *testing.T) {
	p := covering(t, 60, 100)
	s, best := solvedOnce(t, p)
	terms := make([]model.Term, len(p.Cost))
	for j, c := range p.Cost {
		terms[j] = model.Var(j).Times(c)
	}
	s.AddRow("budget", model.AtMost(0.99*best.Objective), terms...)
	fresh, _ := New(s.Problem())
	if _, err := fresh.Conflict(t.Context(), Options{MaxIterations: 1}); !errors.Is(err, model.ErrUnconfirmed) {
		t.Errorf("error %v", err)
	}
	s.Solve(t.Context(), Options{})
	c, err := s.Conflict(t.Context(), Options{MaxIterations: 3})
	if err != nil || c.Irreducible || c.Rows[len(c.Rows)-1] != (Member{60, "budget", false, true}) {
		t.Fatalf("%+v, error %v", c, err)
	}
	if q, _ := onlyConflict(s.Problem(), c, -1); answer(t, q, Options{}).Status != model.Infeasible {
		t.Error("the rows and bounds so far do not conflict")
	}
}
