package qp_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strconv"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/blocklu/blocklu/model"
	"github.com/blocklu/blocklu/solver/qp"
)

// These tests generate data as people bring it.

func rowsOf(m mat.Matrix) (rows [][]float64) {
	for i, _ := m.Dims(); len(rows) < i; {
		rows = append(rows, mat.Row(nil, len(rows), m))
	}
	return rows
}

func normals(rng *rand.Rand, n int) []float64 {
	v := make([]float64, n)
	for k := range v {
		v[k] = rng.NormFloat64()
	}
	return v
}

func gram(x mat.Matrix, weight float64) *mat.SymDense {
	var h mat.SymDense
	h.SymOuterK(weight, x.T())
	return &h
}

// A regression with an intercept and full sets of dummy variables is singular.
func TestSingularLeastSquares(t *testing.T) {
	eachSeed(t, 200, func(seed int, rng *rand.Rand, _ int) {
		groups, others, count := 2+rng.IntN(8), rng.IntN(4), 30+rng.IntN(300)
		n, size := 1+2*groups+others, math.Pow(10, float64(rng.IntN(9)))
		x, y := mat.NewDense(count, n, nil), mat.NewVecDense(count, nil)
		for i := range count {
			row := x.RawRowView(i)
			row[0], row[1+rng.IntN(groups)], row[1+groups+rng.IntN(groups)] = 1, 1, float64(seed%2)
			for j := n - others; j < n; j++ {
				row[j] = 40 + 10*rng.NormFloat64()
			}
			y.SetVec(i, size*(1+rng.Float64()))
		}
		var c, fit, fitted mat.VecDense
		var svd mat.SVD
		c.MulVec(x.T(), y)
		svd.Factorize(x, mat.SVDThin)
		svd.SolveVecTo(&fit, y, svd.Rank(1e-10))
		fitted.MulVec(x, &fit)
		c.ScaleVec(-1, &c)
		p, want := dense{h: rowsOf(gram(x, 1)), c: c.RawVector().Data}.problem(), -mat.Dot(&fitted, &fitted)/2
		for _, a := range allAlgorithms {
			r, err := qp.Solve(t.Context(), p, qp.Options{Algorithm: a})
			if must(t, err); r.Status != model.Optimal || !near(r.Objective, want, 1e-9) || p.Check(r, 1e-8) != nil {
				t.Errorf("seed %d, %v: %v %g (%s), want %g; %+v", seed, a, r.Status, r.Objective, r.Detail, want, r.Residuals)
			}
		}
	})
}

// portfolio returns a problem whose covariance comes from too few observations.
func portfolio(rng *rand.Rand, n int, scale float64, kind int) dense {
	count := 2 + rng.IntN(n/2)
	d := dense{
		h: rowsOf(gram(mat.NewDense(count, n, normals(rng, count*n)), scale/float64(count))), c: make(vec, n),
		a: [][]float64{slices.Repeat(vec{1}, n)}, rowLower: vec{1}, rowUpper: vec{1},
	}
	if kind > 0 {
		d.lower, d.upper = make(vec, n), slices.Repeat(vec{1}, n)
	}
	if kind > 1 {
		floats.ScaleTo(d.c, 0.05*scale, normals(rng, n))
	}
	return d
}

func written(format byte, precision, bits int) func(float64) float64 {
	return func(v float64) float64 {
		v, _ = strconv.ParseFloat(strconv.FormatFloat(v, format, precision, bits), 64)
		return v
	}
}

