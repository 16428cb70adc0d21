package family

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/blocklu/blocklu/model"
	"github.com/blocklu/blocklu/sparse"
)

const (
	pathSteps = 20
	factors   = 20
	// The weight of the returns starts at usualAppetite, and grows at each step.
	usualAppetite, usualGrowth = 0.02, 1.2
)

// market has the covariance loadingsᵀ·loadings + diag(specific).
type market struct {
	loadings          *mat.Dense
	specific, returns []float64
}

func newMarket(assets int) market {
	rng := newRandom(assets)
	m := market{loadings: gaussian(rng, factors, assets, 0.2/math.Sqrt(factors)), returns: normals(rng, assets, 0.03)}
	for j := range assets {
		m.loadings.Set(0, j, 0.1+0.05*rng.NormFloat64()) // the market as a whole
		m.specific = append(m.specific, 0.01+0.08*rng.Float64())
	}
	return m
}

// frontier gives p the costs of a cautious investor, and then ever bolder ones.
func (m market) frontier(p *model.Problem, firstAppetite, growth float64) Sequence {
	sequence := Sequence{Problem: p}
	for k := range pathSteps + 1 {
		cost := make([]float64, len(p.Cost))
		floats.ScaleTo(cost[:len(m.returns)], -firstAppetite*math.Pow(growth, float64(k)), m.returns)
		sequence.Steps = append(sequence.Steps, Step{Cost: cost})
	}
	sequence.Steps[0].Apply(p)
	sequence.Steps = sequence.Steps[1:]
	return sequence
}

// DensePortfolio is a long-only portfolio with a dense covariance matrix. The
// steps follow the efficient frontier, on which it holds few of the assets.
func DensePortfolio(assets int) Sequence {
	m := newMarket(assets)
	return m.frontier(m.longOnly(), usualAppetite, usualGrowth)
}

// SpreadPortfolio is DensePortfolio for a market without a common factor and a
// very cautious investor, who holds most of the assets.
func SpreadPortfolio(assets int) Sequence {
	const growth = 1.08
	m := newMarket(assets)
	clear(m.loadings.RawRowView(0))
	return m.frontier(m.longOnly(), 0.5/float64(assets), growth)
}

// longOnly returns the problem with the dense covariance, and no costs yet.
func (m market) longOnly() *model.Problem {
	assets, h := len(m.returns), gram(m.loadings)
	for j, v := range m.specific {
		h.SetSym(j, j, h.At(j, j)+v)
	}
	return &model.Problem{
		Cost: filled(assets, 0), H: toSparse(h), Lower: filled(assets, 0), Upper: filled(assets, 1),
		A: toSparse(mat.NewDense(1, assets, filled(assets, 1))), RowLower: filled(1, 1), RowUpper: filled(1, 1),
	}
}

// FactorPortfolio is DensePortfolio with a variable for the exposure to each
// factor, which makes H diagonal.
func FactorPortfolio(assets int) Sequence {
	m, a := newMarket(assets), mat.NewDense(factors+1, assets+factors, nil)
	a.Copy(m.loadings)
	copy(a.RawRowView(factors), filled(assets, 1))
	for f := range factors {
		a.Set(f, assets+f, -1)
	}
	b := append(filled(factors, 0), 1)
	return m.frontier(&model.Problem{
		Cost: filled(assets+factors, 0), H: diagonal(slices.Concat(m.specific, filled(factors, 1))),
		Lower: slices.Concat(filled(assets, 0), filled(factors, math.Inf(-1))), Upper: slices.Concat(filled(assets, 1), filled(factors, math.Inf(1))),
		A: toSparse(a), RowLower: b, RowUpper: slices.Clone(b),
	}, usualAppetite, usualGrowth)
}

// SupportVectors is the dual of a support-vector classifier with a Gaussian
// kernel, on two classes that overlap.
func SupportVectors(points int) Sequence {
	const features, separation = 10, 0.4
	x, label := gaussian(newRandom(points), points, features, 1), make([]float64, points)
	h := mat.NewSymDense(points, nil)
	for i := range points {
		label[i] = float64(1 - 2*(i%2))
		floats.AddConst(separation*label[i], x.RawRowView(i))
		for j := range i + 1 {
			distance := floats.Distance(x.RawRowView(i), x.RawRowView(j), 2)
			h.SetSym(i, j, label[i]*label[j]*math.Exp(-distance*distance/features))
		}
	}
	return Sequence{Problem: &model.Problem{
		Cost: filled(points, -1), H: toSparse(h), Lower: filled(points, 0), Upper: filled(points, 1),
		A: toSparse(mat.NewDense(1, points, label)), RowLower: filled(1, 0), RowUpper: filled(1, 0),
	}}
}

