package basis_test

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/blocklu/blocklu/basis"
	"github.com/blocklu/blocklu/sparse"
)

// solutionError solves for a known solution and returns the largest error in it,
// relative to the size that each unknown has in scales.
func solutionError(t *testing.T, b *basis.Basis, scales []float64) float64 {
	x, worst := sparse.NewVector(b.Size()), 0.0
	for p, scale := range scales {
		x.AddColumn(scale*(1+float64(p)/7), b.Column(p))
	}
	must(t, b.Solve(x, x))
	for p, scale := range scales {
		worst = max(worst, math.Abs(x.AtVec(p)/scale-(1+float64(p)/7)))
	}
	return worst
}

func ones(m int) []float64 { return slices.Repeat([]float64{1}, m) }

// dominant returns a dense column with a large entry in row p.
func dominant(rng *rand.Rand, m, p int) []float64 {
	v := make([]float64, m)
	for i := range v {
		v[i] = rng.Float64() - 0.5
	}
	v[p] += 4
	return v
}

// Eldersveld and Saunders (1992), section 2.2: a stable update forgets an
// ill-conditioned basis, and the product form keeps it for ever.
func TestRecoveryFromANearlySingularBasis(t *testing.T) {
	const m = 20
	after := func(opts basis.Options) (float64, basis.Stats) {
		rng := rand.New(rand.NewPCG(1, 1))
		cols := make([]sparse.Column, m)
		for p := range cols {
			cols[p] = listed(dominant(rng, m, p)...)
		}
		opts.Interval = 100
		b := basis.Identity(m, opts)
		must(t, b.Factorize(cols))
		nearly := make([]float64, m)
		for p, weight := range []float64{1e-11, 0.7, -1.3, 0.9} {
			floats.AddScaled(nearly, weight, cols[p].Value)
		}
		must(t, b.Replace(0, listed(nearly...)))
		must(t, b.Replace(0, listed(dominant(rng, m, 0)...)))
		return solutionError(t, b, ones(m)), b.Stats()
	}
	for _, method := range []basis.Method{basis.BlockLU, basis.Tableau, basis.Schur, basis.BGR} {
		if e, s := after(basis.Options{Method: method, Unguarded: true}); e > 1e-13 || s.Pending != 2 {
			t.Errorf("%v: error %g with %d updates pending; want full accuracy by updating alone", method, e, s.Pending)
		}
	}
	if e, _ := after(basis.Options{Method: basis.ProductForm, Unguarded: true}); e < 1e-8 {
		t.Errorf("the unguarded product form has error %g; it should not recover", e)
	}
	for _, method := range basis.Methods() {
		if e, _ := after(basis.Options{Method: method}); e > 1e-13 {
			t.Errorf("%v with its safeguards: error %g", method, e)
		}
	}
}

func TestProductFormTestsItsPivot(t *testing.T) {
	b := basis.Identity(2, basis.Options{Method: basis.ProductForm})
	must(t, b.Replace(0, listed(1e-6, 1)))
	if s := b.Stats(); s.Reasons.Unstable != 1 || s.Pending != 0 {
		t.Errorf("a pivot of 1e-6 was accepted: %+v", s)
	}
}

func TestForrestTomlinTestsItsMultipliers(t *testing.T) {
	b := basis.Identity(6, basis.Options{Method: basis.ForrestTomlin})
	cols := slacks(6)
	for p := 1; p < 6; p++ { // the row of B⁻¹ grows by 60 from each column to the next
		cols[p] = sparse.Column{Index: []int32{int32(p - 1), int32(p)}, Value: []float64{60, 1}}
	}
	must(t, b.Factorize(cols))
	must(t, b.Replace(0, listed(1, 0, 0, 0, 0, 1)))
	if s := b.Stats(); s.Reasons.Unstable != 1 {
		t.Errorf("a multiplier of 60⁵ was accepted: %+v", s)
	}
}

func TestBadScalingChangesNothing(t *testing.T) {
	eachMethod(t, func(t *testing.T, opts basis.Options) {
		const m = 30
		rng := rand.New(rand.NewPCG(2, 2))
		power := func(limit float64) float64 { return math.Pow(10, limit*(2*rng.Float64()-1)) }
		rows, scales, cols := make([]float64, m), make([]float64, m), make([]sparse.Column, m)
		for i := range rows {
			rows[i] = power(8)
		}
		renew := func(p int) {
			v := dominant(rng, m, p)
			scales[p] = power(8)
			floats.Mul(v, rows)
			floats.Scale(1/scales[p], v)
			cols[p] = listed(v...)
		}
		for p := range cols {
			renew(p)
		}
		b := basis.Identity(m, opts)
		must(t, b.Factorize(cols))
		for p := range cols {
			must(t, b.Replace(p, b.Column(p)))
			renew(p)
			must(t, b.Replace(p, cols[p]))
			if e := solutionError(t, b, scales); e > 1e-11 {
				t.Fatalf("error %g after column %d", e, p)
			}
		}
		if s := b.Stats(); s.Reasons.Unstable+s.Reasons.Inaccurate > 0 {
			t.Errorf("scaling alone caused factorizations: %+v", s)
		}
	})
}

func TestDenseColumnInATridiagonalBasis(t *testing.T) {
	eachMethod(t, func(t *testing.T, opts basis.Options) {
		spent := func(m int) (total int64) {
			cols := make([]sparse.Column, m)
			for p := range cols {
				for i := max(p-1, 0); i <= min(p+1, m-1); i++ {
					cols[p].Index, cols[p].Value = append(cols[p].Index, int32(i)), append(cols[p].Value, []float64{-1, 4, -1}[i-p+1])
				}
			}
			b := basis.Identity(m, opts)
			must(t, b.Factorize(cols))
			must(t, b.Replace(m/2, listed(ones(m)...)))
			for range 2 {
				if e := solutionError(t, b, ones(m)); e > 1e-9 {
					t.Errorf("m = %d: error %g", m, e)
				}
				must(t, b.Refactorize())
			}
			s := b.Stats()
			return s.Work(basis.Factorizing) + s.Work(basis.Solving) + s.Work(basis.SolvingTrans) + s.Work(basis.Updating)
		}
		if small, large := spent(500), spent(4000); large > 12*small {
			t.Errorf("work %d at 500 rows and %d at 4,000", small, large)
		}
	})
}
