package lu_test

import (
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/blocklu/blocklu/lu"
	"github.com/blocklu/blocklu/sparse"
)

// units returns n scales of up to so many decades either way.
func units(rng *rand.Rand, n int, decades float64) []float64 {
	scale := make([]float64, n)
	for i := range scale {
		scale[i] = math.Ldexp(1, int(decades*math.Log2(10)*(2*rng.Float64()-1)))
	}
	return scale
}

func (a *dense) scaled(row, col []float64) *dense {
	b := zeros(a.Dims())
	for i, r := range a.rows {
		floats.Scale(row[i], floats.MulTo(b.rows[i], r, col))
	}
	return b
}

// resistorGrid joins the neighbours of a square grid by conductances from 1 to 9.
func resistorGrid(rng *rand.Rand, side int) (entries []sparse.Triplet) {
	for i := range side * side {
		for _, j := range []int{i - 1, i - side} {
			if g := float64(1 + rng.IntN(9)); j >= 0 && (j == i-side || i%side > 0) {
				entries = append(entries, sparse.Triplet{Row: i, Col: i, Value: g}, sparse.Triplet{Row: j, Col: j, Value: g},
					sparse.Triplet{Row: i, Col: j, Value: -g}, sparse.Triplet{Row: j, Col: i, Value: -g})
			}
		}
	}
	return entries
}

func fromTriplets(t testing.TB, n int, entries []sparse.Triplet) *sparse.Matrix {
	t.Helper()
	a, err := sparse.FromTriplets(n, n, entries)
	must(t, err)
	return a
}

// checkSolves solves for an answer whose entries are near the given units, and requires
// each of them to be right by its own.
func checkSolves(t *testing.T, rng *rand.Rand, f *lu.Factor, a *sparse.Matrix, trans bool, scale []float64, tolerance float64) {
	t.Helper()
	want, b, x := make([]float64, len(scale)), make([]float64, len(scale)), make([]float64, len(scale))
	for j := range want {
		want[j] = (1 + rng.Float64()) / scale[j]
	}
	a.MulVecTo(b, trans, want)
	must(t, f.SolveTo(x, trans, b))
	floats.Div(x, want)
	if floats.AddConst(-1, x); !(normInf(x) <= tolerance) {
		t.Fatalf("%+v: relative error %g", f.Stats(), normInf(x))
	}
}

func TestScalingChangesNeitherRankNorAnswer(t *testing.T) {
	t.Parallel()
	rng := rand.New(rand.NewPCG(31, 31))
	for trial := range 360 {
		n := 2 + rng.IntN([]int{6, 40, 160}[trial%3])
		row, col := units(rng, n, float64(14*min(1, trial/3%3))), units(rng, n, float64(14*(1-trial/3%3%2)))
		plain := regular(rng, n, 4)
		a := plain.scaled(row, col)
		opts := []lu.Options{{}, {Pivoting: lu.Rook}, {Pivoting: lu.Complete}, {Method: lu.Multifrontal}, {Method: lu.LeftLooking}}[trial%5]
		f := factorize(t, a, opts)
		if f.Rank() != n {
			t.Fatalf("trial %d: rank %d of %d", trial, f.Rank(), n)
		}
		checkSolves(t, rng, f, toSparse(t, a), false, col, 1e-10)
		checkSolves(t, rng, f, toSparse(t, a), true, row, 1e-10)

		deficient := randomMatrix(rng, n, n, 3)
		if rank, clear := svdRank(deficient); clear && opts.Pivoting != lu.Partial {
			if have := factorize(t, deficient.scaled(row, col), opts).Rank(); have != rank {
				t.Fatalf("trial %d: rank %d, want %d", trial, have, rank)
			}
		}
	}
}

func TestSmallRowCountsUnlessScalingIsOff(t *testing.T) {
	a, x := fromRows([]float64{1, 1}, []float64{1e-14, 2e-14}), make([]float64, 2)
	must(t, factorize(t, a, lu.Options{}).SolveTo(x, false, []float64{2, 3e-14}))
	near(t, "solution", x, []float64{1, 1}, 1e-14)
	f := factorize(t, a, lu.Options{NoScaling: true})
	if err := f.SolveTo(x, false, []float64{2, 3e-14}); f.Rank() != 1 || !errors.Is(err, lu.ErrSingular) {
		t.Errorf("without scaling: rank %d, error %v", f.Rank(), err)
	}
}

