// Package family generates the sequences of quadratic programs that people solve
// most: predictive control, portfolios and regressions. Each is seeded.
package family

import (
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/blocklu/blocklu/model"
	"github.com/blocklu/blocklu/sparse"
)

// Sequence is a problem and the changes that follow its first solve.
type Sequence struct {
	Problem *model.Problem
	Steps   []Step
}

// Step holds the vectors that change. The others are nil.
type Step struct{ Cost, RowLower, RowUpper []float64 }

// Apply makes the change in p.
func (s Step) Apply(p *model.Problem) {
	copy(p.Cost, s.Cost)
	copy(p.RowLower, s.RowLower)
	copy(p.RowUpper, s.RowUpper)
}

func newRandom(size int) *rand.Rand { return rand.New(rand.NewPCG(uint64(size), 16)) }

func normals(rng *rand.Rand, n int, deviation float64) []float64 {
	v := make([]float64, n)
	for k := range v {
		v[k] = deviation * rng.NormFloat64()
	}
	return v
}

func gaussian(rng *rand.Rand, rows, cols int, deviation float64) *mat.Dense {
	return mat.NewDense(rows, cols, normals(rng, rows*cols, deviation))
}

func filled(n int, v float64) []float64 { return slices.Repeat([]float64{v}, n) }

// must passes on a value whose making cannot fail, since the data are generated.
func must[T any](v T, err error) T {
	if err != nil {
		panic(err)
	}
	return v
}

func toSparse(m mat.Matrix) *sparse.Matrix { return must(sparse.FromMat(m)) }

func diagonal(d []float64) *sparse.Matrix { return toSparse(mat.NewDiagDense(len(d), d)) }

// gram returns XᵀX.
func gram(x mat.Matrix) *mat.SymDense {
	var h mat.SymDense
	h.SymOuterK(1, x.T())
	return &h
}

func product(a mat.Matrix, x []float64) []float64 {
	var y mat.VecDense
	y.MulVec(a, mat.NewVecDense(len(x), x))
	return y.RawVector().Data
}
