package markowitz

import (
	"math"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/blocklu/blocklu/sparse"
)

// replay repeats the elimination densely, and calls visit before each step with
// the permuted matrix as it then is.
func replay(a *mat.Dense, r *Result, visit func(k int, s *mat.Dense)) {
	m, n := a.Dims()
	s := mat.NewDense(m, n, nil)
	s.Apply(func(i, j int, _ float64) float64 { return a.At(int(r.Rows[i]), int(r.Cols[j])) }, s)
	for k := range r.Rank {
		visit(k, s)
		for i := k + 1; i < m; i++ {
			l := s.At(i, k) / s.At(k, k)
			for j := k; j < n; j++ {
				s.Set(i, j, s.At(i, j)-l*s.At(k, j))
			}
		}
	}
}

func largestIn(s *mat.Dense, i0, i1, j0, j1 int) float64 {
	size := 0.0
	for i := i0; i < i1; i++ {
		for j := j0; j < j1; j++ {
			size = max(size, math.Abs(s.At(i, j)))
		}
	}
	return size
}

func randomIntegers(rng *rand.Rand, m, n int) *mat.Dense {
	a := mat.NewDense(m, n, nil)
	for range rng.IntN(5*max(m, n) + 1) {
		a.Set(rng.IntN(m), rng.IntN(n), float64((rng.IntN(5)-2)<<rng.IntN(4)))
	}
	if rng.IntN(3) == 0 {
		for i := range m {
			a.Set(i, 0, float64(rng.IntN(9)-4))
		}
	}
	return a
}

func TestEveryPivotPassesItsRule(t *testing.T) {
	rng := rand.New(rand.NewPCG(3, 4))
	var f Factorizer
	for trial := range 1200 {
		rule := Rook + Rule(trial%4)
		m := 1 + rng.IntN([]int{6, 25, 90}[trial%3])
		n := m
		if rule < Symmetric {
			n = 1 + rng.IntN(m+10)
		}
		a := randomIntegers(rng, m, n)
		opts := Options{Rule: rule, Threshold: []float64{0.2, 0.5, 1}[rng.IntN(3)], Tolerance: 1e-11, Search: rng.IntN(9)}
		r := f.Factorize(m, columnsOf(t, a), opts)
		var svd mat.SVD
		svd.Factorize(a, mat.SVDNone)
		if e, want := productError(a, r), svd.Rank(1e-13); !(e < 1e-9) || r.Rank != want {
			t.Fatalf("trial %d, rule %d: product off by %g, rank %d, want %d", trial, rule, e, r.Rank, want)
		}
		replay(a, r, func(k int, s *mat.Dense) {
			rival := largestIn(s, k, m, k, k+1)
			switch rule {
			case Rook:
				rival = max(rival, largestIn(s, k, k+1, k, n))
			case Complete:
				rival = largestIn(s, k, m, k, n)
			}
			if math.Abs(s.At(k, k)) < opts.Threshold*rival-1e-10 {
				t.Fatalf("trial %d, rule %d: pivot %d is %g beside %g", trial, rule, k, s.At(k, k), rival)
			}
		})
	}
}

func TestSemidefiniteMatricesKeepTheDiagonal(t *testing.T) {
	rng := rand.New(rand.NewPCG(5, 6))
	var f Factorizer
	for trial := range 300 {
		n, rule := 1+rng.IntN(40), Symmetric+Rule(trial%2)
		g, a := randomIntegers(rng, n, 1+rng.IntN(2*n)), mat.NewDense(n, n, nil)
		a.Mul(g, g.T())
		r := f.Factorize(n, columnsOf(t, a), Options{Rule: rule, Threshold: 0.5, Tolerance: 1e-11})
		replay(a, r, func(k int, s *mat.Dense) {
			if r.Rows[k] != r.Cols[k] {
				t.Fatalf("trial %d: pivot %d is off the diagonal", trial, k)
			}
			if rule == Diagonal && s.At(k, k) < 0.5*largestIn(s, k, n, k, n)-1e-9 {
				t.Fatalf("trial %d: pivot %d is far below the largest diagonal", trial, k)
			}
		})
	}
}

// A graded diagonal offers the strictest rules one pivot at a time, and a
// bidiagonal matrix with a small diagonal fails their tests in its shortest
// lines. Neither may be searched through again for every pivot.
func TestRejectedLinesAreNotSearchedAgain(t *testing.T) {
	for rule := Rook; rule <= Diagonal; rule++ {
		for _, above := range []float64{0, 100} {
			work := func(n int) float64 {
				cols := make([]sparse.Column, n)
				for j := range cols {
					cols[j] = sparse.Column{Index: []int32{int32(j)}, Value: []float64{float64(1 + j*7919%n)}}
					if j > 0 && above != 0 {
						cols[j] = sparse.Column{Index: []int32{int32(j - 1), int32(j)}, Value: []float64{above * float64(n), cols[j].Value[0]}}
					}
				}
				return float64(new(Factorizer).Factorize(n, cols, Options{Rule: rule, Threshold: 1}).Work)
			}
			if small, large := work(1000), work(4000); large > 5*small {
				t.Errorf("rule %d, superdiagonal %g: work grows from %g to %g", rule, above, small, large)
			}
		}
	}
}
