package main

import (
	"context"
	"fmt"
	"math/rand/v2"

	"github.com/blocklu/blocklu/examples/branchcut/search"
	"github.com/blocklu/blocklu/examples/cuttingstock/patterns"
	"github.com/blocklu/blocklu/format/mps"
	"github.com/blocklu/blocklu/internal/tool/corpus"
	"github.com/blocklu/blocklu/model"
	"github.com/blocklu/blocklu/solver/lp"
)

// workload is a loop on one problem, or cold solves of many.
type workload struct {
	loop, name string
	record     func() ([]*script, error)
}

// The kinds of loop.
const (
	branching  = "Branch and bound"
	generating = "Column generation"
	cutting    = "Adding one cut"
	tiny       = "Cold solves"
)

func workloads() []workload {
	return []workload{
		{branching, "knapsack 10×100", func() ([]*script, error) { return recordSearch(search.Knapsack(10, 100), 3000) }},
		{branching, "cover 200×600", func() ([]*script, error) { return recordSearch(search.Cover(200, 600), 300) }},
		{branching, "facilities 20×50", func() ([]*script, error) { return recordSearch(search.Facilities(20, 50), 300) }},
		{generating, "30 widths", func() ([]*script, error) { return recordPatterns(30) }},
		{generating, "100 widths", func() ([]*script, error) { return recordPatterns(100) }},
		{generating, "250 widths", func() ([]*script, error) { return recordPatterns(250) }},
		{cutting, "scfxm1", func() ([]*script, error) { return recordPublicCuts("scfxm1") }},
		{cutting, "25fv47", func() ([]*script, error) { return recordPublicCuts("25fv47") }},
		{cutting, "80bau3b", func() ([]*script, error) { return recordPublicCuts("80bau3b") }},
		{cutting, "cover 200×600", func() ([]*script, error) { return recordCuts(search.Cover(200, 600)) }},
		{tiny, "2×2", func() ([]*script, error) { return recordTiny(2, 2) }},
		{tiny, "5×10", func() ([]*script, error) { return recordTiny(5, 10) }},
		{tiny, "10×20", func() ([]*script, error) { return recordTiny(10, 20) }},
	}
}

func recordSearch(p *model.Problem, nodes int) ([]*script, error) {
	r := record(p)
	_, err := search.Run(context.Background(), r, search.Limits{CutRounds: 1, Nodes: nodes})
	return []*script{&r.script}, err
}

func recordPatterns(widths int) ([]*script, error) {
	orders := patterns.RandomOrders(widths)
	r := record(orders.Master())
	_, err := patterns.Generate(context.Background(), r, orders)
	return []*script{&r.script}, err
}

func recordPublicCuts(name string) ([]*script, error) {
	paths, err := corpus.Files("netlib", name)
	if err != nil {
		return nil, err
	}
	file, err := mps.ReadFile(paths[0], mps.ReadOptions{})
	if err != nil {
		return nil, err
	}
	return recordCuts(file.Problem)
}

// recordCuts again and again takes 1% off the sum of ten basic columns, until the
// problem is infeasible.
func recordCuts(p *model.Problem) ([]*script, error) {
	const cuts, columns = 50, 10
	r, rng, result := record(p), rand.New(rand.NewPCG(1, 2)), new(model.Result)
	for {
		if err := r.SolveInto(context.Background(), result, lp.Options{}); err != nil || result.Status != model.Optimal || len(r.rounds) > cuts {
			return []*script{&r.script}, err
		}
		var terms []model.Term
		for _, j := range rng.Perm(len(result.X)) {
			if x := result.X[j]; len(terms) < columns && result.Basis.Columns[j] == model.Basic && x > 0.01 && x < 100 {
				terms = append(terms, model.Var(j).Times(1/x))
			}
		}
		if _, err := r.AddRow("", model.AtMost(0.99*float64(len(terms))), terms...); err != nil {
			return nil, err
		}
	}
}

// recordTiny makes dense problems, each with a feasible point.
func recordTiny(m, n int) (scripts []*script, err error) {
	rng := rand.New(rand.NewPCG(uint64(m), uint64(n)))
	for range 300 {
		b := model.Builder{Sense: model.Maximize}
		for range n {
			b.Var("", rng.Float64(), model.AtLeast(0))
		}
		for i := range m {
			terms, sum := make([]model.Term, n), 0.0
			for j := range terms {
				terms[j] = model.Var(j).Times(0.1 + rng.Float64())
				sum += terms[j].Coef
			}
			b.Row("", []model.Range{model.AtMost(1.5 * sum), model.AtMost(2 * sum), model.AtLeast(sum)}[i%3], terms...)
		}
		p, err := b.Problem()
		if err != nil {
			return nil, err
		}
		r := record(p)
		if err := r.SolveInto(context.Background(), new(model.Result), lp.Options{}); err != nil {
			return nil, fmt.Errorf("%d×%d: %w", m, n, err)
		}
		r.cold, scripts = true, append(scripts, &r.script)
	}
	return scripts, nil
}
