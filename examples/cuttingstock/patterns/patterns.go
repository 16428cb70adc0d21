// Package patterns solves the relaxation of the cutting-stock problem by the column
// generation of Gilmore and Gomory (1961). It is an example of a loop around lp.Solver,
// to be copied; it is not a stable API.
//
// The master problem has a row for each width, and a column for each known pattern: a
// way to cut one roll. Its duals price the widths, and a knapsack problem finds the
// pattern that is worth the most at those prices.
package patterns

import (
	"context"
	"fmt"
	"math/rand/v2"

	"github.com/blocklu/blocklu/model"
	"github.com/blocklu/blocklu/solver/lp"
	"github.com/blocklu/blocklu/sparse"
)

// Solver is the part of *lp.Solver that the loop uses. It is an interface so that the
// benchmark can record the calls.
type Solver interface {
	SolveInto(ctx context.Context, r *model.Result, opts lp.Options) error
	AddColumn(name string, cost float64, bounds model.Range, column sparse.Column) (model.Var, error)
}

// Orders asks for Demand[i] pieces of Width[i], cut from rolls of the width Roll.
type Orders struct {
	Roll          int
	Width, Demand []int
}

// RandomOrders returns orders for n widths, the same for the same n.
func RandomOrders(n int) Orders {
	rng := rand.New(rand.NewPCG(uint64(n), 1))
	o := Orders{Roll: 2000}
	for range n {
		o.Width, o.Demand = append(o.Width, 100+rng.IntN(800)), append(o.Demand, 10+rng.IntN(90))
	}
	return o
}

// Master returns the first master problem, in which each pattern has a single width.
func (o Orders) Master() *model.Problem {
	var b model.Builder
	for i, width := range o.Width {
		b.Row("", model.AtLeast(float64(o.Demand[i])), b.Var("", 1, model.AtLeast(0)).Times(float64(o.Roll/width)))
	}
	p, err := b.Problem()
	if err != nil {
		panic(err) // every number above is finite
	}
	return p
}

// Pieces lists the widths that a pattern yields.
func (o Orders) Pieces(pattern sparse.Column) (widths []int) {
	for k, i := range pattern.Index {
		for range int(pattern.Value[k]) {
			widths = append(widths, o.Width[i])
		}
	}
	return widths
}

// Plan cuts Rolls[k] rolls by Patterns[k], which counts the pieces of each width.
type Plan struct {
	Patterns []sparse.Column
	Rolls    []float64
	Total    float64
}

// Generate adds patterns to a solver for o.Master until none is worth more than a roll.
func Generate(ctx context.Context, master Solver, o Orders) (Plan, error) {
	var plan Plan
	for i, width := range o.Width {
		plan.Patterns = append(plan.Patterns, sparse.Column{Index: []int32{int32(i)}, Value: []float64{float64(o.Roll / width)}})
	}
	var r model.Result
	for {
		if err := master.SolveInto(ctx, &r, lp.Options{}); err != nil {
			return plan, err
		} else if r.Status != model.Optimal {
			return plan, fmt.Errorf("the master problem ended with the status %v %s", r.Status, r.Detail)
		}
		pattern, worth := o.bestPattern(r.Dual)
		if worth <= 1+1e-7 {
			plan.Rolls, plan.Total = r.X, r.Objective
			return plan, nil
		}
		if _, err := master.AddColumn("", 1, model.AtLeast(0), pattern); err != nil {
			return plan, err
		}
		plan.Patterns = append(plan.Patterns, pattern)
	}
}

// bestPattern solves the knapsack problem by dynamic programming over the width used.
func (o Orders) bestPattern(price []float64) (pattern sparse.Column, worth float64) {
	best, last := make([]float64, o.Roll+1), make([]int, o.Roll+1)
	for i, width := range o.Width {
		for used := width; used <= o.Roll; used++ {
			if v := best[used-width] + price[i]; v > best[used] {
				best[used], last[used] = v, i
			}
		}
	}
	count := make([]float64, len(o.Width))
	for used := o.Roll; best[used] > 0; used -= o.Width[last[used]] {
		count[last[used]]++
	}
	for i, n := range count {
		if n > 0 {
			pattern.Index, pattern.Value = append(pattern.Index, int32(i)), append(pattern.Value, n)
		}
	}
	return pattern, pattern.Dot(price)
}
