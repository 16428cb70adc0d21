// Simplex is a revised simplex method on package basis: see simplex.go. It plans
// the production of goods that compete for resources, from seeded random data.
//
//	go run ./examples/simplex [-resources M] [-goods N]
//
// It is a starting point for a method of your own. To solve a linear program, use
// package solver/lp, which has bounds, scaling and better pricing.
package main

import (
	"flag"
	"fmt"
	"io"
	"log"
	"math/rand/v2"
	"os"

	"github.com/blocklu/blocklu/kernels"
	"github.com/blocklu/blocklu/sparse"
)

func main() {
	log.SetFlags(0)
	resources, goods := flag.Int("resources", 300, "number of rows"), flag.Int("goods", 900, "number of columns")
	if flag.Parse(); *resources < 1 || *goods < 1 {
		log.Fatal("-resources and -goods must be positive")
	}
	if err := run(os.Stdout, *resources, *goods); err != nil {
		log.Fatal(err)
	}
}

func run(w io.Writer, resources, goods int) error {
	p, err := production(resources, goods)
	if err != nil {
		return err
	}
	s, err := solve(p)
	if err != nil {
		return err
	}
	// At the optimum, the profit equals the worth of the resources at their prices.
	_, err = fmt.Fprintf(w, "%d pivots: profit %.6f, worth of the resources %.6f\n", s.pivots, kernels.Dot(p.c, s.x), kernels.Dot(p.b, s.y))
	return err
}

// production returns a problem in which each good uses a few resources.
func production(resources, goods int) (p problem, err error) {
	rng := rand.New(rand.NewPCG(1, 1))
	var uses []sparse.Triplet
	for j := range goods {
		for range 4 {
			uses = append(uses, sparse.Triplet{Row: rng.IntN(resources), Col: j, Value: 1 + rng.Float64()})
		}
		p.c = append(p.c, 1+rng.Float64())
	}
	for range resources {
		p.b = append(p.b, 10+10*rng.Float64())
	}
	p.a, err = sparse.FromTriplets(resources, goods, uses)
	return p, err
}
