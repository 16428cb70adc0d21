// Command branchcut solves a mixed-integer program by branch and bound with Gomory
// cuts. It reads the MPS file that is named, or else makes up a knapsack problem.
package main

import (
	"context"
	"flag"
	"fmt"
	"io"
	"log"
	"os"

	"github.com/blocklu/blocklu/examples/branchcut/search"
	"github.com/blocklu/blocklu/format/mps"
	"github.com/blocklu/blocklu/solver/lp"
)

func main() {
	log.SetFlags(0)
	var limits search.Limits
	flag.IntVar(&limits.CutRounds, "rounds", 5, "rounds of Gomory cuts before the first branch")
	flag.IntVar(&limits.Nodes, "nodes", 1000000, "most linear programs to solve in the tree")
	flag.Parse()
	if err := run(os.Stdout, flag.Arg(0), limits); err != nil {
		log.Fatal(err)
	}
}

func run(w io.Writer, path string, limits search.Limits) error {
	p := search.Knapsack(5, 30)
	if path != "" {
		file, err := mps.ReadFile(path, mps.ReadOptions{})
		if err != nil {
			return err
		}
		p = file.Problem
	}
	solver, err := lp.New(p)
	if err != nil {
		return err
	}
	out, err := search.Run(context.Background(), solver, limits)
	if err != nil {
		return err
	}
	fmt.Fprintf(w, "%d cuts, %d nodes, %d simplex iterations\n", out.Cuts, out.Nodes, out.Iterations)
	switch {
	case out.X != nil && out.Complete:
		fmt.Fprintf(w, "optimal: %.10g\n", out.Objective)
	case out.X != nil:
		fmt.Fprintf(w, "best so far: %.10g\n", out.Objective)
	case out.Complete:
		fmt.Fprintln(w, "infeasible")
	default:
		fmt.Fprintln(w, "no integer point so far")
	}
	return nil
}