func TestBoundaryRowsAndPenalties(t *testing.T) {
	const side = 30
	rng := rand.New(rand.NewPCG(32, 32))
	var unitRows, penalties []sparse.Triplet
	for _, e := range resistorGrid(rng, side) {
		if penalties = append(penalties, e); e.Row%side != 0 {
			unitRows = append(unitRows, sparse.Triplet{Row: e.Row, Col: e.Col, Value: 1e14 * e.Value})
		}
	}
	for i := 0; i < side*side; i += side {
		unitRows, penalties = append(unitRows, sparse.Triplet{Row: i, Col: i, Value: 1}), append(penalties, sparse.Triplet{Row: i, Col: i, Value: 1e16})
	}
	for _, entries := range [][]sparse.Triplet{unitRows, penalties} {
		for _, p := range pivotings {
			a := fromTriplets(t, side*side, entries)
			f, err := lu.New(t.Context(), a, lu.Options{Pivoting: p})
			if must(t, err); f.Rank() != side*side {
				t.Fatalf("%v pivoting: rank %d", p, f.Rank())
			}
			checkSolves(t, rng, f, a, false, units(rng, side*side, 0), 1e-11)
		}
	}
}

func TestFloatingGridHasNoSolution(t *testing.T) {
	t.Parallel()
	rng, passed := rand.New(rand.NewPCG(33, 33)), 0
	for trial, side := range []int{3, 20, 60, 100, 100, 100} {
		n := side * side
		a := fromTriplets(t, n, resistorGrid(rng, side))
		f, err := lu.New(t.Context(), a, lu.Options{Tolerance: []float64{0, 1e-17}[trial%2]})
		must(t, err)
		passed += f.Rank() / n
		ones, source, x := units(rng, n, 0), make([]float64, n), make([]float64, n)
		source[n/3] = 1
		for _, b := range [][]float64{ones, source} {
			err := f.SolveTo(x, trial%3 == 0, b)
			if _, ok := errors.AsType[*lu.SingularError](err); !ok || normInf(x) != 0 {
				t.Errorf("side %d, rank %d: error %v", side, f.Rank(), err)
			}
		}
		source[n-1] = -1
		must(t, f.SolveTo(x, false, source))
	}
	if passed == 0 {
		t.Error("no grid passed for regular, so the condition was never needed")
	}
}

// Neither the shape of a floating network nor the units of its rows and columns may hide
// that it has no solution, or make up that it has none.
func TestFloatingNetworksInAnyUnits(t *testing.T) {
	t.Parallel()
	rng := rand.New(rand.NewPCG(37, 37))
	for trial := range 96 {
		n, decades := []int{1500, 400}[trial%2], float64(1+trial/2%2*5)
		row, col := units(rng, n, float64(trial/4%2*12)), units(rng, n, float64(trial/8%2*12))
		var entries []sparse.Triplet
		for i := 1; i < n; i++ {
			for _, j := range []int{i - 1, i - 20}[:1+trial%2*min(i/20, 1)] {
				g := math.Pow(10, decades*rng.Float64())
				for _, e := range []sparse.Triplet{{Row: i, Col: i, Value: g}, {Row: j, Col: j, Value: g}, {Row: i, Col: j, Value: -g}, {Row: j, Col: i, Value: -g}} {
					e.Value *= row[e.Row] * col[e.Col]
					entries = append(entries, e)
				}
			}
		}
		f := newFactor(t, fromTriplets(t, n, entries), lu.Options{Pivoting: []lu.Pivoting{lu.Partial, lu.Partial, lu.Rook}[trial%3]})
		b, x := slices.Clone(row), make([]float64, n)
		if err := f.SolveTo(x, false, b); !errors.Is(err, lu.ErrSingular) {
			t.Errorf("trial %d, rank %d: error %v", trial, f.Rank(), err)
		}
		if clear(b); decades == 1 && trial%16 < 8 {
			b[0], b[1], b[n-1] = row[0], 1e-30*row[1], -row[n-1]
			must(t, f.SolveTo(x, false, b))
		}
	}
}

// The operations must describe A, so they are tested in the units in which A is well scaled.
func TestScaledFactorsDescribeA(t *testing.T) {
	rng := rand.New(rand.NewPCG(34, 34))
	for trial := range 30 {
		n := 5 + rng.IntN(30)
		row, col, plain := units(rng, n, 9), units(rng, n, 9), regular(rng, n, 4)
		a := plain.scaled(row, col)
		f := factorize(t, a, lu.Options{Method: lu.Method(trial % 4)})
		l, u, order := f.Export()
		for updates := range 2 {
			x, p := integers(rng, n, 1+trial%2*n), applier{t: t}
			for _, c := range []struct {
				ops           []func(*sparse.Vector)
				in, out, want []float64
			}{
				{[]func(*sparse.Vector){f.Mul}, col, row, plain.mul(false, x)},
				{[]func(*sparse.Vector){f.MulU, f.MulL}, col, row, plain.mul(false, x)},
				{[]func(*sparse.Vector){f.MulLTrans, f.MulUTrans}, row, col, plain.mul(true, x)},
				{[]func(*sparse.Vector){f.Mul, f.SolveL, f.SolveU, f.Mul, f.SolveL, f.MulL}, col, row, plain.mul(false, x)},
				{[]func(*sparse.Vector){f.MulTrans, f.SolveUTrans, f.SolveLTrans, f.MulTrans, f.SolveUTrans, f.MulUTrans}, row, col, plain.mul(true, x)},
			} {
				have := p.apply(floats.DivTo(make([]float64, n), x, c.in), c.ops...)
				near(t, fmt.Sprint("trial ", trial), floats.DivTo(have, have, c.out), c.want, 1e-9)
			}
			if updates == 0 {
				checkAgainstExport(t, f, l, u, order)
			}
			j := rng.IntN(n)
			for i := range n {
				plain.rows[i][j] *= 3
			}
			must(t, f.ReplaceColumn(j, pack(mat.Col(nil, j, plain.scaled(row, col)))))
		}
	}
}

