package basis_test

import (
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/blocklu/blocklu/basis"
	"github.com/blocklu/blocklu/border"
	"github.com/blocklu/blocklu/internal/testkit/cputest"
	"github.com/blocklu/blocklu/lu"
	"github.com/blocklu/blocklu/sparse"
)

func normals(rng *rand.Rand, n int) []float64 {
	x := make([]float64, n)
	for i := range x {
		x[i] = rng.NormFloat64()
	}
	return x
}

// backwardError solves with b or its transpose, and returns the error in norm.
func backwardError(t *testing.T, rng *rand.Rand, b *basis.Basis, dense mat.Matrix, trans bool) float64 {
	rhs, x, solve := normals(rng, b.Size()), sparse.NewVector(b.Size()), b.Solve
	if trans {
		dense, solve = dense.T(), b.SolveTrans
	}
	x.SetDense(rhs)
	must(t, solve(x, x))
	var product mat.VecDense
	product.MulVec(dense, mat.NewVecDense(x.Len(), x.Values()))
	inf := math.Inf(1)
	return floats.Distance(product.RawVector().Data, rhs, inf) / (mat.Norm(dense, inf)*floats.Norm(x.Values(), inf) + floats.Norm(rhs, inf))
}

func TestFactorsOfANearlySingularBasisDoNotOutliveIt(t *testing.T) {
	sequences := 1000
	if testing.Short() {
		sequences = 100
	}
	eachMethod(t, func(t *testing.T, opts basis.Options) {
		rng, worst := rand.New(rand.NewPCG(4, 4)), 0.0
		for k := range sequences {
			m := []int{6, 3, 12}[k%3]
			cols := make([]sparse.Column, m)
			for p := range cols {
				cols[p] = listed(normals(rng, m)...)
			}
			b := basis.Identity(m, opts)
			must(t, b.Factorize(cols))
			nearly := floats.AddScaledTo(make([]float64, m), cols[0].Value, math.Pow(10, -4-9*rng.Float64()), normals(rng, m))
			for step, p, next := 0, 1, listed(nearly...); step < 8; step, p, next = step+1, rng.IntN(m), listed(normals(rng, m)...) {
				if b.Replace(p, next) == nil {
					cols[p] = next
				}
				if step == 0 && k%2 == 0 {
					_ = b.Refactorize() // which may find it singular
				}
				if dense := sideBySide(m, cols); mat.Cond(dense, 1) < 1e3 {
					worst = max(worst, backwardError(t, rng, b, dense, false), backwardError(t, rng, b, dense, true))
				}
			}
		}
		if t.Logf("%.1e", worst); worst > 1e-9 {
			t.Errorf("a well-conditioned basis has a backward error of %.1e", worst)
		}
	})
}

// opaque hides from a Basis that the factors know their rank.
type opaque struct{ border.Base }

func TestASingularBlackBoxIsRefused(t *testing.T) {
	rng := rand.New(rand.NewPCG(3, 3))
	for trial := range 80 {
		m := 2 + rng.IntN(6)
		b := basis.Identity(m, basis.Options{
			Method: []basis.Method{basis.Auto, basis.Tableau, basis.Schur, basis.ProductForm}[trial/2%4],
			Factorize: func(a *sparse.Matrix) (border.Base, error) {
				f, err := lu.New(t.Context(), a, lu.Options{})
				if trial%2 == 0 {
					return opaque{f}, err
				}
				return f, err
			},
		})
		cols := slacks(m)
		for p := range rng.IntN(m) {
			cols[p] = listed(dominant(rng, m, p)...)
			must(t, b.Replace(p, cols[p]))
		}
		if err := b.Replace(m-1, cols[0]); !errors.Is(err, basis.ErrSingular) {
			t.Fatalf("trial %d: a repeated column gave %v", trial, err)
		}
		wantBasis(t, b, cols)
	}
}

func TestOverflowIsAnError(t *testing.T) {
	cputest.EachISA(t, func(t *testing.T) {
		eachMethod(t, func(t *testing.T, opts basis.Options) {
			for _, m := range []int{2, 100} {
				for _, dense := range []bool{false, true} {
					cols := slacks(m)
					cols[0].Value = []float64{1e-200}
					b, x, y := basis.Identity(m, opts), sparse.NewVector(m), sparse.NewVector(m)
					must(t, b.Factorize(cols))
					if dense {
						y.SetDense(ones(m))
						for range 200 { // so that the layout changes
							must(t, b.Solve(x, y))
						}
					}
					y.Set(0, 1e200)
					slice := slices.Clone(y.Values())
					for k, err := range []error{b.Solve(x, y), b.SolveTrans(x, y), b.SolveColumn(x, listed(1e200)),
						b.SolveColumnAnd(sparse.NewVector(m), cols[1], x, y), b.SolveTo(slice, false, slice)} {
						if !errors.Is(err, sparse.ErrNotFinite) || len(x.Pattern()) > 0 || slice[0] != 1e200 {
							t.Errorf("order %d, solve %d: error %v, result %v", m, k, err, x.AtVec(0))
						}
					}
					if y.SetUnit(1); b.Solve(x, y) != nil || !slices.Equal(x.Values(), y.Values()) {
						t.Errorf("order %d: the overflow has left a trace", m)
					}
				}
			}
		})
	})
}

func TestSolveToMendsWhatUpdatesHaveLost(t *testing.T) {
	const m = 8
	rng := rand.New(rand.NewPCG(5, 5))
	for _, closeness := range []float64{1e-9, 1e-15} { // refinement is enough for the first
		b, cols := basis.Identity(m, basis.Options{Method: basis.ProductForm, Unguarded: true, Interval: 100}), make([]sparse.Column, m)
		for p := range cols {
			cols[p] = listed(dominant(rng, m, p)...)
		}
		must(t, b.Factorize(cols))
		must(t, b.Replace(1, listed(floats.AddScaledTo(make([]float64, m), cols[0].Value, closeness, cols[1].Value)...)))
		must(t, b.Replace(1, cols[1]))
		for _, trans := range []bool{false, true} {
			a, _ := sparse.FromMat(sideBySide(m, cols))
			want, x := normals(rng, m), make([]float64, m)
			a.MulVecTo(x, trans, want)
			if must(t, b.SolveTo(x, trans, x)); !floats.EqualApprox(x, want, 1e-11) {
				t.Errorf("closeness %g: got %v, want %v", closeness, x, want)
			}
		}
	}
}

func TestZeroBasisNamesTheCause(t *testing.T) {
	var b basis.Basis
	v := new(sparse.Vector)
	for k, call := range []func(){
		func() { b.Solve(v, v) }, func() { b.SolveRow(v, 0) }, func() { b.Replace(0, listed()) }, func() { b.Stats() }, func() { b.Refactorize() },
		func() { b.Factorize(nil) }, func() { b.Repair(nil) }, func() { b.Grow(nil, nil) }, func() { b.Shrink(nil, nil) }, func() { b.SolveTo(nil, false, nil) },
	} {
		func() {
			defer func() {
				if got := fmt.Sprint(recover()); !strings.Contains(got, "New or Identity") {
					t.Errorf("call %d: panic %q", k, got)
				}
			}()
			call()
		}()
	}
}
