package main

import (
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/blocklu/blocklu/sparse"
)

func must[T any](v T, err error) T {
	if err != nil {
		panic(err)
	}
	return v
}

func TestAgreesWithADenseSolve(t *testing.T) {
	const side = 15
	a, b := must(convectionDiffusion(side)), slices.Repeat([]float64{1, 2, -1}, side*side/3)
	var want mat.VecDense
	if err := want.SolveVec(mat.DenseCopyOf(a), mat.NewVecDense(len(b), b)); err != nil {
		t.Fatal(err)
	}
	var counts []int
	for _, m := range []sparse.Solver{identity{}, must(newILU(a, nil)), must(newILU(a, redBlack(side)))} {
		x, iterations, err := bicgstab(a, m, b, 1e-11)
		if counts = append(counts, iterations); err != nil || !floats.EqualApprox(x, want.RawVector().Data, 1e-8) {
			t.Errorf("preconditioner %d: wrong solution, or error %v", len(counts), err)
		}
	}
	if 3*max(counts[1], counts[2]) > 2*counts[0] {
		t.Errorf("iterations %v: the preconditioners save too few", counts)
	}
}

// With its dense row and column last, an arrow has no fill, so ILU(0) is exact.
func TestExactWithoutFill(t *testing.T) {
	a := must(sparse.FromMat(mat.NewDense(3, 3, []float64{5, 1, 2, 3, 4, 0, -1, 0, 2})))
	x := []float64{13, 11, 5}
	if err := must(newILU(a, []int{1, 2, 0})).SolveTo(x, false, x); err != nil || !floats.EqualApprox(x, []float64{1, 2, 3}, 1e-14) {
		t.Errorf("%v, %v", x, err)
	}
}

func TestZeroPivot(t *testing.T) {
	for _, entries := range [][]float64{{0, 1, 1, 0}, {1, 1, 1, 1}} {
		if _, err := newILU(must(sparse.FromMat(mat.NewDense(2, 2, entries))), nil); err == nil {
			t.Errorf("%v gave no error", entries)
		}
	}
}

func TestRun(t *testing.T) {
	var out strings.Builder
	if err := run(&out, 20); err != nil || strings.Count(out.String(), "iterations") != 3 {
		t.Errorf("%v\n%s", err, &out)
	}
}