func TestRoundedCovariances(t *testing.T) {
	roundings := []func(float64) float64{
		written('g', 6, 64), written('g', 7, 64), written('g', 8, 64), written('g', 10, 64), written('g', 11, 64), written('g', 12, 64),
		written('g', 14, 64), written('f', 10, 64), written('g', -1, 32), func(v float64) float64 { return float64(float32(v)) },
	}
	noted := 0
	eachSeed(t, 600, func(seed int, rng *rand.Rand, size int) {
		scale, kind := []float64{4e-4, 1, 400}[rng.IntN(3)], rng.IntN(3)
		d := portfolio(rng, 4+rng.IntN(3*size), scale, kind)
		want := expect(t, d.problem(), qp.Options{}, model.Optimal)
		for _, row := range d.h {
			for j, v := range row {
				row[j] = roundings[seed%len(roundings)](v)
			}
		}
		p, a := d.problem(), allAlgorithms[seed/10%len(allAlgorithms)]
		r, err := qp.Solve(t.Context(), p, qp.Options{Algorithm: a})
		if must(t, err); r.Status != model.Optimal || math.Abs(r.Objective-want.Objective) > 1e-4*scale || r.Iterations > 100*len(d.c) {
			t.Fatalf("seed %d, %v: %v %g (%s) after %d iterations, want %g", seed, a, r.Status, r.Objective, r.Detail, r.Iterations, want.Objective)
		}
		notes := strings.Join(r.Notes, " ")
		if err := p.Check(r, 1e-7); err != nil && (kind > 0 || !strings.Contains(notes, "diagonal")) {
			t.Errorf("seed %d, %v: %v; notes %q", seed, a, err, notes)
		}
		if strings.Contains(notes, "rounding") {
			noted++
		} else if least := leastEigenvalue(p.H, nil); least < -1e-9*scale {
			t.Errorf("seed %d: no note about the eigenvalue %g", seed, least)
		}
	})
	if noted < 200 {
		t.Errorf("only %d notes", noted)
	}
}

// Rounding excuses only as much negative curvature as it can cause, and the
// shift must not make an unbounded problem look bounded.
func TestRoundingExcusesNoMore(t *testing.T) {
	box := dense{c: vec{0, 0}, lower: vec{-1, -1}, upper: vec{1, 1}}
	for coupling, want := range map[float64]model.Status{1.0000001: model.Optimal, 1.000001: model.Optimal, 1.001: model.LocallyOptimal, 1.0001234: model.LocallyOptimal} {
		box.h = [][]float64{{1, coupling}, {coupling, 1}}
		if r, err := qp.Solve(t.Context(), box.problem(), qp.Options{}); err != nil || r.Status != want {
			t.Errorf("coupling %v: %+v, %v", coupling, r, err)
		}
	}
	expect(t, dense{h: [][]float64{{1, 1.0000001}, {1.0000001, 1}}, c: vec{1, -1}}.problem(), qp.Options{}, model.Unbounded)
}

// Five digits count as rounding only among many entries, and no rounding excuses
// a large negative eigenvalue.
func TestCoarselyRoundedCovariances(t *testing.T) {
	status := func(d dense, round func(float64) float64) model.Status {
		for _, row := range d.h {
			for j, v := range row {
				row[j] = round(v)
			}
		}
		return solved(t, newSolver(t, d.problem()), qp.Options{}).Status
	}
	eachSeed(t, 20, func(seed int, rng *rand.Rand, _ int) {
		if got := status(portfolio(rng, 30, 1, seed%3), written('g', 5, 64)); got != model.Optimal {
			t.Errorf("seed %d: %v", seed, got)
		}
	})
	for _, h := range []rows{{{1, 1.0001}, {1.0001, 1}}, {{123456, 351}, {351, 1}}, {{123456, 353}, {353, 1}}} {
		want := model.LocallyOptimal
		if h[0][1]*h[0][1] < h[0][0]*h[1][1] {
			want = model.Optimal
		}
		if got := status(dense{h: h, c: vec{0, 0}, lower: vec{-1, -1}, upper: vec{1, 1}}, written('g', -1, 64)); got != want {
			t.Errorf("H = %v: %v", h, got)
		}
	}
}

// One constraint is given several times, in other units and to few digits.
func TestRowsRepeatedWithRounding(t *testing.T) {
	eachSeed(t, 60, func(seed int, rng *rand.Rand, _ int) {
		n := 3 + rng.IntN(10)
		point := normals(rng, n)
		d := dense{h: rowsOf(gram(mat.NewDense(n, n, normals(rng, n*n)), 0.2)), c: normals(rng, n), lower: slices.Repeat(vec{-6}, n), upper: slices.Repeat(vec{6}, n)}
		for range 1 + rng.IntN(n/3) {
			row := normals(rng, n)
			for range 3 {
				twin, unit, round := make(vec, n), math.Pow(10, 3*rng.Float64()), written('g', 5+rng.IntN(10), 64)
				for j, v := range row {
					twin[j] = round(unit * v)
				}
				b, kind := floats.Dot(twin, point), rng.IntN(4)
				d.a, d.rowLower, d.rowUpper = append(d.a, twin), append(d.rowLower, vec{b, b, -inf, b}[kind]), append(d.rowUpper, vec{b, b, b, inf}[kind])
			}
		}
		p := d.problem()
		if r := solved(t, newSolver(t, p), qp.Options{}); r.Status != model.Optimal || p.Check(r, 1e-7) != nil || r.Objective > p.Objective(point)+1e-4 {
			t.Errorf("seed %d: %v %g (%s), and a feasible point has %g", seed, r.Status, r.Objective, r.Detail, p.Objective(point))
		}
	})
}

