package lu_test

import (
	"context"
	"errors"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/blocklu/blocklu/lu"
	"github.com/blocklu/blocklu/sparse"
)

func TestSolveToRefusesWhatHasNoSolution(t *testing.T) {
	f := factorize(t, fromRows([]float64{1, 2, 0}, []float64{2, 4, 0}, []float64{0, 0, 1}), lu.Options{})
	x := []float64{7, 7, 7}
	var singular *lu.SingularError
	err := f.SolveTo(x, false, []float64{1, 3, 1})
	if !errors.Is(err, lu.ErrSingular) || !errors.As(err, &singular) || singular.Rank != 2 || len(singular.Columns) != 1 || singular.Columns[0] > 1 {
		t.Errorf("inconsistent system: %v", err)
	}
	if err := f.SolveTo(x, true, []float64{1, math.NaN(), 1}); !errors.Is(err, sparse.ErrNotFinite) {
		t.Errorf("NaN: %v", err)
	}
	near(t, "x after errors", x, []float64{7, 7, 7}, 0)
	must(t, f.SolveTo(x, false, []float64{1, 2, 1}))
	near(t, "consistent system", []float64{x[0] + 2*x[1], x[2]}, []float64{1, 1}, 1e-15)
}

// Tiny pivots, which a threshold near zero admits, spoil the factors. SolveTo
// must then mend its answer or refuse it.
func TestSolveToMendsOrRefusesBadFactors(t *testing.T) {
	rng := rand.New(rand.NewPCG(14, 14))
	mended, refused := 0, 0
	for trial := range 100 {
		const n = 12
		a := regular(rng, n, 4)
		for i, row := range a.rows {
			row[i] = math.Pow(10, -float64(6+trial%14))
		}
		f := factorize(t, a, lu.Options{Pivoting: lu.Symmetric, Threshold: 1e-30, Tolerance: 1e-30})
		b, x, in := a.mul(false, integers(rng, n, n)), make([]float64, n), applier{t: t}
		if err := f.SolveTo(x, false, b); err != nil {
			refused++
			continue
		}
		near(t, "residual", a.mul(false, x), b, 1e-10*a.largest()*(1+normInf(x)))
		if floats.Distance(a.mul(false, in.apply(b, f.Solve)), b, 2) > 1e-7 {
			mended++
		}
	}
	if mended == 0 || refused == 0 {
		t.Errorf("%d answers mended and %d refused, want some of each", mended, refused)
	}
}

// The Pascal matrix of order 13 has condition 1e13, and whole entries.
func TestRefineRecoversEveryDigit(t *testing.T) {
	const n = 13
	a, want := zeros(n, n), make([]float64, n)
	for i, row := range a.rows {
		for j := range row {
			if row[j] = 1; i > 0 && j > 0 {
				row[j] = row[j-1] + a.rows[i-1][j]
			}
		}
		want[i] = float64(i%5 - 7)
	}
	a.rows[0], a.rows[5] = a.rows[5], a.rows[0]
	f := factorize(t, a, lu.Options{Threshold: 1, Tolerance: 1e-18})
	for _, trans := range []bool{false, true} {
		x := make([]float64, n)
		e, err := f.Refine(x, trans, a.mul(trans, want))
		if err != nil || e > 1e-16 {
			t.Errorf("backward error %g, error %v", e, err)
		}
		near(t, "refined solution", x, want, 1e-14)
	}
}

func TestSolveMany(t *testing.T) {
	rng := rand.New(rand.NewPCG(15, 15))
	a := regular(rng, 40, 3)
	for trial, threads := range []int{0, 3, 20} {
		trans, m := trial == 1, mat.Matrix(a)
		if trans {
			m = a.T()
		}
		f, want := factorize(t, a, lu.Options{Threads: threads}), randomMatrix(rng, 40, 7, 3)
		var b, x mat.Dense
		b.Mul(m, want)
		must(t, f.SolveMany(context.Background(), &x, trans, &b))
		must(t, f.SolveMany(context.Background(), &b, trans, &b))
		if !mat.EqualApprox(&x, want, 1e-12) || !mat.EqualApprox(&b, want, 1e-12) {
			t.Errorf("%d threads: wrong solutions", threads)
		}
		b.Set(3, 5, math.Inf(1))
		if err := f.SolveMany(context.Background(), &x, trans, &b); !errors.Is(err, sparse.ErrNotFinite) {
			t.Errorf("infinite entry: %v", err)
		}
	}
}

func TestThreadsDoNotChangeTheFactors(t *testing.T) {
	rng := rand.New(rand.NewPCG(16, 16))
	a := regular(rng, 500, 300)
	b, in := integers(rng, 500, 500), applier{t: t}
	one, two := factorize(t, a, lu.Options{}), factorize(t, a, lu.Options{Threads: 2})
	x := in.apply(b, two.Solve)
	near(t, "solution", x, in.apply(b, one.Solve), 1e-17)
	near(t, "residual", a.mul(false, x), b, 1e-12)
}

