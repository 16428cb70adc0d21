package qp_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/blocklu/blocklu/model"
	"github.com/blocklu/blocklu/solver/qp"
	"github.com/blocklu/blocklu/sparse"
)

var (
	inf               = math.Inf(1)
	generalAlgorithms = []qp.Algorithm{qp.Auto, qp.BlockLU, qp.ReducedGradient, qp.SQIC}
	convexAlgorithms  = []qp.Algorithm{qp.QPBLU, qp.QPBLUR, qp.BCL}
	allAlgorithms     = slices.Concat(generalAlgorithms, convexAlgorithms)
)

// dense is a small problem. Bounds that are left out are infinite.
type dense struct {
	h, a                                [][]float64
	c, lower, upper, rowLower, rowUpper []float64
}

func matrix(rows [][]float64, cols int) *sparse.Matrix {
	var entries []sparse.Triplet
	for i, row := range rows {
		for j, v := range row {
			entries = append(entries, sparse.Triplet{Row: i, Col: j, Value: v})
		}
	}
	m, err := sparse.FromTriplets(len(rows), cols, entries)
	if err != nil {
		panic(err)
	}
	return m
}

func (d dense) problem() *model.Problem {
	m, n := len(d.a), len(d.c)
	or := func(x []float64, n int, v float64) []float64 {
		if x == nil {
			return slices.Repeat([]float64{v}, n)
		}
		return slices.Clone(x)
	}
	p := &model.Problem{
		Cost: slices.Clone(d.c), A: matrix(d.a, n),
		Lower: or(d.lower, n, -inf), Upper: or(d.upper, n, inf), RowLower: or(d.rowLower, m, -inf), RowUpper: or(d.rowUpper, m, inf),
	}
	if d.h != nil {
		p.H = matrix(d.h, n)
	}
	return p
}

func eachAlgorithm(t *testing.T, algorithms []qp.Algorithm, test func(t *testing.T, opts qp.Options)) {
	for _, a := range algorithms {
		t.Run(a.String(), func(t *testing.T) { test(t, qp.Options{Algorithm: a}) })
	}
}

func newSolver(t *testing.T, p *model.Problem) *qp.Solver {
	t.Helper()
	s, err := qp.New(p)
	must(t, err)
	return s
}

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// expect solves p, and fails unless the checker confirms the wanted status.
func expect(t *testing.T, p *model.Problem, opts qp.Options, want model.Status) *model.Result {
	t.Helper()
	r, err := qp.Solve(t.Context(), p, opts)
	must(t, err)
	if r.Status != want {
		t.Fatalf("status %v (%s), want %v", r.Status, r.Detail, want)
	}
	must(t, p.Check(r, 1e-9))
	return r
}

func near(a, b, tol float64) bool { return math.Abs(a-b) <= tol*max(1, math.Abs(b)) }

func expectPoint(t *testing.T, r *model.Result, tol float64, want ...float64) {
	t.Helper()
	if !slices.EqualFunc(r.X, want, func(a, b float64) bool { return near(a, b, tol) }) {
		t.Fatalf("%v at x = %v, want %v", r.Status, r.X, want)
	}
}

// randomProblem draws a problem of up to size columns. Half of them have small
// integer data, mostly zeros, which makes them degenerate in every way.
func randomProblem(rng *rand.Rand, size int, convex bool) dense {
	n := 1 + rng.IntN(size)
	m, integer, density := rng.IntN(n+2), rng.IntN(2) == 0, min(0.2+0.6*rng.Float64(), 6/float64(n))
	value := func() float64 {
		if integer {
			return float64(rng.IntN(5) - 2)
		}
		return rng.NormFloat64()
	}
	vector := func(density float64) []float64 {
		v := make([]float64, n)
		for j := range v {
			if rng.Float64() < density {
				v[j] = value()
			}
		}
		return v
	}
	d := dense{c: vector(rng.Float64() + 0.2)}
	for range n {
		d.h = append(d.h, make([]float64, n))
	}
	for range 1 + rng.IntN(n+1) {
		u := vector(density)
		v := u
		if !convex && rng.IntN(2) == 0 {
			v = vector(density)
		}
		for i := range n {
			for j := range n {
				d.h[i][j] += float64(u[i]*v[j]) + float64(v[i]*u[j])
			}
		}
	}
	boxed, feasible, point := rng.IntN(2) == 0, rng.IntN(5) > 0, vector(0.6)
	around := func(centre float64, boxed bool) (lower, upper float64) {
		lower, upper = centre-math.Abs(value()), centre+math.Abs(value())
		if !boxed && rng.IntN(3) == 0 {
			lower = -inf
		}
		if !boxed && rng.IntN(2) == 0 {
			upper = inf
		}
		return lower, upper
	}
	for _, x := range point {
		lower, upper := around(x, boxed)
		d.lower, d.upper = append(d.lower, lower), append(d.upper, upper)
	}
	for range m {
		row := vector(density)
		centre := mat.Dot(mat.NewVecDense(n, row), mat.NewVecDense(n, point))
		if !feasible {
			centre += value()
		}
		lower, upper := around(centre, false)
		if rng.IntN(4) == 0 {
			lower, upper = centre, centre
		}
		d.a, d.rowLower, d.rowUpper = append(d.a, row), append(d.rowLower, lower), append(d.rowUpper, upper)
	}
	return d
}

