package quasi

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
)

// offDiagonal returns the pattern of [0 Aᵀ; A 0] for a random m×n matrix A.
func offDiagonal(rng *rand.Rand, m, n, perColumn int) (Matrix, *mat.SymDense) {
	k := mat.NewSymDense(n+m, nil)
	for j := range n * perColumn {
		k.SetSym(j%n, n+rng.IntN(m), rng.NormFloat64())
	}
	a := Matrix{Start: []int32{0}}
	for j := range n + m {
		for i := range n + m {
			if v := k.At(i, j); v != 0 {
				a.Index, a.Value = append(a.Index, int32(i)), append(a.Value, v)
			}
		}
		a.Start = append(a.Start, int32(len(a.Index)))
	}
	return a, k
}

// worstResidual factorizes for a new diagonal with entries near size, and solves.
func worstResidual(t *testing.T, rng *rand.Rand, s *System, k *mat.SymDense, n int, size float64, refine bool) float64 {
	b := make([]float64, len(s.Diagonal))
	for j := range b {
		if s.Diagonal[j], b[j] = size*(1+rng.Float64()), rng.NormFloat64(); j >= n {
			s.Diagonal[j] *= -1
		}
		k.SetSym(j, j, s.Diagonal[j])
	}
	if err := s.Factorize(t.Context()); err != nil {
		t.Fatal(err)
	}
	x := slices.Clone(b)
	if !refine {
		s.Solve(x)
	} else if excess := s.SolveRefined(x, n, [2]float64{1e-12, 1e-12}); !(excess <= 1) {
		return math.Inf(1)
	}
	var kx mat.VecDense
	kx.MulVec(k, mat.NewVecDense(len(x), x))
	return floats.Distance(kx.RawVector().Data, b, math.Inf(1)) / floats.Norm(x, math.Inf(1))
}

func TestEveryFormSolves(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	var withTail, withoutTail int
	for _, shape := range [][3]int{{1, 1, 1}, {4, 7, 2}, {60, 90, 1}, {90, 150, 3}, {70, 100, 30}, {40, 150, 60}} {
		for form := range 3 {
			a, k := offDiagonal(rng, shape[0], shape[1], shape[2])
			s, err := New(t.Context(), a)
			if err != nil {
				t.Fatal(err)
			}
			switch {
			case form == 1:
				s.static = nil
			case form == 2:
				s.UsePivoting()
			case s.static != nil && s.static.tail.Rows > panelWidth && len(s.static.blocked) > 0:
				withTail++
			default:
				withoutTail++
			}
			for range 2 {
				if r := worstResidual(t, rng, s, k, shape[1], 1, false); !(r < 1e-12) {
					t.Errorf("shape %v, form %d: residual %g", shape, form, r)
				}
			}
		}
	}
	if withTail == 0 || withoutTail == 0 {
		t.Errorf("%d factors with a tail and %d without", withTail, withoutTail)
	}
}

// Tiny diagonals spoil the fixed order: a little, which refinement mends, or
// wholly, which SolveRefined must report and pivoting mend.
func TestTinyDiagonals(t *testing.T) {
	rng := rand.New(rand.NewPCG(2, 2))
	a, k := offDiagonal(rng, 40, 40, 8)
	s, _ := New(t.Context(), a)
	if plain, refined := worstResidual(t, rng, s, k, 40, 1e-7, false), worstResidual(t, rng, s, k, 40, 1e-7, true); plain < 1e-12 || refined > 1e-12 {
		t.Errorf("residuals %g and, refined, %g", plain, refined)
	}
	if r := worstResidual(t, rng, s, k, 40, 1e-18, true); !math.IsInf(r, 1) {
		t.Errorf("no failure was reported: residual %g", r)
	}
	if !s.UsePivoting() || s.UsePivoting() {
		t.Error("UsePivoting must report a change once")
	}
	if r := worstResidual(t, rng, s, k, 40, 1e-18, true); r > 1e-12 {
		t.Errorf("residual %g with pivoting", r)
	}
}

func TestSpoiltPivotsKeepTheirSign(t *testing.T) {
	for _, c := range [][3]float64{{2, 0.5, 2}, {-2, -0.5, -2}, {0, 0.5, 0.5}, {-1, 0.5, 1.5}, {1, -0.5, -1.5}} {
		if got := signed(c[0], c[1]); got != c[2] {
			t.Errorf("signed(%g, %g) = %g", c[0], c[1], got)
		}
	}
}