func checkAgainstExport(t *testing.T, f *lu.Factor, l, u *sparse.Matrix, order lu.Order) {
	t.Helper()
	n, p := f.Size(), applier{t: t}
	for k := range n {
		unit := make([]float64, n)
		unit[k] = 1
		ofL := p.apply(unit, f.MulL)
		unit[k], unit[order.Columns[k]] = 0, 1
		ofU := p.apply(unit, f.MulU)
		for place, i := range order.Rows {
			if ofL[i] != l.At(place, k) || ofU[place] != u.At(place, k) {
				t.Fatalf("entry (%d, %d): products give %g and %g, and Export %g and %g", place, k, ofL[i], ofU[place], l.At(place, k), u.At(place, k))
			}
		}
	}
}

// An identity turns into a badly scaled matrix by updates of one kind.
func TestUpdatesKeepTheRankUnderRowScales(t *testing.T) {
	rng := rand.New(rand.NewPCG(35, 35))
	for trial := range 120 {
		n := 2 + rng.IntN(25)
		ones := units(rng, n, 0)
		a, identity := regular(rng, n, 4).scaled(units(rng, n, 14), ones), zeros(n, n)
		for k := range n {
			identity.rows[k][k] = 1
		}
		f := factorize(t, identity, lu.Options{Pivoting: pivotings[trial%3]})
		for k := range n {
			column := pack(mat.Col(nil, k, a))
			switch trial / 3 % 5 {
			case 0:
				must(t, f.ReplaceColumn(k, column))
			case 1:
				must(t, f.ReplaceRow(k, pack(a.rows[k])))
			case 2:
				must(t, errors.Join(f.AddColumn(column), f.DeleteColumn(0)))
			case 3:
				must(t, errors.Join(f.AddRow(pack(a.rows[k])), f.DeleteRow(0)))
			default:
				unit := pack(identity.rows[k])
				must(t, errors.Join(f.AddRankOne(-1, unit, unit), f.AddRankOne(1, column, unit)))
			}
		}
		if f.Rank() != n {
			t.Fatalf("trial %d: rank %d of %d", trial, f.Rank(), n)
		}
		checkSolves(t, rng, f, toSparse(t, a), false, ones, 1e-10)
	}
}

func TestLeastSquaresAndNullSpaceUnderRowScales(t *testing.T) {
	rng := rand.New(rand.NewPCG(36, 36))
	for range 30 {
		const m, n = 30, 12
		plain := zeros(m, n)
		for i := range plain.rows {
			plain.rows[i] = integers(rng, n, 3*n)
		}
		weights := units(rng, m, 0)
		for i := n + 5; i < m; i++ {
			weights[i] = 1e-9
		}
		a, b, x := plain.scaled(weights, units(rng, n, 0)), integers(rng, m, 2*m), make([]float64, n)
		var want mat.VecDense
		must(t, want.SolveVec(a, mat.NewVecDense(m, b)))
		_, err := factorize(t, a, lu.Options{}).LeastSquares(t.Context(), x, b, lu.LeastSquaresOptions{})
		must(t, err)
		near(t, "weighted least squares", x, want.RawVector().Data, 1e-9)

		wide := plain.scaled(weights, units(rng, n, 14))
		z, err := lu.NewNullSpace(t.Context(), toSparse(t, wide.T()), lu.Options{})
		must(t, err)
		if _, cols := z.Dims(); cols != m-n {
			t.Fatalf("a null space of dimension %d, want %d", cols, m-n)
		}
		zT, p := zeros(m-n, m), applier{t: t}
		for k := range zT.rows {
			zT.rows[k][k] = 1
			zT.rows[k] = p.apply(zT.rows[k][:m-n], z.Mul)
			near(t, "A·Z", a.mul(true, zT.rows[k]), make([]float64, n), 1e-12)
		}
		if c := mat.Cond(zT, 2); c > 200 {
			t.Fatalf("Z has condition %g", c)
		}
	}
}
