// Preconditioned solves a convection-diffusion equation on a square grid by
// BiCGSTAB. Its preconditioner is an incomplete LU factorization, held as a
// trisolve.Product: see ilu.go.
//
//	go run ./examples/preconditioned [-side N]
package main

import (
	"flag"
	"fmt"
	"io"
	"log"
	"os"
	"slices"
	"time"

	"github.com/blocklu/blocklu/kernels"
	"github.com/blocklu/blocklu/sparse"
)

func main() {
	log.SetFlags(0)
	side := flag.Int("side", 200, "number of points along a side of the grid")
	if flag.Parse(); *side < 1 {
		log.Fatal("-side must be positive")
	}
	if err := run(os.Stdout, *side); err != nil {
		log.Fatal(err)
	}
}

// identity is the preconditioner that does nothing.
type identity struct{}

func (identity) SolveTo(dst []float64, _ bool, b []float64) error {
	copy(dst, b)
	return nil
}

func run(w io.Writer, side int) error {
	a, err := convectionDiffusion(side)
	if err != nil {
		return err
	}
	b, residual := slices.Repeat([]float64{1}, side*side), make([]float64, side*side)
	for _, choice := range []struct {
		name  string
		build func() (sparse.Solver, error)
	}{
		{"no preconditioner", func() (sparse.Solver, error) { return identity{}, nil }},
		{"ILU(0)", func() (sparse.Solver, error) { return newILU(a, nil) }},
		{"ILU(0), red-black", func() (sparse.Solver, error) { return newILU(a, redBlack(side)) }},
	} {
		begin := time.Now()
		m, err := choice.build()
		if err != nil {
			return fmt.Errorf("%s: %w", choice.name, err)
		}
		x, iterations, err := bicgstab(a, m, b, 1e-8)
		if err != nil {
			return fmt.Errorf("%s: %w", choice.name, err)
		}
		elapsed := time.Since(begin).Round(time.Millisecond)
		a.MulVecTo(residual, false, x)
		kernels.Axpy(-1, b, residual)
		fmt.Fprintf(w, "%-18s %4d iterations, relative residual %.0e, %v\n", choice.name, iterations, norm(residual)/norm(b), elapsed)
	}
	return nil
}

// convectionDiffusion returns the five-point matrix of −Δu + 10·∂u/∂x on the unit
// square, times the square of the spacing, with the convection taken upwind.
func convectionDiffusion(side int) (*sparse.Matrix, error) {
	wind := 10 / float64(side+1)
	var entries []sparse.Triplet
	for k := range side * side {
		add := func(dx, dy int, v float64) {
			if x, y := k%side+dx, k/side+dy; min(x, y) >= 0 && max(x, y) < side {
				entries = append(entries, sparse.Triplet{Row: k, Col: y*side + x, Value: v})
			}
		}
		add(0, 0, 4+wind)
		add(-1, 0, -1-wind)
		add(1, 0, -1)
		add(0, -1, -1)
		add(0, 1, -1)
	}
	return sparse.FromTriplets(side*side, side*side, entries)
}

// redBlack orders the points as the squares of a chessboard, one colour first. No
// point then depends on another of its own colour.
func redBlack(side int) (order []int) {
	for colour := range 2 {
		for k := range side * side {
			if (k%side+k/side)%2 == colour {
				order = append(order, k)
			}
		}
	}
	return order
}
