// Command cuttingstock plans how to cut wide rolls into the narrower ones that have been
// ordered, by column generation. It makes up the orders.
package main

import (
	"context"
	"flag"
	"fmt"
	"io"
	"log"
	"math"
	"os"

	"github.com/blocklu/blocklu/examples/cuttingstock/patterns"
	"github.com/blocklu/blocklu/solver/lp"
)

func main() {
	log.SetFlags(0)
	widths := flag.Int("widths", 12, "number of different widths ordered")
	flag.Parse()
	if err := run(os.Stdout, *widths); err != nil {
		log.Fatal(err)
	}
}

func run(w io.Writer, widths int) error {
	if widths < 1 {
		return fmt.Errorf("-widths is %d, and must be at least 1", widths)
	}
	orders := patterns.RandomOrders(widths)
	master, err := lp.New(orders.Master())
	if err != nil {
		return err
	}
	plan, err := patterns.Generate(context.Background(), master, orders)
	if err != nil {
		return err
	}
	whole := 0.0
	for k, rolls := range plan.Rolls {
		if rolls > 1e-9 {
			whole += math.Ceil(rolls - 1e-9)
			fmt.Fprintf(w, "%7.2f rolls cut into %v\n", rolls, orders.Pieces(plan.Patterns[k]))
		}
	}
	fmt.Fprintf(w, "No plan needs fewer than %.2f rolls of width %d. This one, rounded up, needs %.0f.\n", plan.Total, orders.Roll, whole)
	return nil
}