func TestCond(t *testing.T) {
	rng := rand.New(rand.NewPCG(17, 17))
	for range 200 {
		n := 1 + rng.IntN(40)
		a := regular(rng, n, 4)
		for _, row := range a.rows {
			row[rng.IntN(n)] += 10 * rng.NormFloat64()
			floats.Scale(math.Pow(10, 4*rng.Float64()), row)
		}
		var inverse mat.Dense
		must(t, inverse.Inverse(a))
		have, want := factorize(t, a, lu.Options{}).Cond(), mat.Norm(a, 1)*mat.Norm(&inverse, 1)
		if !(have <= want*1.0001 && have >= want/5) {
			t.Fatalf("order %d: estimate %g of %g", n, have, want)
		}
	}
	for _, a := range []*dense{fromRows([]float64{4, 0, 0}, []float64{0, 0, 1}), fromRows([]float64{4, 0}, []float64{0, 0}, []float64{0, 1})} {
		if c := factorize(t, a, lu.Options{}).Cond(); c != 4 {
			t.Errorf("%v: estimate %g of 4", a.rows, c)
		}
	}
	if c := factorize(t, zeros(2, 2), lu.Options{}).Cond(); !math.IsInf(c, 1) {
		t.Errorf("singular matrix: %g", c)
	}
}

func TestLeastSquares(t *testing.T) {
	rng := rand.New(rand.NewPCG(18, 18))
	for trial := range 100 {
		m, n := 1+rng.IntN(60), 1+rng.IntN(30)
		p := pair{t: t, rng: rng, size: m, a: randomMatrix(rng, m, n, 3)}
		p.f = factorize(t, p.a, lu.Options{Pivoting: pivotings[trial%2]})
		for range trial % 3 * 4 {
			p.step(3)
		}
		b, x := integers(rng, m, 2*m), make([]float64, n)
		result, err := p.f.LeastSquares(context.Background(), x, b, lu.LeastSquaresOptions{})
		must(t, err)
		r := floats.SubTo(make([]float64, m), b, p.a.mul(false, x))
		near(t, "Aᵀ·r", p.a.mul(true, r), make([]float64, n), 1e-9)
		near(t, "‖r‖", []float64{result.Residual}, []float64{floats.Norm(r, 2)}, 1e-10)
	}
}

func TestLeastSquaresIgnoresColumnScalingAndStopsWhenTold(t *testing.T) {
	rng := rand.New(rand.NewPCG(19, 19))
	a, b := randomMatrix(rng, 200, 50, 4), integers(rng, 200, 400)
	var want mat.VecDense
	must(t, want.SolveVec(a, mat.NewVecDense(200, b)))
	scale := make([]float64, 50)
	floats.LogSpan(scale, 1e-7, 1e7)
	for _, row := range a.rows {
		floats.Mul(row, scale)
	}
	f, x := factorize(t, a, lu.Options{Threshold: 0.5}), make([]float64, 50)
	var residuals []float64
	result, err := f.LeastSquares(context.Background(), x, b, lu.LeastSquaresOptions{
		Progress: func(_ int, r float64) { residuals = slices.Insert(residuals, 0, r*(1+1e-12*float64(-len(residuals)))) },
	})
	if err != nil || result.Iterations > 150 || len(residuals) != result.Iterations || !slices.IsSorted(residuals) {
		t.Errorf("error %v after %d iterations, with residuals %v", err, result.Iterations, residuals)
	}
	floats.Mul(x, scale)
	near(t, "solution", x, want.RawVector().Data, 1e-9)

	result, err = f.LeastSquares(context.Background(), x, b, lu.LeastSquaresOptions{MaxIterations: 3})
	if !errors.Is(err, lu.ErrNoConvergence) || result.Iterations != 3 || result.Residual >= floats.Norm(b, 2) {
		t.Errorf("three iterations: %+v, error %v", result, err)
	}
	ctx, cancel := context.WithCancel(context.Background())
	cancel()
	if _, err := f.LeastSquares(ctx, x, b, lu.LeastSquaresOptions{}); !errors.Is(err, context.Canceled) {
		t.Errorf("cancelled: %v", err)
	}
}

func TestNullSpace(t *testing.T) {
	rng := rand.New(rand.NewPCG(20, 20))
	for range 100 {
		m, n := rng.IntN(30), rng.IntN(50)
		a := randomMatrix(rng, m, n, 4)
		z, err := lu.NewNullSpace(context.Background(), toSparse(t, a), lu.Options{})
		must(t, err)
		rank, _ := svdRank(a)
		rows, cols := z.Dims()
		if rows != n || cols != n-rank {
			t.Fatalf("Z is %d×%d, want %d×%d", rows, cols, n, n-rank)
		}
		zT, in := zeros(cols, n), applier{t: t}
		for k := range cols {
			v := make([]float64, cols)
			v[k] = 1
			zT.rows[k] = in.apply(v, z.Mul)
			near(t, "A·Z", a.mul(false, zT.rows[k]), make([]float64, m), 1e-12)
		}
		y := integers(rng, n, n)
		near(t, "Zᵀ·t", in.apply(y, z.MulTrans), zT.mul(false, y), 1e-12)
		if cols > 0 && !(mat.Cond(zT, 2) < 200) {
			t.Fatalf("Z has condition %g", mat.Cond(zT, 2))
		}
	}
}
