package basis_test

import (
	"errors"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/blocklu/blocklu/basis"
	"github.com/blocklu/blocklu/internal/testkit/cputest"
	"github.com/blocklu/blocklu/sparse"
)

// wantScaledSolves checks a solve each way, for a sparse right-hand side, with a
// well-conditioned basis whose column p has been multiplied by scales[p].
func wantScaledSolves(t *testing.T, b *basis.Basis, scales []float64, i int) {
	t.Helper()
	x, residual := sparse.NewVector(b.Size()), make([]float64, b.Size())
	x.SetUnit(i)
	must(t, b.Solve(x, x))
	residual[i] = -1
	for _, p := range x.Pattern() {
		b.Column(int(p)).AddTo(residual, x.AtVec(int(p)))
	}
	if r := floats.Norm(residual, 1); !(r <= 1e-12) {
		t.Fatalf("Solve has residual %g after %d updates", r, b.Stats().Updates)
	}
	x.Reset()
	x.Set(i, scales[i])
	must(t, b.SolveTrans(x, x))
	for p, scale := range scales {
		residual[p] = b.Column(p).Dot(x.Values()) / scale
	}
	residual[i]--
	if r := floats.Norm(residual, 1); !(r <= 1e-12) {
		t.Fatalf("SolveTrans has residual %g after %d updates", r, b.Stats().Updates)
	}
}

// scaledWalk replaces the first few columns of a large identity, so that every
// solve is hypersparse, by columns of sizes between 1/limit and limit.
func scaledWalk(t *testing.T, opts basis.Options, limit float64) {
	const m, busy = 400, 12
	opts.Interval = 20
	rng := rand.New(rand.NewPCG(3, 3))
	b, scales := basis.Identity(m, opts), ones(m)
	for range 50 {
		p := rng.IntN(busy)
		scales[p] = math.Pow(limit, float64(rng.IntN(3)-1))
		other := (p + 1 + rng.IntN(busy-1)) % busy
		must(t, b.Replace(p, sparse.Column{Index: []int32{int32(p), int32(other)}, Value: []float64{scales[p], 0.4 * scales[p]}}))
		wantScaledSolves(t, b, scales, rng.IntN(busy))
	}
}

func TestColumnScalesInHypersparseSolves(t *testing.T) {
	cputest.EachPath(t, func(t *testing.T) {
		eachMethod(t, func(t *testing.T, opts basis.Options) {
			for _, limit := range []float64{1e8, 1e20, 1e100} {
				scaledWalk(t, opts, limit)
			}
		})
	})
}

func TestSmallEntriesOfARightHandSideCount(t *testing.T) {
	eachMethod(t, func(t *testing.T, opts basis.Options) {
		for _, m := range []int{2, 100} {
			b, x, want := basis.Identity(m, opts), sparse.NewVector(m), make([]float64, m)
			want[0], want[1] = 1e30, 1
			col := listed(1e30, 1)
			for name, solve := range map[string]func(dst, rhs *sparse.Vector) error{
				"Solve": b.Solve, "SolveTrans": b.SolveTrans,
				"SolveColumn": func(dst, _ *sparse.Vector) error { return b.SolveColumn(dst, col) },
			} {
				x.SetColumn(col)
				if must(t, solve(x, x)); !slices.Equal(x.Values(), want) {
					t.Errorf("%s with the identity of order %d gave %v", name, m, x.Values()[:2])
				}
			}
		}
	})
}

func TestEarlierCostsLeaveNoTrace(t *testing.T) {
	eachMethod(t, func(t *testing.T, opts basis.Options) {
		opts.Interval = 10
		b, x := basis.Identity(3, opts), sparse.NewVector(3)
		x.SetDense([]float64{1e18, 1, 1})
		must(t, b.SolveTrans(x, x))
		must(t, b.Replace(0, listed(3, 1, 1)))
		x.SetDense([]float64{5, 1, 1})
		if must(t, b.SolveTrans(x, x)); !floats.EqualApprox(x.Values(), ones(3), 1e-14) {
			t.Errorf("got %v, want ones", x.Values())
		}
	})
}

func TestFactorizeForgetsTheScalesOfTheRows(t *testing.T) {
	b := basis.Identity(2, basis.Options{})
	must(t, b.Factorize([]sparse.Column{listed(2e30, 1e-30), listed(1e30, 3e-30)}))
	must(t, b.Factorize(slacks(2)))
	x, y := sparse.NewVector(2), sparse.NewVector(2)
	y.SetDense(ones(2))
	if must(t, b.SolveColumnAnd(x, listed(1), y, y)); !slices.Equal(y.Values(), ones(2)) {
		t.Errorf("the identity gave %v for ones", y.Values())
	}
}

func TestPivotWithoutAReciprocal(t *testing.T) {
	b := basis.Identity(2, basis.Options{})
	if err := b.Factorize([]sparse.Column{listed(1), listed(1e-320, 1e-320)}); !errors.Is(err, sparse.ErrNotFinite) {
		t.Errorf("got %v, want sparse.ErrNotFinite", err)
	}
	wantBasis(t, b, slacks(2))
}

func TestScalesOfRowsDoNotOutliveTheirColumns(t *testing.T) {
	eachMethod(t, func(t *testing.T, opts basis.Options) {
		b := basis.Identity(2, opts)
		must(t, b.Factorize([]sparse.Column{listed(1e9, 1e-9), listed(-1)}))
		must(t, b.Replace(0, listed(-1, -1)))
		wantScaledSolves(t, b, ones(2), 1)
	})
}
