package search

import (
	"math"
	"math/rand/v2"

	"github.com/blocklu/blocklu/model"
)

// Knapsack returns the problem of packing the most valuable items under several limits
// on weight. It is the same for the same sizes, as are the other problems here.
func Knapsack(limits, items int) *model.Problem {
	rng := rand.New(rand.NewPCG(uint64(limits), uint64(items)))
	b := model.Builder{Name: "knapsack", Sense: model.Maximize}
	weights, totals := make([][]model.Term, limits), make([]float64, limits)
	for j := range items {
		value := 500 * rng.Float64()
		for i := range weights {
			w := float64(1 + rng.IntN(1000))
			weights[i], totals[i], value = append(weights[i], model.Var(j).Times(w)), totals[i]+w, value+w/float64(limits)
		}
		b.IntegerVar("", math.Round(value), model.Between(0, 1))
	}
	for i, terms := range weights {
		b.Row("", model.AtMost(math.Round(totals[i]/3)), terms...)
	}
	return must(b.Problem())
}

// Cover returns the problem of covering every element with sets at the least cost.
func Cover(elements, sets int) *model.Problem {
	rng := rand.New(rand.NewPCG(uint64(elements), uint64(sets)))
	b := model.Builder{Name: "cover"}
	for range sets {
		b.IntegerVar("", float64(10+rng.IntN(20)), model.Between(0, 1))
	}
	for range elements {
		var terms []model.Term
		for _, j := range rng.Perm(sets)[:min(sets, 15)] {
			terms = append(terms, model.Var(j).Times(1))
		}
		b.Row("", model.AtLeast(1), terms...)
	}
	return must(b.Problem())
}

// Facilities returns the problem of opening facilities, each with a capacity, to serve
// customers at the least cost.
func Facilities(facilities, customers int) *model.Problem {
	rng := rand.New(rand.NewPCG(uint64(facilities), uint64(customers)))
	b := model.Builder{Name: "facilities"}
	served, demand := make([][]model.Term, customers), make([]float64, customers)
	for c := range demand {
		demand[c] = float64(5 + rng.IntN(30))
	}
	for range facilities {
		open := b.IntegerVar("", float64(300+rng.IntN(400)), model.Between(0, 1))
		load := []model.Term{open.Times(-float64((50 + rng.IntN(40)) * customers / facilities))}
		for c := range served {
			share := b.Var("", demand[c]*float64(1+rng.IntN(20)), model.AtLeast(0))
			served[c], load = append(served[c], share.Times(1)), append(load, share.Times(demand[c]))
			b.Row("", model.AtMost(0), share.Times(1), open.Times(-1))
		}
		b.Row("", model.AtMost(0), load...)
	}
	for _, terms := range served {
		b.Row("", model.Exactly(1), terms...)
	}
	return must(b.Problem())
}

func must(p *model.Problem, err error) *model.Problem {
	if err != nil {
		panic(err)
	}
	return p
}
