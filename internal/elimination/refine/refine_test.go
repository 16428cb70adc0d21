package refine

import (
	"errors"
	"math"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/blocklu/blocklu/internal/fault"
	"github.com/blocklu/blocklu/sparse"
)

// inverted solves by an explicit inverse, which a test may spoil.
type inverted struct {
	*sparse.Matrix
	inverse *mat.Dense
}

func (s *inverted) Solve(x []float64, trans bool, b []float64) {
	for i := range x {
		x[i] = 0
		for j, v := range b {
			if trans {
				x[i] += s.inverse.At(j, i) * v
			} else {
				x[i] += s.inverse.At(i, j) * v
			}
		}
	}
}

// scaledSystem returns R·A·C for a dominant A, with an inverse whose entries are
// off by the given relative error, and the diagonals R and C.
func scaledSystem(t *testing.T, rng *rand.Rand, decades, spoil float64) (s *inverted, scale [2][]float64) {
	const n = 20
	a, inverse := mat.NewDense(n, n, nil), new(mat.Dense)
	for i := range n {
		a.Set(i, rng.IntN(n), rng.Float64())
		a.Set(i, (i+1)%n, -rng.Float64())
		a.Set(i, i, 3)
		for k := range scale {
			scale[k] = append(scale[k], math.Pow(10, decades*(2*rng.Float64()-1)))
		}
	}
	if err := inverse.Inverse(a); err != nil {
		t.Fatal(err)
	}
	a.Apply(func(i, j int, v float64) float64 { return v * scale[0][i] * scale[1][j] }, a)
	inverse.Apply(func(i, j int, v float64) float64 {
		return v / scale[1][i] / scale[0][j] * (1 + spoil*rng.NormFloat64())
	}, inverse)
	m, err := sparse.FromMat(a)
	if err != nil {
		t.Fatal(err)
	}
	return &inverted{m, inverse}, scale
}

func TestVerdictDoesNotDependOnScale(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	var s Solver
	for trial := range 400 {
		trans, mendable := trial%2 == 1, trial%4 < 2
		a, scale := scaledSystem(t, rng, float64(trial%5*5), 1e-5)
		if !mendable { // one equation is ignored
			k := rng.IntN(20)
			a.inverse.SetCol(k, make([]float64, 20))
			a.inverse.SetRow(k, make([]float64, 20))
		}
		unit, want, b, x := scale[1-trial%2], make([]float64, 20), make([]float64, 20), make([]float64, 20)
		for j := range want {
			if !mendable || j%3 == 0 || trial%8 < 4 {
				want[j] = (1 + rng.Float64()) / unit[j]
			}
		}
		a.MulVecTo(b, trans, want)
		err := s.SolveTo(a, x, trans, b)
		if _, refused := errors.AsType[*InaccurateError](err); refused == mendable || mendable && err != nil {
			t.Fatalf("trial %d: error %v", trial, err)
		}
		floats.Sub(x, want)
		if floats.Mul(x, unit); mendable && normInf(x) > 1e-12 {
			t.Fatalf("trial %d: the answer is off by %g", trial, normInf(x))
		}
	}
}

func TestHugeAnswerIsSingular(t *testing.T) {
	for _, c := range []struct {
		gap      float64
		singular bool
	}{{0x1p-52, true}, {0x1p-40, false}} {
		m, _ := sparse.FromMat(mat.NewDense(2, 2, []float64{1, -1, -1, 1 + c.gap}))
		a := &inverted{m, mat.NewDense(2, 2, []float64{1/c.gap + 1, 1 / c.gap, 1 / c.gap, 1 / c.gap})}
		var s Solver
		if err := s.SolveTo(a, make([]float64, 2), false, []float64{1, 1}); errors.Is(err, fault.ErrSingular) != c.singular {
			t.Errorf("gap %g: error %v", c.gap, err)
		}
		if err := s.SolveTo(a, make([]float64, 2), false, []float64{1, -1}); err != nil {
			t.Errorf("gap %g, b in the range: %v", c.gap, err)
		}
		if cond := s.Cond(a); math.Abs(cond*c.gap-4) > 0.01 {
			t.Errorf("gap %g: condition %g", c.gap, cond)
		}
	}
}

func TestWarmSolverDoesNotAllocate(t *testing.T) {
	a, _ := scaledSystem(t, rand.New(rand.NewPCG(2, 2)), 10, 1e-5)
	b, x := make([]float64, 20), make([]float64, 20)
	a.Column(3).AddTo(b, 1)
	var s Solver
	if n := testing.AllocsPerRun(3, func() {
		if err := s.SolveTo(a, x, false, b); err != nil || !(s.Cond(a) > 1) {
			t.Fatal(err)
		}
	}); n != 0 {
		t.Errorf("%g allocations", n)
	}
}