// leastEigenvalue returns that of ZᵀHZ, where the columns of Z are an
// orthonormal basis of the null space of the normals; +Inf if that is empty.
func leastEigenvalue(h *sparse.Matrix, normals [][]float64) float64 {
	n, _ := h.Dims()
	w := mat.NewDense(len(normals)+1, n, nil)
	for i, normal := range normals {
		w.SetRow(i, normal)
	}
	var svd mat.SVD
	svd.Factorize(w, mat.SVDFull)
	rank := svd.Rank(1e-11)
	if rank == n {
		return inf
	}
	var v, reduced mat.Dense
	svd.VTo(&v)
	z := v.Slice(0, n, rank, n)
	reduced.Product(z.T(), mat.DenseCopyOf(h), z)
	var eigen mat.EigenSym
	eigen.Factorize(mat.NewSymDense(n-rank, mat.DenseCopyOf(&reduced).RawMatrix().Data), false)
	return eigen.Values(nil)[0]
}

// confirm checks a result by dense algebra. The curvature is taken on the null
// space of the bounds in the reported working set, temporary constraints left
// out. A point that is not called weak must be a strict minimizer: positive
// definite on the null space of the bounds with nonzero multipliers alone.
func confirm(p *model.Problem, r *model.Result, weak bool) error {
	if !r.Status.IsAnswer() {
		return fmt.Errorf("status %v: %s", r.Status, r.Detail)
	}
	if err := p.Check(r, 1e-8); err != nil || r.Status == model.Infeasible || r.Status == model.Unbounded {
		return err
	}
	if least := leastEigenvalue(p.H, nil); r.Status == model.Optimal && least < -1e-8 || r.Status == model.LocallyOptimal && least > -1e-13 {
		return fmt.Errorf("status %v, and H has the least eigenvalue %g", r.Status, least)
	}
	_, n := p.Dims()
	values, multipliers := slices.Concat(r.X, r.Activity), slices.Concat(r.ReducedCost, r.Dual)
	lower, upper := slices.Concat(p.Lower, p.RowLower), slices.Concat(p.Upper, p.RowUpper)
	var working, strong [][]float64
	for k, status := range slices.Concat(r.Basis.Columns, r.Basis.Rows) {
		if status == model.AtLower && !near(values[k], lower[k], 1e-7) || status == model.AtUpper && !near(values[k], upper[k], 1e-7) {
			return fmt.Errorf("variable %d is %v at %g", k, status, values[k])
		}
		normal := make([]float64, n)
		if k < n {
			normal[k] = 1
		} else {
			mat.Row(normal, k-n, p.A)
		}
		if status == model.AtLower || status == model.AtUpper {
			working = append(working, normal)
			if lower[k] == upper[k] || math.Abs(multipliers[k]) > 1e-11 {
				strong = append(strong, normal)
			}
		}
	}
	if least := leastEigenvalue(p.H, working); least < -1e-8 {
		return fmt.Errorf("the reduced Hessian has the eigenvalue %g", least)
	}
	if least := leastEigenvalue(p.H, strong); r.Status == model.LocallyOptimal && !weak && least < 1e-13 {
		return fmt.Errorf("not called weak, but with the eigenvalue %g", least)
	}
	return nil
}