// NonnegativeLeastSquares fits twice as many random observations as variables.
func NonnegativeLeastSquares(n int) Sequence {
	rng := newRandom(n)
	x := gaussian(rng, 2*n, n, 1)
	return Sequence{Problem: &model.Problem{
		Cost: product(x.T(), normals(rng, 2*n, 1)), H: toSparse(gram(x)), Lower: filled(n, 0), Upper: filled(n, math.Inf(1)),
	}}
}

// DenseRows is least squares under half as many dense inequalities as variables.
// Each step disturbs the costs.
func DenseRows(n int) Sequence {
	const disturbance = 0.03
	rng, m := newRandom(n), n/2
	sequence := Sequence{Problem: &model.Problem{
		Cost: normals(rng, n, 1), H: toSparse(gram(gaussian(rng, 2*n, n, 1/math.Sqrt(float64(n))))),
		Lower: filled(n, math.Inf(-1)), Upper: filled(n, math.Inf(1)),
		A: toSparse(gaussian(rng, m, n, 1)), RowLower: filled(m, math.Inf(-1)), RowUpper: filled(m, 1),
	}}
	for range pathSteps {
		cost := normals(rng, n, disturbance)
		floats.Add(cost, sequence.Problem.Cost)
		sequence.Steps = append(sequence.Steps, Step{Cost: cost})
	}
	return sequence
}

// Lasso is a sparse regression with an ℓ1 penalty that falls from step to step.
// Its variables are the residuals and the two signs of each coefficient.
func Lasso(observations, features int) Sequence {
	const perFeature, decay = 10, 0.88
	rng, n := newRandom(features), observations+2*features
	y := normals(rng, observations, 0.1)
	var entries []sparse.Triplet
	for i := range observations {
		entries = append(entries, sparse.Triplet{Row: i, Col: i, Value: 1})
	}
	for j := range features {
		for range perFeature {
			i, v := rng.IntN(observations), rng.NormFloat64()
			entries = append(entries, sparse.Triplet{Row: i, Col: observations + 2*j, Value: v}, sparse.Triplet{Row: i, Col: observations + 2*j + 1, Value: -v})
			if j%20 == 0 {
				y[i] += v
			}
		}
	}
	a := must(sparse.FromTriplets(observations, n, entries))
	correlation := make([]float64, n)
	a.MulVecTo(correlation, true, y)
	costAt := func(k int) []float64 {
		return slices.Concat(filled(observations, 0), filled(2*features, floats.Max(correlation[observations:])*math.Pow(decay, float64(k+4))))
	}
	sequence := Sequence{Problem: &model.Problem{
		Cost: costAt(0), H: diagonal(slices.Concat(filled(observations, 1), filled(2*features, 0))),
		Lower: slices.Concat(filled(observations, math.Inf(-1)), filled(2*features, 0)), Upper: filled(n, math.Inf(1)),
		A: a, RowLower: y, RowUpper: slices.Clone(y),
	}}
	for k := range pathSteps {
		sequence.Steps = append(sequence.Steps, Step{Cost: costAt(k + 1)})
	}
	return sequence
}

// TwoStage is the deterministic equivalent of a stochastic program, with H = I.
// Capacities are bought first. Then each scenario ships from them to meet its
// own demands, or pays for a shortfall.
func TwoStage(scenarios int) *model.Problem {
	const plants, markets, routes, shortfall = 8, 12, 3, 40
	rng := newRandom(scenarios)
	var b model.Builder
	variable := func(cost float64) model.Var {
		v := b.Var("", cost, model.AtLeast(0))
		b.Product(0.5, v, v)
		return v
	}
	var capacity []model.Var
	for range plants {
		capacity = append(capacity, variable(5+5*rng.Float64()))
	}
	for range scenarios {
		shipped := make([][]model.Term, plants)
		for k := range markets {
			supply := []model.Term{variable(shortfall).Times(1)}
			for r := range routes {
				from, v := (k+r*r)%plants, variable(1+3*float64(r)*rng.Float64())
				supply, shipped[from] = append(supply, v.Times(1)), append(shipped[from], v.Times(1))
			}
			b.Row("", model.Exactly(2+10*rng.Float64()), supply...)
		}
		for from, terms := range shipped {
			b.Row("", model.AtMost(0), append(terms, capacity[from].Times(-0.7-0.3*rng.Float64()))...)
		}
	}
	return must(b.Problem())
}