func TestNearlyParallelRows(t *testing.T) {
	eachSeed(t, 200, func(seed int, rng *rand.Rand, _ int) {
		n := 3 + rng.IntN(8)
		rank, point := n+2-seed%2*3, normals(rng, n)
		d := dense{h: rowsOf(gram(mat.NewDense(rank, n, normals(rng, rank*n)), 0.2)), c: normals(rng, n)}
		for _, x := range point {
			lower, upper := x-float64(rng.IntN(4)), x+float64(rng.IntN(4))
			if seed%2 == 0 && rng.IntN(3) == 0 {
				lower, upper = -inf, inf
			}
			d.lower, d.upper = append(d.lower, lower), append(d.upper, upper)
		}
		for range 1 + rng.IntN(n/2) {
			row, twin := normals(rng, n), normals(rng, n)
			floats.Scale(math.Pow(10, -7-6*rng.Float64()), twin)
			floats.AddScaled(twin, rng.NormFloat64(), row)
			for _, a := range [][]float64{row, twin} {
				b := floats.Dot(a, point)
				d.a, d.rowLower, d.rowUpper = append(d.a, a), append(d.rowLower, b), append(d.rowUpper, b+vec{0, 0, 3}[rng.IntN(3)])
			}
		}
		p := d.problem()
		for _, a := range []qp.Algorithm{qp.Auto, allAlgorithms[1+seed%6]} {
			r, err := qp.Solve(t.Context(), p, qp.Options{Algorithm: a})
			if must(t, err); r.Status != model.Optimal || p.Check(r, 1e-7) != nil || r.Objective > p.Objective(point)+1e-4 {
				t.Errorf("seed %d, %v: %v %g (%s), and a feasible point has %g", seed, a, r.Status, r.Objective, r.Detail, p.Objective(point))
			}
		}
	})
}

func TestHotStartFollowsTheScaleOfTheCosts(t *testing.T) {
	eachAlgorithm(t, allAlgorithms, func(t *testing.T, opts qp.Options) {
		for _, size := range []float64{1e-10, 1e-14, 1e-6, 1e12} {
			t.Run(fmt.Sprint(size), func(t *testing.T) {
				s := newSolver(t, dense{h: [][]float64{{1, 0}, {0, 0}}, c: vec{1, 1}, lower: vec{0, 0}, upper: vec{inf, 1e6}}.problem())
				_, err := s.Solve(t.Context(), opts)
				must(t, err)
				must(t, s.SetCosts(vec{size, -size}))
				r, err := s.Solve(t.Context(), opts)
				must(t, err)
				expectPoint(t, r, 1e-9, 0, 1e6)
			})
		}
	})
	eachSeed(t, 300, func(seed int, rng *rand.Rand, size int) {
		d := randomProblem(rng, size, true)
		for j := len(d.c) / 2; j < len(d.c); j++ { // these become linear
			for i := range d.c {
				d.h[i][j], d.h[j][i] = 0, 0
			}
		}
		s, factor := newSolver(t, d.problem()), math.Pow(10, float64(rng.IntN(21)-12))
		_, err := s.Solve(t.Context(), qp.Options{})
		must(t, err)
		floats.ScaleTo(d.c, factor, normals(rng, len(d.c)))
		must(t, s.SetCosts(d.c))
		hot, err := s.Solve(t.Context(), qp.Options{})
		must(t, err)
		cold, err := qp.Solve(t.Context(), d.problem(), qp.Options{})
		if must(t, err); hot.Status != cold.Status || hot.Status == model.Optimal && math.Abs(hot.Objective-cold.Objective) > 1e-4*(factor+math.Abs(cold.Objective)) {
			t.Errorf("seed %d, factor %g: hot %v %g, cold %v %g", seed, factor, hot.Status, hot.Objective, cold.Status, cold.Objective)
		}
	})
}
